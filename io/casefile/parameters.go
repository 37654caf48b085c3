package casefile

import (
	"fmt"
	"slices"
	"strings"

	"rodas/solver/flow"
)

// Parameter is a number in which the runs of a case may differ. Everything past the case file
// carries parameters by name, and learns what they are from here.
type Parameter struct {
	Name    string // the key in files, flags and JSON
	Title   string // as a heading has it
	Words   string // as a sentence has it
	Symbol  string
	Digits  int     // significant ones, that tell one run from another
	Fluid   bool    // it belongs to the fluid, so the forces found from a velocity field depend on it
	Hint    string  // a sentence or two for whoever chooses its values
	Neutral float64 // its value in a case that does not have it
	Usual   Range   // where to start from, for a case that turns to it

	shapes    func(flow.Parameters) bool // whether a run has it; nil if all do
	entries   func(*Case) Entries
	appliesTo func(*Case) bool
	extent    func(*Case) []float64 // the values that bound the training runs
	get       func(p flow.Parameters, length float64) float64
	set       func(p *flow.Parameters, length, value float64)
}

// parameters are set in this order. Stored bases rely on the first two coming first.
var parameters = []Parameter{
	{
		Name: "reynolds", Title: "Reynolds number", Words: "Reynolds number", Symbol: "Re", Digits: 6,
		Hint:      "Let it span the flows that you will measure. It sets the inflow speed.",
		entries:   func(c *Case) Entries { return Entries{Range: &c.Training.Reynolds, Test: &c.Test.Reynolds} },
		appliesTo: func(*Case) bool { return true },
		extent:    func(c *Case) []float64 { return []float64{c.Training.Reynolds.Min, c.Training.Reynolds.Max} },
		get:       flow.Parameters.Reynolds,
		set: func(p *flow.Parameters, length, reynolds float64) {
			p.Speed = reynolds * p.Fluid.Viscosity / (p.Fluid.Density * length)
		},
	},
	{
		Name: "index", Title: "Power-law index", Words: "power-law index", Symbol: "n", Digits: 3, Fluid: true,
		Hint:    "Below 1 the fluid thins with shear; above 1 it thickens.",
		Neutral: 1, Usual: Range{Min: 0.75, Max: 1.25},
		shapes: func(p flow.Parameters) bool { return p.Fluid.Lambda != 0 },
		entries: func(c *Case) Entries {
			return Entries{Range: &c.Training.IndexRange, Listed: &c.Training.Index, Test: &c.Test.Index}
		},
		appliesTo: func(c *Case) bool { return c.Fluid.Model == CarreauYasuda },
		extent: func(c *Case) []float64 {
			if t := c.Training; t.IndexRange != (Range{}) {
				return []float64{t.IndexRange.Min, t.IndexRange.Max}
			}
			return c.trainingIndices()
		},
		get: func(p flow.Parameters, _ float64) float64 { return p.Fluid.Index },
		set: func(p *flow.Parameters, _, index float64) { p.Fluid.Index = index },
	},
}

// AllParameters returns every parameter that any case may have.
func AllParameters() []Parameter { return slices.Clone(parameters) }

// ParameterNamed returns a parameter. One that this release does not know goes by its name.
func ParameterNamed(name string) Parameter {
	if i := slices.IndexFunc(parameters, func(p Parameter) bool { return p.Name == name }); i >= 0 {
		return parameters[i]
	}
	return Parameter{Name: name, Title: name, Words: name, Symbol: name, Digits: 4}
}

// OwnParameters returns those that apply to the case.
func (c *Case) OwnParameters() []Parameter {
	return slices.DeleteFunc(AllParameters(), func(p Parameter) bool { return !p.appliesTo(c) })
}

// LeadingParameter returns the one that every case has, and that runs are ordered and plotted by.
func LeadingParameter() Parameter { return parameters[0] }

// Has reports whether a parameter applies to the case.
func (c *Case) Has(p Parameter) bool { return p.appliesTo != nil && p.appliesTo(c) }

// FlowParameters returns the case's own that do not belong to the fluid. With the fluid's model they sum a case up.
func (c *Case) FlowParameters() []Parameter {
	return slices.DeleteFunc(c.OwnParameters(), func(p Parameter) bool { return p.Fluid })
}

// Entries are the places in a case that give a parameter its values.
type Entries struct {
	Range  *Range     // that the training runs are drawn from
	Listed *[]float64 // values to train on in place of a range; nil if it must have a range
	Test   *[]float64
}

// Entries returns those of one of AllParameters, whether or not it applies to the case.
func (c *Case) Entries(p Parameter) Entries { return p.entries(c) }

// Extent returns the range that a parameter is trained over. It is zero for one that the case does not have.
func (c *Case) Extent(p Parameter) Range {
	if !c.Has(p) {
		return Range{}
	}
	values := p.extent(c)
	return Range{slices.Min(values), slices.Max(values)}
}

// Value is a parameter's, by name.
type Value struct {
	Name  string
	Value float64
}

// Values tell a run from the others.
type Values []Value

// Get returns the value of that name, and whether there is one.
func (values Values) Get(name string) (float64, bool) {
	for _, v := range values {
		if v.Name == name {
			return v.Value, true
		}
	}
	return 0, false
}

// Values returns those of a run, one for each of AllParameters.
func (c *Case) Values(run flow.Parameters) Values {
	values := make(Values, len(parameters))
	for i, p := range parameters {
		values[i] = Value{p.Name, p.get(run, c.Reference.Length)}
	}
	return values
}

// OwnValues returns those that have an effect on a run, which may be one of an earlier version of the case.
func (c *Case) OwnValues(run flow.Parameters) Values {
	return slices.DeleteFunc(c.Values(run), func(v Value) bool {
		shapes := ParameterNamed(v.Name).shapes
		return shapes != nil && !shapes(run)
	})
}

// RunTitle names a run by its parameters, as "Re 120, n = 0.75".
func (c *Case) RunTitle(run flow.Parameters) string {
	var parts []string
	for i, v := range c.OwnValues(run) {
		p, link := ParameterNamed(v.Name), " = "
		if i == 0 {
			link = " "
		}
		parts = append(parts, fmt.Sprintf("%s%s%.*g", p.Symbol, link, p.Digits, v.Value))
	}
	return strings.Join(parts, ", ")
}

// With returns a run's parameters with some values set. It ignores those that do not apply to the case.
func (c *Case) With(run flow.Parameters, values Values) flow.Parameters {
	for _, p := range c.OwnParameters() {
		if value, ok := values.Get(p.Name); ok {
			p.set(&run, c.Reference.Length, value)
		}
	}
	return run
}

// At returns the parameters of the case's run with the given values. Those not given lie mid-range.
func (c *Case) At(values Values) flow.Parameters {
	f := c.Fluid
	run := flow.Parameters{Fluid: flow.Fluid{
		Density: f.Density, Viscosity: f.Viscosity, ViscosityInf: f.ViscosityInf, Lambda: f.Lambda, Yasuda: f.Yasuda, Index: 1,
	}}
	values = slices.Clone(values)
	for _, p := range c.OwnParameters() {
		extent := c.Extent(p)
		values = append(values, Value{p.Name, (extent.Min + extent.Max) / 2}) // the first of a name counts
	}
	return c.With(run, values)
}
