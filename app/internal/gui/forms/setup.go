package forms

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"reflect"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
	"rodas/io/casefile"
)

// meshRequest is the mesh that a form last asked for.
type meshRequest struct {
	key  string
	mesh *workflow.Meshed
	err  error // kit.ErrWaiting until it has come
}

// ask has the mesh made in the background, unless it is the one already asked for.
func (r *meshRequest) ask(d *kit.Dialog, c *casefile.Case, o workflow.MeshOptions) {
	key := fmt.Sprint(c.Geometry, o.Name, o.Unit.Metres())
	if p := c.Problem(nil); c.Geometry.Given() { // slip walls need no fine elements
		key += fmt.Sprint(p.SlipWalls, p.Slip)
	}
	if key == r.key {
		return
	}
	*r = meshRequest{key: key, err: kit.ErrWaiting}
	d.Background(func(ctx context.Context) func() {
		m, err := workflow.MakeMesh(ctx, c, o)
		return func() { r.mesh, r.err = m, err }
	})
}

// setup is the second step of a new project: the channel or the mesh file's boundaries, and
// for a case of the user's own, the fluid and the flow.
type setup struct {
	casefile.Case
	host     Host
	path     string
	original *workflow.Case // nil for a case of the user's own
	options  workflow.MeshOptions

	channel    *channelDraft
	shapes     shapeList // of a channel
	conditions *conditionList
	named      *namedList
	roles      *roleList // of a mesh file; else nil

	fluid             fluidPreset
	bySpeed           bool
	effective         bool
	speeds            casefile.Range
	effectiveReynolds casefile.Range
	autoSensors       bool // the window follows the geometry

	request meshRequest
	sketch  *sketch
	ready   *workflow.Case
}

// newSetup starts from a case, or from a cylinder in water. The file is the mesh file's, if there is one.
func newSetup(h Host, c *workflow.Case, o workflow.MeshOptions, file meshRequest, path string) *setup {
	s := &setup{
		host: h, path: path, original: c, options: o, request: file, fluid: fluidPresets[0], sketch: newSketch(),
	}
	if c != nil {
		s.Case = *c.Case
	} else {
		s.Case, s.speeds = *casefile.Defaults(), casefile.Range{Min: 0.01, Max: 0.015}
		s.Name = words.Stem(path)
		s.Fluid.Density = s.fluid.density
		s.Fluid.Viscosity = s.fluid.viscosity
		s.Training.Runs, s.Training.Reynolds = 20, casefile.Range{Min: 100, Max: 150}
	}
	s.conditions, s.named = newConditionList(s.Conditions, s.boundaries), newNamedList(s.Named)
	s.effective, s.bySpeed = s.Effective(), s.Training.Speed != casefile.Range{}
	s.speeds = cmp.Or(s.Training.Speed, s.speeds)
	s.effectiveReynolds = cmp.Or(s.Training.EffectiveReynolds,
		casefile.ParameterNamed(casefile.EffectiveReynolds).Usual)
	if file.mesh != nil {
		s.roles = newRoleList(file.mesh.Mesh, s.Boundaries)
		return s
	}
	if c == nil {
		s.Geometry = startingChannel(h)
	}
	if s.Reference.Length == s.Geometry.Width() {
		s.Reference.Length = 0
	}
	s.autoSensors = c == nil || reflect.DeepEqual(s.Sensors, s.Geometry.Window())
	s.channel, s.shapes = newChannelDraft(s.Geometry), newShapeList(s.Geometry.Shapes)
	return s
}

