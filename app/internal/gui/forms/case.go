package forms

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
	"rodas/io/casefile"
	"rodas/io/project"
	"rodas/io/project/record"
	"rodas/solver/flow"
)

// draft is a case being edited. It keeps the values of hidden fields, which result leaves out.
type draft struct {
	casefile.Case
	builtIns   *builtIns
	conditions *conditionList
	named      *namedList
	layout     sensorLayout

	host  Host
	saved []byte // the project's case, as Marshal writes it
	ready *workflow.Case
}

func newDraft(h Host, current *workflow.Case) (*draft, error) {
	c, err := current.Copy()
	if err != nil {
		return nil, err
	}
	if items := h.items(record.Cases); len(items) == 1 {
		c.Name = items[0].Name // it may have been renamed
	}
	d := &draft{Case: *c, host: h}
	if d.saved, err = c.Marshal(); err != nil {
		return nil, err
	}
	// Where to start from, should the user turn to what the case does not use.
	d.Fluid.Lambda = cmp.Or(d.Fluid.Lambda, 0.02)
	d.Fluid.Yasuda = cmp.Or(d.Fluid.Yasuda, 2)
	d.builtIns, d.named = newBuiltIns(&d.Case), newNamedList(d.Named)
	d.conditions = newConditionList(d.Conditions, func() casefile.Boundaries { return d.Boundaries })
	return d, d.startSensors()
}

func (d *draft) carreau() bool { return d.Fluid.Model == casefile.CarreauYasuda }

func (d *draft) result() *casefile.Case {
	c := d.Case
	if !d.carreau() {
		c.Fluid.ViscosityInf, c.Fluid.Lambda, c.Fluid.Yasuda = 0, 0, 0
		c.Fluid.Parameters = casefile.FluidParameters{Density: c.Fluid.Parameters.Density,
			Viscosity: c.Fluid.Parameters.Viscosity}
	}
	d.builtIns.choose(&c)
	c.Conditions, c.Named = d.conditions.result(), d.named.result()
	c.Sensors = d.sensors()
	return &c
}

// review checks the case, and says what storing it would do to the runs.
func (d *draft) review() (notes []kit.Note, err error) {
	d.ready, err = workflow.NewCase(d.result())
	if err != nil {
		return nil, d.conditions.explain(atField(err))
	}
	change, err := workflow.PreviewCase(d.host.Project, d.ready)
	if err != nil {
		return nil, err
	}
	notes = warningNotes(change.Warnings)
	plan := plannedRuns(d.ready)
	switch {
	case change.Stale > 0:
		return append(notes,
			kit.Warning("This makes %s stale, and all that rests on those. %s will have to be simulated.",
				words.Counted(change.Stale, "run"), words.Counted(change.Missing, "run"))), nil
	case change.Missing > 0:
		return append(notes,
			kit.Info("%s, of which %d still to simulate. No run becomes stale.", plan, change.Missing)), nil
	}
	return append(notes, kit.Info("%s, all simulated. No run becomes stale.", plan)), nil
}

// atField turns the first fault of a case into one that a form shows at its field.
func atField(err error) error {
	if fault := (*casefile.Error)(nil); errors.As(err, &fault) {
		return &kit.Fault{Key: fault.Key, Cause: fault.Cause}
	}
	return err
}

func warningNotes(warnings []string) (notes []kit.Note) {
	for _, text := range warnings {
		notes = append(notes, kit.Warning("%s", text))
	}
	return notes
}

func inflowField(b *casefile.Boundaries) *kit.Field {
	return kit.Options("Inflow", &b.Inflow, []kit.Option[casefile.Inflow]{
		{Value: casefile.Parabolic, Title: "Parabolic"},
		{Value: casefile.Uniform, Title: "Uniform"},
	})
}

func wallTypeField(b *casefile.Boundaries) *kit.Field {
	return kit.Options("Wall type", &b.WallType, []kit.Option[casefile.WallType]{
		{Value: casefile.NoSlip, Title: "No slip"},
		{Value: casefile.Slip, Title: "Slip"},
	})
}

func (d *draft) store(context.Context, workflow.Progress) (Outcome, error) {
	if bytes.Equal(d.ready.Text, d.saved) { // which spares the comments of a case file
		return Outcome{Message: "The case is unchanged."}, nil
	}
	outcome := Outcome{Message: "Changed the case.", Show: workflow.Ref{Kind: record.Cases, Name: d.Name}}
	return outcome, d.host.Project.SetCase(d.ready)
}

func caseForm(h Host, current *workflow.Case) (kit.Form, error) {
	d, err := newDraft(h, current)
	if err != nil {
		return kit.Form{}, err
	}
	boundaries, err := d.boundaryFields()
	about := "The family of flows to simulate, and the sensors that watch them."
	if d.Geometry.Given() {
		about += " To change the channel, make a new project: “Your own” starts from this one's."
	}
	return kit.Form{
		Title: "Case", Verb: "Apply", About: about,
		Tabs: []kit.Tab{
			{Title: "Fluid", Fields: d.fluidFields()},
			{Title: "Training runs", Fields: d.trainingFields()},
			{Title: "Test runs", Fields: d.testFields()},
			{Title: "Sensors", Fields: d.sensorFields()},
			{Title: "Boundaries", Fields: boundaries},
			{Title: "Conditions", Fields: d.conditions.fields()},
			{Title: "Parameters", Fields: d.named.fields()},
			{Title: "Solver", Fields: d.solverFields()},
		},
		Review: d.review, Confirm: h.start("Changing the case", d.store),
	}, err
}

