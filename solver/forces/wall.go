package forces

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rodas/solver/flow"
	"rodas/solver/internal/boundary"
	"rodas/solver/mesh"
)

// Wall is an unbroken stretch of a wall or a body to which the fluid sticks.
type Wall struct {
	Name string // its group, with a number if that has several pieces
	// Nodes run towards rising x, or rising y if the wall lies nearer to that axis.
	// Round a body they run clockwise, and end where they began.
	Nodes []int32
}

// Walls returns those that [Barometer.WallShear] tells of.
func (b *Barometer) Walls() (walls []Wall) {
	for _, w := range b.walls {
		nodes := slices.Clone(w.nodes)
		if b.reversed(w) {
			slices.Reverse(nodes)
		}
		walls = append(walls, Wall{w.name, nodes})
	}
	return walls
}

func (b *Barometer) reversed(w piece) bool {
	first, last := b.problem.Mesh.Nodes[w.nodes[0]], b.problem.Mesh.Nodes[w.nodes[len(w.nodes)-1]]
	return first != last && boundary.Sense(mesh.Point{X: last.X - first.X, Y: last.Y - first.Y}) < 0
}

// WallShear returns the stress at the nodes of each wall, in Pa. It is positive where the fluid drags the wall
// the way that its nodes run. The pressure is that of [Barometer.Pressure].
//
// The stress is the momentum equation's reaction along the wall, over the wall's area at that node. That converges at
// second order, where the velocity's gradient in the first element would at first.
func (b *Barometer) WallShear(fluid flow.Fluid, velocity, rate, pressure []float64) [][]float64 {
	forces := b.momentum().reaction(fluid, velocity, rate, pressure)
	stresses := make([][]float64, len(b.walls))
	for i, w := range b.walls {
		last := len(w.nodes) - 1
		stress := make([]float64, last+1)
		for k := 1; k < last; k++ {
			stress[k] = b.shearAt(w.nodes[k-1], w.nodes[k], w.nodes[k+1], forces, pressure)
		}
		if w.nodes[0] == w.nodes[last] {
			stress[0] = b.shearAt(w.nodes[last-1], w.nodes[0], w.nodes[1], forces, pressure)
			stress[last] = stress[0]
		} else { // the reaction at an end holds the neighbouring boundary's too
			stress[0], stress[last] = stress[1], stress[last-1]
		}
		if b.reversed(w) {
			slices.Reverse(stress)
			floats.Scale(-1, stress)
		}
		stresses[i] = stress
	}
	return stresses
}

// shearAt returns the stress at node n, in the direction from the node before it to the one after.
func (b *Barometer) shearAt(before, n, after int32, forces, pressure []float64) float64 {
	force, area := mesh.Point{X: forces[2*n], Y: forces[2*n+1]}, 0.0
	for _, e := range []boundary.Edge{{before, n}, {n, after}} {
		weight, other := b.outline.Weights(e)
		if e[1] == n {
			weight = other
		}
		normal := b.outline.Normal(e)
		force.X -= weight * pressure[n] * normal.X
		force.Y -= weight * pressure[n] * normal.Y
		area += weight * math.Hypot(normal.X, normal.Y)
	}
	from, to := b.problem.Mesh.Nodes[before], b.problem.Mesh.Nodes[after]
	dx, dy := to.X-from.X, to.Y-from.Y
	return (force.X*dx + force.Y*dy) / (math.Hypot(dx, dy) * area)
}

// WallDrag returns the force along x on one of the Walls, from the shear stress and the pressure at its nodes.
func (b *Barometer) WallDrag(wall int, shear, pressure []float64) (drag float64) {
	nodes, outwards := b.Walls()[wall].Nodes, 1.0
	if b.reversed(b.walls[wall]) {
		outwards = -1
	}
	for k := 1; k < len(nodes); k++ {
		e := boundary.Edge{nodes[k-1], nodes[k]}
		normal := b.outline.Normal(e) // the edge itself is (−normal.Y, normal.X)
		from, to := b.outline.Weights(e)
		drag += outwards * normal.X * (from*pressure[k-1] + to*pressure[k])
		drag -= normal.Y * (from*shear[k-1] + to*shear[k])
	}
	return b.revolution() * drag
}
