// Package forces finds the loads on bodies, the pressure and the wall shear stress from the velocity alone.
//
// The momentum equation is tested with a field w that is a unit vector on the obstacle,
// zero on inlet and walls, and free of divergence. The pressure drops out, and
//
//	F = −ρ(∂u/∂t + u·∇u, w) − (2η∇ˢu, ∇ˢw).
//
// An auxiliary Stokes problem gives w. For a moment, w turns with the body.
//
// Forces are in N/m and moments in N m/m. On a body of revolution the drag is in N, and the others are zero.
package forces

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rodas/solver/flow"
	"rodas/solver/mesh"
)

// Gauge measures forces in one domain. It is safe for concurrent use.
type Gauge struct {
	reaction func(fluid flow.Fluid, velocity, rate []float64) []float64 // without the pressure
	bodies   []Body
	tests    [][3][]float64 // for each body, w for the drag, the lift and the moment, as velocity fields
	total    [2][]float64   // w for the drag and the lift on all together
}

// Body is one connected piece of the obstacle.
type Body struct {
	Name   string     // its group, with a number if that has several pieces
	Centre mesh.Point // about which its moment is taken: the middle of its bounding box
}

// Load is what the fluid exerts on a body. The moment is anticlockwise.
type Load struct{ Drag, Lift, Moment float64 }

// NewGauge solves the auxiliary problem. Drag is the force along x, and lift along y.
func NewGauge(ctx context.Context, p flow.Problem) (*Gauge, error) {
	// w must be free of divergence for the discrete pressures, so the stabilisation is
	// only just enough to solve with. The usual amount would leak pressure into the force.
	s, err := newStokes(ctx, p, 1e-5)
	if err != nil {
		return nil, err
	}
	if len(s.outline.Obstacle) == 0 {
		return nil, errors.New("the domain has no obstacle for a force to act on")
	}
	g := &Gauge{reaction: s.reactionWithoutPressure()}
	for c := range g.total {
		g.total[c] = make([]float64, 2*len(p.Mesh.Nodes))
	}
	for _, piece := range s.pieces(p.Obstacle, s.outline.Obstacle) {
		box := s.outline.Bounds(piece.nodes)
		centre := mesh.Point{X: (box.Min.X + box.Max.X) / 2, Y: (box.Min.Y + box.Max.Y) / 2}
		motions := []func(mesh.Point) (u, v float64){
			func(mesh.Point) (u, v float64) { return 1, 0 },
			func(mesh.Point) (u, v float64) { return 0, 1 },
			func(at mesh.Point) (u, v float64) { return centre.Y - at.Y, at.X - centre.X },
		}
		if p.Mesh.Axisymmetric {
			rest := func(mesh.Point) (u, v float64) { return 0, 0 }
			centre.Y, motions[1], motions[2] = 0, rest, rest
		}
		var tests [3][]float64
		for c, motion := range motions {
			tests[c] = s.testField(piece.nodes, motion)
		}
		floats.Add(g.total[0], tests[0])
		floats.Add(g.total[1], tests[1])
		g.bodies = append(g.bodies, Body{piece.name, centre})
		g.tests = append(g.tests, tests)
	}
	return g, nil
}

// testField returns the w that has a rigid motion on some nodes, scaled so that it gives whole forces.
func (s *stokes) testField(nodes []int32, motion func(mesh.Point) (u, v float64)) []float64 {
	state := make([]float64, s.Size())
	for _, n := range nodes {
		state[s.Unknown(n, 0)], state[s.Unknown(n, 1)] = motion(s.problem.Mesh.Nodes[n])
	}
	s.factors.Solve(state)
	w := make([]float64, 0, 2*len(s.Place))
	for _, place := range s.Place {
		w = append(w, s.revolution()*state[3*place], s.revolution()*state[3*place+1])
	}
	return w
}

// Bodies returns those that [Gauge.Loads] tells of.
func (g *Gauge) Bodies() []Body { return slices.Clone(g.bodies) }

// Force returns the force on the whole obstacle from a velocity field and its
// time derivative. The solver's SUPG terms are left out: they hold the pressure.
func (g *Gauge) Force(fluid flow.Fluid, velocity, rate []float64) (drag, lift float64) {
	r := g.reaction(fluid, velocity, rate)
	return floats.Dot(r, g.total[0]), floats.Dot(r, g.total[1])
}

// Loads is Force for each body, with its moment.
func (g *Gauge) Loads(fluid flow.Fluid, velocity, rate []float64) []Load {
	r := g.reaction(fluid, velocity, rate)
	loads := make([]Load, len(g.tests))
	for i, w := range g.tests {
		loads[i] = Load{floats.Dot(r, w[0]), floats.Dot(r, w[1]), floats.Dot(r, w[2])}
	}
	return loads
}
