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
	const usualNodes = 16
	u := sparse.NewSum(usualNodes)
	for _, at := range places {
		for k, n := range at.Nodes {
			u.Add(n, at.Weights[k])
		}
	}
	if l.mesh.VelocityDegree() == 2 { // it is plane, so nothing is mirrored
		l.addBubbles(&u, places)
		return Stencil{u.Indices, u.Values, u.Values}
	}
	v := sparse.NewSum(len(u.Indices))
	for _, at := range places {
		for k, n := range at.Nodes {
			v.Add(n, at.Parity()*at.Weights[k])
		}
	}
	return Stencil{u.Indices, u.Values, v.Values}
}

// addBubbles adds the weights, on the nodes, of the bubbles at some places.
func (l *Locator) addBubbles(onNodes *sparse.Sum, places []Location) {
	recovery := l.bubbles()
	onEdges := sparse.NewSum(3 + len(places))
	for _, at := range places {
		total := at.Weights[0] + at.Weights[1] + at.Weights[2]
		for k, edge := range recovery.Edges[at.Triangle] {
			onEdges.Add(edge, 4*at.Weights[(k+1)%3]*at.Weights[(k+2)%3]/total)
		}
	}
	for i, edge := range onEdges.Indices {
		nodes, weights := recovery.Heights.Row(int(edge))
		for k, n := range nodes {
			onNodes.Add(n, onEdges.Values[i]*weights[k])
		}
	}
}
