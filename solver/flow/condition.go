package flow

import (
	"errors"
	"math"
	"slices"
	"sort"

	"rodas/solver/mesh"
)

// Conditions say how a run's inlets and walls move. An inlet without one takes the [Problem]'s
// inflow at the mean speed Ū, and a wall without one rests.
type Conditions []Condition

// Condition moves some of the mesh's boundaries, which are all inlets, or all walls and obstacles.
type Condition struct {
	Groups []string

	// Speed is in units of Ū. At an inlet it is the mean inflow, and negative for suction. A wall
	// slides at it: towards rising x, or rising y if it lies nearer to that axis.
	Speed float64
	// Rotation turns round walls about their own centres: it is ΩD/(2Ū), anticlockwise.
	Rotation float64

	Profile Profile
	Angle   float64 // of an inflow to the opening's normal, in degrees anticlockwise. It does not change the flow rate.
	Signal  Signal
}

// Shape names the form of a profile.
type Shape string

// The shapes of a profile. The empty one is the Problem's.
const (
	Parabolic Shape = "parabolic" // 1 − s²
	Uniform   Shape = "uniform"
	Blunt     Shape = "blunt" // 1 − |s|ᵏ
	Tabulated Shape = "table"
)

// Profile is the form of an inflow, which is scaled to its mean speed. Across the opening, s runs from
// −1 to 1 with y, or with x if it lies nearer to that axis. On an opening that starts on the axis, s is r/R.
type Profile struct {
	Shape    Shape
	Flatness float64 // k of a blunt one
	Tilt     float64 // b, in the factor 1 + b s on any shape
	// Table holds (s, speed) by rising s. It is linear between its points, and constant beyond them.
	Table []mesh.Point
}

// At returns the speed at s, to any scale.
func (p Profile) At(s float64) float64 {
	speed := 1 - s*s
	switch p.Shape {
	case Uniform:
		speed = 1
	case Blunt:
		speed = 1 - math.Pow(math.Abs(s), p.Flatness)
	case Tabulated:
		speed = interpolate(p.Table, s)
	}
	return speed * (1 + p.Tilt*s)
}

// Signal is a periodic factor on a motion. The zero Signal is one at all times. Without a table it is
//
//	Mean + Σₖ Amplitudes[k−1] sin(2πk Hz t + Phases[k−1]).
type Signal struct {
	Hz, Mean   float64
	Amplitudes []float64
	Phases     []float64 // in degrees; missing ones are zero
	// Table holds (time, factor) over one period, by rising time. It is stretched to the period 1/Hz.
	Table []mesh.Point
}

// At returns the factor at a time, in seconds.
func (s Signal) At(t float64) float64 {
	if s.Hz == 0 {
		return 1
	}
	share := s.Hz*t - math.Floor(s.Hz*t)
	if n := len(s.Table); n > 0 {
		return interpolate(s.Table, s.Table[0].X+share*(s.Table[n-1].X-s.Table[0].X))
	}
	factor := s.Mean
	for k, amplitude := range s.Amplitudes {
		phase := 2 * math.Pi * float64(k+1) * share
		if k < len(s.Phases) {
			phase += s.Phases[k] * math.Pi / 180
		}
		factor += amplitude * math.Sin(phase)
	}
	return factor
}

// interpolate is linear between the points of a table, and constant beyond them.
func interpolate(table []mesh.Point, x float64) float64 {
	after := sort.Search(len(table), func(i int) bool { return table[i].X > x })
	if after == 0 || after == len(table) {
		return table[max(after-1, 0)].Y
	}
	a, b := table[after-1], table[after]
	return a.Y + (x-a.X)/(b.X-a.X)*(b.Y-a.Y)
}

// list returns the conditions, of which a nil pointer has none.
func (c *Conditions) list() Conditions {
	if c == nil {
		return nil
	}
	return *c
}

// ForcingHz returns the frequency of a run's signals, or zero if it has none.
func (p Parameters) ForcingHz() float64 {
	for _, c := range p.Conditions.list() {
		if c.Signal.Hz != 0 {
			return c.Signal.Hz
		}
	}
	return 0
}

func (p Parameters) checkConditions() error {
	for _, c := range p.Conditions.list() {
		hz := c.Signal.Hz
		switch {
		case hz != 0 && (hz != p.ForcingHz() || !positive(hz)):
			return errors.New("all signals of a run must have one frequency, above zero")
		case c.Profile.Shape == Tabulated && len(c.Profile.Table) == 0:
			return errors.New("a tabulated profile needs its table")
		case !slices.Contains([]Shape{"", Parabolic, Uniform, Blunt, Tabulated}, c.Profile.Shape):
			return errors.New("a profile must be parabolic, uniform, blunt or a table")
		case !(math.Abs(c.Angle) < 90):
			return errors.New("an inflow's angle must be less than 90°")
		}
	}
	return nil
}
