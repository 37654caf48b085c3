package option

import (
	"fmt"
	"slices"
	"strings"
)

// ParseNumbers reads from least to most numbers, parted by commas.
func ParseNumbers(text string, least, most int) (numbers []float64, err error) {
	words := strings.Split(text, ",")
	if least < most && (len(words) < least || len(words) > most) {
		return nil, fmt.Errorf("it must be %d to %d numbers, parted by commas", least, most)
	}
	for _, word := range words {
		x, err := ParseNumber(word)
		if err != nil {
			return nil, err
		}
		numbers = append(numbers, x)
	}
	if len(numbers) < least || len(numbers) > most {
		return nil, fmt.Errorf("it must be %d numbers, parted by commas", least)
	}
	return numbers, nil
}

// Pair is two Numbers that share a field: a point or, if Ordered, a range. Each is stored by itself.
type Pair struct {
	First, Second Option
	Ordered       bool
}

// Set implements Value.
func (p Pair) Set(text string) error {
	first, second, _ := strings.Cut(text, ",")
	if err := p.First.Value.Set(first); err != nil {
		return err
	}
	return p.Second.Value.Set(second)
}

func (p Pair) String() string { return p.First.Value.String() + "," + p.Second.Value.String() }
func (p Pair) isZero() bool   { return p.First.Value.isZero() && p.Second.Value.isZero() }

// Tuple is several options that share a flag, which takes numbers parted by commas. Each has its own field and setting.
type Tuple struct {
	Syntax      string // as "X0,X1"
	Least, Most int    // numbers
	Take        func(numbers []float64) error
	Give        func() []float64
	Parts       []Option
}

// Set implements Value.
func (t Tuple) Set(text string) error {
	numbers, err := ParseNumbers(text, t.Least, t.Most)
	if err != nil {
		return err
	}
	return t.Take(numbers)
}

func (t Tuple) String() string {
	var words []string
	for _, x := range t.Give() {
		words = append(words, Exact(x))
	}
	return strings.Join(words, ",")
}

func (t Tuple) isZero() bool {
	return !slices.ContainsFunc(t.Parts, func(o Option) bool { return !o.Value.isZero() })
}
