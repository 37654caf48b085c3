package forms

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/option"
	"rodas/io/casefile"
)

// optionFields returns a field for each option, which starts at what its variable holds.
func optionFields(options ...option.Option) (fields []*kit.Field) {
	for _, o := range options {
		if tuple, ok := o.Value.(option.Tuple); ok {
			fields = append(fields, optionFields(tuple.Parts...)...)
		} else {
			fields = append(fields, optionField(o))
		}
	}
	return fields
}

func optionField(o option.Option) *kit.Field {
	hint := o.Hint
	if hint == "" && o.Help != "" {
		hint = capitalised(o.Help) + "."
	}
	var f *kit.Field
	switch v := o.Value.(type) {
	case option.Switch:
		return kit.Flag(o.Label, strings.TrimSuffix(hint, "."), v.To)
	case option.Choice:
		return choiceField(o.Label, v).HintFrom(func() string { return cmp.Or(v.Hints[*v.To], hint) })
	case option.Position:
		return kit.Point(o.Label, v.X, v.Y).Unit(o.Unit).Hint(hint)
	case option.Instant:
		return kit.Maybe(o.Label, v.To, o.Unset).Unit(o.Unit).Hint(hint)
	case option.Text:
		f = kit.Text(o.Label, v.To)
	case option.Named:
		parse := func(text string) (values casefile.Values, err error) {
			err = option.Named{To: &values}.Set(text)
			return values, err
		}
		f = kit.Typed(o.Label, func(values casefile.Values) string {
			return option.Named{To: &values}.String()
		}, parse, v.To)
	case option.Box:
		f = boxField(o.Label, v).Unit(o.Unit)
	case option.Count:
		limit := option.Limit{Low: float64(v.Least), High: float64(v.Most)}
		f = limited(kit.Count(o.Label, v.To), cmp.Or(o.Form, limit), 1)
	case option.Integer:
		f = limited(kit.Count(o.Label, v.To), cmp.Or(o.Form, option.Any), 1)
	case option.Share:
		f = limited(percentField(o.Label, v.To), cmp.Or(o.Form, v.Limit), 100)
	case option.Number:
		f = limited(kit.Number(o.Label, v.To).Unit(o.Unit), cmp.Or(o.Form, v.Limit), 1)
	case option.Pair:
		f = pairField(o.Label, v).Unit(o.Unit)
	}
	if o.Unset != "" {
		f.Optional(o.Unset)
	}
	if hint != "" {
		f.Hint(hint)
	}
	return f
}

func choiceField(label string, choice option.Choice) *kit.Field {
	var options []kit.Option[string]
	for _, word := range choice.Words {
		options = append(options, kit.Option[string]{Value: word, Title: cmp.Or(choice.Titles[word], word)})
	}
	return kit.Options(label, choice.To, options)
}

func pairField(label string, pair option.Pair) *kit.Field {
	first, second := pair.First.Value.(option.Number), pair.Second.Value.(option.Number)
	if pair.Ordered {
		return kit.Range(label, first.To, second.To)
	}
	return kit.Point(label, first.To, second.To)
}

func boxField(label string, box option.Box) *kit.Field {
	text := box.String()
	if *box.X0 == *box.X1 {
		text = ""
	}
	return kit.Text(label, &text).Check(func() error {
		*box.X0, *box.X1, *box.Y0, *box.Y1 = 0, 0, 0, 0
		if text == "" {
			return nil
		}
		return option.Option{Unit: "m", Value: box}.Set(text)
	})
}

// limited holds a field, which shows its number times a factor, to a limit.
func limited(f *kit.Field, limit option.Limit, factor float64) *kit.Field {
	f.Within(factor*limit.Low, factor*limit.High)
	if limit.OpenLow && limit.Low == 0 {
		f.Positive()
	}
	if limit.OpenHigh {
		top := option.Exact(factor * limit.High)
		f.Check(func() error {
			x, err := option.ParseNumber(strings.ReplaceAll(f.Text(), ",", "."))
			if err == nil && x >= factor*limit.High {
				return fmt.Errorf("must be under %s", top)
			}
			return nil
		})
	}
	return f
}

func capitalised(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + text[size:]
}
