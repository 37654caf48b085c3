package loop

import (
	"math"
	"os"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim/internal/kalman"
)

func knob(name string, value float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv(name), 64); err == nil {
		return v
	}
	return value
}

var (
	ensembleWeight = knob("BETA", 0.5)
	fixedShare     = knob("SHARE", 0)
	shareFactor    = knob("SF", 1)
	leastShare     = knob("LEAST", 1e-5)
	viscosityPrior = knob("VP", 0.1)
	backward       = knob("BACK", 1)
	flat           = knob("FLAT", 0)
	fadePeriods    = knob("FADE", 2)
	discount       = knob("DISC", 10)
)

// viscousStep is by how much the logarithm of the viscous member's viscosity is raised.
const viscousStep = 0.05

// gain is the state of the correction, for the estimate or for its twin.
type gain struct {
	share, noise float64   // s and σ
	shape        []float64 // of the static variances, over the share

	// Fading sums for MacKay's updates: the squares of the static unknowns and of the residuals, and their degrees of freedom.
	unknowns, unknownsFreedom, residuals, residualsFreedom float64

	logViscosity, information float64 // and the inverse of its variance
	outliers                  int
}

// newGain starts from a guess at the share and at the noise, which count for little.
func newGain(share, noise float64, shape []float64) *gain {
	const freedom = 4
	return &gain{
		share: share, noise: noise, information: 1 / (viscosityPrior * viscosityPrior), shape: shape,
		unknowns: freedom * share, unknownsFreedom: freedom, residuals: freedom * noise * noise, residualsFreedom: freedom,
	}
}

// prepare returns the update for some readings, without the outliers of their innovation. Seen has the
// static directions and then the ensemble's anomalies, as the sensors see them.
func (g *gain) prepare(seen *mat.Dense, innovation, counts []float64) (update *kalman.Update, kept []float64, err error) {
	precisions := slices.Repeat([]float64{drawn / ensembleWeight}, seen.RawMatrix().Rows)
	for k, shape := range g.shape {
		precisions[k] = 1 / (shareFactor * g.share * shape)
	}
	updateFor := func(counts []float64) (*kalman.Update, error) {
		weights := floats.ScaleTo(make([]float64, len(counts)), 1/(g.noise*g.noise), counts)
		return kalman.NewUpdate(kalman.Diagonal(precisions), seen, weights)
	}
	if update, err = updateFor(counts); err != nil {
		return nil, nil, err
	}
	_, residual := update.Solve(innovation)
	kept, outliers := kalman.WithoutOutliers(counts, residual, g.noise)
	if g.outliers += outliers; outliers > 0 {
		update, err = updateFor(kept)
	}
	return update, kept, err
}

// adapt moves the share and the noise towards their greatest likelihood. The sums so far fade by a factor.
func (g *gain) adapt(u *kalman.Update, unknowns, residual, counts []float64, fading, leastNoise float64) {
	const mostShare = 1
	static, learnt := 0.0, 0.0
	g.unknowns *= fading
	for k := range unknowns {
		if k < len(g.shape) {
			g.unknowns += unknowns[k] * unknowns[k] / g.shape[k]
			static += 1 - u.Covariance.At(k, k)/(shareFactor*g.share*g.shape[k])
		} else {
			learnt += 1 - u.Covariance.At(k, k)*drawn/ensembleWeight
		}
	}
	g.unknownsFreedom = fading*g.unknownsFreedom + static
	g.residuals = fading*g.residuals + g.noise*g.noise*u.Dot(residual, residual)
	g.residualsFreedom = fading*g.residualsFreedom + kalman.Present(counts) - static - learnt
	g.share = min(max(g.unknowns/g.unknownsFreedom, leastShare), mostShare)
	if fixedShare > 0 {
		g.share = fixedShare
	}
	g.noise = max(math.Sqrt(g.residuals/g.residualsFreedom), leastNoise)
}

// viscosityStep returns the Gauss-Newton step in the viscosity's logarithm, and takes it. The sensitivity is ψ,
// at the sensors; the residual is what the update leaves of the innovation.
func (g *gain) viscosityStep(u *kalman.Update, sensitivity, residual []float64) float64 {
	const mostStep, widest = 0.02, math.Ln2
	_, unexplained := u.Solve(sensitivity)
	// The model's error persists from frame to frame, so the readings are worth less than their noise says.
	g.information += u.Dot(sensitivity, unexplained) / discount
	step := min(max(u.Dot(sensitivity, residual)/discount/g.information, -mostStep), mostStep)
	step = min(max(g.logViscosity+step, -widest), widest) - g.logViscosity
	g.logViscosity += step
	return step
}
