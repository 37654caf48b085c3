package forces

import (
	"math"
	"slices"

	"rodas/solver/internal/boundary"
)

// Opening is the flow through an inlet or an outlet at one instant.
type Opening struct {
	Name  string // its group, with a number if that has several pieces
	Inlet bool
	// Area is in m², and FlowRate, which is positive inwards, in m³/s. In a plane flow both are for a metre of depth.
	Area, FlowRate float64
	Pressure       float64 // its mean over the area, in Pa
}

// Openings returns the inlets and then the outlets, for a velocity field and its pressure.
func (b *Barometer) Openings(velocity, pressure []float64) (openings []Opening) {
	for i, piece := range slices.Concat(b.inlets, b.outlets) {
		o := Opening{Name: piece.name, Inlet: i < len(b.inlets)}
		for k := 1; k < len(piece.nodes); k++ {
			e := boundary.Edge{piece.nodes[k-1], piece.nodes[k]}
			normal := b.outline.Normal(e)
			var weights [2]float64
			weights[0], weights[1] = b.outline.Weights(e)
			for end, n := range e {
				weight := b.revolution() * weights[end]
				area := weight * math.Hypot(normal.X, normal.Y)
				o.Area += area
				o.Pressure += area * pressure[n]
				o.FlowRate -= weight * (velocity[2*n]*normal.X + velocity[2*n+1]*normal.Y)
			}
		}
		o.Pressure /= o.Area
		openings = append(openings, o)
	}
	return openings
}
