// Package mesh holds plane triangle meshes: their named boundaries and the
// location of points in them.
//
// A scalar field on a mesh has one value a node. A velocity field has two,
// interleaved: u₀, v₀, u₁, v₁, …
package mesh

import (
	"errors"
	"fmt"
	"math"
)

// Point is a place in the plane, in metres.
type Point struct{ X, Y float64 }

// Box is a rectangle whose sides follow the axes.
type Box struct{ Min, Max Point }

// Contains reports whether p lies in b or on its edge.
func (b Box) Contains(p Point) bool {
	return p.X >= b.Min.X && p.X <= b.Max.X && p.Y >= b.Min.Y && p.Y <= b.Max.Y
}

// Size returns the width and the height of b.
func (b Box) Size() (width, height float64) { return b.Max.X - b.Min.X, b.Max.Y - b.Min.Y }

// BoundsOf returns the smallest box around the points.
func BoundsOf(points []Point) Box {
	b := Box{Point{math.Inf(1), math.Inf(1)}, Point{math.Inf(-1), math.Inf(-1)}}
	for _, p := range points {
		b.Min = Point{min(b.Min.X, p.X), min(b.Min.Y, p.Y)}
		b.Max = Point{max(b.Max.X, p.X), max(b.Max.Y, p.Y)}
	}
	return b
}

// Boundary is a named set of edges, each a pair of nodes in either order.
type Boundary struct {
	Name  string
	Edges [][2]int32
}

// Mesh is a triangulation. Every triangle is counter-clockwise and every node
// belongs to a triangle. An edge may stand in several boundaries or in none.
type Mesh struct {
	Nodes      []Point
	Triangles  [][3]int32
	Boundaries []Boundary

	// Axisymmetric makes the mesh half of a section through a body of revolution: x is the axis, and y ≥ 0 the radius.
	Axisymmetric bool
	// Quadratic makes the velocity quadratic on each triangle, with no further unknowns: its values between the nodes
	// are recovered from the neighbours. The solver, the sensors and the forces all follow it.
	// It has no effect about an axis.
	Quadratic bool
}

// VelocityDegree returns that of the velocity on a triangle: 1 or 2.
func (m *Mesh) VelocityDegree() int {
	if m.Quadratic && !m.Axisymmetric {
		return 2
	}
	return 1
}

// New checks a triangulation and brings it into the form that Mesh promises.
// It turns clockwise triangles, and drops unused nodes and the edges that touch
// them; the other nodes keep their order. The arguments are not changed.
func New(nodes []Point, triangles [][3]int32, boundaries []Boundary) (*Mesh, error) {
	if len(triangles) == 0 {
		return nil, errors.New("the mesh has no triangles")
	}
	known := func(n int32) bool { return n >= 0 && int(n) < len(nodes) }
	used := make([]bool, len(nodes))
	for t, tri := range triangles {
		for _, n := range tri {
			if !known(n) {
				return nil, fmt.Errorf("triangle %d names node %d, but there are %d nodes", t+1, n, len(nodes))
			}
			used[n] = true
		}
	}
	m := &Mesh{Triangles: make([][3]int32, len(triangles))}
	index := make([]int32, len(nodes))
	for n, p := range nodes {
		if used[n] {
			index[n] = int32(len(m.Nodes))
			m.Nodes = append(m.Nodes, p)
		}
	}
	for t, tri := range triangles {
		m.Triangles[t] = [3]int32{index[tri[0]], index[tri[1]], index[tri[2]]}
		area := m.TriangleArea(t)
		switch {
		case area == 0 || math.IsNaN(area) || math.IsInf(area, 0):
			p := nodes[tri[0]]
			return nil, fmt.Errorf("triangle %d, at (%g, %g), has no finite, non-zero area", t+1, p.X, p.Y)
		case area < 0:
			m.Triangles[t] = [3]int32{index[tri[0]], index[tri[2]], index[tri[1]]}
		}
	}
	for _, b := range boundaries {
		kept := Boundary{Name: b.Name}
		for _, e := range b.Edges {
			if !known(e[0]) || !known(e[1]) {
				const format = "boundary %q names nodes %d and %d, but there are %d nodes"
				return nil, fmt.Errorf(format, b.Name, e[0], e[1], len(nodes))
			}
			if used[e[0]] && used[e[1]] {
				kept.Edges = append(kept.Edges, [2]int32{index[e[0]], index[e[1]]})
			}
		}
		m.Boundaries = append(m.Boundaries, kept)
	}
	return m, nil
}

// Corners returns the three nodes of triangle t.
func (m *Mesh) Corners(t int) (a, b, c Point) {
	tri := m.Triangles[t]
	return m.Nodes[tri[0]], m.Nodes[tri[1]], m.Nodes[tri[2]]
}

// TriangleArea returns the area of triangle t.
func (m *Mesh) TriangleArea(t int) float64 {
	return cross(m.Corners(t)) / 2
}

// cross returns twice the signed area of the triangle abc.
func cross(a, b, c Point) float64 {
	return (b.X-a.X)*(c.Y-a.Y) - (c.X-a.X)*(b.Y-a.Y)
}

// Area returns the area of the whole mesh.
func (m *Mesh) Area() float64 {
	sum := 0.0
	for t := range m.Triangles {
		sum += m.TriangleArea(t)
	}
	return sum
}

// Bounds returns the smallest box around the mesh.
func (m *Mesh) Bounds() Box { return BoundsOf(m.Nodes) }

// Extent returns the smallest box around the fluid. That of an axisymmetric mesh spans both sides of the axis.
func (m *Mesh) Extent() Box {
	box := m.Bounds()
	if m.Axisymmetric {
		box.Min.Y = -box.Max.Y
	}
	return box
}

// Outline returns the edges that belong to one triangle only, each directed so
// that the mesh lies to its left.
func (m *Mesh) Outline() [][2]int32 {
	directed := make(map[[2]int32]bool, 3*len(m.Triangles))
	for _, tri := range m.Triangles {
		for k := range 3 {
			directed[[2]int32{tri[k], tri[(k+1)%3]}] = true
		}
	}
	var outline [][2]int32
	for _, tri := range m.Triangles {
		for k := range 3 {
			if a, b := tri[k], tri[(k+1)%3]; !directed[[2]int32{b, a}] {
				outline = append(outline, [2]int32{a, b})
			}
		}
	}
	return outline
}
