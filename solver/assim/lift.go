package assim

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/assim/internal/harmonic"
	"rodas/solver/assim/internal/numeric"
)

const (
	// errorDirections is about the number of directions over which a model error spreads.
	// It is smooth, so unlike noise it does not average out over ever more sensors.
	errorDirections = 50
	// usualVariance is that of the model error which is assumed unless the data rule it out.
	usualVariance = harmonic.UsualModelError * harmonic.UsualModelError
	// leastVariance stays above the rounding in the prior's variances.
	leastVariance = 1e-14
)

// lift takes sensor values to the posterior mean of the POD coordinates.
//
// The prior gives the coordinates standard deviations S in proportion to the basis's
// singular values, scaled to the data. With H = R S and an error of covariance N in
// Qᵀ y, the mean is S Hᵀ (H Hᵀ + N)⁻¹ Qᵀ y. All is held along the eigenvectors of H Hᵀ,
// in units in which a frame's expected and mean squared lengths are both one.
type lift struct {
	rotation         *mat.Dense // m × eigenvectors: Q times those
	h                *mat.Dense // eigenvectors × n
	variances, noise []float64
	deviations       []float64 // S
	length           float64   // of a frame
	modelError       float64   // relative
}

// newLift fits the prior's scale and the error to frames of sensor values.
func newLift(s *system, singular []float64, frames *mat.Dense) (*lift, error) {
	count, m := frames.Dims()
	l := &lift{rotation: &mat.Dense{}, h: &mat.Dense{}, length: mat.Norm(frames, 2) / math.Sqrt(float64(count))}
	var h, w mat.Dense
	h.Apply(func(_, j int, v float64) float64 { return v * singular[j] / singular[0] }, s.r)
	expected := mat.Norm(&h, 2)
	h.Scale(1/expected, &h)
	l.deviations = floats.ScaleTo(make([]float64, len(singular)), 1/(singular[0]*expected), singular)
	var covariance mat.SymDense
	covariance.SymOuterK(1, &h)
	variances, vectors, err := linalg.EigenSym(&covariance)
	if err != nil {
		return nil, err
	}
	l.rotation.Mul(s.q, vectors.T())
	l.h.Mul(vectors, &h)
	w.Mul(frames, l.rotation)
	l.variances = variances
	l.noise, l.modelError = errorVariances(variances, numeric.SumSquares(&w, 1/(l.length*l.length*float64(count))), m)
	return l, nil
}

// gain returns the m × n matrix that takes a row of sensor values to a row of coordinates.
func (l *lift) gain() *mat.Dense {
	var weighted, gain mat.Dense
	weighted.Apply(func(k, j int, v float64) float64 {
		return v * l.deviations[j] / (l.variances[k] + l.noise[k])
	}, l.h)
	gain.Mul(l.rotation, &weighted)
	return &gain
}

// sampleError draws a flow from the prior, measures and lifts it, and returns the error.
func (l *lift) sampleError(random *rand.Rand) []float64 {
	_, n := l.h.Dims()
	flow := numeric.Normals(random, n, 1)
	miss := slices.Clone(flow)
	for k, variance := range l.variances {
		row := l.h.RawRowView(k)
		reading := floats.Dot(row, flow) + math.Sqrt(l.noise[k])*random.NormFloat64()
		floats.AddScaled(miss, -reading/(variance+l.noise[k]), row)
	}
	floats.Mul(miss, l.deviations[:n])
	floats.Scale(l.length, miss)
	return miss
}

// reference returns the posterior mean of the POD coordinates, a frame to a row. It is the
// yardstick for the paper's number of modes and rank: of several estimates, the nearest to
// the posterior mean has the least expected squared error.
func reference(s *system, singular []float64, frames *mat.Dense) (*mat.Dense, error) {
	l, err := newLift(s, singular, frames)
	if err != nil {
		return nil, err
	}
	var mean mat.Dense
	mean.Mul(frames, l.gain())
	return &mean, nil
}

// errorVariances estimates the error's variance along each eigenvector of H Hᵀ, from the
// prior's variances and the data's energies there, for frames of m values and unit length.
//
// The error is white noise, alike in all directions, plus a model error that lies mostly
// in the leading, smooth ones. Their sizes are fitted by maximum likelihood. Then the
// model error is raised towards the usual one as far as the data allow, since the modes can
// absorb it unseen: few sensors rule nothing out, and many clean ones do.
func errorVariances(variances, energies []float64, m int) (errors []float64, modelError float64) {
	// Beyond the span of G the prior is zero, and the data's remaining energy is spread evenly.
	prior := make([]float64, m)
	energy := make([]float64, m)
	shape := make([]float64, m)
	outside := max(0, 1-floats.Sum(energies)) / float64(max(1, m-len(energies)))
	for k := range m {
		x := float64(k) / errorDirections
		energy[k], shape[k] = outside, 1/((1+x*x)*(1+x*x))
	}
	copy(prior, variances)
	copy(energy, energies)
	floats.Scale(1/floats.Sum(shape), shape)

	var chosenVariance, chosenWhite float64
	least, chosenDeviance, known := math.Inf(1), math.Inf(1), make([]float64, m)
	for step := -24; step <= 6; step++ {
		variance := usualVariance * math.Pow(2, float64(step))
		floats.AddScaledTo(known, prior, variance, shape)
		white, deviance := fitWhiteNoise(known, energy)
		least = min(least, deviance)
		if (step <= 0 && deviance <= least+harmonic.RuledOut) || deviance < chosenDeviance-harmonic.RuledOut {
			chosenVariance, chosenWhite, chosenDeviance = variance, white, deviance
		}
	}
	floats.Scale(chosenVariance, shape)
	floats.AddConst(chosenWhite, shape)
	return shape, math.Sqrt(chosenVariance)
}

// fitWhiteNoise returns the variance which, added to the known ones, makes the energies
// most likely, and the deviance then.
func fitWhiteNoise(known, energy []float64) (white, deviance float64) {
	white = usualVariance / float64(len(known))
	for range 20 { // The likelihood is stationary where Σ e/v² = Σ 1/v.
		var seen, expected float64
		for k, e := range energy {
			precision := 1 / (max(known[k], 0) + white)
			seen, expected = seen+e*precision*precision, expected+precision
		}
		white = max(white*seen/expected, leastVariance)
	}
	for k, e := range energy {
		v := max(known[k], 0) + white
		deviance += math.Log(v) + e/v
	}
	return white, deviance
}
