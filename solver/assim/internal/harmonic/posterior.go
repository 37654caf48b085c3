package harmonic

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/assim/internal/readings"
)

// phaseDeviation is the prior's, in radians: how far one round may turn the phase.
const phaseDeviation = 0.1

// priorPrecision is C⁻¹, for one ε.
type priorPrecision struct {
	matrix *mat.Dense
	logDet float64 // of C
}

func (f *Fit) newPriorPrecision(epsilon float64) (priorPrecision, error) {
	var covariance mat.Dense
	tangent := mat.NewVecDense(len(f.z), f.tangent(f.z))
	covariance.RankOne(f.runCovariance, phaseDeviation*phaseDeviation, tangent, tangent)
	for i := range f.z {
		covariance.Set(i, i, covariance.At(i, i)+f.nugget(i, epsilon))
	}
	inverse, logDet, err := linalg.InversePositive(&covariance)
	return priorPrecision{inverse, logDet}, err
}

// times returns C⁻¹ v.
func (p priorPrecision) times(v []float64) []float64 {
	var product mat.VecDense
	product.MulVec(p.matrix, mat.NewVecDense(len(v), v))
	return product.RawVector().Data
}

// anomaly returns z − z̄.
func (f *Fit) anomaly() []float64 { return floats.SubTo(make([]float64, len(f.z)), f.z, f.mean) }

// signal is frames × sensors, zero where a value is not used, with its statistics.
type signal struct {
	values     *mat.Dense
	projection *mat.Dense // Fᵀ values
	square     float64    // the sum of the values' squares
}

func (f *Fit) newSignal(s *sampling, values *mat.Dense) signal {
	used := f.used(values)
	var projection mat.Dense
	projection.Mul(s.fourier.T(), used)
	return signal{used, &projection, inner(used, used)}
}

// used returns a copy of frames × sensors that is zero where a value is missing or an outlier.
func (f *Fit) used(values *mat.Dense) *mat.Dense {
	used := mat.DenseCopyOf(values)
	readings.Clear(used, f.unused)
	return used
}

// inner returns Σ aᵢⱼ bᵢⱼ for two matrices that were allocated whole.
func inner(a, b *mat.Dense) float64 { return floats.Dot(a.RawMatrix().Data, b.RawMatrix().Data) }

// posterior is that of z, for one likelihood and one prior.
type posterior struct {
	*likelihood
	prior    priorPrecision
	cholesky *mat.TriDense // R, with RᵀR the posterior precision
	step     []float64     // from the fit's z to the posterior mean
	noise    float64       // the σ that then makes the data most likely
	deviance float64       // −2 log of the marginal likelihood, but for a constant
}

// condition finds the posterior, given the innovation: the data less what the present z predicts.
func (f *Fit) condition(l *likelihood, prior priorPrecision, innovation signal) (*posterior, error) {
	variance := f.noise * f.noise
	precision := mat.DenseCopyOf(prior.matrix)
	floats.AddScaled(precision.RawMatrix().Data, 1/variance, l.normal.RawMatrix().Data)
	cholesky, err := linalg.Cholesky(precision)
	if err != nil {
		return nil, err
	}
	p := &posterior{likelihood: l, prior: prior, cholesky: cholesky}

	modelError, anomaly := l.modelError(innovation.projection), f.anomaly()
	priorGradient := prior.times(anomaly)
	gradient := f.dataGradient(l, modelError)
	floats.Sub(gradient, priorGradient)
	p.step = p.covarianceTimes(gradient)

	dataTerm := (innovation.square - inner(innovation.projection, modelError)) / variance
	chiSquared := dataTerm + floats.Dot(priorGradient, anomaly) - floats.Dot(gradient, p.step)
	count := float64(f.usedValues())
	p.noise = max(f.noise*math.Sqrt(max(chiSquared, 0)/count), LeastNoise*f.RMS)
	p.deviance = 2*count*math.Log(p.noise) + l.logDet + prior.logDet
	for i := range f.z {
		p.deviance += 2 * math.Log(cholesky.At(i, i))
	}
	return p, nil
}

// dataGradient returns the log likelihood's gradient in z, from the posterior mean of e. It is Aᵀ S⁻² e/σ².
func (f *Fit) dataGradient(l *likelihood, modelError *mat.Dense) []float64 {
	gradient := f.adjoint(scaleRows(modelError, l.ratios, -2))
	floats.Scale(1/(f.noise*f.noise), gradient)
	return gradient
}

// covarianceTimes returns the posterior covariance times v.
func (p *posterior) covarianceTimes(v []float64) []float64 {
	product := slices.Clone(v)
	p.solve(blas.Trans, product)
	p.solve(blas.NoTrans, product)
	return product
}

// solve overwrites x with R⁻¹ x, or with R⁻ᵀ x.
func (p *posterior) solve(transpose blas.Transpose, x []float64) {
	blas64.Trsv(transpose, p.cholesky.RawTriangular(), blas64.Vector{N: len(x), Inc: 1, Data: x})
}

// residualAfter returns an innovation less what a step in z explains, and less the model error that
// explains the rest. Values that are not used keep their residual.
func (f *Fit) residualAfter(l *likelihood, innovation *mat.Dense, step []float64) *mat.Dense {
	var residual, modelError mat.Dense
	residual.Mul(l.fourier, f.forward(step))
	residual.Sub(innovation, &residual)
	modelError.Mul(l.fourier, l.modelError(f.newSignal(l.sampling, &residual).projection))
	residual.Sub(&residual, &modelError)
	return &residual
}
