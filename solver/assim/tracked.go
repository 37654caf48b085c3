package assim

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim/internal/tracked"
	"rodas/solver/internal/say"
)

// Tracked reconstructs a flow whose phase and parameters wander. It finds both in every frame, among
// the training runs. If the stated times explain the phases it smooths them in time, and otherwise
// takes the frames as independent snapshots. The harmonics are then fitted to all frames together,
// as [Harmonic] fits them, but over the tracked phases.
//
// Steady runs have no phase, so one mean field, or a single profile, is enough for them.
// The result's Trajectory is a [Track].
func Tracked(ctx context.Context, p Problem, s Settings) (*Reconstruction, error) {
	if err := p.check(s); err != nil {
		return nil, err
	}
	v, err := p.survey(ctx, s)
	if err != nil {
		return nil, err
	}
	return p.track(ctx, s, v)
}

// track goes on from a survey, which it leaves as it is.
func (p Problem) track(ctx context.Context, s Settings, v *survey) (r *Reconstruction, err error) {
	t := v.tracker.Clone()
	if v.clock.Explains {
		t.UseTimes(p.Times, v.clock.Pace)
		if err := t.Iterate(ctx, 3, tracked.BelowShedding); err != nil {
			return nil, err
		}
	}
	if t.Periodic() {
		r, err = p.fitCycle(ctx, s, v.observations, t)
	} else {
		r = v.steadyFlow(t)
	}
	if err != nil {
		return nil, err
	}
	r.Method, r.Start, r.End = "tracked", p.Times[0], p.Times[len(p.Times)-1]
	r.Untimed = p.Untimed || !t.Timed() && r.DominantHz > 0
	track := &Track{Ranges: t.Ranges, Powers: t.Powers, Shapes: t.Shapes, Times: p.Times, Untimed: r.Untimed}
	if t.Timed() {
		track.Times = t.Times
		track.Origin, r.DominantHz, _ = t.MeanLine()
	}
	for _, knot := range t.Knots {
		track.States = append(track.States, knot.Value)
		track.Rates = append(track.Rates, knot.Rate)
		track.Deviations = append(track.Deviations, knot.Deviation)
	}
	r.Coefficients = advanced(r.Coefficients, track.Origin)
	for i, sample := range r.Spread {
		r.Spread[i] = advanced(sample, track.Origin)
	}
	rank, _ := r.Dims()
	r.Exponents, r.DominantHz = harmonicExponents(r.DominantHz, rank-1), math.Abs(r.DominantHz)
	r.Trajectory, track.Spread = track, r.Spread
	r.Reasons = slices.Insert(r.Reasons, 0, p.trackReason(t, r))
	if t.Spoiled > 0 {
		r.Reasons = append(r.Reasons, fmt.Sprintf("%d of the %d frames are mostly outliers, and were left out.", t.Spoiled, t.Frames()))
	}
	return r, nil
}

func (p Problem) trackReason(t *tracked.Tracker, r *Reconstruction) string {
	switch {
	case t.Timed():
		_, _, wander := t.MeanLine()
		return fmt.Sprintf("The phase and the parameters were followed from frame to frame, and smoothed in time. "+
			"The phase strays from that of one frequency by %.2g cycles, rms.", wander/(2*math.Pi))
	case t.Periodic():
		return "Each frame was given a phase and parameters of its own. The frequency is that of like training runs, and " +
			"means are taken over the phase-averaged cycle."
	case r.DominantHz > 0:
		return "The data look like the time mean of a training run, and not like one of its instants. So the result is that mean. " +
			"The frequency, the forces and the phase-averaged cycle are those of like training runs."
	}
	return "The data were matched with the training runs' mean flows, which do not change in time."
}

// fitCycle fits the mean and the harmonics to all frames at once, over the tracked phases, and with the
// drift of the parameters taken out. The tracker is then corrected by that cycle, and the fit repeated.
// The result's exponentials start at phase zero.
func (p Problem) fitCycle(ctx context.Context, s Settings, o *observations, t *tracked.Tracker) (*Reconstruction, error) {
	prior, err := p.prior()
	if err != nil {
		return nil, err
	}
	mean := t.MeanParameters()
	hz := t.Hz(mean)
	undrifted := func() *observations {
		u := *o
		u.middle, u.elapsed, u.values = 0, make([]float64, t.Frames()), t.Predict(mean)
		u.values.Sub(u.values, t.Predict(nil))
		u.values.Add(u.values, o.values)
		for j := range u.elapsed {
			u.elapsed[j] = t.State(j)[0] / (2 * math.Pi * hz)
		}
		return &u
	}
	f := newFit(newDesign(prior.limited(s), t.Modes), undrifted())
	f.locked = true
	if err := f.converge(ctx, candidate{hz: hz}); err != nil {
		return nil, err
	}

	corrected := t.Data
	corrected.Values = f.modelErrors()
	corrected.Values.Sub(o.values, corrected.Values)
	t.Rebase(t.Through(f.expand(f.shifted(f.z, f.offset)), mean), corrected)
	if err := t.Iterate(ctx, 2, tracked.Unlimited); err != nil {
		return nil, err
	}
	f.observations = undrifted()
	if _, err := f.round(true); err != nil {
		return nil, err
	}
	r, err := f.conclude(0, 0)
	if err != nil {
		return nil, err
	}
	t.Manifold = t.Through(r.Coefficients, mean)
	r.Reasons[0] = fmt.Sprintf("A mean and %d harmonics were fitted over those phases, with the training runs as the prior. "+
		"The noise is about %s of the data, and the model error about %s.", f.harmonics(), say.Percent(r.Noise), say.Percent(r.ModelError))
	return r, nil
}

// modelErrors returns the error at each sensor that repeats from cycle to cycle, frames × sensors.
func (f *fit) modelErrors() *mat.Dense {
	a := f.posterior.allowance
	rest := f.signal(a.record, f.unfitted(f.waves()))
	var errors mat.Dense
	errors.Mul(a.waves, a.modelError(rest.moments))
	return &errors
}

// steadyFlow concludes a track that has no phase.
func (v *survey) steadyFlow(t *tracked.Tracker) *Reconstruction {
	mean := t.MeanParameters()
	r := &Reconstruction{Coefficients: t.Cycle(mean), Misfit: v.misfit()}
	if v.cycles != nil && t.Hz(mean) > 0 { // the time mean of a periodic flow
		r.Coefficients, r.DominantHz = v.cycles.Cycle(mean), t.Hz(mean)
	}
	// As in Harmonic, the usual model error is assumed unless the data rule it out. A larger one shows at held-out sensors.
	r.Noise, r.ModelError = t.Noise()/v.rms, min(usualGap, r.Misfit)
	for i, value := range mean {
		deviations := make([]float64, t.Frames())
		for j := range deviations {
			deviations[j] = t.Knots[j].Deviation[i+1]
		}
		r.Parameters = append(r.Parameters, Estimate{value, floats.Min(deviations)})
	}
	return r
}
