// Package derived finds the nodal fields that follow from a velocity field: shear, Q and the stream function.
package derived

import (
	"sync"

	"rodas/solver/fem"
	"rodas/solver/flow"
	"rodas/solver/mesh"
)

// Fields are those of one mesh. They are safe for concurrent use.
type Fields struct {
	mesh     *mesh.Mesh
	elements []fem.Element
	areas    []float64 // of the triangles round each node
	poisson  func() (*poisson, error)
}

// New prepares for a mesh.
func New(m *mesh.Mesh) *Fields {
	d := &Fields{mesh: m, elements: fem.Elements(m), areas: make([]float64, len(m.Nodes))}
	for _, e := range d.elements {
		for _, n := range e.Nodes {
			d.areas[n] += e.Area
		}
	}
	d.poisson = sync.OnceValues(d.factorise)
	return d
}

// atNodes averages a value of each triangle by area round each node.
func (d *Fields) atNodes(value func(*fem.Element) float64) []float64 {
	values := make([]float64, len(d.areas))
	for i := range d.elements {
		e := &d.elements[i]
		share := e.Area * value(e)
		for _, n := range e.Nodes {
			values[n] += share
		}
	}
	for n, area := range d.areas {
		values[n] /= area
	}
	return values
}

// Viscosity returns η(γ̇), where the shear rate γ̇ is averaged round each node.
func (d *Fields) Viscosity(velocity []float64, fluid flow.Fluid) []float64 {
	values := d.atNodes(func(e *fem.Element) float64 { return e.Shear(velocity) })
	for n, shear := range values {
		values[n] = fluid.Apparent(shear)
	}
	return values
}

// Q returns ½(‖Ω‖² − ‖S‖²) = −½ tr(∇u ∇u), in 1/s². It is positive where rotation outweighs strain: in a vortex.
func (d *Fields) Q(velocity []float64) []float64 {
	return d.atNodes(func(e *fem.Element) float64 {
		ux, uy, vx, vy := e.Gradient(velocity)
		hoop := e.HoopStrain(velocity)
		return -(ux*ux+vy*vy+hoop*hoop)/2 - uy*vx
	})
}
