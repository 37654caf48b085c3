package forms

import (
	"cmp"
	"errors"
	"slices"

	"rodas/app/internal/gui/forms/kit"
	"rodas/io/casefile"
)

// builtIns is how a case that is being edited gives its built-in parameters.
// The case itself keeps the values of every way.
type builtIns struct {
	c                  *casefile.Case
	drawn              map[string]*bool // by parameter: whether it is drawn from a range, and not from a list
	effective, bySpeed bool
}

// newBuiltIns notes how a case gives each parameter, and fills in the other ways, should the user turn to them.
func newBuiltIns(c *casefile.Case) *builtIns {
	b := &builtIns{c: c, drawn: map[string]*bool{}, effective: c.Effective()}
	t := &c.Training
	b.bySpeed = t.Speed != casefile.Range{} && !b.effective
	if unit := speedAtUnitReynolds(c); t.Speed == (casefile.Range{}) && unit > 0 {
		t.Speed = casefile.Range{Min: fourDigits(unit * t.Reynolds.Min), Max: fourDigits(unit * t.Reynolds.Max)}
	}
	for _, p := range casefile.BuiltInParameters() {
		entries := c.Entries(p)
		drawn := entries.Listed == nil || *entries.Range != casefile.Range{}
		b.drawn[p.Name] = &drawn
		*entries.Range = cmp.Or(*entries.Range, p.Usual)
		if entries.Listed != nil && *entries.Listed == nil {
			*entries.Listed = []float64{p.Usual.Min}
		}
	}
	return b
}

// speedAtUnitReynolds turns a Reynolds number of the real fluid into an inflow speed.
func speedAtUnitReynolds(c *casefile.Case) float64 {
	return c.Fluid.Viscosity / (c.Fluid.Density * c.Reference.Length)
}

// choose takes the ways that are not chosen out of a copy of the case.
func (b *builtIns) choose(c *casefile.Case) {
	if !b.effective {
		c.Training.EffectiveReynolds = casefile.Range{}
	}
	if !b.effective && !b.bySpeed {
		c.Training.Speed = casefile.Range{}
	}
	for _, p := range casefile.BuiltInParameters() {
		entries, applies, drawn := c.Entries(p), c.Has(p), *b.drawn[p.Name]
		if !applies {
			*entries.Test = nil
		}
		if entries.Listed != nil && (!applies || drawn) {
			*entries.Listed = nil
		}
		if entries.Listed != nil && (!applies || !drawn) {
			*entries.Range = casefile.Range{}
		}
	}
}

func (b *builtIns) applies(p casefile.Parameter) func() bool {
	return func() bool {
		c := *b.c
		b.choose(&c)
		return c.Has(p)
	}
}

func effectiveField(on *bool) *kit.Field {
	return kit.Flag("Effective viscosity", "For a wake that is too fast to be laminar. Results are rough.", on)
}

// trainingFields asks for each parameter's range or, where the case file allows one, its list of values.
func (b *builtIns) trainingFields() (fields []*kit.Field) {
	ways := []kit.Option[bool]{{Value: false, Title: "Listed values"}, {Value: true, Title: "Drawn from a range"}}
	for _, p := range casefile.BuiltInParameters() {
		entries, drawn, applies := b.c.Entries(p), b.drawn[p.Name], b.applies(p)
		span := func(label string) *kit.Field {
			return kit.Range(label, &entries.Range.Min, &entries.Range.Max).Positive().Key(
				"training." + p.Name + "_range").
				Hint(p.Hint)
		}
		if entries.Listed == nil {
			fields = append(fields, span(p.Title).When(applies))
			continue
		}
		name := capitalised(p.Name)
		list := kit.Numbers(name+" values", entries.Listed).Key("training." + p.Name).Hint(
			"Parted by semicolons. " + p.Hint)
		fields = append(fields,
			kit.Options(p.Title, drawn, ways).When(applies),
			list.When(func() bool { return applies() && !*drawn }),
			span(name+" range").When(func() bool { return applies() && *drawn }),
		)
	}
	return fields
}

// testFields asks for each parameter's values in the test runs.
func (b *builtIns) testFields() (fields []*kit.Field) {
	labels := map[string]string{
		casefile.Reynolds: "Reynolds numbers", casefile.Speed: "Inflow speeds (m/s)",
		casefile.EffectiveReynolds: "Effective Reynolds numbers", casefile.Index: "Test index values",
	}
	for _, p := range casefile.BuiltInParameters() {
		unset, hint := "none", "Parted by semicolons. Test runs never enter the basis: they score the method."
		if p.Name == casefile.Index {
			unset, hint = "as in training", "There is a run for each Reynolds number and each index."
		}
		field := kit.Numbers(labels[p.Name], b.c.Entries(p).Test).Optional(unset).Key("test." + p.Name).Hint(hint)
		fields = append(fields, field.When(b.applies(p)))
	}
	return fields
}

// namedList holds the parameters that a case declares, one in view at a time.
type namedList struct {
	all [casefile.MaxNamed]casefile.Named
	pager
}

func newNamedList(named []casefile.Named) *namedList {
	l := &namedList{pager: pager{count: len(named), shown: 1}}
	copy(l.all[:], named)
	return l
}

func (l *namedList) result() []casefile.Named {
	if l.count == 0 {
		return nil
	}
	return slices.Clone(l.all[:l.count])
}

func (l *namedList) fields() []*kit.Field {
	fields := l.pager.fields("parameter", len(l.all))
	fields[0].Hint("A parameter stands for a number of a condition or of the fluid. Data estimate it.")
	for i := range l.all {
		n, shown := &l.all[i], func() bool { return l.shows(i) }
		fields = append(fields,
			kit.Text("Parameter name", &n.Name).Blank().When(shown).Hint("Type it in place of that number."),
			kit.Range("Range", &n.Range.Min, &n.Range.Max).When(shown),
			kit.Numbers("In the test runs", &n.Test).Optional("the middle").When(shown).Hint("A value for each, "+
				"or one for all."),
		)
	}
	return fields
}

// fluidField is a number of the fluid, which may be the name of a parameter.
func fluidField(label string, constant *float64, parameter *string, key string) *kit.Field {
	n := casefile.Number{Given: true, Value: *constant, Parameter: *parameter}
	return variableField(label, &n).Key("fluid." + key).Check(func() error {
		*parameter = n.Parameter
		if n.Parameter != "" {
			return nil
		}
		*constant = n.Value
		if n.Value <= 0 && key != "viscosity_inf" {
			return errors.New("must be above zero")
		}
		return nil
	})
}
