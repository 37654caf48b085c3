package piv

import (
	"math"
	"slices"

	"rodas/solver/mesh"
)

// moving reports whether the points are particles, which lie elsewhere in each frame.
func (c *collector) moving(a *arrangement, frames int) bool {
	const fewest, leastInFrame = 100, 3
	largest := len(slices.MaxFunc(c.frames, func(a, b *frame) int { return len(a.origins) - len(b.origins) }).origins)
	if c.vectors < fewest || c.vectors < leastInFrame*frames || 2*len(a.points) < 3*largest {
		return false
	}
	return a.nx == 0 && 2*len(a.points) > c.vectors || len(a.points)*frames > max(smallSeries, maxSparsity*c.vectors)
}

// cellGrid is the cells in which particles are averaged.
type cellGrid struct {
	low, step mesh.Point
	nx, ny    int
}

// newCellGrid covers some points. Small cells lose less of where a particle lay, and no estimator minds an empty one;
// so there are several cells for each particle of a frame, up to as many as the estimators take one by one.
func newCellGrid(points []mesh.Point, perFrame int) cellGrid {
	const (
		cellsPerParticle = 4
		fewest           = 400
		most             = 1100
		densest          = 4
	)
	cells := max(min(max(cellsPerParticle*perFrame, fewest), most), perFrame/densest)
	box := mesh.BoundsOf(points)
	width, height := box.Size()
	g := cellGrid{low: box.Min, nx: 1, ny: cells}
	if width > 0 {
		g.nx = int(min(max(math.Sqrt(float64(cells)*width/height), 1), float64(cells)))
		g.ny = cells / g.nx
	}
	g.step = point(width/float64(g.nx), height/float64(g.ny))
	return g
}

func (g cellGrid) cellOf(p mesh.Point) int {
	place := func(offset, step float64, n int) int {
		if !(offset/step > 0) {
			return 0
		}
		return int(min(offset/step, float64(n-1)))
	}
	return place(p.Y-g.low.Y, g.step.Y, g.ny)*g.nx + place(p.X-g.low.X, g.step.X, g.nx)
}

func (g cellGrid) arrangement() *arrangement {
	a := &arrangement{nx: g.nx, ny: g.ny}
	for cell := range g.nx * g.ny {
		x, y := float64(cell%g.nx)+0.5, float64(cell/g.nx)+0.5
		a.points = append(a.points, point(g.low.X+x*g.step.X, g.low.Y+y*g.step.Y))
		a.sensorOf = append(a.sensorOf, cell)
	}
	a.listed = a.points
	return a
}

// average fills a record with the mean of the particles in each cell of a grid. A cell with none is missing.
func (c *collector) average(r *record, instants [][]*frame) error {
	g := newCellGrid(c.points, c.vectors/len(instants))
	cells := g.nx * g.ny
	if cells*len(instants) > maxVectors {
		return errTooMany
	} else if err := c.meter.take(usage{bytes: storedVector * cells * len(instants)}); err != nil {
		return err
	}
	r.arrangement, r.Times, r.Values, r.particles = g.arrangement(), nil, nil, true
	counts := make([]float64, 2*cells)
	for _, parts := range instants {
		sums := make([]float64, 2*cells)
		clear(counts)
		for _, f := range parts {
			for k, value := range f.values {
				if i := 2*g.cellOf(c.points[f.origins[k/2].point]) + k%2; !math.IsNaN(value) {
					sums[i] += value
					counts[i]++
				}
			}
		}
		for i := range sums {
			sums[i] /= counts[i]
		}
		r.Times = append(r.Times, parts[0].time)
		r.Values = append(r.Values, sums)
	}
	r.warn("The vectors lie elsewhere in each frame, as tracked particles do. They are averaged in %d × %d cells, "+
		"and a cell without one is missing in that frame.", g.nx, g.ny)
	return nil
}
