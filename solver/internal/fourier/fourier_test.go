package fourier

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func TestTermsAndHarmonicsDescribeOneSeries(t *testing.T) {
	coefficients := []float64{0.5, 1, -2, 0.3, 0.7}
	exact := func(phase float64) float64 {
		return 0.5 + math.Cos(phase) + 2*math.Sin(phase) + 0.3*math.Cos(2*phase) - 0.7*math.Sin(2*phase)
	}
	const phase, advance, h = 0.9, 2.1, 1e-6
	terms, slopes := make([]float64, 5), make([]float64, 5)
	Terms(terms, phase)
	Slopes(slopes, phase)
	advanced := Advanced(Harmonics(mat.NewDense(5, 1, coefficients)), advance).RawCMatrix().Data
	cmplxs.Mul(advanced, Phasors(phase, 3))
	for what, pair := range map[string][2]float64{
		"the value":    {floats.Dot(terms, coefficients), exact(phase)},
		"the slope":    {floats.Dot(slopes, coefficients), (exact(phase+h) - exact(phase-h)) / (2 * h)},
		"the advance":  {real(cmplxs.Sum(advanced)), exact(phase + advance)},
		"the matrix":   {floats.Dot(Matrix([]float64{3}, 1, 0.1, 2).RawRowView(0), coefficients), exact(0.4 * math.Pi)},
		"the exponent": {real(cmplx.Exp(Exponents(0.25, 2)[2])), -1},
	} {
		if !(math.Abs(pair[0]-pair[1]) <= 1e-8) {
			t.Errorf("%s is %g, not %g", what, pair[0], pair[1])
		}
	}
}
