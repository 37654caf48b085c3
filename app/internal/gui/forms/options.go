package forms

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/option"
)

// optionFields returns a field for each option, which starts at what its variable holds.
func optionFields(options ...option.Option) (fields []*kit.Field) {
	for _, o := range options {
		fields = append(fields, optionField(o))
	}
	return fields
}

func optionField(o option.Option) *kit.Field {
	hint := capitalised(o.Help) + "."
	var f *kit.Field
	switch v := o.Value.(type) {
	case option.Switch:
		return kit.Flag(o.Label, capitalised(o.Help), v.To)
	case option.Choice:
		f = kit.Choice(o.Label, v.To, v.Words, func(word string) string { return word })
		return f.HintFrom(func() string { return cmp.Or(v.Hints[*v.To], hint) })
	case option.Text:
		f = kit.Text(o.Label, v.To)
	case option.Count:
		f = kit.Count(o.Label, v.To).Within(float64(v.Least), float64(v.Most))
	case option.Share:
		f = limited(percentField(o.Label, v.To), v.Limit, 100)
	case option.Number:
		f = limited(kit.Number(o.Label, v.To).Unit(o.Unit), v.Limit, 1)
	}
	if o.Unset != "" {
		f.Optional(o.Unset)
	}
	return f.Hint(hint)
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
			if x, err := option.ParseNumber(strings.ReplaceAll(f.Text(), ",", ".")); err == nil && x >= factor*limit.High {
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