func (d *draft) fluidFields() []*kit.Field {
	f, named := &d.Fluid, &d.Fluid.Parameters
	models := []kit.Option[casefile.Model]{
		{Value: casefile.Newtonian, Title: "Newtonian"},
		{Value: casefile.CarreauYasuda, Title: "Carreau-Yasuda"},
	}
	ifCarreau := func(hint string) func() string {
		return func() string {
			if d.carreau() {
				return hint
			}
			return ""
		}
	}
	return []*kit.Field{
		kit.Text("Case name", &d.Name).Check(func() error { return project.CheckName(d.Name) }),
		kit.Options("Rheology", &f.Model, models).
			HintFrom(ifCarreau("Its power-law index varies from run to run: see Training runs.")),
		fluidField("Density", &f.Density, &named.Density, "density").Unit("kg/m³").
			Hint("Any number here may be the name of one of the Parameters."),
		fluidField("Viscosity", &f.Viscosity, &named.Viscosity, "viscosity").Unit("Pa s").HintFrom(func() string {
			return cmp.Or(ifCarreau("Dynamic, at rest.")(), "Dynamic. Water has 0.001 Pa s.")
		}),
		fluidField("High-shear viscosity", &f.ViscosityInf, &named.ViscosityInf, "viscosity_inf").Unit("Pa s").When(
			d.carreau),
		fluidField("Relaxation time", &f.Lambda, &named.Lambda, "lambda").Unit("s").When(d.carreau).
			Hint("The viscosity starts to change at a shear rate of one over this."),
		fluidField("Yasuda exponent", &f.Yasuda, &named.Yasuda, "yasuda").When(d.carreau).
			Hint("How sharply it does so. 2 gives Carreau's law."),
	}
}

func (d *draft) trainingFields() []*kit.Field {
	t := &d.Training
	fields := append([]*kit.Field{effectiveField(&d.builtIns.effective)}, d.builtIns.trainingFields()...)
	return append(fields,
		kit.Count("Runs", &t.Runs).Key("training.runs").
			Hint("Spread evenly over the ranges. Raising it adds runs to those there are."),
		kit.Count("Snapshots", &t.Frames).Unit("a run").Key("training.frames").Hint("Recorded over one cycle."),
		kit.Count("Seed", &t.Seed).Key("training.seed").Hint("The same seed draws the same runs."),
	)
}

func (d *draft) testFields() []*kit.Field {
	return append(d.builtIns.testFields(),
		kit.Number("Sampling rate", &d.Sampling.PerCycle).Unit("frames a cycle").Key("sampling.per_cycle").
			Hint("Of synthetic measurements. It may be fractional."),
		kit.Count("Duration", &d.Sampling.Cycles).Unit("cycles").Key("sampling.cycles").
			Hint("Of a test run, and of its measurements."),
	)
}

func (d *draft) boundaryFields() ([]*kit.Field, error) {
	domain, err := d.host.Project.Domain()
	if err != nil {
		return nil, err
	}
	var groups []string
	for _, b := range domain.Boundaries {
		groups = append(groups, b.Name)
	}
	role := func(label string, names *[]string) *kit.Field {
		return kit.Words(label, names).Key("boundaries." + strings.ToLower(label)).Check(func() error {
			for _, name := range *names {
				if !slices.Contains(groups, name) {
					return fmt.Errorf("the mesh has no group %.40q; it has %.200s", name, strings.Join(groups, ", "))
				}
			}
			return nil
		})
	}
	b := &d.Boundaries
	return []*kit.Field{
		role("Inlet", &b.Inlet).Optional("none").
			Hint(fmt.Sprintf("Groups of the mesh, parted by commas. It has: %.200s.", strings.Join(groups, ", "))),
		role("Outlet", &b.Outlet).Optional("none"),
		role("Walls", &b.Walls).Optional("none"),
		role("Obstacle", &b.Obstacle).Optional("none").Hint("Drag and lift are those on these bodies."),
		kit.Words("Axis", &b.Axis).Optional("none").Key("boundaries.axis").When(d.Axisymmetric),
		inflowField(b), wallTypeField(b),
		kit.Number("Reference length", &d.Reference.Length).Unit("m").Positive().
			Hint("D in the Reynolds number, such as the obstacle's diameter."),
	}, nil
}

func (d *draft) solverFields() []*kit.Field {
	automatic := d.result()
	automatic.Solver = flow.Numerics{}
	n, usual := &d.Solver, automatic.Numerics().WithDefaults()
	setting := func(label string, x *float64, usual float64, key string) *kit.Field {
		return kit.Number(label, x).Optional("automatic (" + kit.Format(usual) + ")").Positive().Key(key)
	}
	return []*kit.Field{
		setting("Time step", &n.TimeStep, usual.TimeStep, "solver.time_step").Unit("D/U").
			Hint("D/U is the time in which the mean inflow passes the reference length."),
		setting("Tolerance", &n.Tolerance, usual.Tolerance, "solver.tolerance").
			Hint("The relative velocity update that ends a step's iteration."),
		setting("Settled below", &n.Settled, usual.Settled, "solver.settled").
			Hint("The relative change from cycle to cycle that counts as periodic."),
		setting("Longest run", &n.MaxTime, usual.MaxTime, "solver.max_time").Unit("D/U").
			Hint("A run that has not settled by then is taken never to, and gets a long record."),
		kit.Number("Long record", &d.Training.Duration).Unit("D/U").Auto().Positive().Key("training.duration"),
		kit.Number("Its spacing", &d.Training.Spacing).Unit("D/U").Auto().Positive().Key("training.spacing"),
		optionField(workflow.InnerProductOption((*string)(&d.Basis.InnerProduct))),
	}
}
