// Package fem holds the operators of piecewise linear (P1) finite elements on
// a triangle mesh. Fields are laid out as package mesh describes.
package fem

import (
	"math"

	"rodas/solver/mesh"
)

// Element is a triangle with the constant gradients of its three shape functions.
type Element struct {
	Nodes  [3]int32
	Area   float64
	DX, DY [3]float64
	Radius [3]float64 // of its corners in an axisymmetric mesh; zero in a plane one
}

// Axisymmetric reports whether e is the section of a ring.
func (e *Element) Axisymmetric() bool { return e.Radius != [3]float64{} }

// MeanRadius returns that of the centroid.
func (e *Element) MeanRadius() float64 { return (e.Radius[0] + e.Radius[1] + e.Radius[2]) / 3 }

// Elements returns the elements of m, in the order of its triangles.
func Elements(m *mesh.Mesh) []Element {
	elements := make([]Element, len(m.Triangles))
	for t, tri := range m.Triangles {
		e := Element{Nodes: tri, Area: m.TriangleArea(t)}
		for k := range 3 {
			p, q := m.Nodes[tri[(k+1)%3]], m.Nodes[tri[(k+2)%3]]
			e.DX[k], e.DY[k] = (p.Y-q.Y)/(2*e.Area), (q.X-p.X)/(2*e.Area)
			if m.Axisymmetric {
				e.Radius[k] = max(m.Nodes[tri[k]].Y, 0)
			}
		}
		elements[t] = e
	}
	return elements
}

// Gradient returns ∂u/∂x, ∂u/∂y, ∂v/∂x and ∂v/∂y of a velocity field on e.
func (e *Element) Gradient(velocity []float64) (ux, uy, vx, vy float64) {
	for k, n := range e.Nodes {
		u, v := velocity[2*n], velocity[2*n+1]
		ux, uy = ux+e.DX[k]*u, uy+e.DY[k]*u
		vx, vy = vx+e.DX[k]*v, vy+e.DY[k]*v
	}
	return ux, uy, vx, vy
}

// ShearRate returns γ̇ = √(2 D:D), where D is the symmetric part of the velocity gradient
// that [Element.Gradient] gives.
func ShearRate(ux, uy, vx, vy float64) float64 {
	return math.Sqrt(2*ux*ux + 2*vy*vy + (uy+vx)*(uy+vx))
}

// HoopStrain returns v/r at the centroid, the rate at which a ring stretches. It is zero in a plane mesh.
func (e *Element) HoopStrain(velocity []float64) float64 {
	if !e.Axisymmetric() {
		return 0
	}
	sum := 0.0
	for _, n := range e.Nodes {
		sum += velocity[2*n+1]
	}
	return sum / (3 * e.MeanRadius())
}

// Shear returns γ̇ of a velocity field on e, with the hoop strain.
func (e *Element) Shear(velocity []float64) float64 {
	return math.Hypot(ShearRate(e.Gradient(velocity)), math.Sqrt2*e.HoopStrain(velocity))
}

// Mass returns the integral over e of the product of shape functions i and j.
func (e *Element) Mass(i, j int) float64 {
	if i == j {
		return e.Area / 6
	}
	return e.Area / 12
}
