package casefile

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"rodas/solver/flow"
)

// Named is a parameter that a case declares under [parameters], and that its conditions or its fluid refer to.
type Named struct {
	Name  string
	Range Range
	Test  []float64 // its value in each test run, or one for all; by default the middle of its range
}

const (
	parametersKey = "parameters"
	// MaxNamed is the most parameters that a case may declare.
	MaxNamed = 12
)

// FluidParameters names the parameters that stand for a fluid's numbers. An empty name leaves the number a constant.
type FluidParameters struct{ Density, Viscosity, ViscosityInf, Lambda, Yasuda string }

// slots ties each number of the fluid to its place in the solver's.
func (f Fluid) slots(to *flow.Fluid) []slot {
	named := f.Parameters
	return []slot{
		{"density", Number{true, f.Density, named.Density}, &to.Density},
		{"viscosity", Number{true, f.Viscosity, named.Viscosity}, &to.Viscosity},
		{"viscosity_inf", Number{true, f.ViscosityInf, named.ViscosityInf}, &to.ViscosityInf},
		{"lambda", Number{true, f.Lambda, named.Lambda}, &to.Lambda},
		{"yasuda", Number{true, f.Yasuda, named.Yasuda}, &to.Yasuda},
	}
}

// slots lists every number of the case that may be a parameter, by its key, with its place in a run.
// The run must have the case's own conditions.
func (c *Case) slots(run *flow.Parameters) (slots []slot) {
	for _, s := range c.Fluid.slots(&run.Fluid) {
		s.name = "fluid." + s.name
		slots = append(slots, s)
	}
	for k, i := range c.driving() {
		for _, s := range c.Conditions[i].slots(&(*run.Conditions)[k]) {
			s.name = conditionKey(i) + "." + s.name
			slots = append(slots, s)
		}
	}
	return slots
}

func (c *Case) named(name string) *Named {
	if i := slices.IndexFunc(c.Named, func(n Named) bool { return n.Name == name }); i >= 0 {
		return &c.Named[i]
	}
	return nil
}

// span returns the values that a number takes.
func (c *Case) span(n Number) Range {
	if named := c.named(n.Parameter); named != nil {
		return named.Range
	}
	return Range{n.Value, n.Value}
}

// namedValues reads the named parameters from a run. Those of its conditions lie mid-range if it has none.
func (c *Case) namedValues(run flow.Parameters) (values Values) {
	if run.Conditions == nil {
		run.Conditions = c.solverConditions(nil)
	}
	slots := c.slots(&run)
	for _, n := range c.Named {
		i := slices.IndexFunc(slots, func(s slot) bool { return s.number.Parameter == n.Name })
		if i >= 0 {
			values = append(values, Value{n.Name, *slots[i].to})
		}
	}
	return values
}

// withNamed returns a run with some of the named parameters set, and with the case's conditions.
func (c *Case) withNamed(run flow.Parameters, values Values) flow.Parameters {
	values = slices.Concat(values, c.namedValues(run))
	run.Conditions = c.solverConditions(values)
	for _, s := range c.Fluid.slots(&run.Fluid) {
		if value, ok := values.Get(s.number.Parameter); ok {
			*s.to = value
		}
	}
	return run
}

// declare takes the names under [parameters], whose keys then exist.
func (d *decoder) declare(c *Case, raw any) {
	table, _ := raw.(map[string]any)
	if len(table) > MaxNamed {
		d.add(parametersKey, "has %d names; the limit is %d", len(table), MaxNamed)
		return
	}
	for _, name := range slices.Sorted(maps.Keys(table)) {
		before := len(d.faults)
		d.checkName(name)
		if len(d.faults) == before {
			c.Named = append(c.Named, Named{Name: name})
		}
	}
}

func (f *faults) checkName(name string) {
	key := parametersKey + "." + name
	switch {
	case !parameterName.MatchString(name):
		f.add(key, "must be a name of up to 32 letters, digits and underscores that starts with a letter")
	case slices.ContainsFunc(builtIn, func(p Parameter) bool { return p.Name == name }):
		f.add(key, "is the name of a built-in parameter, whose range stands under [training]; choose another")
	}
}

func (c *Case) checkNamed(f *faults) {
	if len(c.Named) > MaxNamed {
		f.add(parametersKey, "has %d names; the limit is %d", len(c.Named), MaxNamed)
	}
	var names []string
	for _, n := range c.Named {
		key := parametersKey + "." + n.Name
		f.checkName(n.Name)
		if slices.Contains(names, n.Name) {
			f.add(key, "is given twice")
		}
		names = append(names, n.Name)
		if !finite(n.Range.Max - n.Range.Min) {
			f.add(key, "must be two finite numbers")
		}
		f.ordered(key, n.Range)
		i := slices.IndexFunc(n.Test, func(x float64) bool { return !(x >= n.Range.Min && x <= n.Range.Max) })
		if i >= 0 {
			f.add("test."+n.Name, "must lie in the parameter's range, %g to %g, but has %g",
				n.Range.Min, n.Range.Max, n.Test[i])
		}
	}
	used := map[string]bool{}
	for _, s := range c.slots(&flow.Parameters{Conditions: c.solverConditions(nil)}) {
		name := s.number.Parameter
		used[name] = true
		if name != "" && !slices.Contains(names, name) {
			const cause = "must be a number, or the name of a range under [parameters], and none there is named %q%s"
			f.add(s.name, cause, name, didYouMean(name, names))
		}
	}
	for _, name := range names {
		if !used[name] && len(*f) == 0 {
			f.add(parametersKey+"."+name,
				"is used by nothing: write %q in place of a number of the fluid or of a condition",
				name)
		}
	}
}

// CheckNames refuses values of any parameter that is neither built in nor declared by the case.
func (c *Case) CheckNames(values Values) error {
	var known []string
	for _, p := range c.OwnParameters() {
		known = append(known, p.Name)
	}
	for _, v := range values {
		if p := ParameterNamed(v.Name); p.get == nil && !c.Has(p) {
			return fmt.Errorf("the case has no parameter %.40q; it has %s", v.Name, strings.Join(known, ", "))
		}
	}
	return nil
}
