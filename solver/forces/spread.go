package forces

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"rodas/solver/flow"
)

// Instant is a flow at one time, with errors of it. They are rows whose squares add up to its variance,
// and row i means the same error at every instant.
type Instant struct {
	Velocity, Rate             []float64
	VelocityErrors, RateErrors *mat.Dense
}

// DragDeviation returns the standard deviations of the mean drag over some instants, and of the drag at one of them.
// It adds up the drag's response to each error of the flow, and to each of some fluids that are one deviation off.
func (g *Gauge) DragDeviation(
	fluid flow.Fluid, offFluids []flow.Fluid, instants []Instant,
) (ofMean, ofInstant float64) {
	errors, size := instants[0].VelocityErrors.Dims()
	changes := mat.NewDense(errors+len(offFluids), len(instants), nil)
	velocity, rate := make([]float64, size), make([]float64, size)
	for j, instant := range instants {
		base, _ := g.Force(fluid, instant.Velocity, instant.Rate)
		for i := range errors {
			floats.AddTo(velocity, instant.Velocity, instant.VelocityErrors.RawRowView(i))
			floats.AddTo(rate, instant.Rate, instant.RateErrors.RawRowView(i))
			drag, _ := g.Force(fluid, velocity, rate)
			changes.Set(i, j, drag-base)
		}
		for i, off := range offFluids {
			drag, _ := g.Force(off, instant.Velocity, instant.Rate)
			changes.Set(errors+i, j, drag-base)
		}
	}
	for i := range errors + len(offFluids) {
		ofMean = math.Hypot(ofMean, stat.Mean(changes.RawRowView(i), nil))
	}
	return ofMean, mat.Norm(changes, 2) / math.Sqrt(float64(len(instants)))
}
