package workflow

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"rodas/io/project/record"
	"rodas/solver/flow"
)

// Flow is a run or a reconstruction: a flow on the project's mesh, at any time.
// It is safe for concurrent use.
type Flow interface {
	// Span returns the times that the data cover.
	Span() (start, end float64)
	// Hz returns the dominant frequency, or zero if there is none.
	Hz() float64
	// Period returns the length of a cycle, or a time typical of a flow that has none.
	Period() float64
	// Parameters returns the fluid and the inflow speed, known or estimated.
	Parameters() flow.Parameters
	Velocity(t float64) []float64
	// Rate returns ∂u/∂t.
	Rate(t float64) []float64
	// Pressure returns nil if the pressure is not known.
	Pressure(t float64) []float64
	// Deviation returns the standard deviation of the velocity, or nil if that is not known.
	Deviation(t float64) []float64
}

// FlowKinds are the kinds of item that are flows.
var FlowKinds = []string{record.Reconstructions, record.Runs}

// Flow loads a run or a reconstruction.
func (p *Project) Flow(item Item) (Flow, error) {
	if item.Kind == record.Runs {
		return p.runFlow(item)
	}
	return p.Reconstruction(item)
}

// flowOrCycle loads a flow or, if asked to, its phase-averaged cycle.
func (p *Project) flowOrCycle(item Item, cycle bool) (Flow, error) {
	f, err := p.Flow(item)
	if err != nil || !cycle {
		return f, err
	}
	return PhaseAveraged(f)
}

// RunFlow is a run as a Flow.
type RunFlow struct {
	Run     *flow.Run
	setting setting
}

func (p *Project) runFlow(item Item) (*RunFlow, error) {
	s, err := p.setting()
	if err != nil {
		return nil, err
	}
	run, err := p.run(item)
	return &RunFlow{run, s}, err
}

// Repeats reports whether the run is known at all times, not only within its span.
func (r *RunFlow) Repeats() bool { return r.Run.Regime == flow.Periodic || r.Run.Regime == flow.Steady }

// Span returns the times that the record covers.
func (r *RunFlow) Span() (start, end float64) {
	times := r.Run.Times
	if r.Run.Regime == flow.Periodic {
		return times[0], times[0] + r.Run.Period*float64(r.Run.Cycles)
	}
	return times[0], times[len(times)-1]
}

// Hz returns the frequency of a run that has a period.
func (r *RunFlow) Hz() float64 {
	if r.Run.Period > 0 {
		return 1 / r.Run.Period
	}
	return 0
}

// Period returns the period or, failing that, the time of shedding at St = 0.25.
func (r *RunFlow) Period() float64 {
	if r.Run.Period > 0 {
		return r.Run.Period
	}
	return 4 * r.setting.Reference.Length / r.Run.Speed
}

// Velocity returns the velocity field at time t.
func (r *RunFlow) Velocity(t float64) []float64 {
	field := make([]float64, 2*len(r.setting.Nodes))
	r.Run.VelocityAt(field, t)
	return field
}

// Parameters returns those that the run was made with.
func (r *RunFlow) Parameters() flow.Parameters { return r.Run.Parameters }

// Rate differentiates the interpolation in time.
func (r *RunFlow) Rate(t float64) []float64 {
	from, to := t-1e-4*r.Period(), t+1e-4*r.Period()
	if start, end := r.Span(); !r.Repeats() && end > start {
		t = min(max(t, start), end)
		from, to = max(t-1e-4*r.Period(), start), min(t+1e-4*r.Period(), end)
	}
	rate := r.Velocity(to)
	floats.Sub(rate, r.Velocity(from))
	floats.Scale(1/(to-from), rate)
	return rate
}

// Pressure returns the pressure field at time t.
func (r *RunFlow) Pressure(t float64) []float64 {
	if r.Run.Pressure == nil {
		return nil
	}
	field := make([]float64, len(r.setting.Nodes))
	r.Run.PressureAt(field, t)
	return field
}

// Deviation returns nil: a run is taken as it is.
func (r *RunFlow) Deviation(float64) []float64 { return nil }

// Errors are the paper's E: the Euclidean norm over nodal velocities, relative, and averaged over instants.
type Errors struct {
	AtSamples      float64 `json:"error_at_samples" h5:"error_at_samples"`
	BetweenSamples float64 `json:"error_between_samples" h5:"error_between_samples"`
}

// between returns instants spread through a record by the golden ratio, which is
// unrelated to any sampling.
func between(start, end float64) []float64 {
	times := make([]float64, 100)
	for i := range times {
		_, share := math.Modf(float64(i+1) * math.Phi)
		times[i] = start + share*(end-start)
	}
	return times
}

// compare scores a flow against the truth, at the measurements' times and between them.
// There is nothing between untimed frames, so both errors are then the same.
func compare(estimate, truth Flow, samples []float64) Errors {
	mean := func(times []float64) (sum float64) {
		for _, t := range times {
			sum += RelativeError(estimate.Velocity(t), truth.Velocity(t))
		}
		return sum / float64(len(times))
	}
	atSamples := mean(samples)
	if f, ok := truth.(*sampledFlow); ok && f.sampling.Untimed {
		return Errors{atSamples, atSamples}
	}
	return Errors{atSamples, mean(between(samples[0], samples[len(samples)-1]))}
}

// RelativeError returns ‖got − want‖/‖want‖.
func RelativeError(got, want []float64) float64 {
	difference := floats.SubTo(make([]float64, len(got)), got, want)
	return math.Sqrt(floats.Dot(difference, difference) / floats.Dot(want, want))
}
