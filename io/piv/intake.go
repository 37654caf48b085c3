package piv

import (
	"fmt"
	"math"
	"slices"
)

// intake takes a table's rows to a collector. Rows with a z wait until all are there, since only all tell the plane.
type intake struct {
	*reader
	record    *record
	collector *collector
	turns     *blocks // nil if the rows say which frame they belong to
	spatial   bool
	held      []spatialRow
}

// spatialRow is a vector in three dimensions.
type spatialRow struct {
	time            float64
	place, velocity [3]float64
	line            int
}

func (rd *reader) newIntake(r *record, columns []*column) *intake {
	in := &intake{reader: rd, record: r, collector: newCollector(rd.model, rd.meter)}
	in.spatial = slices.ContainsFunc(columns, func(c *column) bool { return c.quantity == colZ })
	in.collector.repeats = r.computed
	return in
}

// add takes a row that has been checked and converted.
func (in *intake) add(time float64, r *row) error {
	at := &r.at
	if !in.spatial {
		return in.collect(time, at[colX], at[colY], at[colU], at[colV], r.line)
	}
	const bytesPerRow = 2 * 64 // in a list that grows
	if n := len(in.held); n == maxVectors {
		return errTooMany
	} else if n%meterEvery == meterEvery-1 {
		if err := in.meter.take(usage{bytes: bytesPerRow * meterEvery}); err != nil {
			return err
		}
	}
	if math.IsNaN(at[colU]) && math.IsNaN(at[colV]) {
		at[colW] = math.NaN()
	}
	place, velocity := [3]float64{at[colX], at[colY], at[colZ]}, [3]float64{at[colU], at[colV], at[colW]}
	in.held = append(in.held, spatialRow{time, place, velocity, r.line})
	return nil
}

func (in *intake) collect(time, x, y, u, v float64, line int) (err error) {
	if in.turns != nil {
		if time, err = in.turns.next(in.collector, point(x, y)); err != nil {
			return err
		}
	}
	return in.collector.add(time, point(x, y), u, v, line)
}

// finish fills the record from the rows, which had the given columns.
func (in *intake) finish(columns []*column) error {
	if in.spatial {
		rows, axes, err := in.choosePlane(columns)
		if err != nil {
			return err
		}
		for _, r := range rows {
			a, b := axes[0], axes[1]
			if err := in.collect(r.time, r.place[a], r.place[b], r.velocity[a], r.velocity[b], r.line); err != nil {
				return fmt.Errorf("%s %d: %w", in.collector.place, r.line, err)
			}
		}
		in.held = nil
	}
	if in.turns != nil && in.turns.rows != len(in.collector.points) {
		return fmt.Errorf("the last frame has %d of %d points: %w", in.turns.rows, len(in.collector.points), errTurns)
	}
	return in.collector.fill(in.ctx, in.record)
}
