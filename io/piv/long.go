package piv

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"rodas/solver/mesh"
)

// row holds one row's values.
type row struct {
	at   [quantities]float64
	line int
}

func point(x, y float64) mesh.Point { return mesh.Point{X: x, Y: y} }

func (r *row) point() mesh.Point { return point(r.at[colX], r.at[colY]) }

// isLongProbes accepts the header of a table that names its probes instead of
// placing them, or that has one component and no column that could be the other.
func isLongProbes(h *header) bool {
	found := &h.found
	hasTime := found.has(colT) || found.has(colFrame)
	hasVelocity := found.has(colU) || found.has(colV)
	if !hasTime || !hasVelocity || len(found[colU]) > 1 || len(found[colV]) > 1 {
		return false
	}
	if !found.has(colX) && !found.has(colY) && found.has(colProbe) && found.has(colU) && found.has(colV) {
		return true
	}
	known := 0
	for _, q := range []quantity{colT, colFrame, colX, colY, colU, colV, colProbe, colIsValid, colZ} {
		known += len(found[q])
	}
	return known == len(trimEmpty(h.cells)) && (found.has(colX) && found.has(colY) || found.has(colProbe))
}

// readLong reads a table with one vector a row.
func (rd *reader) readLong(h *head, names *header, r *record, checks []check) error {
	found := &names.found
	want := layout{optional: slices.Clone(vectorColumns)}
	if found.has(colT) {
		want.optional, r.clock = append(want.optional, colT), found[colT][0].clock(rd.settings)
	} else if found.has(colFrame) {
		want.optional = append(want.optional, colFrame)
		r.clock = numbered
	}
	columns, err := r.adopt(found, want, checks...)
	if err != nil {
		return fmt.Errorf("line %d: %w", names.number, err)
	}
	t, in := rd.newTable(h, names, columns), rd.newIntake(r, columns)
	c := in.collector
	t.numbers.ungrouped = !r.si
	var places *positions
	c.probes = !found.has(colX) || !found.has(colY)
	if c.probes {
		r.Format = "probes"
		if !found.has(colProbe) {
			return fmt.Errorf("line %d: the header has no columns x and y", names.number)
		}
		if places, err = rd.positions(r); err != nil {
			return err
		} else if places == nil {
			return fmt.Errorf("line %d: the header has no columns x and y, so %w", names.number, ErrNoPositions)
		}
	}
	t.prepare = func() error { return r.setDivisors(columns, rd.settings) }

	if r.clock == inTurn && !r.computed {
		in.turns = &blocks{}
	}
	var row row
	row.at[colU], row.at[colV] = math.NaN(), math.NaN()
	err = t.each(rd.ctx, func(line int) (err error) {
		if err := t.read(&row, line); err != nil {
			return err
		}
		if places != nil {
			p, err := places.named(string(t.cells[found[colProbe][0].index]))
			if err != nil {
				return err
			}
			row.at[colX], row.at[colY] = p.X, p.Y
		}
		time := row.at[colT]
		if r.clock == numbered {
			if time, err = frameNumber(row.at[colFrame]); err != nil {
				return err
			}
		}
		row.line = line
		row.at[colU], row.at[colV] = r.vector(&row.at)
		return in.add(time, &row)
	})
	if err != nil {
		return err
	}
	r.epoch = t.clock.epoch
	return in.finish(columns)
}

func frameNumber(x float64) (float64, error) {
	if x != math.Trunc(x) {
		return 0, fmt.Errorf("%g is not the number of a frame", x)
	}
	return x, nil
}

var errTurns = errors.New("without a column t or frame, every frame must list the same points")

// blocks finds the frames of a table that does not say which one a row belongs
// to. The first ends where a point comes again. Every frame must list all
// points, since a gap would leave the frames' ends in doubt.
type blocks struct {
	frameOf     []int32 // the last that each point stood in, from one
	frame, rows int
}

// next returns the frame, from zero, of the next row, which has the point p.
func (b *blocks) next(c *collector, p mesh.Point) (float64, error) {
	c.nextPoint = c.find(p)
	if int(c.nextPoint) == len(b.frameOf) {
		b.frameOf = append(b.frameOf, 0)
	}
	last := int(b.frameOf[c.nextPoint])
	switch {
	case last == b.frame+1 && b.rows == len(b.frameOf):
		b.frame, b.rows = b.frame+1, 0
	case last != b.frame:
		return 0, fmt.Errorf("the point (%g, %g) is out of turn: %w", p.X, p.Y, errTurns)
	}
	b.frameOf[c.nextPoint] = int32(b.frame + 1)
	b.rows++
	return float64(b.frame), nil
}