func (s *setup) show() {
	form := kit.Form{
		Title: "New project: your channel", Verb: "Create", Side: s.sketch,
		About:   "The flow enters at the left and leaves at the right. All but the mesh can be changed later.",
		Changed: s.changed, Review: s.review,
		Confirm: func() {
			s.host.create(s.path, s.ready,
				func(context.Context) (*workflow.Meshed, error) { return s.request.mesh, nil })
		},
	}
	if s.roles != nil {
		form.Title, form.About = "New project: your mesh", "Every edge of the mesh's outline needs a role."
		unit := lengthUnitField(&s.options.Unit).Hint("Of the file's coordinates.")
		fields := []*kit.Field{unit, axisymmetricField(&s.Geometry.Axisymmetric)}
		form.Tabs = []kit.Tab{{Title: "Boundaries", Fields: append(fields, s.roles.fields()...)}}
	} else {
		form.Tabs = []kit.Tab{
			{Title: "Channel", Fields: s.channel.fields()},
			{Title: "Shapes", Fields: s.shapes.fields()},
		}
	}
	if s.original == nil {
		form.Tabs = append(form.Tabs, kit.Tab{Title: "Fluid", Fields: s.fluidFields()})
	}
	form.Tabs = append(form.Tabs, kit.Tab{Title: "Flow", Fields: s.flowFields()},
		kit.Tab{Title: "Conditions", Fields: s.conditions.fields()},
		kit.Tab{Title: "Parameters", Fields: s.named.fields()})
	kit.Show(s.host.Window, form)
}

func (s *setup) geometry() casefile.Geometry {
	g := s.channel.result()
	g.Shapes = s.shapes.result()
	return g
}

// boundaries returns the groups in their roles. A channel's are those that their names suggest, unless a case has
// given roles to the same names.
func (s *setup) boundaries() casefile.Boundaries {
	b := s.Boundaries
	if s.roles != nil {
		s.roles.apply(&b)
		return b
	}
	suggested := s.geometry().Roles()
	if s.original != nil && reflect.DeepEqual(suggested, s.original.Geometry.Roles()) {
		return b
	}
	suggested.Inflow, suggested.WallType = b.Inflow, b.WallType
	return suggested
}

// result returns the case as it stands, valid or not. It shares nothing that the fields change.
func (s *setup) result() *casefile.Case {
	c := s.Case
	if s.original == nil && s.fluid.density > 0 {
		c.Fluid.Density, c.Fluid.Viscosity = s.fluid.density, s.fluid.viscosity
	}
	c.Boundaries, c.Conditions, c.Named = s.boundaries(), s.conditions.result(), s.named.result()
	if s.roles != nil {
		if m := s.request.mesh; m != nil {
			c.Reference.Length = cmp.Or(c.Reference.Length, obstacleWidth(m.Mesh, c.Boundaries))
		}
	} else {
		c.Geometry = s.geometry()
		if c.Geometry.Validate() == nil {
			c.Reference.Length = cmp.Or(c.Reference.Length, c.Geometry.Width())
			if s.autoSensors {
				c.Sensors = c.Geometry.Window()
			}
		}
	}
	s.setRanges(&c)
	return &c
}

func (s *setup) changed(d *kit.Dialog) {
	c := s.result()
	view := sketched{boundaries: c.Boundaries}
	if s.roles != nil {
		s.request.ask(d, casefile.Defaults(), s.options)
		view.unit = s.options.Unit
	} else {
		view.channel, view.unit = c.Geometry.Channel(), c.Geometry.Unit
		if c.Geometry.Validate() != nil {
			s.sketch.show(view)
			return
		}
		s.request.ask(d, c, s.options)
	}
	view.sensors = c.Sensors
	if s.request.err == nil {
		view.mesh = s.request.mesh.Mesh
	}
	s.sketch.show(view)
}

func (s *setup) review() (notes []kit.Note, err error) {
	c := s.result()
	if s.roles == nil {
		if err := c.Geometry.Validate(); err != nil {
			return nil, s.shapes.explain(atField(err))
		}
	}
	if s.request.err != nil {
		return nil, s.request.err
	}
	if s.roles != nil {
		if err := s.roles.check(c, s.request.mesh.Mesh); err != nil {
			return nil, err
		}
	}
	if s.ready, err = workflow.NewCase(c); err != nil {
		return nil, s.conditions.explain(atField(err))
	}
	if s.original != nil {
		text, _ := s.original.Marshal()
		if bytes.Equal(text, s.ready.Text) { // which spares its comments
			s.ready = s.original
		}
	}
	_, warnings, err := s.ready.Fit(s.request.mesh.Mesh)
	if err != nil {
		return nil, err
	}
	return append(warningNotes(warnings), planNote(s.ready)), nil
}
