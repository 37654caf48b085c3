package casefile

import (
	"fmt"
	"math"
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

	// The rest is nil for a parameter that a case declares.
	shapes    func(flow.Parameters) bool // whether a run has it; nil if all do
	entries   func(*Case) Entries
	appliesTo func(*Case) bool
	get       func(p flow.Parameters, length float64) float64
	set       func(p *flow.Parameters, length, value float64)
}

// The names of the built-in parameters.
const (
	Reynolds          = "reynolds"
	Index             = "index"
	Speed             = "speed"
	EffectiveReynolds = "effective_reynolds"
)

// builtIn are set in this order, after those that the case declares.
var builtIn = []Parameter{
	{
		Name: Reynolds, Title: "Reynolds number", Words: "Reynolds number", Symbol: "Re", Digits: 6,
		Hint:      "Let it span the flows that you will measure. It sets the inflow speed.",
		entries:   func(c *Case) Entries { return Entries{Range: &c.Training.Reynolds, Test: &c.Test.Reynolds} },
		appliesTo: func(c *Case) bool { return c.Training.Speed == Range{} },
		get:       flow.Parameters.Reynolds,
		set: func(p *flow.Parameters, length, reynolds float64) {
			p.Speed = reynolds * p.Fluid.Viscosity / (p.Fluid.Density * length)
		},
	},
	{
		Name: Speed, Title: "Inflow speed (m/s)", Words: "inflow speed", Symbol: "U", Digits: 5,
		Hint:      "The mean, in m/s. Let it span the flows that you will measure.",
		entries:   func(c *Case) Entries { return Entries{Range: &c.Training.Speed, Test: &c.Test.Speed} },
		appliesTo: func(c *Case) bool { return c.Training.Speed != Range{} },
		get:       func(p flow.Parameters, _ float64) float64 { return p.Speed },
		set:       func(p *flow.Parameters, _, speed float64) { p.Speed = speed },
	},
	{
		Name: EffectiveReynolds, Title: "Effective Reynolds number", Words: "effective Reynolds number",
		Symbol: "Re*", Digits: 6, Fluid: true, Usual: Range{Min: 60, Max: 300},
		Hint: "The runs take the viscosity that gives it, at any speed. Let it span laminar shedding.",
		entries: func(c *Case) Entries {
			return Entries{Range: &c.Training.EffectiveReynolds, Test: &c.Test.EffectiveReynolds}
		},
		appliesTo: (*Case).Effective,
		get:       flow.Parameters.Reynolds,
		set: func(p *flow.Parameters, length, reynolds float64) {
			p.Fluid.Viscosity = p.Fluid.Density * p.Speed * length / reynolds
		},
	},
	{
		Name: Index, Title: "Power-law index", Words: "power-law index", Symbol: "n", Digits: 3, Fluid: true,
		Hint:    "Below 1 the fluid thins with shear; above 1 it thickens.",
		Neutral: 1, Usual: Range{Min: 0.75, Max: 1.25},
		shapes: func(p flow.Parameters) bool { return p.Fluid.Lambda != 0 },
		entries: func(c *Case) Entries {
			return Entries{Range: &c.Training.IndexRange, Listed: &c.Training.Index, Test: &c.Test.Index}
		},
		appliesTo: func(c *Case) bool { return c.Fluid.Model == CarreauYasuda },
		get:       func(p flow.Parameters, _ float64) float64 { return p.Fluid.Index },
		set:       func(p *flow.Parameters, _, index float64) { p.Fluid.Index = index },
	},
}

// BuiltInParameters returns those that a case has without declaring them, where they apply.
func BuiltInParameters() []Parameter { return slices.Clone(builtIn) }

// ParameterNamed returns a built-in parameter. Any other goes by its name.
func ParameterNamed(name string) Parameter {
	if i := slices.IndexFunc(builtIn, func(p Parameter) bool { return p.Name == name }); i >= 0 {
		return builtIn[i]
	}
	return Parameter{Name: name, Title: name, Words: "parameter " + name, Symbol: name, Digits: 4}
}

// OwnParameters returns those that apply to the case. The first is its LeadingParameter.
func (c *Case) OwnParameters() []Parameter {
	own := slices.DeleteFunc(BuiltInParameters(), func(p Parameter) bool { return !p.appliesTo(c) })
	if c.Effective() && len(own) > 1 {
		own[0], own[1] = own[1], own[0]
	}
	for _, n := range c.Named {
		p := ParameterNamed(n.Name)
		p.Fluid = slices.ContainsFunc(c.Fluid.slots(&flow.Fluid{}), func(s slot) bool {
			return s.number.Parameter == n.Name
		})
		own = append(own, p)
	}
	return own
}

