package piv

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"rodas/solver/mesh"
)

const (
	maxVectors = 200_000_000
	maxPoints  = 10_000_000

	// A series with more than smallSeries vectors must have rows for one in
	// maxSparsity, so that memory stays in proportion to the file.
	smallSeries = 100_000
	maxSparsity = 20
)

var (
	errTooMany       = fmt.Errorf("a series may have at most %d vectors", maxVectors)
	errTooManyPoints = fmt.Errorf("a frame may have at most %d points", maxPoints)
)

// collector turns vectors that come in any order into frames. It knows no
// format. It keeps 24 bytes a vector, 16 of which become the series' values.
type collector struct {
	points     []mesh.Point
	pointIndex map[mesh.Point]int32
	frames     []*frame
	frameIndex map[float64]*frame
	vectors    int

	meter   *meter
	counted int // the vectors that the meter knows of

	place  string // what an origin's line counts
	probes bool   // the points are no grid's nodes, so none is moved or added
	// repeats lets a point stand twice in a frame, as the nodes between a solver's blocks do. The first holds.
	repeats bool
	merging bool // the values have been through a collector, so their marks are dropped already

	// While points come as in the model, they are a part of its list, and need
	// neither a map nor sorting.
	model *arrangement

	// Rows mostly stay in a frame and repeat the order of points, which spares the maps.
	lastFrame *frame
	nextPoint int32
}

// frame holds the vectors of one instant, in the order of their arrival.
type frame struct {
	time    float64
	values  []float64
	origins []origin
}

type origin struct {
	point int32
	line  uint32
}

// newCollector takes the arrangement of an earlier frame, or nil.
func newCollector(model *arrangement, m *meter) *collector {
	return &collector{
		pointIndex: map[mesh.Point]int32{}, frameIndex: map[float64]*frame{}, model: model, meter: m, place: "line",
	}
}

// add takes a vector. Either component may be NaN.
func (c *collector) add(time float64, p mesh.Point, u, v float64, line int) error {
	c.vectors++
	if c.vectors > maxVectors {
		return errTooMany
	} else if len(c.points) > maxPoints {
		return errTooManyPoints
	}
	if c.vectors-c.counted == meterEvery {
		if err := c.count(); err != nil {
			return err
		}
	}
	if math.IsNaN(0*time+0*p.X+0*p.Y) || math.IsInf(u, 0) || math.IsInf(v, 0) {
		return errors.New("a time, position or velocity is not a finite number")
	}
	f := c.lastFrame
	if f == nil || f.time != time {
		f = c.frameIndex[time]
		if f == nil {
			size := 0 // that of the frame before
			if n := len(c.frames); n > 0 {
				size = len(c.frames[n-1].origins)
			} else if c.model != nil {
				size = len(c.model.points)
			}
			f = &frame{time, make([]float64, 0, 2*size), make([]origin, 0, size)}
			c.frames = append(c.frames, f)
			c.frameIndex[time] = f
		}
		c.lastFrame = f
	}
	point := c.nextPoint
	if int(point) >= len(c.points) || c.points[point] != p {
		point = c.find(p)
	}
	c.nextPoint = point + 1
	f.values, f.origins = append(f.values, u, v), append(f.origins, origin{point, uint32(line)})
	return nil
}

// count tells the meter of the new vectors, and of what sorting them all will take.
func (c *collector) count() error {
	fresh := c.vectors - c.counted
	c.counted = c.vectors
	return c.meter.take(usage{bytes: collectedVector * fresh, later: c.sorting(), vectors: fresh})
}

// sorting returns the bytes that fill needs beside the vectors.
func (c *collector) sorting() int {
	if c.model != nil {
		return collectedVector*len(c.points) + perFrame*len(c.frames)
	}
	return perPoint*len(c.points) + perFrame*len(c.frames)
}

// find returns the number of a point, which may be new.
func (c *collector) find(p mesh.Point) int32 {
	if n := len(c.points); c.model != nil {
		if n < len(c.model.listed) && c.model.listed[n] == p {
			c.points = c.model.listed[: n+1 : n+1]
			return int32(n)
		}
		c.pointIndex, c.model = make(map[mesh.Point]int32, len(c.model.listed)), nil
		for i, known := range c.points {
			c.pointIndex[known] = int32(i)
		}
	}
	point, known := c.pointIndex[p]
	if !known {
		point = int32(len(c.points))
		c.points = append(c.points, p)
		c.pointIndex[p] = point
	}
	return point
}

