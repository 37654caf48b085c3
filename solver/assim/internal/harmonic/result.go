package harmonic

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim/internal/numeric"
)

const (
	// Draws is the number of errors that are drawn from a posterior.
	Draws = 32
	// ErrorDirections is about the number of independent directions in a model error at the sensors.
	// It is smooth, so ever more sensors do not average it out.
	ErrorDirections = 15
)

// Result is an estimated cycle.
type Result struct {
	Harmonics *mat.CDense // a row each, in POD coordinates
	// Spread holds errors of the Harmonics,
	// drawn from the posterior and scaled so that their squares add up to its variance.
	Spread         []*mat.CDense
	Hz, ExpectedHz float64 // the second is that of training runs that look like the estimate
	// Parameters are regressed on the flow over the training runs.
	Parameters, Deviations []float64

	Noise, ModelError, Misfit float64 // relative to the data's rms
	Values, Outliers          int

	// These are Estimate's alone.
	Ambiguity string // a sentence, if the frequency is ambiguous
	Steady    bool   // the data show no shedding like the training runs'
}

// Conclude solves once more, for a model error that is smooth, and writes the result. The rounds took that
// error to be independent from sensor to sensor, which sizes it well but would trust many sensors too much.
func (f *Fit) Conclude(start float64) (*Result, error) {
	r := &Result{Hz: f.hz, Noise: f.noise / f.RMS, ModelError: f.totalModelError()}
	modelError, noise := f.modelError, f.noise
	f.modelError *= math.Sqrt(max(1, float64(f.sensors())/ErrorDirections))
	if _, err := f.round(false); err != nil {
		return nil, err
	}
	f.modelError, f.noise, f.hz = modelError, noise, r.Hz

	r.Harmonics, r.ExpectedHz = f.harmonicsFrom(start, f.z), f.expectedHz()
	r.Misfit, r.Values, r.Outliers = f.misfit(), f.Count, f.outliers
	// An error in the frequency is one in the phase, which grows from the middle of the record. This is its rms.
	phaseDeviation := 2 * math.Pi * f.hzDeviation * f.Span() / math.Sqrt(12)
	random := rand.New(rand.NewPCG(1, 2))
	for range Draws {
		draw := numeric.Normals(random, len(f.z), 1/math.Sqrt(Draws))
		f.posterior.solve(blas.NoTrans, draw)
		floats.AddScaled(draw, random.NormFloat64()*phaseDeviation/math.Sqrt(Draws), f.tangent(f.z))
		r.Spread = append(r.Spread, f.harmonicsFrom(start, draw))
	}
	for i := range len(f.propertyMeans) - 1 {
		value, slope, variance := f.regress(i)
		variance += floats.Dot(slope, f.posterior.covarianceTimes(slope))
		r.Parameters = append(r.Parameters, value)
		r.Deviations = append(r.Deviations, math.Sqrt(variance))
	}
	return r, nil
}

// harmonicsFrom returns the harmonics of z, with their phase counted from a time.
func (f *Fit) harmonicsFrom(start float64, z []float64) *mat.CDense {
	return f.expand(f.advanced(z, f.offset+2*math.Pi*f.hz*(start-f.middle)))
}

// regress estimates one of the runs' properties from z, by linear regression over the runs.
// It also returns the slope, and the variance that would remain if z were known.
func (f *Fit) regress(property int) (value float64, slope []float64, variance float64) {
	anomalies := f.propertyAnomalies.ColView(property)
	var cross mat.VecDense // the covariance of z with the property
	cross.MulVec(f.anomalies.T(), anomalies)
	slope = f.posterior.prior.times(cross.RawVector().Data)
	value = f.propertyMeans[property] + floats.Dot(slope, f.anomaly())
	explained := floats.Dot(cross.RawVector().Data, slope)
	return value, slope, max(mat.Dot(anomalies, anomalies)-explained, 0)
}

// expectedHz returns the frequency of training runs that look like the fit.
func (f *Fit) expectedHz() float64 {
	hz, _, _ := f.regress(len(f.propertyMeans) - 1)
	return hz
}

// totalModelError returns how far the data lie from any flow like the training runs, noise aside, relative.
// That is σₘ together with the part of z that the nugget explains, D C⁻¹ (z − z̄).
func (f *Fit) totalModelError() float64 {
	departure := f.posterior.prior.times(f.anomaly())
	for i := range departure {
		departure[i] *= f.nugget(i, f.epsilon)
	}
	return math.Sqrt(meanSquare(f.forward(departure))+f.modelError*f.modelError) / f.RMS
}

// misfit returns the relative residual of z alone, over the values that were used.
func (f *Fit) misfit() float64 {
	residual, values := f.used(f.innovation(f.fourierMatrix())), f.used(f.Values)
	return math.Sqrt(inner(residual, residual) / inner(values, values))
}
