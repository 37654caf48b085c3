// Package flows evaluates runs and reconstructions at any instant, with their pressure, forces and errors.
package flows

import (
	"gonum.org/v1/gonum/floats"

	"rodas/io/casefile"
	"rodas/solver/flow"
	"rodas/solver/forces"
	"rodas/solver/mesh"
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

// Setting is what the flows of one project share.
type Setting struct {
	Case *casefile.Case
	Mesh *mesh.Mesh
	// Barometer returns that of the case and the mesh, which is costly to make.
	Barometer func() (*forces.Barometer, error)
}

// Run is a run as a Flow.
type Run struct {
	Run     *flow.Run
	setting Setting
}

// NewRun returns a run of a case, on its mesh.
func NewRun(s Setting, run *flow.Run) *Run { return &Run{run, s} }

// Repeats reports whether the run is known at all times, not only within its span.
func (r *Run) Repeats() bool { return r.Run.Regime == flow.Periodic || r.Run.Regime == flow.Steady }

// Span returns the times that the record covers.
func (r *Run) Span() (start, end float64) {
	times := r.Run.Times
	if r.Run.Regime == flow.Periodic {
		return times[0], times[0] + r.Run.Period*float64(r.Run.Cycles)
	}
	return times[0], times[len(times)-1]
}

// Hz returns the frequency of a run that has a period.
func (r *Run) Hz() float64 {
	if r.Run.Period > 0 {
		return 1 / r.Run.Period
	}
	return 0
}

// Period returns the period or, failing that, the time of shedding at St = 0.25.
func (r *Run) Period() float64 {
	if r.Run.Period > 0 {
		return r.Run.Period
	}
	return flow.UsualPeriod * r.setting.Case.Reference.Length / r.Run.Speed
}

// Velocity returns the velocity field at time t.
func (r *Run) Velocity(t float64) []float64 {
	field := make([]float64, 2*len(r.setting.Mesh.Nodes))
	r.Run.VelocityAt(field, t)
	return field
}

// Parameters returns those that the run was made with.
func (r *Run) Parameters() flow.Parameters { return r.Run.Parameters }

// Rate differentiates the interpolation in time.
func (r *Run) Rate(t float64) []float64 {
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
func (r *Run) Pressure(t float64) []float64 {
	if r.Run.Pressure == nil {
		return nil
	}
	field := make([]float64, len(r.setting.Mesh.Nodes))
	r.Run.PressureAt(field, t)
	return field
}

// Deviation returns nil: a run is taken as it is.
func (r *Run) Deviation(float64) []float64 { return nil }
