package scene

import (
	"rodas/solver/fem"
	"rodas/solver/flow"
	"rodas/solver/mesh"
)

// shearGrid takes shear rates from a mesh's triangles to its nodes.
type shearGrid struct {
	elements []fem.Element
	areas    []float64 // of the triangles round each node
}

func newShearGrid(m *mesh.Mesh) *shearGrid {
	g := &shearGrid{fem.Elements(m), make([]float64, len(m.Nodes))}
	for _, e := range g.elements {
		for _, n := range e.Nodes {
			g.areas[n] += e.Area
		}
	}
	return g
}

// viscosity returns η(γ̇) at the nodes, where the shear rate γ̇ is averaged by area round each.
func (g *shearGrid) viscosity(velocity []float64, fluid flow.Fluid) []float64 {
	values := make([]float64, len(g.areas))
	for i := range g.elements {
		e := &g.elements[i]
		share := e.Area * e.Shear(velocity)
		for _, n := range e.Nodes {
			values[n] += share
		}
	}
	for n, sum := range values {
		values[n] = fluid.Apparent(sum / g.areas[n])
	}
	return values
}
