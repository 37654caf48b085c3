package option

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"rodas/io/quantity"
)

// Interval is the Unit of a time between frames, which is in seconds, and may be typed as a rate.
const Interval = "s or Hz"

// InUnit rewrites a number that is typed with any unit as a bare number in the given one.
// Any other text stays as it is.
func InUnit(text, unit string) (string, error) {
	number, typed := quantity.Split(text)
	if typed == "" {
		return text, nil
	}
	x, err := ParseNumber(number)
	if err != nil {
		return "", err
	}
	if unit == Interval {
		unit = "s"
		if rate, err := quantity.Convert(x, typed, "Hz"); err == nil && rate > 0 {
			return Exact(1 / rate), nil
		} else if err == nil {
			return "", errors.New("a rate must be above zero")
		}
	}
	x, err = quantity.Convert(x, typed, unit)
	return Exact(x), err
}

// ListInUnit is InUnit for numbers that are parted by commas. One without a unit has that of the next that has one.
func ListInUnit(text, unit string) (_ string, err error) {
	parts, following := strings.Split(text, ","), ""
	for i, part := range slices.Backward(parts) {
		number, typed := quantity.Split(part)
		following = cmp.Or(typed, following)
		if parts[i], err = InUnit(strings.TrimSpace(number+" "+following), unit); err != nil {
			return "", err
		}
	}
	return strings.Join(parts, ","), nil
}

// Set takes a value as it is typed on the command line, in any unit of the option's kind.
func (o Option) Set(text string) (err error) {
	unit := o.Unit
	if _, isShare := o.Value.(Share); isShare {
		unit = "fraction"
	}
	if unit != "" {
		if text, err = ListInUnit(text, unit); err != nil {
			return err
		}
	}
	return o.Value.Set(text)
}

// Rounded returns a number to so many digits.
func Rounded(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64) // what was just written reads back
	return rounded
}
