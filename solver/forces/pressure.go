package forces

import (
	"context"
	"slices"
	"sync"

	"rodas/solver/flow"
	"rodas/solver/internal/ns"
)

// Barometer finds the pressure from the velocity alone. It is safe for concurrent use.
//
// It solves a Stokes problem whose load is the momentum equation without its pressure.
// The load's gradient part becomes the pressure, and the rest, which is the velocity's
// error, is taken up by a spare field that is free of divergence. Unlike a Poisson
// equation for the pressure, this needs no second derivatives and no condition at walls.
// The outlet is free of traction, which sets the level; in a closed domain the mean is zero.
type Barometer struct {
	*stokes
	*surfaces
}

// surfaces are the parts of the outline that a Barometer tells of.
type surfaces struct {
	momentum               func() momentum // made when the wall shear first needs it
	walls, inlets, outlets []piece
}

// pressureTau is the stabilisation over h², that of the solver in slow flow.
const pressureTau = 1.0 / ns.Inverse

// NewBarometer factorises the Stokes problem.
func NewBarometer(ctx context.Context, p flow.Problem) (*Barometer, error) {
	s, err := newStokes(ctx, p, pressureTau)
	if err != nil {
		return nil, err
	}
	o := s.outline
	walls := s.piecesByGroup(slices.Concat(p.Obstacle, p.Walls), o.Sticking())
	inlets := s.piecesByGroup(p.Inlet, o.Inlet)
	outlets := s.piecesByGroup(p.Outlet, o.Outlet)
	equation := sync.OnceValue(func() momentum { return newMomentum(p.Mesh) })
	return &Barometer{s, &surfaces{equation, walls, inlets, outlets}}, nil
}

// Pressure returns the pressure at the nodes, in Pa, from a velocity field and its time derivative.
func (b *Barometer) Pressure(fluid flow.Fluid, velocity, rate []float64) []float64 {
	// In the space's unit of length, with time in seconds and unit density.
	length := b.problem.Length
	x := asState(b.Space, velocity, length)
	dxdt := asState(b.Space, rate, length)
	load := make([]float64, b.Size())
	unit := fluid.Density * length * length
	var bubbles ns.BubbleField
	if b.Bubbles != nil {
		bubbles = ns.Recover(b.Bubbles, x, dxdt, 3)
	}
	for i := range b.Elements {
		e := &b.Elements[i]
		local, change := ns.Gather(e, x), ns.Gather(e, dxdt)
		frozen := ns.Frozen{Wind: local, Viscosity: fluid.Apparent(local.ShearRate(e)) / unit}
		r := ns.Weak(e, &local, &change, &frozen)
		if b.Bubbles != nil {
			bubbles.AddShare(&r, i, e, &frozen)
		}
		// The stabilisation acts on acceleration and pressure gradient together, which nearly cancel.
		ax, ay := frozen.MeanAcceleration(e, &local, &change)
		weight := pressureTau * 2 * e.Area * e.Area
		if e.Axisymmetric() {
			weight *= e.MeanRadius()
		}
		for k, n := range e.Nodes {
			load[3*n] -= r[k][0]
			load[3*n+1] -= r[k][1]
			load[3*n+2] -= weight * (ax*e.DX[k] + ay*e.DY[k])
		}
	}
	for _, i := range b.fixed {
		load[i] = 0
	}
	b.factors.Solve(load)
	pressure := make([]float64, len(b.Place))
	level := 0.0
	if len(b.outlets) == 0 {
		level = ns.MeanPressure(b.Space, load)
	}
	for n, place := range b.Place {
		pressure[n] = unit * (load[3*place+2] - level)
	}
	return pressure
}
