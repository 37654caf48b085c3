package flows

import (
	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim"
	"rodas/solver/flow"
)

// Instant is a flow that is known at one time, and is the same whatever time it is asked for.
type Instant struct {
	setting        Setting
	time           float64
	parameters     flow.Parameters
	velocity, rate []float64
}

// Instant expands a live estimate in its basis.
func (s Setting) Instant(basis Basis, t float64, at assim.Instant) *Instant {
	modes, size := len(at.Coordinates), 2*len(s.Mesh.Nodes)
	coordinates := mat.NewDense(2, modes, nil)
	coordinates.SetRow(0, at.Coordinates)
	coordinates.SetRow(1, at.Rate)
	var fields mat.Dense
	fields.Mul(coordinates, basis.Modes.Slice(0, modes, 0, size))
	return &Instant{s, t, s.runAt(basis, at.Parameters), fields.RawRowView(0), fields.RawRowView(1)}
}

// Span implements Flow.
func (f *Instant) Span() (start, end float64) { return f.time, f.time }

// Hz implements Flow.
func (f *Instant) Hz() float64 { return 0 }

// Period returns a time that is typical of the flow.
func (f *Instant) Period() float64 {
	return flow.UsualPeriod * f.setting.Case.Reference.Length / f.parameters.Speed
}

// Parameters returns the estimated ones.
func (f *Instant) Parameters() flow.Parameters { return f.parameters }

// Velocity returns the field, which the caller must not change.
func (f *Instant) Velocity(float64) []float64 { return f.velocity }

// Rate returns ∂u/∂t, which the caller must not change.
func (f *Instant) Rate(float64) []float64 { return f.rate }

// Pressure returns nil if the domain allows none.
func (f *Instant) Pressure(float64) []float64 {
	b, err := f.setting.Barometer()
	if err != nil {
		return nil
	}
	return b.Pressure(f.parameters.Fluid, f.velocity, f.rate)
}

// Deviation returns nil: a live estimate has not been scored.
func (f *Instant) Deviation(float64) []float64 { return nil }
