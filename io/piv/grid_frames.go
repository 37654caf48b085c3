package piv

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"rodas/solver/mesh"
)

// readFrames reads frames that share their points, a piece at a time.
func (g *grid) readFrames(rd *reader, r *record) (err error) {
	frameAxes := slices.Concat(g.axes[colT], g.axes.spare(g.variables[colU]))
	times := []float64{0}
	if t := g.variables[colT]; t != nil {
		if times, err = t.values(); err != nil {
			return err
		}
		for i := range times {
			times[i] /= t.divisor
		}
	} else {
		for len(frameAxes) > 0 && len(times) < g.shape[frameAxes[0]] {
			times = append(times, float64(len(times)))
		}
	}
	points := g.variables[colU].Size() / len(times)
	if max(points, len(times)) > maxPoints { // Frames and points each cost more than their vectors.
		return fmt.Errorf("%s has the shape %v, and a series may have at most %d frames or points",
			g.variables[colU].label,
			g.shape, maxPoints)
	}
	if err := rd.meter.expect((storedVector*points+perFrame)*len(times) + perPoint*points); err != nil {
		return err
	}
	if r.arrangement, err = g.arrange(rd.model); err != nil {
		return err
	}
	frames, err := g.frames(rd, r, len(times), frameAxes)
	if err != nil {
		return err
	}
	order := make([]int, len(times))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(times[i], times[j]) })
	for k, i := range order {
		if k > 0 && times[i] == r.Times[k-1] || math.IsInf(times[i], 0) {
			return fmt.Errorf("frames %d and %d have the same time, %g s", order[max(k-1, 0)]+1, i+1, times[i])
		}
		r.Times = append(r.Times, times[i])
		r.Values = append(r.Values, frames[i])
	}
	r.dropFills(r.Values)
	r.dropZeros()
	return nil
}

// arrange lists the points along the axes of space. The model, which may be nil, spares sorting the same ones again.
func (g *grid) arrange(model *arrangement) (*arrangement, error) {
	space := slices.Clone(g.shape)
	for axis := range space {
		if !slices.Contains(g.axes.space(), axis) {
			space[axis] = 1
		}
	}
	x, y := g.variables[colX], g.variables[colY]
	xs, err := x.values()
	ys, yErr := y.values()
	if err = cmp.Or(err, yErr); err != nil {
		return nil, err
	}
	xAt := offsets(space, strides(g.shape, g.axes[colX]))
	yAt := offsets(space, strides(g.shape, g.axes[colY]))
	listed := make([]mesh.Point, len(xAt))
	for i := range listed {
		listed[i] = point(xs[xAt[i]]/x.divisor, ys[yAt[i]]/y.divisor)
		if math.IsNaN(0*listed[i].X + 0*listed[i].Y) {
			return nil, fmt.Errorf("%s or %s is too large", x.label, y.label)
		}
	}
	if model != nil && slices.Equal(model.listed, listed) {
		return model, nil
	}
	a := newLattice(listed, 0).arrange(listed, false)
	if len(a.points) < len(listed) {
		return nil, fmt.Errorf("%s and %s give only %d distinct points for a grid of %d",
			x.label, y.label, len(a.points),
			len(listed))
	}
	return a, nil
}

// frames reads the velocities in the file's order of time.
func (g *grid) frames(rd *reader, r *record, count int, frameAxes []int) ([][]float64, error) {
	const pieceValues = 1 << 20
	frames, sensorOf := make([][]float64, count), r.arrangement.sensorOf
	frameSteps := strides(g.shape, frameAxes)
	pointSteps := strides(g.shape, g.axes.space())
	frameAt := offsets(g.shape[1:], frameSteps[1:])
	pointAt := offsets(g.shape[1:], pointSteps[1:])
	var pieces []*piece
	for _, c := range g.columns {
		if c.quantity > colY {
			pieces = append(pieces,
				&piece{variable: g.variables[c.quantity], shape: g.shape, along: g.axes[c.quantity]})
		}
	}
	var at [quantities]float64
	for first, rows := 0, max(1, pieceValues/len(frameAt)); first < g.shape[0]; first += rows {
		rows = min(rows, g.shape[0]-first)
		if err := cmp.Or(rd.ctx.Err(), rd.meter.take(usage{bytes: storedVector * rows * len(frameAt)})); err != nil {
			return nil, err
		}
		for _, p := range pieces {
			if err := p.load(first, rows); err != nil {
				return nil, err
			}
		}
		for i := range rows {
			for k := range frameAt {
				for _, p := range pieces {
					at[p.quantity] = p.unpack(p.values[i*len(frameAt)+k])
				}
				u, v := r.vector(&at)
				u, v = u/r.velocityDivisors[0], v/r.velocityDivisors[1]
				frame := (first+i)*frameSteps[0] + int(frameAt[k])
				sensor := sensorOf[(first+i)*pointSteps[0]+int(pointAt[k])]
				if math.IsInf(u, 0) || math.IsInf(v, 0) {
					return nil, fmt.Errorf("the velocity is infinite in frame %d; mark a missing value with NaN",
						frame+1)
				}
				if frames[frame] == nil {
					frames[frame] = make([]float64, 2*len(sensorOf))
				}
				frames[frame][2*sensor], frames[frame][2*sensor+1] = u, v
			}
		}
	}
	return frames, nil
}

// piece is a variable's stored values for some places along the first axis of u.
type piece struct {
	*variable
	shape, along []int // u's shape, and the axes of it that the variable runs along
	values       []float64
	whole        []float64 // of a variable whose shape is another than u's
}

func (p *piece) load(first, rows int) (err error) {
	steps := strides(p.shape, p.along)
	if slices.Equal(p.Shape, p.shape) && slices.IsSorted(p.along) {
		p.values = slices.Grow(p.values[:0], rows*p.RowSize())[:rows*p.RowSize()]
		return p.ReadRows(first, rows, p.values)
	}
	if p.whole == nil {
		if p.whole, err = p.Read(); err != nil {
			return err
		}
	}
	p.values = p.values[:0]
	for _, place := range offsets(append([]int{rows}, p.shape[1:]...), steps) {
		p.values = append(p.values, p.whole[first*steps[0]+int(place)])
	}
	return nil
}
