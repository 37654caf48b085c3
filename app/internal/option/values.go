package option

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// ParseNumber reads a finite number.
func ParseNumber(text string) (float64, error) {
	x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return x, nil
}

// Number is a real number within a limit.
type Number struct {
	To    *float64
	Limit Limit
}

// Set implements Value.
func (n Number) Set(text string) error {
	x, err := ParseNumber(text)
	if err != nil {
		return err
	}
	if err := n.Limit.Check(x); err != nil {
		return err
	}
	*n.To = x
	return nil
}

func (n Number) String() string { return Exact(*n.To) }
func (n Number) isZero() bool   { return *n.To == 0 }

// Share is a Number that is a fraction. Forms and descriptions show it in per cent.
type Share struct{ Number }

// Count is a whole number from Least to Most.
type Count struct {
	To          *int
	Least, Most int
}

// MostCount is the usual Most.
const MostCount = 1_000_000

// Set implements Value.
func (c Count) Set(text string) error {
	n, err := strconv.Atoi(text)
	if err != nil || n < c.Least || n > c.Most {
		return fmt.Errorf("it must be a whole number from %d to %d", c.Least, c.Most)
	}
	*c.To = n
	return nil
}

func (c Count) String() string { return strconv.Itoa(*c.To) }
func (c Count) isZero() bool   { return *c.To == 0 }

// Integer is any whole number, such as a seed.
type Integer struct{ To *int }

// Set implements Value.
func (i Integer) Set(text string) error {
	n, err := strconv.ParseInt(text, 0, strconv.IntSize)
	if err == nil {
		*i.To = int(n)
	}
	return err
}

func (i Integer) String() string { return strconv.Itoa(*i.To) }
func (i Integer) isZero() bool   { return *i.To == 0 }

// Switch is on or off.
type Switch struct{ To *bool }

// Set implements Value.
func (s Switch) Set(text string) error {
	on, err := strconv.ParseBool(text)
	if err == nil {
		*s.To = on
	}
	return err
}

func (s Switch) String() string { return strconv.FormatBool(*s.To) }
func (s Switch) isZero() bool   { return !*s.To }

// Choice is one of some words. A word may have a sentence that explains it.
type Choice struct {
	To     *string
	Words  []string
	Hints  map[string]string
	Titles map[string]string // what a form shows in place of the words
}

// Set implements Value.
func (c Choice) Set(text string) error {
	if !slices.Contains(c.Words, text) {
		return fmt.Errorf("it must be one of %s", strings.Join(c.Words, ", "))
	}
	*c.To = text
	return nil
}

func (c Choice) String() string { return *c.To }
func (c Choice) isZero() bool   { return *c.To == "" }

// Text is any text.
type Text struct{ To *string }

// Set implements Value.
func (t Text) Set(text string) error {
	*t.To = text
	return nil
}

func (t Text) String() string { return *t.To }
func (t Text) isZero() bool   { return *t.To == "" }
