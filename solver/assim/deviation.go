package assim

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"rodas/linalg"
	"rodas/solver/assim/internal/numeric"
	"rodas/solver/pod"
)

// ErrorBars is a model error, as relative standard deviations.
//
// Each value of the field is in doubt by Fluctuating times its fluctuation, and by Uniform times the
// field's rms. That fluctuation is the geometric mean of the value's own and of the whole field's, since
// errors are carried downstream of where they arise.
type ErrorBars struct {
	Fluctuating, Uniform float64
	Drag                 float64 // of the mean drag
}

// Deviation returns a function that gives the standard deviation of each value of the
// field at any time, for noise and model error together. It is nil if r has no spread.
func (r *Reconstruction) Deviation(basis *pod.Basis) func(t float64) []float64 {
	if r.SpreadAt(r.Start) == nil {
		return nil
	}
	_, n := r.Dims()
	_, size := basis.Modes.Dims()
	modes := basis.Modes.Slice(0, n, 0, size)
	model := r.modelVariance(modes)
	return func(t float64) []float64 {
		var fields mat.Dense
		fields.Mul(r.SpreadAt(t), modes)
		deviation := numeric.SumSquares(&fields, 1)
		for i := range deviation {
			deviation[i] = math.Sqrt(deviation[i] + model[i])
		}
		return deviation
	}
}

// fluctuations returns the mean coordinates, and rows whose squares add up to the variance about them.
func (r *Reconstruction) fluctuations() (mean []float64, rows *mat.Dense) {
	if cycle := r.Cycle(); cycle != nil {
		r = cycle
	}
	var instants [][]float64
	for _, t := range r.Instants(16) {
		instants = append(instants, r.At(t))
	}
	return numeric.Centred(instants)
}

func (r *Reconstruction) modelVariance(modes mat.Matrix) []float64 {
	mean, swings := r.fluctuations()
	_, triangle, err := linalg.QR(swings) // the same squares, from no more rows than modes
	if err != nil {
		triangle = swings
	}
	var fields mat.Dense
	fields.Mul(triangle, modes)
	variance := numeric.SumSquares(&fields, r.ErrorBars.Fluctuating*r.ErrorBars.Fluctuating)
	typical := stat.Mean(variance, nil)
	for i, own := range variance {
		variance[i] = math.Sqrt(own * typical)
	}
	var field mat.VecDense
	field.MulVec(modes.T(), mat.NewVecDense(len(mean), mean))
	meanSquare := mat.Dot(&field, &field) / float64(len(variance))
	floats.AddConst(r.ErrorBars.Uniform*r.ErrorBars.Uniform*meanSquare, variance)
	return variance
}
