package piv

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"rodas/solver/mesh"
)

// Frame is one that has just arrived.
type Frame struct {
	// Series describes the points and the format, and has no frames. If it is another than the last frame's,
	// the first frame has turned out to be only a part, and is to be forgotten.
	Series  *Series
	Time    float64
	Values  []float64
	Arrived time.Time // when it was first seen as it now is

	// Again says that it is the first frame once more, now whole.
	Again bool
	// Stretch, if not zero, is a factor on the times of all earlier frames: the files' numbers rise in smaller steps
	// than it seemed.
	Stretch float64
}

// Follower passes frames on as they arrive. Its memory does not grow with their number.
type Follower struct {
	Settings Settings
	// Idle, unless it is zero, ends the following after so long without anything new.
	Idle time.Duration
	// Points is how many a frame is expected to have, or zero. It only saves waiting for the rest of the first.
	Points int

	Take func(Frame) error // an error ends the following
	Warn func(sentence string)
}

// feed is what a Follower knows of the frames so far.
type feed struct {
	Follower
	first  *record
	series *Series
	places map[mesh.Point]int // of the first record's points
	taken  int                // records
}

func (f *feed) warn(format string, values ...any) {
	if f.Warn != nil {
		f.Warn(fmt.Sprintf(format, values...))
	}
}

// needsSetting reports whether an error will recur in every frame.
func needsSetting(err error) bool {
	settled := []error{ErrNoInterval, ErrNoUnits, ErrNoScale, ErrNoPulseGap, ErrNoPositions, ErrNoPlane}
	return slices.ContainsFunc(settled, func(target error) bool { return errors.Is(err, target) })
}

// begin makes a record the model of all frames.
func (f *feed) begin(source string, r *record) error {
	if r.clock < stamped && f.Settings.Interval == 0 && !f.Settings.Untimed {
		return fmt.Errorf("%s: the frames carry no times, so %w", source, ErrNoInterval)
	}
	a := r.arrangement
	f.first, f.places = r, map[mesh.Point]int{}
	f.series = &Series{
		Format: r.Format, Points: a.points, NX: a.nx, NY: a.ny, Warnings: r.Warnings,
		LengthUnit: r.LengthUnit, VelocityUnit: r.VelocityUnit, Timed: f.timed(r), YDown: r.YDown,
	}
	r.dropped.warn(f.series)
	for i, p := range a.points {
		f.places[p] = i
	}
	for k, p := range a.listed {
		f.places[p] = a.sensorOf[k]
	}
	return nil
}

func (f *feed) timed(r *record) bool {
	return r.clock == timed || r.clock == stamped && f.Settings.Interval == 0
}

// coverage is how a record's points compare with the first's.
type coverage struct {
	known, unknown int
	last           bool // it has the point that the first lists last
}

func (f *feed) coverage(r *record) (c coverage) {
	model := f.first.arrangement
	if len(r.arrangement.listed) == len(model.listed) && model.matches(r.arrangement) {
		return coverage{known: len(model.listed), last: true}
	}
	for _, p := range r.arrangement.listed {
		place, known := f.places[p]
		if !known {
			c.unknown++
			continue
		}
		c.known++
		c.last = c.last || place == model.sensorOf[len(model.listed)-1]
	}
	return c
}

// outgrows reports whether a record shows that the only one so far was a part.
func (f *feed) outgrows(r *record) bool {
	c := f.coverage(r)
	return f.taken == 1 && c.unknown > 0 && 2*c.known > len(f.first.arrangement.listed)
}

// mismatch says why a record cannot be a frame of the series, if it cannot.
func (f *feed) mismatch(r *record) error {
	c := f.coverage(r)
	switch {
	case r.Format != f.first.Format || r.LengthUnit != f.first.LengthUnit || r.VelocityUnit != f.first.VelocityUnit:
		return errors.New("its format or its units are not those of the first frame")
	case f.timed(r) != f.series.Timed:
		return errors.New("only one of it and the first frame carries a time")
	case 10*c.unknown > c.known && !f.outgrows(r):
		return fmt.Errorf("it has %s, but the first frame has %s",
			r.arrangement.describe(), f.first.arrangement.describe())
	}
	return nil
}

// pass hands on a record's frames. If they carry no times, the first stands so many intervals after the series' first.
func (f *feed) pass(r *record, intervals float64, like Frame) error {
	f.taken++
	for i, values := range r.Values {
		frame := like
		frame.Series, frame.Time, frame.Values = f.series, r.Times[i]+
			r.since(f.first.epoch), f.placed(r.arrangement, values)
		if !f.series.Timed {
			if r.clock != numbered {
				frame.Time = intervals + float64(i)
			}
			frame.Time *= cmp.Or(f.Settings.Interval, 1)
		}
		if math.IsInf(frame.Time, 0) {
			return fmt.Errorf("the interval between frames, %g s, is too long", f.Settings.Interval)
		}
		if err := f.Take(frame); err != nil {
			return err
		}
		like.Stretch = 0
	}
	return nil
}

// placed returns a frame's values at the first record's points.
func (f *feed) placed(a *arrangement, values []float64) []float64 {
	if f.first.arrangement.matches(a) {
		return values
	}
	placed := slices.Repeat([]float64{math.NaN()}, 2*len(f.series.Points))
	for k, p := range a.listed {
		if place, known := f.places[p]; known {
			copy(placed[2*place:][:2], values[2*a.sensorOf[k]:])
		}
	}
	return placed
}