// LeadingParameter returns the one that runs are ordered and plotted by: a Reynolds number, or the speed.
func (c *Case) LeadingParameter() Parameter { return c.OwnParameters()[0] }

// Has reports whether a parameter applies to the case.
func (c *Case) Has(p Parameter) bool {
	if p.appliesTo == nil {
		return c.named(p.Name) != nil
	}
	return p.appliesTo(c)
}

// Effective reports whether an effective viscosity takes the place of the fluid's own.
func (c *Case) Effective() bool { return c.Training.EffectiveReynolds != Range{} }

// FreeSpeed reports whether every run, scaled, is also the flow at any other speed. The runs then share one speed.
func (c *Case) FreeSpeed() bool { return c.Effective() && !c.Forced() }

// Entries are the places in a case that give a parameter its values.
type Entries struct {
	Range  *Range     // that the training runs are drawn from
	Listed *[]float64 // values to train on in place of a range; nil if it must have a range
	Test   *[]float64
}

// Entries returns those of one of the case's own parameters, or of a built-in one whether or not it applies.
func (c *Case) Entries(p Parameter) Entries {
	if p.entries == nil {
		named := c.named(p.Name)
		return Entries{Range: &named.Range, Test: &named.Test}
	}
	return p.entries(c)
}

// Extent returns the range that a parameter is trained over. It is zero for one that the case does not have.
func (c *Case) Extent(p Parameter) Range {
	if !c.Has(p) {
		return Range{}
	}
	entries := c.Entries(p)
	if entries.Listed != nil && len(*entries.Listed) > 0 {
		return Range{slices.Min(*entries.Listed), slices.Max(*entries.Listed)}
	}
	return *entries.Range
}

// Value is a parameter's, by name.
type Value struct {
	Name  string
	Value float64
}

// Values tell a run from the others.
type Values []Value

// Get returns the first value of that name, and whether there is one.
func (values Values) Get(name string) (float64, bool) {
	for _, v := range values {
		if v.Name == name {
			return v.Value, true
		}
	}
	return 0, false
}

// Values returns those of a run: the leading parameter, the speed beside an effective viscosity,
// the power-law index of any fluid, and the parameters that the case declares.
func (c *Case) Values(run flow.Parameters) (values Values) {
	for _, p := range c.OwnParameters() {
		if p.get != nil && p.Name != Index {
			values = append(values, Value{p.Name, p.get(run, c.Reference.Length)})
		}
	}
	return slices.Concat(values, Values{{Index, run.Fluid.Index}}, c.namedValues(run))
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
	run = c.withNamed(run, values)
	for _, p := range builtIn {
		if value, ok := values.Get(p.Name); ok && p.appliesTo(c) {
			p.set(&run, c.Reference.Length, value)
		}
	}
	return run
}

// At returns the parameters of the case's run with the given values. Those not given lie mid-range.
func (c *Case) At(values Values) flow.Parameters {
	f := c.Fluid
	run := flow.Parameters{Fluid: flow.Fluid{
		Density: f.Density, Viscosity: f.Viscosity, ViscosityInf: f.ViscosityInf,
		Lambda: f.Lambda, Yasuda: f.Yasuda, Index: 1,
	}}
	values = slices.Clone(values)
	for _, p := range c.OwnParameters() {
		values = append(values, Value{p.Name, c.Extent(p).middle()})
	}
	return c.With(run, values)
}

// corners returns the runs at which each parameter has one end of its range. A parameter that is a frequency,
// the speed and the fluid decide a signal's period in D/Ū, so its extremes lie among them.
func (c *Case) corners() (runs []flow.Parameters) {
	all := []Values{nil}
	for _, p := range c.OwnParameters() {
		setsFrequency := slices.ContainsFunc(c.Conditions, func(own Condition) bool {
			return own.Frequency.Parameter == p.Name
		})
		if p.get == nil && !p.Fluid && !setsFrequency {
			continue
		}
		var both []Values
		for _, values := range all {
			for _, end := range []float64{c.Extent(p).Min, c.Extent(p).Max} {
				both = append(both, append(slices.Clone(values), Value{p.Name, end}))
			}
		}
		all = both
	}
	for _, values := range all {
		runs = append(runs, c.At(values))
	}
	return runs
}

// FromMiddle returns how far a run lies from the middle of the case's ranges, with each range taken to be one long.
func (c *Case) FromMiddle(run flow.Parameters) (distance float64) {
	for _, v := range c.Values(run) {
		if r := c.Extent(ParameterNamed(v.Name)); r.Max > r.Min {
			distance = math.Hypot(distance, (v.Value-r.middle())/(r.Max-r.Min))
		}
	}
	return distance
}
