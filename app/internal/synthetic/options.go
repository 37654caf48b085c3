package synthetic

import (
	"errors"
	"fmt"
	"math"

	"rodas/app/internal/option"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// Options are a Sampling's, in the groups that the faces offer. Record and Flaws together hold all that a user sets.
type Options struct {
	Record []option.Option // what a study can copy from a measurement
	Flaws  []option.Option // what it never copies
	Stored []option.Option
}

// RateOption declares the frames a cycle.
func RateOption(perCycle *float64) option.Option {
	return option.Option{
		Key: "per_cycle", Label: "Sampling rate", Title: "Frames a cycle", Unit: "frames a cycle",
		Help: "frames a shedding cycle; may be fractional", Hint: "It may be fractional.",
		Unset: option.FromCase, KeepZero: true, Digits: 5, Form: option.Limit{High: 10_000, OpenLow: true},
		Value: option.Number{To: perCycle, Limit: option.Positive},
	}
}

// Options declares the sampling's settings.
func (s *Sampling) Options() Options {
	share := func(x *float64, limit option.Limit) option.Share {
		return option.Share{Number: option.Number{To: x, Limit: limit}}
	}
	rate := RateOption(&s.PerCycle)
	cycles := option.Option{
		Key: "cycles", Label: "Duration", Title: "Cycles", Unit: "cycles", Help: "cycles to measure",
		Unset: option.FromCase, KeepZero: true, Digits: 5, Form: option.Limit{High: 1000, OpenLow: true},
		Value: option.Number{To: &s.Cycles, Limit: option.Positive},
	}
	untimed := option.Option{
		Key: "untimed", Label: "Untimed", Help: "take the frames at random instants, and number them from 0",
		Hint: "Take as many frames, at random instants.", Value: option.Switch{To: &s.Untimed},
	}
	noise := option.Option{
		Key: "noise", Label: "Noise", Help: "Gaussian noise, as a fraction of the rms velocity component",
		Hint:  "Gaussian, as a share of the rms of the measured velocities.",
		Unset: "none", KeepZero: true, Form: option.Limit{High: 10}, Value: share(&s.Noise, option.NotNegative),
	}
	missing := option.Option{
		Key: "missing", Label: "Missing vectors", Help: "the fraction of the vectors that are lost",
		Unset: "none", KeepZero: true, Form: option.Limit{High: 0.99}, Value: share(&s.Missing, option.UnderOne),
	}
	wild := option.Option{
		Key: "wild", Label: "Wild vectors", Help: "the fraction that are replaced by random ones",
		Unset: "none", KeepZero: true, Form: option.Limit{High: 0.99}, Value: share(&s.Wild, option.UnderOne),
	}
	slight := option.Limit{High: MaxDrift, Words: fmt.Sprintf("from 0 to %g", MaxDrift)}
	drift := option.Option{
		Key: "drift", Label: "Drift", Help: "the rms by which the inflow speed wanders, as a fraction of it",
		Hint:  "The rms by which the inflow speed wanders, over 5 to 30 cycles.",
		Unset: "none", Value: share(&s.Drift, slight),
	}
	seed := option.Option{
		Key: "seed", Label: "Seed", Help: "of the noise, the drift and the random instants",
		KeepZero: true, Form: option.NotNegative, Value: option.Integer{To: &s.Seed},
	}
	stride := option.Option{
		Key: "frame_stride", Label: "Frame stride", Value: option.Count{To: &s.Stride, Most: math.MaxInt},
	}
	misplace := misplaceOption(&s.Misplace)
	return Options{
		Record: []option.Option{rate, cycles, untimed, noise, missing},
		Flaws:  []option.Option{wild, drift, misplace, seed},
		Stored: []option.Option{rate, cycles, noise, missing, wild, seed, drift, misplace, stride, untimed},
	}
}

func misplaceOption(p *observe.Placement) option.Option {
	number := func(x *float64) option.Number { return option.Number{To: x, Limit: option.Any} }
	shift := option.Option{
		Label: "Sensors shifted by", Unit: "m", Unset: "0",
		Hint: "Where they really are, less where they are stated to be.",
		Value: option.Pair{
			First:  option.Option{Key: "misplace_x", Title: "Misplaced in x (m)", Value: number(&p.Shift.X)},
			Second: option.Option{Key: "misplace_y", Title: "Misplaced in y (m)", Value: number(&p.Shift.Y)},
		},
	}
	turn := option.Option{
		Key: "misplace_degrees", Label: "Turned by", Title: "Turned by (°)", Unit: "°", Unset: "0",
		Hint: "Counter-clockwise, about their centre.", Value: number(&p.Degrees),
	}
	stretch := option.Option{
		Key: "misplace_stretch", Label: "Stretched by", Unset: "0", Form: option.Limit{Low: -0.99, High: math.Inf(1)},
		Value: option.Share{Number: number(&p.Stretch)},
	}
	take := func(given []float64) error {
		v := []float64{0, 0, 0, 1}
		copy(v, given)
		if v[3] <= 0 {
			return errors.New("the scale must be positive; 1 leaves the size as it is")
		}
		*p = observe.Placement{Shift: mesh.Point{X: v[0], Y: v[1]}, Degrees: v[2], Stretch: v[3] - 1}
		return nil
	}
	give := func() []float64 { return []float64{p.Shift.X, p.Shift.Y, p.Degrees, p.Scale()} }
	return option.Option{
		Key: "misplace", Help: "where the sensors really are: shifted, in m, and turned and scaled about their centre",
		Unit: "m",
		Value: option.Tuple{
			Syntax: "DX,DY[,DEGREES[,SCALE]]", Least: 2, Most: 4, Take: take, Give: give,
			Parts: []option.Option{shift, turn, stretch},
		},
	}
}

// Settings returns the sampling as it is stored with an item.
func (s Sampling) Settings() []string { return option.Settings(s.Options().Stored...) }

// Restore reads back the settings of a synthetic measurement or of a study.
func Restore(stored func(key string) (string, bool)) (s Sampling) {
	option.Restore(stored, s.Options().Stored...)
	return s
}
