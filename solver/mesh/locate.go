package mesh

import (
	"math"
	"slices"
	"sync"

	"rodas/solver/internal/bubble"
)

// Location is a place in a mesh: a triangle, its nodes and their barycentric weights.
type Location struct {
	Triangle int
	Nodes    [3]int32
	Weights  [3]float64
	// Mirrored says that the place lies across the axis from the triangle, so that v changes sign.
	Mirrored bool
}

// Parity returns the factor on v: −1 across the axis, and otherwise 1.
func (l Location) Parity() float64 {
	if l.Mirrored {
		return -1
	}
	return 1
}

// Scalar interpolates a scalar field.
func (l Location) Scalar(field []float64) float64 {
	return l.Weights[0]*field[l.Nodes[0]] + l.Weights[1]*field[l.Nodes[1]] + l.Weights[2]*field[l.Nodes[2]]
}

// Velocity interpolates a velocity field linearly. [Locator.Stencil] follows a quadratic mesh.
func (l Location) Velocity(field []float64) (u, v float64) {
	for k, n := range l.Nodes {
		u += l.Weights[k] * field[2*n]
		v += l.Weights[k] * field[2*n+1]
	}
	return u, l.Parity() * v
}

// Locator finds triangles by place, through a uniform grid of buckets.
// It is safe for concurrent use.
type Locator struct {
	mesh    *Mesh
	bounds  Box
	nx, ny  int
	buckets [][]int32
	bubbles func() *bubble.Recovery
}

// NewLocator indexes m, which must not change afterwards.
func NewLocator(m *Mesh) *Locator {
	l := &Locator{mesh: m, bounds: m.Bounds()}
	l.bubbles = sync.OnceValue(func() *bubble.Recovery { return bubble.New(m.Nodes, m.Triangles) })
	width, height := l.bounds.Size()
	count := float64(len(m.Triangles))
	l.nx = int(min(count, math.Sqrt(count*width/height))) + 1
	l.ny = int(min(count, math.Sqrt(count*height/width))) + 1
	l.buckets = make([][]int32, l.nx*l.ny)
	for t := range m.Triangles {
		a, b, c := m.Corners(t)
		l.visit(BoundsOf([]Point{a, b, c}), func(k int) { l.buckets[k] = append(l.buckets[k], int32(t)) })
	}
	return l
}

// Mesh returns the mesh that l indexes.
func (l *Locator) Mesh() *Mesh { return l.mesh }

// cell returns the column and row of the bucket nearest to p.
func (l *Locator) cell(p Point) (i, j int) {
	width, height := l.bounds.Size()
	clamp := func(share float64, n int) int {
		if !(share > 0) { // NaN too
			return 0
		}
		return int(min(share*float64(n), float64(n-1)))
	}
	return clamp((p.X-l.bounds.Min.X)/width, l.nx), clamp((p.Y-l.bounds.Min.Y)/height, l.ny)
}

func (l *Locator) visit(b Box, f func(bucket int)) {
	i0, j0 := l.cell(b.Min)
	i1, j1 := l.cell(b.Max)
	for j := j0; j <= j1; j++ {
		for i := i0; i <= i1; i++ {
			f(j*l.nx + i)
		}
	}
}

// Near returns, in increasing order, triangles among which are all that meet b.
func (l *Locator) Near(b Box) []int32 {
	var found []int32
	l.visit(b, func(k int) { found = append(found, l.buckets[k]...) })
	slices.Sort(found)
	return slices.Compact(found)
}

// Locate finds p, and reports whether it lies in the mesh. A point on the
// boundary, to rounding, does. An axisymmetric mesh holds its mirror image too.
func (l *Locator) Locate(p Point) (Location, bool) {
	const tolerance = 1e-6
	mirrored := l.mesh.Axisymmetric && p.Y < 0
	if mirrored {
		p.Y = -p.Y
	}
	i, j := l.cell(p)
	best, depth := Location{}, math.Inf(-1)
	for _, t := range l.buckets[j*l.nx+i] {
		loc := l.mesh.In(int(t), p)
		if d := min(loc.Weights[0], loc.Weights[1], loc.Weights[2]); d > depth {
			best, depth = loc, d
		}
	}
	best.Mirrored = mirrored
	return best, depth >= -tolerance
}

// In returns p in the barycentric coordinates of triangle t. Outside the
// triangle a weight is negative, and fields are extrapolated.
func (m *Mesh) In(t int, p Point) Location {
	a, b, c := m.Corners(t)
	whole := cross(a, b, c)
	wa, wb := cross(p, b, c)/whole, cross(a, p, c)/whole
	return Location{Triangle: t, Nodes: m.Triangles[t], Weights: [3]float64{wa, wb, 1 - wa - wb}}
}
