package fem

import (
	"rodas/linalg"
	"rodas/solver/mesh"
)

// VelocityMass returns the mass matrix M of velocity fields: aᵀ M b = ∫ a · b,
// over the plane of the mesh even if that is axisymmetric.
func VelocityMass(m *mesh.Mesh) *linalg.CSR {
	entries := make([]linalg.Entry, 0, 18*len(m.Triangles))
	for _, e := range Elements(m) {
		for i, row := range e.Nodes {
			for j, col := range e.Nodes {
				entries = append(entries,
					linalg.Entry{Row: 2 * row, Col: 2 * col, Val: e.Mass(i, j)},
					linalg.Entry{Row: 2*row + 1, Col: 2*col + 1, Val: e.Mass(i, j)})
			}
		}
	}
	return linalg.NewCSR(2*len(m.Nodes), 2*len(m.Nodes), entries)
}

// Curl returns the operator from a velocity field to its vorticity,
// ∂v/∂x − ∂u/∂y: at each node, the mean by area over the triangles around it.
func Curl(m *mesh.Mesh) *linalg.CSR {
	elements := Elements(m)
	around := make([]float64, len(m.Nodes))
	for _, e := range elements {
		for _, n := range e.Nodes {
			around[n] += e.Area
		}
	}
	entries := make([]linalg.Entry, 0, 18*len(elements))
	for _, e := range elements {
		for _, row := range e.Nodes {
			share := e.Area / around[row]
			for j, col := range e.Nodes {
				entries = append(entries,
					linalg.Entry{Row: row, Col: 2 * col, Val: -share * e.DY[j]},
					linalg.Entry{Row: row, Col: 2*col + 1, Val: share * e.DX[j]})
			}
		}
	}
	return linalg.NewCSR(len(m.Nodes), 2*len(m.Nodes), entries)
}
