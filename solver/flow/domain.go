package flow

import (
	"math"

	"rodas/solver/internal/boundary"
	"rodas/solver/internal/kernel"
	"rodas/solver/internal/ns"
)

// domain is a problem made discrete, in the units in which ρ, Ū and D are one.
type domain struct {
	kernel.Layout
	problem Problem
	outline *boundary.Outline
	fixed   []boundary.Constraint // the first of the Layout's fixed unknowns
}

func newDomain(p Problem) (*domain, error) {
	o, err := p.outline()
	if err != nil {
		return nil, err
	}
	space, err := ns.NewSpace(p.Mesh, p.Length)
	if err != nil {
		return nil, err
	}
	d := &domain{Layout: kernel.Layout{Space: space, Slots: slotCount}, problem: p, outline: o}
	var slips []boundary.Slip
	d.fixed, slips = o.Constraints()
	for _, c := range d.fixed {
		d.Fixed = append(d.Fixed, space.Unknown(c.Node, c.Component))
	}
	for _, s := range slips {
		d.Slips = append(d.Slips, ns.NewSlip(space.Unknown(s.Node, 0), s.Normal.X, s.Normal.Y))
	}
	d.Exits = d.exits()
	if d.closed() {
		d.Fixed = append(d.Fixed, ns.LastPressure(space))
	}
	body := o.Obstacle
	if len(body) == 0 { // the force on the walls then shows whether the flow repeats
		body = o.Walls
	}
	for _, n := range boundary.Nodes(body) {
		d.Body = append(d.Body, space.Place[n])
	}
	return d, nil
}

func (d *domain) exits() (exits []ns.Exit) {
	unit := d.problem.Length
	if d.problem.Mesh.Axisymmetric {
		unit *= d.problem.Length
	}
	places := map[int32]int{}
	for _, n := range boundary.Nodes(d.outline.Outlet) {
		places[n], exits = len(exits), append(exits, ns.Exit{U: d.Space.Unknown(n, 0)})
	}
	for _, e := range d.outline.Outlet {
		normal := d.outline.Normal(e)
		from, to := d.outline.Weights(e)
		for end, weight := range []float64{from, to} {
			exit := &exits[places[e[end]]]
			exit.NX, exit.NY = exit.NX+weight*normal.X/unit, exit.NY+weight*normal.Y/unit
		}
	}
	return exits
}

// closed reports whether no outlet sets the level of the pressure.
func (d *domain) closed() bool { return len(d.outline.Outlet) == 0 }

// schedule gives the values of the fixed unknowns at the end of each step of a run, which count from zero.
type schedule func(step int) []float64

// boundaryValues returns a run's schedule, with time zero at the end of its first step.
func (d *domain) boundaryValues(p Parameters, timeStep float64) (schedule, error) {
	drive, err := d.problem.newDrive(d.outline, d.fixed, p.Conditions.list())
	if p.ForcingHz() == 0 {
		values := drive.at(0, len(d.Fixed))
		return func(int) []float64 { return values }, err
	}
	return func(step int) []float64 { return drive.at(float64(step)*timeStep*d.timeUnit(p), len(d.Fixed)) }, err
}

// perturbedRest returns fluid at rest but for a puff across the stream behind the obstacle.
// It starts the shedding at once, even in a symmetric channel.
func (d *domain) perturbedRest() []float64 {
	m, length := d.problem.Mesh, d.problem.Length
	state := make([]float64, d.Space.Size())
	if len(d.outline.Obstacle) == 0 || len(d.outline.Inlet) == 0 || m.Axisymmetric {
		return state
	}
	box, first := d.outline.Bounds(boundary.Nodes(d.outline.Obstacle)), d.outline.Inlet[0]
	width, height := box.Size()
	a, b := m.Nodes[first[0]], m.Nodes[first[1]]
	along := math.Atan2(b.X-a.X, a.Y-b.Y) // the direction of the stream
	sin, cos := math.Sincos(along)
	x, y := box.Min.X+width/2+cos*(width+length)/2, box.Min.Y+height/2+sin*(height+length)/2
	for n, p := range m.Nodes {
		r := math.Hypot(p.X-x, p.Y-y) / (0.5 * length)
		puff := math.Exp(-min(r*r, 50))
		state[d.Space.Unknown(int32(n), 0)], state[d.Space.Unknown(int32(n), 1)] = -sin*puff, cos*puff
	}
	return state
}

// stateOf returns the state that has a velocity field, in units of Ū, and no pressure.
func (d *domain) stateOf(velocity []float64) []float64 {
	state := make([]float64, d.Space.Size())
	for n, place := range d.Space.Place {
		copy(state[3*place:], velocity[2*n:2*n+2])
	}
	return state
}

// fields returns a state's velocity and pressure in SI units and the mesh's numbering.
func (d *domain) fields(state []float64, p Parameters) (velocity, pressure []float32) {
	nodes := len(d.Space.Place)
	velocity, pressure = make([]float32, 2*nodes), make([]float32, nodes)
	level := 0.0
	if d.closed() {
		level = ns.MeanPressure(d.Space, state)
	}
	for n, place := range d.Space.Place {
		x := state[3*place:]
		velocity[2*n], velocity[2*n+1] = float32(p.Speed*x[0]), float32(p.Speed*x[1])
		pressure[n] = float32(p.Fluid.Density * p.Speed * p.Speed * (x[2] - level))
	}
	return velocity, pressure
}

// timeUnit returns D/Ū.
func (d *domain) timeUnit(p Parameters) float64 { return d.problem.Length / p.Speed }

// newtons takes a reaction on the body to the force on the obstacle: in N/m, or in N on a body of revolution.
func (d *domain) newtons(p Parameters, x, y float64) (drag, lift float64) {
	unit := p.Fluid.Density * p.Speed * p.Speed * d.problem.Length
	switch {
	case len(d.outline.Obstacle) == 0:
		return 0, 0
	case d.problem.Mesh.Axisymmetric:
		return 2 * math.Pi * d.problem.Length * unit * x, 0
	}
	return unit * x, unit * y
}

// instant returns a state, with the reaction on the body, as a run of one frame.
func (d *domain) instant(r Record, time float64, state []float64, x, y float64) *Run {
	velocity, pressure := d.fields(state, r.Parameters)
	drag, lift := d.newtons(r.Parameters, x, y)
	r.Times, r.Drag, r.Lift = []float64{time}, []float64{drag}, []float64{lift}
	return &Run{Record: r, Velocity: [][]float32{velocity}, Pressure: [][]float32{pressure}}
}
