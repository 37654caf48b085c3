package assim

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rodas/solver/assim/internal/harmonic"
	"rodas/solver/assim/internal/readings"
	"rodas/solver/assim/internal/tracked"
	"rodas/solver/internal/fourier"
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
	seen, err := p.observations()
	if err != nil {
		return nil, err
	}
	v, err := p.survey(ctx, s, seen)
	if err != nil {
		return nil, err
	}
	return p.track(ctx, s, v)
}

// track goes on from a survey, which it leaves as it is.
func (p Problem) track(ctx context.Context, s Settings, v *survey) (r *Reconstruction, err error) {
	t := v.tracker.Clone()
	if v.clock.Explains {
		t.UseTimes(p.Times, v.clock.TimeFactor)
		if err := t.Iterate(ctx, 3, tracked.BelowShedding); err != nil {
			return nil, err
		}
	}
	if t.Periodic() {
		r, err = p.fitCycle(ctx, s, v.Readings, t)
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
	r.Coefficients = fourier.Advanced(r.Coefficients, track.Origin)
	for i, sample := range r.Spread {
		r.Spread[i] = fourier.Advanced(sample, track.Origin)
	}
	rank, _ := r.Dims()
	r.Exponents = fourier.Exponents(r.DominantHz, rank-1)
	r.DominantHz = math.Abs(r.DominantHz)
	r.Trajectory, track.Spread = track, r.Spread
	r.sizeErrorBars(r.ModelError, 0)
	r.Reasons = slices.Insert(r.Reasons, 0, p.trackReason(t, r))
	if t.Spoiled > 0 {
		reason := fmt.Sprintf("%d of the %d frames are mostly outliers, and were left out.", t.Spoiled, t.Frames())
		r.Reasons = append(r.Reasons, reason)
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
		return "Each frame was given a phase and parameters of its own. The frequency is that of like training runs, " +
			"and means are taken over the phase-averaged cycle."
	case r.DominantHz > 0:
		return "The data look like the time mean of a training run, and not like one of its instants. " +
			"So the result is that mean. The frequency, the forces and the phase-averaged cycle are those of like " +
			"training runs."
	}
	return "The data were matched with the training runs' mean flows, which do not change in time."
}

// leastToCorrect is the number of frames that can tell an error of the runs from noise. Fewer only size the errors.
const leastToCorrect = 4

// fitCycle fits the mean and the harmonics to all frames at once, over the tracked phases, and with the
// drift of the parameters taken out. The tracker is then corrected by that cycle, and the fit repeated.
// The result's exponentials start at phase zero.
func (p Problem) fitCycle(
	ctx context.Context, s Settings, data *readings.Readings, t *tracked.Tracker,
) (*Reconstruction, error) {
	prior, err := p.prior(s)
	if err != nil {
		return nil, err
	}
	mean := t.MeanParameters()
	undrifted := func() harmonic.Phased {
		values := t.Predict(mean)
		values.Sub(values, t.Predict(nil))
		values.Add(values, data.Values)
		return harmonic.Phased{Values: values, Phases: t.Phases()}
	}
	fit, err := harmonic.FitAtPhases(ctx, prior, t.Modes, data, undrifted())
	if err != nil {
		return nil, err
	}
	if t.Frames() < leastToCorrect {
		cycle, err := fit.Conclude(0)
		if err != nil {
			return nil, err
		}
		cycle.Harmonics, cycle.Parameters = t.Cycle(mean), mean
		return fromCycle(cycle, t.Hz(mean), "were taken as they are"), nil
	}

	corrected := t.Data
	corrected.Values = fit.ModelErrors()
	corrected.Values.Sub(data.Values, corrected.Values)
	t.Rebase(t.Through(fit.Cycle(), mean), corrected)
	if err := t.Iterate(ctx, 2, tracked.Unlimited); err != nil {
		return nil, err
	}
	if err := fit.Refit(undrifted()); err != nil {
		return nil, err
	}
	cycle, err := fit.Conclude(0)
	if err != nil {
		return nil, err
	}
	t.Manifold = t.Through(cycle.Harmonics, mean)
	return fromCycle(cycle, t.Hz(mean), "were fitted over those phases"), nil
}

// steadyFlow concludes a track that has no phase.
func (v *survey) steadyFlow(t *tracked.Tracker) *Reconstruction {
	mean := t.MeanParameters()
	r := &Reconstruction{Coefficients: t.Cycle(mean), Misfit: v.misfit()}
	if v.cycles != nil && t.Hz(mean) > 0 { // the time mean of a periodic flow
		r.Coefficients, r.DominantHz = v.cycles.Cycle(mean), t.Hz(mean)
	}
	// As in Harmonic, the usual model error is assumed unless the data rule it out.
	// A larger one shows at held-out sensors.
	r.Noise, r.ModelError = t.Noise()/v.RMS, min(harmonic.UsualModelError, r.Misfit)
	for i, value := range mean {
		deviations := make([]float64, t.Frames())
		for j := range deviations {
			deviations[j] = t.Knots[j].Deviation[i+1]
		}
		r.Parameters = append(r.Parameters, Estimate{value, floats.Min(deviations)})
	}
	return r
}
