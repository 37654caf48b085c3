package forces

import (
	"runtime"

	"rodas/solver/fem"
	"rodas/solver/flow"
	"rodas/solver/internal/bubble"
	"rodas/solver/internal/kernel"
	"rodas/solver/internal/ns"
	"rodas/solver/mesh"
)

// momentum is the momentum equation on a mesh as it is, in SI units.
type momentum struct {
	elements []fem.Element
	bubbles  *bubble.Recovery // nil unless the mesh is quadratic
}

func newMomentum(m *mesh.Mesh) momentum { return momentum{fem.Elements(m), ns.RecoveryOf(m)} }

// reaction returns the force that the fluid exerts on each node, laid out as a velocity field:
// the momentum equation's residual with its sign changed. A nil pressure is zero.
func (m momentum) reaction(fluid flow.Fluid, velocity, rate, pressure []float64) []float64 {
	forces := make([]float64, len(velocity))
	var bubbles ns.BubbleField
	if m.bubbles != nil {
		bubbles = ns.Recover(m.bubbles, velocity, rate, 2)
	}
	for i := range m.elements {
		e := &m.elements[i]
		x, dxdt := corners(e, velocity), corners(e, rate)
		for k := 0; k < 3 && pressure != nil; k++ {
			x[k][2] = pressure[e.Nodes[k]] / fluid.Density
		}
		frozen := ns.Frozen{Wind: x, Viscosity: fluid.Apparent(x.ShearRate(e)) / fluid.Density}
		r := ns.Weak(e, &x, &dxdt, &frozen)
		if m.bubbles != nil {
			bubbles.AddShare(&r, i, e, &frozen)
		}
		for k, n := range e.Nodes {
			forces[2*n] -= fluid.Density * r[k][0]
			forces[2*n+1] -= fluid.Density * r[k][1]
		}
	}
	return forces
}

// corners picks an element's values out of a velocity field, with no pressure.
func corners(e *fem.Element, velocity []float64) (x ns.Nodal) {
	for k, n := range e.Nodes {
		x[k] = [3]float64{velocity[2*n], velocity[2*n+1]}
	}
	return x
}

// reactionWithoutPressure returns a function that is safe for concurrent use. On a quadratic mesh it takes the solver's
// kernel, which is quick enough for live data, and whose float32 leaves a force five digits or more.
func (s *stokes) reactionWithoutPressure() func(fluid flow.Fluid, velocity, rate []float64) []float64 {
	if s.Bubbles == nil {
		m := newMomentum(s.problem.Mesh)
		return func(fluid flow.Fluid, velocity, rate []float64) []float64 {
			return m.reaction(fluid, velocity, rate, nil)
		}
	}
	space, length := s.Space, s.problem.Length
	idle := make(chan *kernel.Galerkin, runtime.GOMAXPROCS(0))
	return func(fluid flow.Fluid, velocity, rate []float64) []float64 {
		var galerkin *kernel.Galerkin
		select {
		case galerkin = <-idle:
		default:
			galerkin = kernel.NewGalerkin(space)
		}
		unit := fluid.Density * length * length // of the viscosity
		law := ns.Rheology{Rest: fluid.Viscosity / unit, Limit: fluid.ViscosityInf / unit,
			Lambda: fluid.Lambda, Yasuda: fluid.Yasuda, Index: fluid.Index}
		residual := galerkin.Residual(asState(space, velocity, length), asState(space, rate, length), law)
		forces := make([]float64, len(velocity))
		for n, place := range space.Place {
			forces[2*n], forces[2*n+1] = -unit*length*float64(residual[3*place]),
				-unit*length*float64(residual[3*place+1])
		}
		select {
		case idle <- galerkin:
		default:
		}
		return forces
	}
}

// asState lays a velocity field out as a state with no pressure,
// in the space's unit of length and with time in seconds.
func asState(space *ns.Space, velocity []float64, length float64) []float64 {
	state := make([]float64, space.Size())
	for n, place := range space.Place {
		state[3*place], state[3*place+1] = velocity[2*n]/length, velocity[2*n+1]/length
	}
	return state
}
