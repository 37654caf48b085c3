package forms

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math"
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
	key := fmt.Sprint(c.Geometry, c.Geometry.Given() && c.Boundaries.WallType == casefile.Slip, o.Name, o.Unit.Metres())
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

	shapes shapeList // of a channel
	roles  *roleList // of a mesh file; else nil

	fluid       fluidPreset
	bySpeed     bool
	speeds      casefile.Range
	autoSensors bool // the window follows the geometry

	request meshRequest
	sketch  *sketch
	ready   *workflow.Case
}

// newSetup starts from a case, or from a cylinder in water. The file is the mesh file's, if there is one.
func newSetup(h Host, c *workflow.Case, o workflow.MeshOptions, file meshRequest, path string) *setup {
	s := &setup{host: h, path: path, original: c, options: o, request: file, fluid: fluidPresets[0], sketch: newSketch()}
	if c != nil {
		s.Case = *c.Case
	} else {
		s.Case, s.speeds = *casefile.Defaults(), casefile.Range{Min: 0.01, Max: 0.015}
		s.Name, s.Fluid.Density, s.Fluid.Viscosity = words.Stem(path), s.fluid.density, s.fluid.viscosity
		s.Training.Runs, s.Training.Reynolds = 20, casefile.Range{Min: 100, Max: 150}
	}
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
	s.shapes = newShapeList(s.Geometry.Shapes)
	return s
}

func (s *setup) show() {
	form := kit.Form{
		Title: "New project: your channel", Verb: "Create", Side: s.sketch,
		About:   "The flow enters at the left and leaves at the right. All but the mesh can be changed later.",
		Changed: s.changed, Review: s.review,
		Confirm: func() {
			s.host.create(s.path, s.ready, func(context.Context) (*workflow.Meshed, error) { return s.request.mesh, nil })
		},
	}
	if s.roles != nil {
		form.Title, form.About = "New project: your mesh", "Every edge of the mesh's outline needs a role."
		unit := lengthUnitField(&s.options.Unit).Hint("Of the file's coordinates.")
		form.Tabs = []kit.Tab{{Title: "Boundaries", Fields: append([]*kit.Field{unit}, s.roles.fields()...)}}
	} else {
		form.Tabs = []kit.Tab{
			{Title: "Channel", Fields: channelFields(&s.Geometry)},
			{Title: "Shapes", Fields: s.shapes.fields()},
		}
	}
	if s.original == nil {
		form.Tabs = append(form.Tabs, kit.Tab{Title: "Fluid", Fields: s.fluidFields()})
	}
	form.Tabs = append(form.Tabs, kit.Tab{Title: "Flow", Fields: s.flowFields()})
	kit.Show(s.host.Window, form)
}

// result returns the case as it stands, valid or not. It shares nothing that the fields change.
func (s *setup) result() *casefile.Case {
	c := s.Case
	if s.original == nil && s.fluid.density > 0 {
		c.Fluid.Density, c.Fluid.Viscosity = s.fluid.density, s.fluid.viscosity
	}
	if s.roles != nil {
		s.roles.apply(&c.Boundaries)
		if m := s.request.mesh; m != nil {
			c.Reference.Length = cmp.Or(c.Reference.Length, obstacleWidth(m.Mesh, c.Boundaries))
		}
	} else {
		c.Geometry.Shapes, c.Boundaries.Obstacle = s.shapes.result(), nil
		if len(c.Geometry.Shapes) > 0 {
			c.Boundaries.Obstacle = casefile.Defaults().Boundaries.Obstacle
		}
		if c.Geometry.Validate() == nil {
			c.Reference.Length = cmp.Or(c.Reference.Length, c.Geometry.Width())
			if s.autoSensors {
				c.Sensors = c.Geometry.Window()
			}
		}
	}
	r := &c.Training.Reynolds
	if s.bySpeed {
		unit := speedAtUnitReynolds(&c)
		r.Min, r.Max = s.speeds.Min/unit, s.speeds.Max/unit
	}
	if s.original == nil { // one test run, to try the method on
		c.Test.Reynolds = []float64{r.Min + 0.55*(r.Max-r.Min)}
	}
	return &c
}

// speedAtUnitReynolds turns a Reynolds number into an inflow speed.
func speedAtUnitReynolds(c *casefile.Case) float64 {
	return c.At(casefile.Values{{Name: "reynolds", Value: 1}}).Speed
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
		return nil, atField(err)
	}
	if s.original != nil {
		if text, _ := s.original.Marshal(); bytes.Equal(text, s.ready.Text) { // which spares its comments
			s.ready = s.original
		}
	}
	_, warnings, err := s.ready.Fit(s.request.mesh.Mesh)
	if err != nil {
		return nil, err
	}
	return append(warningNotes(warnings), planNote(s.ready)), nil
}

// fluidPreset is a fluid at 20 °C. One without a density stands for any other.
type fluidPreset struct {
	name               string
	density, viscosity float64
}

var fluidPresets = []fluidPreset{{"Water", 998.2, 1.002e-3}, {"Air", 1.204, 1.81e-5}, {name: "Other"}}

func (s *setup) fluidFields() []*kit.Field {
	other := func() bool { return s.fluid.density == 0 }
	return []*kit.Field{
		kit.Choice("Fluid", &s.fluid, fluidPresets, func(f fluidPreset) string { return f.name }).HintFrom(func() string {
			if other() {
				return "Newtonian. The project's case can make it shear-thinning later."
			}
			return fmt.Sprintf("At 20 °C: %g kg/m³ and %g Pa s.", s.fluid.density, s.fluid.viscosity)
		}),
		kit.Number("Density", &s.Fluid.Density).Unit("kg/m³").Positive().When(other),
		kit.Number("Viscosity", &s.Fluid.Viscosity).Unit("Pa s").Positive().When(other).Hint("Dynamic."),
	}
}

func (s *setup) flowFields() []*kit.Field {
	t := &s.Training
	both := func() string {
		c := s.result()
		r, unit := c.Training.Reynolds, speedAtUnitReynolds(c)
		if !(unit > 0) || math.IsInf(unit, 0) {
			return ""
		}
		return fmt.Sprintf("Re %.4g to %.4g is a mean inflow of %.3g to %.3g m/s.", r.Min, r.Max, r.Min*unit, r.Max*unit)
	}
	length := func() string { return fmt.Sprintf("D in the Reynolds number: %.4g m.", s.result().Reference.Length) }
	leading := casefile.LeadingParameter()
	ways := []kit.Option[bool]{{Value: false, Title: leading.Title}, {Value: true, Title: "Inflow speed"}}
	fields := []*kit.Field{
		inflowField(&s.Boundaries),
		wallTypeField(&s.Boundaries).Hint("Slip walls and a uniform inflow stand for an open stream."),
		kit.Number("Reference length", &s.Reference.Length).Unit("m").Auto().Positive().Key("reference.length").HintFrom(length),
		kit.Options("Range given as", &s.bySpeed, ways).When(func() bool { return s.original == nil }),
	}
	for _, p := range s.FlowParameters() {
		span := s.Entries(p).Range
		field := kit.Range(p.Title, &span.Min, &span.Max).Positive().Hint(p.Hint)
		fields = append(fields, field)
		if p.Name == leading.Name {
			field.When(func() bool { return !s.bySpeed }).HintFrom(both)
			speeds := kit.Range("Inflow speed", &s.speeds.Min, &s.speeds.Max).Unit("m/s").Positive()
			fields = append(fields, speeds.When(func() bool { return s.bySpeed }).HintFrom(both))
		}
	}
	return append(fields, kit.Count("Training runs", &t.Runs).Key("training.runs"))
}
