package option

import (
	"fmt"
	"slices"
	"strings"

	"rodas/io/casefile"
)

// Named is values of a case's parameters, as "tilt=-0.05, flatness=3". Each Set adds to those before it.
type Named struct{ To *casefile.Values }

// Set implements Value.
func (n Named) Set(text string) error {
	for _, part := range strings.FieldsFunc(text, func(r rune) bool { return r == ',' || r == ';' }) {
		name, number, found := strings.Cut(part, "=")
		x, err := ParseNumber(number)
		if !found || err != nil {
			return fmt.Errorf("%q is not a name, =, and a number", strings.TrimSpace(part))
		}
		// the first of a name counts
		*n.To = slices.Insert(*n.To, 0, casefile.Value{Name: strings.TrimSpace(name), Value: x})
	}
	return nil
}

func (n Named) String() string {
	var parts []string
	for _, v := range slices.Backward(*n.To) {
		parts = append(parts, v.Name+"="+Exact(v.Value))
	}
	return strings.Join(parts, ", ")
}

func (n Named) isZero() bool { return len(*n.To) == 0 }