// fill sorts what was collected into r, and uses the collector up.
func (c *collector) fill(ctx context.Context, r *record) error {
	if err := cmp.Or(c.count(), c.meter.take(usage{bytes: c.sorting()})); err != nil {
		return err
	}
	if !c.merging {
		var values [][]float64
		for _, f := range c.frames {
			values = append(values, f.values)
		}
		r.dropFills(values)
	}
	a, instants := c.arrange(), c.instants()
	if (!c.probes || c.merging) && c.moving(a, len(instants)) {
		return c.average(r, instants)
	}
	total := len(a.points) * len(instants)
	if total > maxVectors || total > smallSeries && total > maxSparsity*c.vectors {
		return fmt.Errorf("%d vectors are spread over %d times and %d points: "+
			"frames must share their points, and the vectors of a frame their time",
			c.vectors, len(instants), len(a.points))
	}
	if err := c.meter.take(usage{bytes: storedVector * max(total-c.vectors, 0)}); err != nil { // for the gaps
		return err
	}

	r.arrangement, r.Times, r.Values = a, nil, nil
	values, lines := make([]float64, 2*len(a.points)), make([]uint32, len(a.points))
	for _, parts := range instants {
		if err := ctx.Err(); err != nil {
			return err
		}
		for i := range values {
			values[i] = math.NaN()
		}
		clear(lines)
		for _, f := range parts {
			for k, o := range f.origins {
				i := a.sensorOf[o.point]
				if lines[i] != 0 && c.repeats {
					continue
				} else if lines[i] != 0 {
					return fmt.Errorf("%s %d: t = %g, x = %g, y = %g already stands on %[1]s %[6]d",
						c.place, max(o.line, lines[i]), f.time, a.points[i].X, a.points[i].Y, min(o.line, lines[i]))
				}
				u, v := f.values[2*k], f.values[2*k+1]
				values[2*i], values[2*i+1], lines[i] = u, v, o.line
			}
		}
		f := parts[0]
		r.Times = append(r.Times, f.time)
		r.Values = append(r.Values, slices.Clip(append(f.values[:0], values...)))
		f.values, f.origins = nil, nil
	}
	if !c.merging {
		r.dropZeros()
	}
	return nil
}

// arrange looks for a grid: exactly first, and then within a tolerance.
func (c *collector) arrange() *arrangement {
	if c.model != nil && len(c.points) == len(c.model.listed) {
		return c.model
	}
	l := newLattice(c.points, 0)
	if !c.probes && len(l.taken) < l.nodes() {
		largest := slices.MaxFunc(c.frames, func(a, b *frame) int { return len(a.origins) - len(b.origins) })
		near := newLattice(c.points, tolerance(c.points, len(largest.origins)))
		if near.isGrid() && !c.collides(near) {
			l = near
		}
	}
	return l.arrange(c.points, !c.probes)
}

// collides reports whether two points of a frame fall on one node.
func (c *collector) collides(l lattice) bool {
	lastIn := make([]*frame, l.nodes())
	for _, f := range c.frames {
		for _, o := range f.origins {
			if lastIn[l.nodeOf[o.point]] == f {
				return true
			}
			lastIn[l.nodeOf[o.point]] = f
		}
	}
	return false
}

// instants returns the frames by rising time. Those whose times differ only by
// rounding, as 0.3 and 0.30000000000000004 do, stand together.
func (c *collector) instants() [][]*frame {
	slices.SortFunc(c.frames, func(a, b *frame) int { return cmp.Compare(a.time, b.time) })
	near := rounding * max(-c.frames[0].time, c.frames[len(c.frames)-1].time)
	var instants [][]*frame
	start := 0
	for i := range c.frames {
		if i+1 == len(c.frames) || c.frames[i+1].time-c.frames[start].time > near {
			instants = append(instants, c.frames[start:i+1])
			start = i + 1
		}
	}
	return instants
}
