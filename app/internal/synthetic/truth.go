package synthetic

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"rodas/app/internal/flows"
	"rodas/solver/flow"
)

// Truth is a run as a Sampling meets it: with a drifting inflow, and in the measurement's own
// times. Those of untimed frames are their labels, and a time between two stands for the nearer.
type Truth struct {
	run      *flows.Run
	sampling Sampling
	drift    Drift
}

// NewTruth returns the flow behind the measurements that a sampling takes of a run.
func NewTruth(run *flows.Run, s Sampling) *Truth {
	return &Truth{run, s, NewDrift(s.Drift, run.Period(), s.Seed)}
}

// at returns the run's own time τ, and the drift, at a time of the measurement.
func (f *Truth) at(t float64) (float64, State) {
	const watched = 1000 // cycles, over which snapshots meet all of the drift
	start, end := f.run.Span()
	if !f.sampling.Untimed {
		drift := f.drift.At(t - start)
		return t + drift.Lead, drift
	}
	if f.run.Repeats() {
		end = start + watched*f.run.Period()
	}
	first, last := f.Span()
	label := int(math.Round(min(max(t, first), last)))
	elapsed := (end - start) * Snapshot(label, f.sampling.Seed)
	return start + elapsed, f.drift.At(elapsed) // the instant is random, so the lead does not matter
}

// times returns those of the frames. They stop where a run that does not repeat ends.
func (f *Truth) times(most int) (times []float64) {
	start, end := f.run.Span()
	for j := range most {
		t := float64(j)
		if !f.sampling.Untimed {
			t = start + f.sampling.elapsed(j, f.Period())
		}
		if tau, _ := f.at(t); !f.run.Repeats() && tau > end+1e-9*f.Period() {
			break
		}
		times = append(times, t)
	}
	return times
}

// Span implements flows.Flow.
func (f *Truth) Span() (start, end float64) {
	if f.sampling.Untimed {
		return 0, max(f.sampling.frames()-1, 0)
	}
	return f.run.Span()
}

// Hz is the run's.
func (f *Truth) Hz() float64 { return f.run.Hz() }

// Period is the run's.
func (f *Truth) Period() float64 { return f.run.Period() }

// Parameters are the run's.
func (f *Truth) Parameters() flow.Parameters { return f.run.Parameters() }

// Deviation returns nil: the truth is exact.
func (f *Truth) Deviation(float64) []float64 { return nil }

// Velocity is g u₀.
func (f *Truth) Velocity(t float64) []float64 {
	tau, drift := f.at(t)
	velocity := f.run.Velocity(tau)
	floats.Scale(drift.Gain, velocity)
	return velocity
}

// Rate is g² ∂u₀/∂τ + g′ u₀.
func (f *Truth) Rate(t float64) []float64 {
	tau, drift := f.at(t)
	rate := f.run.Rate(tau)
	floats.Scale(drift.Gain*drift.Gain, rate)
	floats.AddScaled(rate, drift.Slope, f.run.Velocity(tau))
	return rate
}

// Pressure is g² p₀.
func (f *Truth) Pressure(t float64) []float64 {
	tau, drift := f.at(t)
	pressure := f.run.Pressure(tau)
	floats.Scale(drift.Gain*drift.Gain, pressure)
	return pressure
}

// Drag returns the solver's own drag, which the run must have.
func (f *Truth) Drag(t float64) (drag float64) {
	tau, drift := f.at(t)
	frames, weights := f.run.Run.Stencil(tau)
	for k, frame := range frames {
		drag += weights[k] * f.run.Run.Drag[frame]
	}
	return drift.Gain * drift.Gain * drag
}

// MeanDrag returns the run's mean drag, at the mean dynamic pressure of some times.
func (f *Truth) MeanDrag(times []float64) float64 {
	squares := make([]float64, len(times))
	for i, t := range times {
		_, drift := f.at(t)
		squares[i] = drift.Gain * drift.Gain
	}
	return stat.Mean(squares, nil) * stat.Mean(f.run.Run.Drag, nil)
}

// Untimed reports whether the times only label frames.
func (f *Truth) Untimed() bool { return f.sampling.Untimed }
