package piv

import (
	"math"
	"slices"

	"rodas/solver/mesh"
)

const (
	// Coordinates and times that differ by less, relative to the largest, are the same.
	rounding = 1e-14

	// A grid's coordinates may scatter by this part of a cell, but by no more
	// than the printing of a few digits explains.
	cellTolerance  = 0.05
	printTolerance = 1e-3
)

// arrangement puts a file's points in a series' order. It never changes, so files share it.
type arrangement struct {
	listed   []mesh.Point // distinct, as the file has them
	points   []mesh.Point // by rising y, then by rising x
	sensorOf []int        // the place in points of each listed one
	nx, ny   int          // zero if there is no grid
}

// lattice is the lines, along each axis, that points lie on.
type lattice struct {
	x, y   []float64
	nodeOf []int // of each point, with x running fastest
	taken  []int // the nodes that have a point, rising
}

func newLattice(points []mesh.Point, tolerance float64) lattice {
	x, y := make([]float64, len(points)), make([]float64, len(points))
	for i, p := range points {
		x[i], y[i] = p.X, p.Y
	}
	l := lattice{nodeOf: make([]int, len(points))}
	var xEnds, yEnds []float64
	l.x, xEnds = cluster(x, tolerance)
	l.y, yEnds = cluster(y, tolerance)
	for k, p := range points {
		i, _ := slices.BinarySearch(xEnds, p.X)
		j, _ := slices.BinarySearch(yEnds, p.Y)
		l.nodeOf[k] = j*len(l.x) + i
	}
	l.taken = slices.Compact(slices.Sorted(slices.Values(l.nodeOf)))
	return l
}

// cluster sorts values into groups no wider than a tolerance, or than rounding.
// It returns the median of each, and its largest value.
func cluster(values []float64, tolerance float64) (medians, ends []float64) {
	slices.Sort(values)
	tolerance = max(tolerance, rounding*max(-values[0], values[len(values)-1]))
	start := 0
	for i, value := range values {
		if i+1 == len(values) || values[i+1]-values[start] > tolerance {
			medians = append(medians, values[(start+i)/2])
			ends = append(ends, value)
			start = i + 1
		}
	}
	return medians, ends
}

func (l lattice) nodes() int { return len(l.x) * len(l.y) }

// isGrid tells a grid, perhaps with holes, from probes that share a few coordinates.
func (l lattice) isGrid() bool {
	n, nodes := len(l.taken), l.nodes()
	return min(len(l.x), len(l.y)) > 1 && (n == nodes || nodes >= 6 && 4*n >= 3*nodes || n >= 50 && 4*n >= nodes)
}

// tolerance returns how far the coordinates of a grid of n nodes among points may scatter.
func tolerance(points []mesh.Point, n int) float64 {
	low, high := points[0], points[0]
	for _, p := range points {
		low = mesh.Point{X: min(low.X, p.X), Y: min(low.Y, p.Y)}
		high = mesh.Point{X: max(high.X, p.X), Y: max(high.Y, p.Y)}
	}
	cell := math.Sqrt((high.X - low.X) * (high.Y - low.Y) / float64(n))
	return min(cellTolerance*cell, printTolerance*max(-low.X, -low.Y, high.X, high.Y))
}

// arrange takes the nodes of a lattice as the points: all of a grid's, if whole
// is set, and else those that are taken.
func (l lattice) arrange(listed []mesh.Point, whole bool) *arrangement {
	a := &arrangement{listed: listed, sensorOf: l.nodeOf}
	at := func(node int) mesh.Point { return mesh.Point{X: l.x[node%len(l.x)], Y: l.y[node/len(l.x)]} }
	if l.isGrid() && (whole || len(l.taken) == l.nodes()) {
		a.nx, a.ny, a.points = len(l.x), len(l.y), make([]mesh.Point, l.nodes())
		for node := range a.points {
			a.points[node] = at(node)
		}
		return a
	}
	for _, node := range l.taken {
		a.points = append(a.points, at(node))
	}
	a.sensorOf = make([]int, len(listed))
	for k, node := range l.nodeOf {
		a.sensorOf[k], _ = slices.BinarySearch(l.taken, node)
	}
	return a
}

// matches reports whether two arrangements have the same points, within the tolerance of a grid.
func (a *arrangement) matches(b *arrangement) bool {
	if a == b {
		return true
	}
	near := tolerance(a.points, len(a.points))
	return slices.EqualFunc(a.points, b.points, func(p, q mesh.Point) bool {
		return math.Abs(p.X-q.X) <= near && math.Abs(p.Y-q.Y) <= near
	})
}
