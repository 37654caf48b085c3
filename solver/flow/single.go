package flow

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// single is an ensemble of one run, which starts from rest.
type single struct {
	*ensemble
	parameters Parameters
}

func newSingle(p Problem, parameters Parameters, n Numerics) (single, error) {
	d, err := newDomain(p)
	if err = errors.Join(err, parameters.check()); err != nil {
		return single{}, err
	}
	kind, err := chooseKernel("", n, 1)
	if err != nil {
		return single{}, err
	}
	s := single{newEnsemble(d, n, kind, 1), parameters}
	s.start(0, parameters.scaled(p.Length), make([]float64, d.Space.Size()))
	return s, nil
}

// instant returns the newest state as a run of one frame.
func (s single) instant(regime Regime, time float64) *Run {
	state := make([]float64, s.Space.Size())
	s.state(state, 0)
	velocity, pressure := s.fields(state, s.parameters)
	drag, lift := s.newtons()
	return &Run{
		Record: Record{
			Parameters: s.parameters, Regime: regime, Steps: s.steps,
			Times: []float64{time}, Drag: []float64{drag}, Lift: []float64{lift},
		},
		Velocity: [][]float32{velocity}, Pressure: [][]float32{pressure},
	}
}

// newtons returns the newest force, in N/m.
func (s single) newtons() (drag, lift float64) {
	fx, fy := s.force()
	unit := s.forceUnit(s.parameters)
	return unit * fx[0], unit * fy[0]
}

// SolveSteady solves the equations without their time derivative, in float64.
// It is for flows that have a stable steady state.
func SolveSteady(ctx context.Context, p Problem, parameters Parameters) (*Run, error) {
	const tight = 1e-9
	s, err := newSingle(p, parameters, Numerics{TimeStep: math.Inf(1), Tolerance: tight})
	if err != nil {
		return nil, err
	}
	// A step of infinite length is the steady problem. The first, loose ones only find a good P.
	for _, tolerance := range []float64{1, 1e-2, tight} {
		s.Tolerance, s.factorised, s.lanes[0].known = tolerance/startSlack, false, 0
		if err := s.step(ctx, s.values); err != nil {
			return nil, err
		}
		if s.lanes[0].failed {
			reynolds := parameters.Reynolds(p.Length)
			return nil, fmt.Errorf("no steady flow was found at Re %.4g; it may have none that is stable", reynolds)
		}
	}
	return s.instant(Steady, 0), nil
}

// Transient asks for a flow that starts from rest.
type Transient struct {
	Parameters
	Numerics
	Duration float64                 // in s
	Inflow   func(t float64) float64 // the mean inflow speed over Parameters.Speed; nil for one

	// Observe, if set, receives the force on the obstacle after each step, in N/m.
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
	s, err := newSingle(p, t.Parameters, n)
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(s.values))
	var record *Run
	for step := range int(steps) {
		time, factor := t.Duration*float64(step+1)/steps, 1.0
		if t.Inflow != nil {
			factor = t.Inflow(time)
		}
		if err := s.step(ctx, floats.ScaleTo(values, factor, s.values)); err != nil {
			return nil, err
		}
		if s.lanes[0].failed {
			return nil, s.divergence(t.Parameters, time, n.TimeStep)
		}
		if t.Observe != nil {
			drag, lift := s.newtons()
			t.Observe(time, drag, lift)
		}
		if t.RecordEvery > 0 && time >= t.RecordFrom && step%t.RecordEvery == 0 {
			record = record.followedBy(s.instant(Unsettled, time))
		}
	}
	if record != nil {
		return record, nil
	}
	return s.instant(Unsettled, t.Duration), nil
}

// followedBy appends a later run's frames to r, which may be nil.
func (r *Run) followedBy(later *Run) *Run {
	if r == nil {
		return later
	}
	r.Steps, r.Times = later.Steps, append(r.Times, later.Times...)
	r.Drag, r.Lift = append(r.Drag, later.Drag...), append(r.Lift, later.Lift...)
	r.Velocity, r.Pressure = append(r.Velocity, later.Velocity...), append(r.Pressure, later.Pressure...)
	return r
}
