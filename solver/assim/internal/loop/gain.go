package loop

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim/internal/kalman"
	"rodas/solver/assim/internal/numeric"
)

// These were chosen on simulated runs of the pinball on a finer mesh, which are neither training nor test runs.
const (
	// shareDamping is the part of the likeliest share s that the correction uses.
	// The whole would fit the noise too closely.
	shareDamping = 0.4
	// flattening is the power by which the weak directions are raised: errors are more even than the runs' variances.
	flattening = 0.5
	// β is ensembleValues over the number of values in a frame, and at most mostEnsemble. A few probes gain much from
	// the ensemble. A window gains nothing, and would take all spread out of so few members.
	ensembleValues, mostEnsemble = 4, 0.5
	// adaptingPeriods is the memory of s and σ, and backwardPeriods that of the backward pass.
	adaptingPeriods, backwardPeriods = 1, 0.25
)

// viscosityPrior is the standard deviation of the viscosity's logarithm, before any reading.
const viscosityPrior = 0.1

// meshViscosity is the relative change of the viscosity that a mesh's error may pass for.
const meshViscosity = 0.03

// viscousStep is by how much the logarithm of the viscous member's viscosity is raised.
const viscousStep = 0.05

// gain is the state of the correction, for the estimate or for its twin.
type gain struct {
	share, ensemble, noise float64 // s, β and σ
	// mostNoise is the first guess. A flow that is off would otherwise pass for noise, and be corrected ever less.
	mostNoise float64
	shape     []float64 // of the static variances, over the share

	// Fading sums for MacKay's updates: the squares of the static unknowns and of the residuals,
	// and their degrees of freedom (DOF).
	unknowns, unknownsDOF, residuals, residualsDOF float64

	// The logarithm of the factor on the viscosity that is in use; and of the one that the readings point to,
	// the inverse variance and the product of the two.
	logViscosity, information, evidence float64
	outliers                            int
}

// newGain starts from a guess at the share and at the noise, which count for little.
func newGain(share, noise float64, shape []float64, columns int) *gain {
	const priorDOF = 4
	return &gain{
		share: share, ensemble: min(ensembleValues/float64(columns), mostEnsemble), noise: noise, mostNoise: noise,
		information: 1 / (viscosityPrior * viscosityPrior), shape: shape,
		unknowns: priorDOF * share, unknownsDOF: priorDOF, residuals: priorDOF * noise * noise, residualsDOF: priorDOF,
	}
}

// prepare returns the update for some readings, without the outliers of their innovation. Seen has the
// static directions and then the ensemble's anomalies, as the sensors see them.
func (g *gain) prepare(
	seen *mat.Dense, innovation, counts []float64,
) (update *kalman.Update, kept []float64, err error) {
	precisions := slices.Repeat([]float64{perturbed / g.ensemble}, seen.RawMatrix().Rows)
	for k, shape := range g.shape {
		precisions[k] = 1 / (shareDamping * g.share * shape)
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
	g.outliers += outliers
	if outliers > 0 {
		update, err = updateFor(kept)
	}
	return update, kept, err
}

// adapt moves the share and the noise towards their greatest likelihood. The sums so far fade by a factor.
func (g *gain) adapt(u *kalman.Update, unknowns, residual, counts []float64, fading, leastNoise float64) {
	const leastShare, mostShare = 1e-5, 1
	static, ensembleDOF := 0.0, 0.0
	g.unknowns *= fading
	for k := range unknowns {
		if k < len(g.shape) {
			g.unknowns += unknowns[k] * unknowns[k] / g.shape[k]
			static += 1 - u.Covariance.At(k, k)/(shareDamping*g.share*g.shape[k])
		} else {
			ensembleDOF += 1 - u.Covariance.At(k, k)*perturbed/g.ensemble
		}
	}
	g.unknownsDOF = fading*g.unknownsDOF + static
	g.residuals = fading*g.residuals + g.noise*g.noise*u.Dot(residual, residual)
	g.residualsDOF = fading*g.residualsDOF + kalman.Present(counts) - static - ensembleDOF
	g.share = min(max(g.unknowns/g.unknownsDOF, leastShare), mostShare)
	g.noise = min(max(math.Sqrt(g.residuals/g.residualsDOF), leastNoise), g.mostNoise)
}

// viscosityStep returns the Gauss-Newton step in the viscosity's logarithm, and takes it. The sensitivity is ψ,
// at the sensors; the residual is what the update leaves of the innovation.
func (g *gain) viscosityStep(u *kalman.Update, sensitivity, residual []float64) float64 {
	const mostStep, widest = 0.02, math.Ln2
	_, unexplained := u.Solve(sensitivity)
	// The model's error persists from frame to frame, so the readings are worth less than their noise says.
	// They are worth even less while the flow itself is far off, since more viscosity then merely blurs it.
	const persistence, farOff = 10, 0.02 // frames; a share
	discount := persistence * numeric.Square(1+g.share/farOff)
	information := u.Dot(sensitivity, unexplained) / discount
	g.information += information
	g.evidence += information*g.logViscosity + u.Dot(sensitivity, residual)/discount
	// A mesh's own error looks like a slightly different viscosity, which would spoil the drag.
	// So only a plain one is taken.
	found := min(max(g.evidence/g.information, -widest), widest)
	wanted := found * found * found / (found*found + meshViscosity*meshViscosity)
	step := min(max(wanted-g.logViscosity, -mostStep), mostStep)
	g.logViscosity += step
	return step
}
