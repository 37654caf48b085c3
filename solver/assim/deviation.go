package assim

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"rodas/linalg"
	"rodas/solver/assim/internal/numeric"
	"rodas/solver/pod"
)

// ErrorBars is a model error, as relative standard deviations.
//
// Each value of the field has a standard deviation of Fluctuating times its fluctuation, and one of Uniform times the
// field's rms. That fluctuation is the geometric mean of the value's own and of the whole field's, since
// errors are carried downstream of where they arise.
type ErrorBars struct {
	Fluctuating, Uniform float64
	Drag                 float64 // of the mean drag
}

// Deviation returns a function that gives the standard deviation of each value of the
// field at any time, for noise and model error together. It is nil if r has no spread.
func (r *Reconstruction) Deviation(basis *pod.Basis) func(t float64) []float64 {
	if of := r.Deviations(basis); of != nil {
		return of(nil)
	}
	return nil
}

// Deviations is [Reconstruction.Deviation] for chosen entries of the field or, for nil, all.
// A few cost little at any time.
func (r *Reconstruction) Deviations(basis *pod.Basis) func(entries []int) func(t float64) []float64 {
	if r.SpreadAt(r.Start) == nil {
		return nil
	}
	_, n := r.Dims()
	_, size := basis.Modes.Dims()
	all := basis.Modes.Slice(0, n, 0, size).(*mat.Dense)
	modelVariance := r.modelVariance(all)
	spread := sync.OnceValue(r.stackedSpread)
	return func(entries []int) func(float64) []float64 {
		modes, model := all, modelVariance
		if entries != nil {
			modes = mat.NewDense(n, len(entries), nil)
			model = make([]float64, len(entries))
			for i := range n {
				gather(modes.RawRowView(i), all.RawRowView(i), entries)
			}
			gather(model, modelVariance, entries)
		}
		variance := r.variance(modes, spread)
		return func(t float64) []float64 {
			deviation := variance(t)
			for i := range deviation {
				deviation[i] = math.Sqrt(deviation[i] + model[i])
			}
			return deviation
		}
	}
}

func gather(dst, values []float64, entries []int) {
	for k, entry := range entries {
		dst[k] = values[entry]
	}
}

// variance returns the posterior's, of the coordinates times a matrix. A narrow one is applied once, not at each time.
func (r *Reconstruction) variance(modes *mat.Dense, spread func() stack) func(t float64) []float64 {
	times := func(rows mat.Matrix) *mat.Dense {
		var product mat.Dense
		product.Mul(rows, modes)
		return &product
	}
	spreadAt := func(t float64) *mat.Dense { return times(r.SpreadAt(t)) }
	n, entries := modes.Dims()
	switch whole := r.trajectory().(type) {
	case *Series:
		errors := numeric.SumSquares(times(whole.Errors), 1)
		swings := numeric.SumSquares(times(whole.Swings), 1)
		shares := whole.shares()
		return func(t float64) []float64 {
			ofErrors, ofSwings := shares(t)
			variance := floats.ScaleTo(make([]float64, entries), ofErrors, errors)
			floats.AddScaled(variance, ofSwings, swings)
			return variance
		}
	case *Track:
		if part := *whole; entries < n {
			part.Shapes, part.Spread = times(whole.Shapes), spread().times(modes)
			spreadAt = part.SpreadAt
		}
	case exponentials:
		if part := whole; entries < n {
			part.spread = spread().times(modes)
			part.coefficients = part.spread[0] // for its size
			spreadAt = part.SpreadAt
		}
	}
	return func(t float64) []float64 { return numeric.SumSquares(spreadAt(t), 1) }
}

// stack holds complex matrices of one size as real rows: for each of their rows, its real and then its imaginary part.
type stack struct {
	parts    *mat.Dense // nil if there are none
	rowsEach int
}

// stackedSpread returns the drawn errors of the trajectory's harmonics or exponentials.
func (r *Reconstruction) stackedSpread() stack {
	samples := r.Spread
	if track, ok := r.Trajectory.(*Track); ok {
		samples = track.Spread
	}
	if len(samples) == 0 {
		return stack{}
	}
	rows, n := samples[0].Dims()
	parts := mat.NewDense(2*rows*len(samples), n, nil)
	for i, sample := range samples {
		for k := range rows {
			first := 2 * (i*rows + k)
			cmplxs.Real(parts.RawRowView(first), numeric.ComplexRow(sample, k))
			cmplxs.Imag(parts.RawRowView(first+1), numeric.ComplexRow(sample, k))
		}
	}
	return stack{parts, rows}
}

// times multiplies each matrix by a real one, on the right.
func (s stack) times(right *mat.Dense) (products []*mat.CDense) {
	if s.parts == nil {
		return nil
	}
	var parts mat.Dense
	parts.Mul(s.parts, right)
	rows, columns := parts.Dims()
	for first := 0; first < rows; first += 2 * s.rowsEach {
		product := mat.NewCDense(s.rowsEach, columns, nil)
		for k := range s.rowsEach {
			cmplxs.Complex(numeric.ComplexRow(product, k), parts.RawRowView(first+2*k), parts.RawRowView(first+2*k+1))
		}
		products = append(products, product)
	}
	return products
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
