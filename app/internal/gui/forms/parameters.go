package forms

import (
	"cmp"
	"fmt"

	"rodas/app/internal/gui/forms/kit"
	"rodas/io/casefile"
)

// startParameters notes how the case gives each parameter, and fills in the other ways, should the user turn to them.
func (d *draft) startParameters() {
	d.drawn = map[string]*bool{}
	for _, p := range casefile.AllParameters() {
		entries := d.Entries(p)
		drawn := entries.Listed == nil || *entries.Range != casefile.Range{}
		d.drawn[p.Name] = &drawn
		*entries.Range = cmp.Or(*entries.Range, p.Usual)
		if entries.Listed != nil && *entries.Listed == nil {
			*entries.Listed = []float64{p.Usual.Min}
		}
	}
}

// clearUnusedParameters takes the values of hidden fields out of a copy of the draft's case.
func (d *draft) clearUnusedParameters(c *casefile.Case) {
	for _, p := range casefile.AllParameters() {
		entries, applies, drawn := c.Entries(p), c.Has(p), *d.drawn[p.Name]
		if !applies {
			*entries.Test = nil
		}
		if entries.Listed != nil && (!applies || drawn) {
			*entries.Listed = nil
		}
		if !applies || !drawn {
			*entries.Range = casefile.Range{}
		}
	}
}

// trainingValueFields asks for each parameter's range or, where the case file allows one, its list of values.
func (d *draft) trainingValueFields() (fields []*kit.Field) {
	ways := []kit.Option[bool]{{Value: false, Title: "Listed values"}, {Value: true, Title: "Drawn from a range"}}
	for _, p := range casefile.AllParameters() {
		entries, drawn := d.Entries(p), d.drawn[p.Name]
		applies := func() bool { return d.Has(p) }
		span := func(label string) *kit.Field {
			return kit.Range(label, &entries.Range.Min, &entries.Range.Max).Positive().Hint(p.Hint)
		}
		if entries.Listed == nil {
			fields = append(fields, span(p.Title).When(applies))
			continue
		}
		name := capitalised(p.Name)
		list := kit.Numbers(name+" values", entries.Listed).Key("training." + p.Name).Hint("Parted by semicolons. " + p.Hint)
		fields = append(fields,
			kit.Options(p.Title, drawn, ways).When(applies),
			list.When(func() bool { return applies() && !*drawn }),
			span(name+" range").When(func() bool { return applies() && *drawn }),
		)
	}
	return fields
}

// testValueFields asks for each parameter's values in the test runs.
func (d *draft) testValueFields() (fields []*kit.Field) {
	leading := casefile.LeadingParameter()
	for _, p := range casefile.AllParameters() {
		label, unset := "Test "+p.Name+" values", "as in training"
		hint := fmt.Sprintf("There is a run for each %s and each %s.", leading.Words, p.Name)
		if p.Name == leading.Name {
			label, unset = p.Title+"s", "none"
			hint = "Parted by semicolons. Test runs never enter the basis: they score the method."
		}
		field := kit.Numbers(label, d.Entries(p).Test).Optional(unset).Key("test." + p.Name).Hint(hint)
		fields = append(fields, field.When(func() bool { return d.Has(p) }))
	}
	return fields
}
