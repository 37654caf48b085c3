package piv

import (
	"fmt"
	"slices"
)

// grid is variables whose axes are known.
type grid struct {
	*variables
	axes    axisMap
	shape   []int // of u
	columns []*column
}

// readGrid fills a record from arrays of one or many frames.
func (rd *reader) readGrid(r *record, v *variables, reversed bool) error {
	u := v[colU]
	for _, q := range vectorColumns {
		if err := v[q].Check(); err != nil {
			return err
		}
	}
	if size := u.Size(); size == 0 || size > maxVectors {
		return fmt.Errorf("%s has the shape %v, and a series must have from 1 to at most %d vectors", u.label, u.Shape,
			maxVectors)
	}
	axes, ambiguous, err := v.mapAxes(reversed)
	if err != nil {
		return err
	}
	if ambiguous && reversed {
		r.warn("The grid is square, and nothing labels its axes. They are taken as meshgrid makes them: " +
			"y down the rows.")
	} else if ambiguous {
		r.warn("The grid is square, and nothing labels its axes. They are taken as [y, x], with x running fastest.")
	}
	g := &grid{variables: v, axes: axes, shape: u.Shape}
	if len(g.shape) == 0 {
		g.shape = []int{1}
	}
	if err := g.prepare(rd, r); err != nil {
		return err
	}
	if g.isList() {
		err = g.readList(rd, r)
	} else {
		err = g.readFrames(rd, r)
	}
	if err != nil {
		return err
	}
	if t := v[colT]; t != nil {
		r.epoch = t.epoch
	}
	if r.Format == "pivlab" {
		r.YDown = r.arrangement.pointsDown()
	}
	return nil
}

// prepare settles the units and the clock, and which flags tell bad vectors.
func (g *grid) prepare(rd *reader, r *record) error {
	if len(g.axes[colZ]) == 0 {
		g.variables[colZ], g.variables[colW] = nil, nil
	}
	if err := rd.meter.expect(storedVector * g.variables[colU].Size()); err != nil {
		return err
	}
	r.checks = nil
	for q := range quantities {
		v := g.variables[q]
		if v != nil && q >= colFlag {
			c, err := g.checkOf(q, r)
			if err != nil {
				return err
			} else if c.invalid == nil {
				g.variables[q] = nil
				continue
			}
			r.checks = append(r.checks, c)
		}
		if v != nil {
			v.index = len(g.columns)
			g.columns = append(g.columns, &v.column)
		}
	}
	if t := g.variables[colT]; t != nil {
		r.clock = t.clock(rd.settings)
	}
	return r.setDivisors(g.columns, rd.settings)
}

// isList reports whether the points must be taken one by one: if they move, or fill a volume, or may repeat.
func (g *grid) isList() bool {
	space, t := g.axes.space(), g.axes[colT]
	moving := len(t) > 1 || len(t) == 1 && slices.Contains(space, t[0])
	return moving || len(g.axes[colZ]) > 0 || len(space) > 2 || len(space) == len(longAxes(g.shape)) && len(space) < 2
}

// spread returns a variable's value for each element of u.
func (g *grid) spread(q quantity) ([]float64, error) {
	own, err := g.variables[q].values()
	if err != nil {
		return nil, err
	}
	places := offsets(g.shape, strides(g.shape, g.axes[q]))
	values := make([]float64, len(places))
	for k, place := range places {
		values[k] = own[place]
	}
	return values, nil
}

// readList reads the arrays as the columns of a table.
func (g *grid) readList(rd *reader, r *record) (err error) {
	size := g.variables[colU].Size()
	if err := rd.meter.take(usage{bytes: 8 * size * (len(g.columns) + 2)}); err != nil {
		return err
	}
	values := make([][]float64, len(g.columns))
	for i, c := range g.columns {
		if values[i], err = g.spread(c.quantity); err != nil {
			return err
		}
	}
	frames := g.axes.spare(g.variables[colU])
	if space := g.axes.space(); g.variables[colT] == nil && len(space) > 2 && len(g.axes[colZ]) == 0 {
		frames = space[:1] // the grid is given anew for each frame
	}
	if len(frames) > 0 {
		numbers := make([]float64, size)
		for k, frame := range offsets(g.shape, strides(g.shape, frames)) {
			numbers[k] = float64(frame)
		}
		g.columns = append(g.columns, &column{quantity: colFrame, index: len(values)})
		values = append(values, numbers)
	}
	return rd.fromColumns(r, g.columns, values, nil)
}
