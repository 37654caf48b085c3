package assim

import (
	"math"
	"math/cmplx"
	"slices"

	"rodas/solver/assim/internal/numeric"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Trajectory is a flow's course through the POD coordinates. It is defined, and bounded, at all times.
type Trajectory interface {
	At(t float64) []float64
	// RateAt returns the time derivative of the flow at that instant.
	RateAt(t float64) []float64
	// SpreadAt returns errors of At, as rows whose squares add up to the posterior variance,
	// or nil if they are not known. Row i means the same error at all times.
	SpreadAt(t float64) *mat.Dense
}

// exponentials is the Trajectory Re Σₖ aₖ exp(ωₖ (t − start)).
//
// Outside the record no term grows beyond its largest size inside. Large terms that cancel
// inside may stop doing so, and so the sum is also held to the largest fluctuation inside.
type exponentials struct {
	coefficients *mat.CDense
	exponents    []complex128
	spread       []*mat.CDense
	start, end   float64
}

// weights returns each exponential at a time, or its derivative.
func (e exponentials) weights(t float64, derivative bool) []complex128 {
	weights := make([]complex128, len(e.exponents))
	for k, omega := range e.exponents {
		growth := real(omega) * (t - e.start)
		if most := max(real(omega)*(e.end-e.start), 0); growth > most && e.end > e.start {
			growth, omega = most, complex(0, imag(omega))
		}
		weights[k] = cmplx.Rect(math.Exp(growth), imag(omega)*(t-e.start))
		if derivative {
			weights[k] *= omega
		}
	}
	return weights
}

// combine returns Re Σₖ weights[k] rows[k].
func combine(weights []complex128, rows *mat.CDense) []float64 {
	_, n := rows.Dims()
	c := make([]float64, n)
	for k, weight := range weights {
		for i, a := range numeric.ComplexRow(rows, k) {
			c[i] += real(weight * a)
		}
	}
	return c
}

// sum returns the exponentials' sum, without the limiter.
func (e exponentials) sum(t float64) []float64 { return combine(e.weights(t, false), e.coefficients) }

func (e exponentials) At(t float64) []float64 {
	c := e.sum(t)
	if mean, factor := e.limiter(t); factor < 1 {
		floats.Scale(factor, c)
		floats.AddScaled(c, 1-factor, mean)
	}
	return c
}

func (e exponentials) RateAt(t float64) []float64 {
	rate := combine(e.weights(t, true), e.coefficients)
	_, factor := e.limiter(t)
	floats.Scale(factor, rate)
	return rate
}

// limiter returns the factor, at most one, on the fluctuation about the record's mean at a time.
func (e exponentials) limiter(t float64) (mean []float64, factor float64) {
	const instants, margin = 32, 1.1
	neutral := !slices.ContainsFunc(e.exponents, func(omega complex128) bool { return real(omega) != 0 })
	if neutral || e.end <= e.start || t >= e.start && t <= e.end {
		return nil, 1
	}
	inside := [][]float64{e.sum(e.start), e.sum(e.end)}
	for i := range instants {
		share := numeric.GoldenShare(i + 1)
		inside = append(inside, e.sum(e.start+share*(e.end-e.start)))
	}
	mean, _ = numeric.Centred(inside)
	largest := 0.0
	for _, c := range inside {
		largest = max(largest, floats.Distance(c, mean, 2))
	}
	distance := floats.Distance(e.sum(t), mean, 2)
	if distance <= margin*largest {
		return mean, 1
	}
	return mean, margin * largest / distance
}

func (e exponentials) SpreadAt(t float64) *mat.Dense {
	if len(e.spread) == 0 {
		return nil
	}
	_, n := e.coefficients.Dims()
	rows, weights := mat.NewDense(len(e.spread), n, nil), e.weights(t, false)
	for i, sample := range e.spread {
		rows.SetRow(i, combine(weights, sample))
	}
	return rows
}
