package observe

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/mesh"
)

const (
	// offGrid is how far a point may lie from its node, in cells. It allows for
	// coordinates that were printed with few digits.
	offGrid = 0.1
	// maxSkew bounds the cosine of the angle between a grid's directions.
	maxSkew = 0.2
	// maxCells bounds a grid's reach, in cells.
	maxCells = 1 << 20
)

// DetectGrid reports whether the points are nodes of a regular grid of at least
// 3 × 3, in any order and at any angle, and returns its cell. Nodes may be absent,
// but most points must have a neighbour along each direction: scattered probes
// at round coordinates lie on a grid too, and are not pixels.
//
// The cell's edge A is the one nearer to the x axis and points to the right; B
// follows it counter-clockwise.
func DetectGrid(points []mesh.Point) (Cell, bool) {
	if len(points) < 8 {
		return Cell{}, false
	}
	for _, p := range points {
		if !finite(p) {
			return Cell{}, false
		}
	}
	origin, a := shortestStep(points, func(mesh.Point) bool { return true })
	_, b := shortestStep(points, func(d mesh.Point) bool { return 2*dot(d, a)*dot(d, a) < dot(d, d)*dot(a, a) })
	if cross(a, b) == 0 {
		return Cell{}, false
	}
	origin, cell, ok := fitGrid(points, origin, Cell{a, b})
	if !ok || !fillsGrid(points, origin, cell) {
		return Cell{}, false
	}
	return upright(cell), true
}

// shortestStep returns the shortest allowed step from one of a sample of the
// points to another point, and where it starts. The step is zero if none is allowed.
func shortestStep(points []mesh.Point, allowed func(mesh.Point) bool) (from, step mesh.Point) {
	shortest := math.Inf(1)
	for i := 0; i < len(points); i += 1 + len(points)/32 {
		for j, q := range points {
			if d := minus(q, points[i]); j != i && dot(d, d) < shortest && allowed(d) {
				from, step, shortest = points[i], d, dot(d, d)
			}
		}
	}
	return from, step
}

// fitGrid improves a grid by least squares over ever more distant points, since
// the rounding in one step would add up to whole cells across a large grid.
func fitGrid(points []mesh.Point, origin mesh.Point, cell Cell) (mesh.Point, Cell, bool) {
	for reach := 2.0; reach <= maxCells; reach *= 2 {
		// The correction to (origin, A, B) is the smallest that fits, so a direction
		// along which no point is in reach stays as it is.
		var design, offsets []float64
		for _, p := range points {
			c := cell.coordinates(origin, p)
			if s, t := math.Round(c[0]), math.Round(c[1]); math.Abs(s) <= reach && math.Abs(t) <= reach {
				d := minus(p, cell.point(origin, s, t))
				design = append(design, 1, s, t)
				offsets = append(offsets, d.X, d.Y)
			}
		}
		n := len(offsets) / 2
		if n == 0 {
			break
		}
		x, err := linalg.LeastSquares(mat.NewDense(n, 3, design), mat.NewDense(n, 2, offsets))
		if err != nil {
			break
		}
		for k, p := range []*mesh.Point{&origin, &cell.A, &cell.B} {
			p.X, p.Y = p.X+x.At(k, 0), p.Y+x.At(k, 1)
		}
		if n == len(points) {
			return origin, cell, true
		}
	}
	return origin, cell, false
}

// fillsGrid reports whether each point has a node of its own on a rectangular grid,
// with three lines or more each way, and most have neighbours both ways.
func fillsGrid(points []mesh.Point, origin mesh.Point, cell Cell) bool {
	if math.Abs(dot(cell.A, cell.B)) > maxSkew*math.Sqrt(dot(cell.A, cell.A)*dot(cell.B, cell.B)) {
		return false
	}
	nodes, columns, rows := map[[2]int]bool{}, map[int]bool{}, map[int]bool{}
	for _, p := range points {
		c := cell.coordinates(origin, p)
		s, t := math.Round(c[0]), math.Round(c[1])
		if !(max(math.Abs(c[0]-s), math.Abs(c[1]-t)) <= offGrid) {
			return false
		}
		nodes[[2]int{int(s), int(t)}], columns[int(s)], rows[int(t)] = true, true, true
	}
	joined := 0
	for n := range nodes {
		has := func(i, j int) bool { return nodes[[2]int{n[0] + i, n[1] + j}] }
		if (has(-1, 0) || has(1, 0)) && (has(0, -1) || has(0, 1)) {
			joined++
		}
	}
	return len(nodes) == len(points) && len(columns) >= 3 && len(rows) >= 3 && 2*joined >= len(points)
}

// upright orders and directs a cell's edges, and drops a tilt that is only rounding.
func upright(c Cell) Cell {
	if math.Abs(c.A.X*c.B.Y) < math.Abs(c.A.Y*c.B.X) {
		c.A, c.B = c.B, c.A
	}
	if c.A.X < 0 {
		c.A = minus(mesh.Point{}, c.A)
	}
	if cross(c.A, c.B) < 0 {
		c.B = minus(mesh.Point{}, c.B)
	}
	if math.Abs(c.A.Y) < 1e-3*c.A.X && math.Abs(c.B.X) < 1e-3*c.B.Y {
		c.A.Y, c.B.X = 0, 0
	}
	return c
}
