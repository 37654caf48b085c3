package tracked

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// The smoother must give what Gaussian-process regression gives with Matérn's covariance function.
func TestSmootherIsGaussianProcessRegression(t *testing.T) {
	const n, deviation, timeScale = 25, 0.7, 1.3
	random := rand.New(rand.NewPCG(1, 2))
	var s series
	for time := 0.0; len(s.times) < n; time += 0.05 + random.Float64() {
		s.times, s.values = append(s.times, time), append(s.values, random.NormFloat64())
		s.precisions = append(s.precisions, 1+20*random.Float64())
	}
	s.precisions[7] = 0
	prior, total := mat.NewSymDense(n, nil), mat.NewSymDense(n, nil)
	for i := range n {
		for j := range n {
			r := math.Sqrt(3) * math.Abs(s.times[i]-s.times[j]) / timeScale
			prior.SetSym(i, j, deviation*deviation*(1+r)*math.Exp(-r))
		}
	}
	total.CopySym(prior)
	for i := range n {
		total.SetSym(i, i, total.At(i, i)+1/max(s.precisions[i], 1e-13))
	}
	var factor mat.Cholesky
	var gain, posterior mat.Dense
	if !factor.Factorize(total) || factor.SolveTo(&gain, prior) != nil {
		t.Fatal("the reference is singular")
	}
	var mean mat.VecDense
	mean.MulVec(gain.T(), mat.NewVecDense(n, s.values))
	posterior.Mul(prior, &gain)
	posterior.Sub(prior, &posterior)
	for i, e := range matern(deviation, timeScale).smooth(s, 0) {
		if !(math.Abs(e.x-mean.AtVec(i)) <= 1e-9 && math.Abs(e.xx-posterior.At(i, i)) <= 1e-9) {
			t.Errorf("at %g: got %g ± %g, want %g ± %g",
				s.times[i], e.x, math.Sqrt(e.xx), mean.AtVec(i), math.Sqrt(posterior.At(i, i)))
		}
	}
}

func TestManifoldReproducesAPolynomialFamily(t *testing.T) {
	shape := func(a, b float64) complex128 { return complex(1+a*b-a*a*a, 2*b*b) }
	random := rand.New(rand.NewPCG(3, 4))
	var runs []Run
	for range 40 {
		a, b := 1+random.Float64(), random.Float64()
		runs = append(runs,
			Run{[]float64{a, 7, b}, 2 + a, mat.NewCDense(2, 1, []complex128{complex(a, 0), shape(a, b)})})
	}
	m, err := NewManifold(runs, 1, 1)
	if err != nil {
		t.Fatal(err)
	}
	const phase, a, b = 0.8, 1.4, 0.3
	sin, cos := math.Sincos(phase)
	re, im := real(shape(a, b)), imag(shape(a, b))
	exact := map[int]float64{
		Itself: a + re*cos - im*sin, 0: -re*sin - im*cos, 1: 1 + (b-3*a*a)*cos, 2: 0, 3: a*cos - 4*b*sin,
	}
	for by, want := range exact {
		if got := m.At(State{phase, a, 7, b}, by)[0]; !(math.Abs(got-want) <= 1e-9) {
			t.Errorf("by %d: got %g, want %g", by, got, want)
		}
	}
	if hz := m.Hz([]float64{a, 7, b}); !(math.Abs(hz-2-a) <= 1e-9) {
		t.Errorf("the frequency is %g", hz)
	}
}
