package record

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"rodas/solver/flow"
)

// Parameters are those of one run.
type Parameters struct {
	Speed        float64 `h5:"inflow_speed" unit:"m/s"`
	Density      float64 `h5:"density" unit:"kg/m^3"`
	Viscosity    float64 `h5:"viscosity" unit:"Pa s"`
	ViscosityInf float64 `h5:"viscosity_inf" unit:"Pa s"`
	Lambda       float64 `h5:"lambda" unit:"s"`
	Yasuda       float64 `h5:"yasuda"`
	Index        float64 `h5:"index"`
}

// fromParameters returns the record of p.
func fromParameters(p flow.Parameters) Parameters {
	f := p.Fluid
	return Parameters{p.Speed, f.Density, f.Viscosity, f.ViscosityInf, f.Lambda, f.Yasuda, f.Index}
}

// Flow returns the parameters as the solver takes them.
func (p Parameters) Flow() flow.Parameters {
	return flow.Parameters{Speed: p.Speed, Fluid: flow.Fluid{
		Density: p.Density, Viscosity: p.Viscosity, ViscosityInf: p.ViscosityInf,
		Lambda: p.Lambda, Yasuda: p.Yasuda, Index: p.Index,
	}}
}

// NamedValue is that of one of a case's parameters.
type NamedValue struct {
	Name  string  `h5:"name"`
	Value float64 `h5:"value"`
}

// RunHead is a run without its fields.
type RunHead struct {
	Parameters
	Reynolds float64 `h5:"reynolds"`
	// Named holds the values that tell the run from the others of its case. Format version 1 has none.
	Named  []NamedValue `h5:"parameters"`
	Regime flow.Regime  `h5:"regime,required"`
	Period float64      `h5:"period" unit:"s"`
	Cycles int          `h5:"cycles"`
	Steps  int          `h5:"steps"`
	Times  []float64    `h5:"times,required" unit:"s"`
	Drag   []float64    `h5:"drag" unit:"N/m"`
	Lift   []float64    `h5:"lift" unit:"N/m"`
}

// Run is a simulation: a row of each field for each time.
type Run struct {
	RunHead
	Velocity [][]float32 `h5:"velocity,required" unit:"m/s"`
	Pressure [][]float32 `h5:"pressure" unit:"Pa"`
}

// FromRun returns the record of a run, whose reference length is given.
func FromRun(r *flow.Run, length float64) *Run {
	head := RunHead{
		Parameters: fromParameters(r.Parameters), Reynolds: r.Reynolds(length), Regime: r.Regime, Period: r.Period,
		Cycles: r.Cycles, Steps: r.Steps, Times: r.Times, Drag: r.Drag, Lift: r.Lift,
	}
	return &Run{head, r.Velocity, r.Pressure}
}

// Check reports a head that describes no run.
func (h *RunHead) Check() error {
	switch {
	case h.Regime == flow.Periodic && !(h.Period > 0 && h.Cycles > 0):
		return errors.New("a periodic run needs a period and a number of cycles")
	case h.Regime == flow.Periodic && h.Cycles > len(h.Times):
		return fmt.Errorf("%d frames cannot cover %d cycles", len(h.Times), h.Cycles)
	case len(h.Drag) != len(h.Lift) || h.Drag != nil && len(h.Drag) != len(h.Times):
		return errors.New("the forces do not match the times")
	case !(min(h.Speed, h.Density, h.Viscosity) >= 1/largest):
		return errors.New("the inflow speed, the density and the viscosity must be positive")
	case h.Period != 0 && !(h.Period >= 1/largest):
		return fmt.Errorf("the period is %g", h.Period)
	}
	return cmp.Or(rising(h.Times), finite("drag", h.Drag...), finite("lift", h.Lift...),
		finite("a parameter", h.Speed, h.Density, h.Viscosity, h.ViscosityInf,
			h.Lambda, h.Yasuda, h.Index, h.Reynolds, h.Period))
}

// Check reports a run whose fields are not all numbers.
func (r *Run) Check() error {
	return cmp.Or(r.RunHead.Check(), finiteRows("velocity", r.Velocity), finiteRows("pressure", r.Pressure))
}

// Record checks the head and returns it as the solver describes a run.
func (h *RunHead) Record() (flow.Record, error) {
	return flow.Record{Parameters: h.Flow(), Regime: h.Regime, Period: h.Period, Cycles: h.Cycles,
		Steps: h.Steps, Times: h.Times, Drag: h.Drag, Lift: h.Lift}, h.Check()
}

// Run checks the record against a mesh of so many nodes, and returns its run.
func (r *Run) Run(nodes int) (*flow.Run, error) {
	head, err := r.Record()
	err = errors.Join(err, shape("velocity", r.Velocity, len(r.Times), 2*nodes))
	if r.Pressure != nil {
		err = errors.Join(err, shape("pressure", r.Pressure, len(r.Times), nodes))
	}
	return &flow.Run{Record: head, Velocity: r.Velocity, Pressure: r.Pressure}, err
}

// fixedNames are the parameters that a run's attributes give, and that a basis of format version 1 lists.
var fixedNames = []string{"reynolds", "index"}

// Further returns the named values that the run's attributes do not already give.
func (h *RunHead) Further() []NamedValue {
	return slices.DeleteFunc(slices.Clone(h.Named), func(v NamedValue) bool {
		return slices.Contains(fixedNames, v.Name)
	})
}
