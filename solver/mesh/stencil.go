package mesh

import "rodas/solver/internal/sparse"

// Stencil takes a velocity field to its value somewhere: a weighted sum of u, and another of v, over some nodes.
type Stencil struct {
	Nodes []int32
	U, V  []float64
}

// Velocity applies the stencil to a velocity field.
func (s Stencil) Velocity(field []float64) (u, v float64) {
	for k, n := range s.Nodes {
		u += s.U[k] * field[2*n]
		v += s.V[k] * field[2*n+1]
	}
	return u, v
}

// Stencil returns that of the velocity at a place, which on a [Mesh.Quadratic] draws on the triangle's neighbours too.
// Given several places it returns that of their sum, in which each counts as much as its weights add up to.
func (l *Locator) Stencil(places ...Location) Stencil {
	quadratic := l.mesh.VelocityDegree() == 2
	var u, v sparse.Sum
	var bubbles sparse.Sum // by edge
	for _, at := range places {
		total := at.Weights[0] + at.Weights[1] + at.Weights[2]
		for k, n := range at.Nodes {
			u.Add(n, at.Weights[k])
			if quadratic {
				bubbles.Add(l.bubbles().Edges[at.Triangle][k], 4*at.Weights[(k+1)%3]*at.Weights[(k+2)%3]/total)
			} else {
				v.Add(n, at.Parity()*at.Weights[k])
			}
		}
	}
	for i, edge := range bubbles.Indices {
		nodes, weights := l.bubbles().Heights.Row(int(edge))
		for k, n := range nodes {
			u.Add(n, bubbles.Values[i]*weights[k])
		}
	}
	if quadratic { // it is plane, so nothing is mirrored
		v = u
	}
	return Stencil{u.Indices, u.Values, v.Values}
}
