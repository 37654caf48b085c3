package flow

import (
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"rodas/solver/internal/kernel"
	"rodas/solver/internal/lagrange"
)

// Ensemble steps some flows, its members, side by side, and lets them be corrected between steps.
// Up to eight take hardly longer than one. Velocities are in m/s, with u and v of each node in turn.
//
// Where the reference's inlets and walls move, a member keeps the velocities that it was started
// with, and corrections change them too.
type Ensemble struct {
	domain    *domain
	groups    []*ensemble // of as many members as the kernel has lanes
	reference Parameters  // it sets the units, and so the length of a step
	moving    []int       // the fixed unknowns that need not be zero
	places    []int       // theirs in a velocity field
	values    [][]float64 // of the fixed unknowns, by member
	state     []float64
	reactions [][2]kernel.PerLane // by group, of the newest step, once they are known
}

// NewEnsemble makes one of so many members, which have the reference's fluid and are yet to be started.
func NewEnsemble(p Problem, n Numerics, reference Parameters, members int) (*Ensemble, error) {
	d, err := newDomain(p)
	if err = errors.Join(err, reference.check()); err != nil {
		return nil, err
	}
	n = n.WithDefaults()
	kind, err := chooseKernel("", n, members)
	if err != nil {
		return nil, err
	}
	if members < 1 {
		return nil, errors.New("an ensemble needs a member")
	}
	drive, err := p.newDrive(d.outline, d.fixed, reference.Conditions.list())
	if err != nil {
		return nil, err
	}
	e := &Ensemble{domain: d, reference: reference, state: make([]float64, d.Space.Size())}
	for left := members; left > 0; left -= kind.Width {
		e.groups = append(e.groups, newEnsemble(d, n, kind, min(left, kind.Width)))
	}
	moves := map[int32]bool{}
	for i, c := range d.fixed {
		moves[c.Node] = moves[c.Node] ||
			slices.ContainsFunc(drive.patterns, func(pattern []float64) bool { return pattern[i] != 0 })
	}
	for i, c := range d.fixed {
		if moves[c.Node] {
			e.moving = append(e.moving, i)
			e.places = append(e.places, 2*int(c.Node)+c.Component)
		}
	}
	for range members {
		e.values = append(e.values, make([]float64, len(d.Fixed)))
	}
	return e, nil
}

// find returns a member's group, and its lane there.
func (e *Ensemble) find(member int) (group *ensemble, lane int) {
	width := len(e.groups[0].lanes)
	return e.groups[member/width], member % width
}

// Step returns the length of a time step, in seconds.
func (e *Ensemble) Step() float64 { return e.groups[0].TimeStep * e.domain.timeUnit(e.reference) }

// Start begins a member from a velocity field.
func (e *Ensemble) Start(member int, velocity []float64) {
	clear(e.values[member])
	e.addToBoundary(member, velocity)
	values := func(int) []float64 { return e.values[member] }
	group, lane := e.find(member)
	group.start(lane, e.reference.scaled(e.domain.problem.Length), values, e.scaled(velocity))
}

// scaled returns the state that has a velocity field and no pressure, in a buffer.
func (e *Ensemble) scaled(velocity []float64) []float64 {
	perSpeed := 1 / e.reference.Speed
	for n, place := range e.domain.Space.Place {
		e.state[3*place], e.state[3*place+1], e.state[3*place+2] = perSpeed*velocity[2*n], perSpeed*velocity[2*n+1], 0
	}
	return e.state
}

func (e *Ensemble) addToBoundary(member int, velocity []float64) {
	for k, i := range e.moving {
		e.values[member][i] += velocity[e.places[k]] / e.reference.Speed
	}
}

// SetFluid gives a started member another viscosity law. Its density is the reference's.
func (e *Ensemble) SetFluid(member int, fluid Fluid) {
	fluid.Density = e.reference.Fluid.Density
	group, lane := e.find(member)
	group.lanes[lane].fluid = Parameters{Fluid: fluid, Speed: e.reference.Speed}.scaled(e.domain.problem.Length)
}

// Forced returns the places in a velocity field of the boundary values, if any of them follow a signal.
// The signal's phase is not known, so the caller must supply their course, through [Ensemble.Drive].
func (e *Ensemble) Forced() []int {
	if e.reference.ForcingHz() == 0 {
		return nil
	}
	return e.places
}

// Drive changes a member's boundary values, in the order of [Ensemble.Forced], from the next step on.
func (e *Ensemble) Drive(member int, change []float64) {
	for k, i := range e.moving {
		e.values[member][i] += change[k] / e.reference.Speed
	}
}

// Advance takes all members one step on. One that diverges is marked as failed, and does not affect the others.
func (e *Ensemble) Advance(ctx context.Context) error {
	e.reactions = nil
	for _, group := range e.groups {
		if err := group.step(ctx); err != nil {
			return err
		}
	}
	return nil
}

// Failed reports whether a member has diverged.
func (e *Ensemble) Failed(member int) bool {
	group, lane := e.find(member)
	return group.lanes[lane].failed
}

// scratch is a slot that holds nothing between steps.
func (e *ensemble) scratch() kernel.Slot { return e.updates[0] }

// Velocities sets the rows of dst to the members' at some time, no longer than a step, before the newest step.
func (e *Ensemble) Velocities(dst *mat.Dense, before float64) {
	var weights []kernel.PerLane
	for _, w := range lagrange.Weights([]float64{0, 1, 2}, before/e.Step()) {
		weights = append(weights, kernel.Every(w))
	}
	for member := range e.values {
		group, lane := e.find(member)
		slot := group.levels[0]
		if before != 0 {
			slot = group.scratch()
		}
		if before != 0 && lane == 0 {
			group.kernel.Combine(slot, group.levels[:len(weights)], weights)
		}
		group.kernel.Blend(e.state, lane, []kernel.Slot{slot}, []float64{e.reference.Speed})
		velocity := dst.RawRowView(member)
		for n, place := range e.domain.Space.Place {
			velocity[2*n], velocity[2*n+1] = e.state[3*place], e.state[3*place+1]
		}
	}
}

// Correct adds a row of increments to each member. It adds them to the past time levels too, which leaves ∂u/∂t as it
// is. Ask for a step's forces before it is corrected.
func (e *Ensemble) Correct(increments *mat.Dense) {
	for member := range e.values {
		e.addToBoundary(member, increments.RawRowView(member))
		group, lane := e.find(member)
		group.kernel.Set(lane, group.scratch(), e.scaled(increments.RawRowView(member)))
	}
	both := []kernel.PerLane{kernel.Every(1), kernel.Every(1)}
	for _, group := range e.groups {
		for _, level := range group.levels {
			group.kernel.Combine(level, []kernel.Slot{level, group.scratch()}, both)
		}
	}
}

// Pressure returns a member's after the newest step, in Pa.
func (e *Ensemble) Pressure(member int) []float64 {
	group, lane := e.find(member)
	group.state(e.state, lane)
	_, narrow := e.domain.fields(e.state, e.reference)
	pressure := make([]float64, len(narrow))
	for n, value := range narrow {
		pressure[n] = float64(value)
	}
	return pressure
}

// Force returns that on the obstacle after the newest step, in the unit of a [Record].
func (e *Ensemble) Force(member int) (drag, lift float64) {
	if e.reactions == nil {
		for _, group := range e.groups {
			x, y := group.force()
			e.reactions = append(e.reactions, [2]kernel.PerLane{x, y})
		}
	}
	width := len(e.groups[0].lanes)
	reaction := &e.reactions[member/width]
	return e.domain.newtons(e.reference, reaction[0][member%width], reaction[1][member%width])
}
