package option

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
