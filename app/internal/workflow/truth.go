package workflow

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"rodas/app/internal/flows"
	"rodas/app/internal/synthetic"
	"rodas/io/project/record"
	"rodas/solver/flow"
)

// Truth returns the flow that synthetic measurements were made of.
func (p *Project) Truth(measurement Item) (flows.Flow, error) {
	item, err := p.Source(measurement, record.Runs)
	if err != nil {
		return nil, err
	}
	run, err := p.runFlow(item)
	if err != nil {
		return nil, err
	}
	return newSampledFlow(run, samplingOf(measurement)), nil
}

// sampledFlow is a run as a Sampling meets it: with a drifting inflow, and in the measurement's own
// times. Those of untimed frames are their labels, and a time between two stands for the nearer.
type sampledFlow struct {
	run      *flows.Run
	sampling Sampling
	drift    synthetic.Drift
}

func newSampledFlow(run *flows.Run, s Sampling) *sampledFlow {
	return &sampledFlow{run, s, synthetic.NewDrift(s.Drift, run.Period(), s.Seed)}
}

// at returns the run's own time τ, and the drift, at a time of the measurement.
func (f *sampledFlow) at(t float64) (float64, synthetic.State) {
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
	elapsed := (end - start) * synthetic.Snapshot(label, f.sampling.Seed)
	return start + elapsed, f.drift.At(elapsed) // the instant is random, so the lead does not matter
}

// times returns those of the frames. They stop where a run that does not repeat ends.
func (f *sampledFlow) times(most int) (times []float64) {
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

func (f *sampledFlow) Span() (start, end float64) {
	if f.sampling.Untimed {
		return 0, max(f.sampling.frames()-1, 0)
	}
	return f.run.Span()
}

func (f *sampledFlow) Hz() float64                 { return f.run.Hz() }
func (f *sampledFlow) Period() float64             { return f.run.Period() }
func (f *sampledFlow) Parameters() flow.Parameters { return f.run.Parameters() }
func (f *sampledFlow) Deviation(float64) []float64 { return nil }

func (f *sampledFlow) Velocity(t float64) []float64 {
	tau, drift := f.at(t)
	velocity := f.run.Velocity(tau)
	floats.Scale(drift.Gain, velocity)
	return velocity
}

// Rate is g² ∂u₀/∂τ + g′ u₀.
func (f *sampledFlow) Rate(t float64) []float64 {
	tau, drift := f.at(t)
	rate := f.run.Rate(tau)
	floats.Scale(drift.Gain*drift.Gain, rate)
	floats.AddScaled(rate, drift.Slope, f.run.Velocity(tau))
	return rate
}

func (f *sampledFlow) Pressure(t float64) []float64 {
	tau, drift := f.at(t)
	pressure := f.run.Pressure(tau)
	floats.Scale(drift.Gain*drift.Gain, pressure)
	return pressure
}

// drag returns the solver's own drag, which the run must have.
func (f *sampledFlow) drag(t float64) (drag float64) {
	tau, drift := f.at(t)
	frames, weights := f.run.Run.Stencil(tau)
	for k, frame := range frames {
		drag += weights[k] * f.run.Run.Drag[frame]
	}
	return drift.Gain * drift.Gain * drag
}

// meanDrag returns the run's mean drag, at the mean dynamic pressure of some times.
func (f *sampledFlow) meanDrag(times []float64) float64 {
	squares := make([]float64, len(times))
	for i, t := range times {
		_, drift := f.at(t)
		squares[i] = drift.Gain * drift.Gain
	}
	return stat.Mean(squares, nil) * stat.Mean(f.run.Run.Drag, nil)
}

// Untimed reports whether the times only label frames.
func (f *sampledFlow) Untimed() bool { return f.sampling.Untimed }
