package casefile

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"rodas/solver/mesh"
)

// value converts one field from and to TOML.
type value struct {
	want string             // what set accepts, for messages
	set  func(raw any) bool // from what the TOML library decoded
	toml string
	zero bool

	fromFile bool // a text in its place names a file of points

	// A repeated section has these in place of the others.
	decode func(d *decoder, path string, raw any)
	rows   [][]key
}

func plain(want string, set func(raw any) bool, toml string, zero bool) value {
	return value{want: want, set: set, toml: toml, zero: zero}
}

func flag(p *bool) value {
	return plain("true or false", func(raw any) (ok bool) {
		*p, ok = raw.(bool)
		return ok
	}, strconv.FormatBool(*p), !*p)
}

func word(p *string) value {
	return plain("a text in quotes", func(raw any) (ok bool) {
		*p, ok = raw.(string)
		return ok
	}, quote(*p), *p == "")
}

// choice is a word among a few, in any letter case.
func choice[T ~string](p *T) value {
	return plain("a text in quotes", func(raw any) bool {
		s, ok := raw.(string)
		*p = T(strings.ToLower(strings.TrimSpace(s)))
		return ok
	}, quote(string(*p)), *p == "")
}

func number(p *float64) value {
	return plain("a number", func(raw any) (ok bool) {
		*p, ok = asNumber(raw)
		return ok
	}, formatNumber(*p), *p == 0)
}

func count(p *int) value {
	return plain("a whole number", func(raw any) bool {
		if n, ok := raw.(int64); ok {
			*p = int(n)
			return true
		}
		x, ok := raw.(float64)
		*p = int(x)
		return ok && x == math.Trunc(x) && math.Abs(x) < 1<<53
	}, strconv.Itoa(*p), *p == 0)
}

func interval(low, high *float64) value {
	return plain("two numbers, [from, to]", func(raw any) bool {
		p, ok := asPoint(raw)
		*low, *high = p.X, p.Y
		return ok
	}, formatPoint(mesh.Point{X: *low, Y: *high}), *low == 0 && *high == 0)
}

func span(r *Range) value { return interval(&r.Min, &r.Max) }

func pair(p *mesh.Point, form string) value {
	v := interval(&p.X, &p.Y)
	v.want = "two numbers, " + form
	return v
}

func numbers(p *[]float64) value {
	return list(p, "a number or a list of numbers", asNumber, formatNumber)
}

func points(p *[]mesh.Point) value {
	v := list(p, "a list of points, [[x, y], …]", asPoint, formatPoint)
	v.fromFile = true
	return v
}

func groups(p *[]string) value {
	return list(p, "a name in quotes or a list of names", asGroup, quote)
}

// list takes one item in place of a list of one.
func list[T any](p *[]T, want string, read func(any) (T, bool), format func(T) string) value {
	set := func(raw any) bool {
		if item, ok := read(raw); ok {
			*p = []T{item}
			return true
		}
		items, ok := raw.([]any)
		*p = nil
		for _, raw := range items {
			item, ok := read(raw)
			if !ok {
				return false
			}
			*p = append(*p, item)
		}
		return ok
	}
	items := make([]string, len(*p))
	for i, item := range *p {
		items[i] = format(item)
	}
	toml := "[" + strings.Join(items, ", ") + "]"
	if len(toml) > 80 {
		toml = "[\n  " + strings.Join(items, ",\n  ") + ",\n]"
	}
	return plain(want, set, toml, len(*p) == 0)
}

func asNumber(raw any) (float64, bool) {
	if n, ok := raw.(int64); ok {
		return float64(n), true
	}
	x, ok := raw.(float64)
	return x, ok
}

func asPoint(raw any) (mesh.Point, bool) {
	pair, _ := raw.([]any)
	if len(pair) != 2 {
		return mesh.Point{}, false
	}
	x, okX := asNumber(pair[0])
	y, okY := asNumber(pair[1])
	return mesh.Point{X: x, Y: y}, okX && okY
}

// asGroup takes a number too: that is the name of a mesh group that has none.
func asGroup(raw any) (string, bool) {
	if n, ok := raw.(int64); ok {
		return strconv.FormatInt(n, 10), true
	}
	s, ok := raw.(string)
	return s, ok
}

func formatNumber(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

func formatPoint(p mesh.Point) string {
	return "[" + formatNumber(p.X) + ", " + formatNumber(p.Y) + "]"
}

// quote writes a TOML basic string, whose escapes are not Go's.
func quote(s string) string {
	var b strings.Builder
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			b.WriteString(`\` + string(r))
		case r < ' ' || r == 0x7f:
			fmt.Fprintf(&b, `\u%04X`, r)
		default:
			b.WriteRune(r)
		}
	}
	return `"` + b.String() + `"`
}

// describe shows a decoded value in a message.
func describe(raw any) string {
	switch v := raw.(type) {
	case string:
		return fmt.Sprintf("the text %.40q", v)
	case map[string]any:
		return "a table"
	case []any:
		var items []string
		for _, item := range v[:min(len(v), 6)] {
			items = append(items, describe(item))
		}
		if len(v) > len(items) {
			items = append(items, "…")
		}
		return "[" + strings.Join(items, ", ") + "]"
	}
	return fmt.Sprint(raw)
}
