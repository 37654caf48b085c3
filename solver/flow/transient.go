package flow

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Transient asks for a flow that starts from rest.
type Transient struct {
	Parameters
	Numerics
	Duration float64                 // in s
	Inflow   func(t float64) float64 // the mean inflow speed over Parameters.Speed; nil for one

	// Observe, if set, receives the force on the obstacle after each step, in the unit of a Record.
	Observe func(t, drag, lift float64)

	// RecordEvery, if positive, asks for a frame every so many steps from the time RecordFrom on.
	RecordEvery int
	RecordFrom  float64 // in s
}

// Follow simulates a transient, and returns the frames asked for, or else its last instant.
// The time step is shortened so that the steps divide the duration.
func Follow(ctx context.Context, p Problem, t Transient) (*Run, error) {
	if !positive(t.Duration) {
		return nil, errors.New("the duration must be positive")
	}
	n, duration := t.WithDefaults(), t.Duration*t.Speed/p.Length
	steps := math.Ceil(duration/n.TimeStep - 1e-9)
	n.TimeStep = duration / steps
	e, err := t.ensemble(p, n)
	if err != nil {
		return nil, err
	}
	var record *Run
	state := make([]float64, e.Space.Size())
	for step := range int(steps) {
		time := t.Duration * float64(step+1) / steps
		if err := e.step(ctx); err != nil {
			return nil, err
		}
		if e.lanes[0].failed {
			return nil, e.divergence(t.Parameters, time, n.TimeStep)
		}
		x, y := e.force()
		if t.Observe != nil {
			drag, lift := e.newtons(t.Parameters, x[0], y[0])
			t.Observe(time, drag, lift)
		}
		asked := t.RecordEvery > 0 && time >= t.RecordFrom && step%t.RecordEvery == 0
		if asked || record == nil && step+1 == int(steps) {
			e.state(state, 0)
			head := Record{Parameters: t.Parameters, Regime: Unsettled, Steps: e.steps}
			record = record.followedBy(e.instant(head, time, state, x[0], y[0]))
		}
	}
	return record, nil
}

// ensemble returns the transient as an ensemble of one run, at rest.
func (t Transient) ensemble(p Problem, n Numerics) (*ensemble, error) {
	d, err := newDomain(p)
	if err = errors.Join(err, t.check()); err != nil {
		return nil, err
	}
	kind, err := chooseKernel("", n, 1)
	if err != nil {
		return nil, err
	}
	own, err := d.boundaryValues(t.Parameters, n.TimeStep)
	if err != nil {
		return nil, err
	}
	values := func(step int) []float64 {
		factor := 1.0
		if t.Inflow != nil {
			factor = t.Inflow(float64(step+1) * n.TimeStep * d.timeUnit(t.Parameters))
		}
		return floats.ScaleTo(make([]float64, len(d.Fixed)), factor, own(step+1))
	}
	e := newEnsemble(d, n, kind, 1)
	e.start(0, t.scaled(p.Length), values, make([]float64, d.Space.Size()))
	return e, nil
}

// followedBy appends a later run's frames to r, which may be nil.
func (r *Run) followedBy(later *Run) *Run {
	if r == nil {
		return later
	}
	r.Steps = later.Steps
	r.Times = append(r.Times, later.Times...)
	r.Drag = append(r.Drag, later.Drag...)
	r.Lift = append(r.Lift, later.Lift...)
	r.Velocity = append(r.Velocity, later.Velocity...)
	r.Pressure = append(r.Pressure, later.Pressure...)
	return r
}
