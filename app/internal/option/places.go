package option

import "errors"

// Position is a point, typed as X,Y.
type Position struct{ X, Y *float64 }

// Set implements Value.
func (p Position) Set(text string) error {
	numbers, err := ParseNumbers(text, 2, 2)
	if err != nil {
		return err
	}
	*p.X, *p.Y = numbers[0], numbers[1]
	return nil
}

func (p Position) String() string { return Exact(*p.X) + "," + Exact(*p.Y) }
func (p Position) isZero() bool   { return *p.X == 0 && *p.Y == 0 }

// Instant is a time that is nil until it is given, since zero is a time like any other.
type Instant struct{ To **float64 }

// Set implements Value.
func (i Instant) Set(text string) error {
	x, err := ParseNumber(text)
	if err == nil {
		*i.To = &x
	}
	return err
}

func (i Instant) String() string {
	if i.isZero() {
		return ""
	}
	return Exact(**i.To)
}

func (i Instant) isZero() bool { return *i.To == nil }

// Box is a rectangle, typed as X0,X1,Y0,Y1.
type Box struct{ X0, X1, Y0, Y1 *float64 }

// Set implements Value.
func (b Box) Set(text string) error {
	numbers, err := ParseNumbers(text, 4, 4)
	if err != nil {
		return err
	} else if numbers[0] >= numbers[1] || numbers[2] >= numbers[3] {
		return errors.New("X0 must be less than X1, and Y0 less than Y1")
	}
	*b.X0, *b.X1, *b.Y0, *b.Y1 = numbers[0], numbers[1], numbers[2], numbers[3]
	return nil
}

func (b Box) String() string {
	return Position{b.X0, b.X1}.String() + "," + Position{b.Y0, b.Y1}.String()
}

func (b Box) isZero() bool { return Position{b.X0, b.X1}.isZero() && Position{b.Y0, b.Y1}.isZero() }
