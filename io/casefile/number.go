package casefile

import (
	"regexp"
	"strconv"
	"strings"
)

// Number is a number of a condition: a constant, or the name of a parameter. The zero Number is not given.
type Number struct {
	Given     bool
	Value     float64
	Parameter string
}

// Constant returns a Number that is the same in all runs.
func Constant(x float64) Number { return Number{Given: true, Value: x} }

var parameterName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]{0,31}$`)

// ParseNumber reads a constant or a parameter's name, and reports whether the text is either.
func ParseNumber(text string) (Number, bool) {
	text = strings.TrimSpace(text)
	if parameterName.MatchString(text) {
		return Number{Given: true, Parameter: text}, true
	}
	x, err := strconv.ParseFloat(text, 64)
	return Constant(x), err == nil
}

// String is the inverse of ParseNumber, and empty for a Number that is not given.
func (n Number) String() string {
	if n.Given && n.Parameter == "" {
		return formatNumber(n.Value)
	}
	return n.Parameter
}

func (n Number) toml() string {
	if n.Parameter != "" {
		return quote(n.Parameter)
	}
	return formatNumber(n.Value)
}

func asVariable(raw any) (Number, bool) {
	if name, isText := raw.(string); isText {
		return Number{Given: true, Parameter: name}, parameterName.MatchString(name)
	}
	x, ok := asNumber(raw)
	return Constant(x), ok
}

const wantVariable = "a number, or in quotes the name of a range under [parameters]"

func variable(p *Number) value {
	return value{want: wantVariable, toml: p.toml(), zero: !p.Given, set: func(raw any) (ok bool) {
		*p, ok = asVariable(raw)
		return ok
	}}
}

func variables(p *[]Number) value {
	return list(p, "a list of numbers, or of names of ranges under [parameters]", asVariable, Number.toml)
}

// fluidVariable is variable for a number of the fluid, whose constant and name are kept apart.
func fluidVariable(constant *float64, parameter *string) value {
	n := Number{*constant != 0 || *parameter != "", *constant, *parameter}
	return value{want: "a number", toml: n.toml(), zero: !n.Given, set: func(raw any) bool {
		n, ok := asVariable(raw)
		*constant, *parameter = n.Value, n.Parameter
		return ok
	}}
}
