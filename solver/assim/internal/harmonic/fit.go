package harmonic

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim/internal/numeric"
	"rodas/solver/assim/internal/readings"
	"rodas/solver/internal/fourier"
)

const (
	// OutlierDeviations is the number of robust deviations beyond which a residual marks an outlier,
	// if it is also beyond LeastOutlier times the data's rms.
	OutlierDeviations, LeastOutlier = 5, 0.02
	// frequencyDeviation is the prior's: how far, relative, the frequency may lie from that of like training runs.
	frequencyDeviation = 0.03
)

// Fit is the state of an estimate at one fundamental frequency.
type Fit struct {
	*operator
	*readings.Readings
	runCovariance *mat.Dense // XᵀX
	errorShape    []float64  // the model error's size in each Fourier term, for a mean square of one

	// A frame's phase is 2π hz elapsed + offset.
	middle                  float64 // the time from which elapsed counts
	elapsed                 []float64
	hz, hzDeviation, offset float64
	phasesGiven             bool // the frequency is not estimated

	z                          []float64
	noise, modelError, epsilon float64 // σ, σₘ and ε
	unused                     [][]int // for each sensor, the frames that are missing or outliers
	outliers                   int

	posterior *posterior
	residual  *mat.Dense // frames × sensors: what neither z nor the model error explains
}

// newFit returns a fit that has yet to be given a frequency.
func newFit(prior *Prior, gt *mat.Dense, r *readings.Readings) (*Fit, error) {
	op, err := newOperator(prior, gt)
	if err != nil {
		return nil, err
	}
	f := &Fit{
		operator: op, Readings: r, runCovariance: &mat.Dense{}, errorShape: op.termSizes(),
		z: op.mean, noise: 0.05 * r.RMS, modelError: UsualModelError * r.RMS, epsilon: 1, unused: r.Missing,
	}
	f.middle = (r.Times[0] + r.Times[len(r.Times)-1]) / 2
	for _, t := range r.Times {
		f.elapsed = append(f.elapsed, t-f.middle)
	}
	f.runCovariance.Mul(op.anomalies.T(), op.anomalies)
	// The strong harmonics are about equally wrong; a faint one cannot be wrong by more than itself.
	strongest := floats.Max(f.errorShape)
	for term, size := range f.errorShape {
		f.errorShape[term] = max(size/math.Hypot(size, 0.03*strongest), 1e-3)
	}
	floats.Scale(1/math.Sqrt(meanSquare(mat.NewDense(len(f.errorShape), 1, f.errorShape))), f.errorShape)
	return f, nil
}

// meanSquare returns the mean, over time and sensors, of the square of Fourier series.
func meanSquare(coefficients *mat.Dense) float64 {
	means := coefficients.RawRowView(0)
	return (math.Pow(mat.Norm(coefficients, 2), 2) + floats.Dot(means, means)) / 2 / float64(len(means))
}

func (f *Fit) usedValues() int { return f.Count - f.outliers }

// fourierMatrix returns F, for the present frequency and phase.
func (f *Fit) fourierMatrix() *mat.Dense {
	return fourier.Matrix(f.elapsed, -f.offset/(2*math.Pi*f.hz), f.hz, f.Harmonics())
}

// innovation returns the data less F A z. It is NaN where they are missing.
func (f *Fit) innovation(fourierMatrix *mat.Dense) *mat.Dense {
	var innovation mat.Dense
	innovation.Mul(fourierMatrix, f.forward(f.z))
	innovation.Sub(f.Values, &innovation)
	return &innovation
}

// converge fits from a first guess of the frequency and the phase.
func (f *Fit) converge(ctx context.Context, hz, offset float64) error {
	const mostRounds, firstTuning, mostTunings = 14, 2, 3
	f.hz, f.offset = hz, offset
	tunings, settled := 0, false
	for round := range mostRounds {
		tune := round == firstTuning || round > firstTuning && (settled || round%4 == 0)
		modelError, epsilon := f.modelError, f.epsilon
		var err error
		if settled, err = f.round(tune); err != nil {
			return err
		}
		if tune {
			tunings++
			unchanged := f.modelError == modelError && f.epsilon == epsilon
			if settled && (unchanged || tunings >= mostTunings) {
				break
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// round moves z, then the frequency and the phase, and then judges the outliers. It reports whether little changed.
func (f *Fit) round(tune bool) (settled bool, err error) {
	s := newSampling(f.fourierMatrix(), f.unused)
	innovation := f.innovation(s.fourier)
	p, err := f.solve(s, f.newSignal(s, innovation), tune)
	if err != nil {
		return false, err
	}
	f.posterior = p
	f.residual = f.residualAfter(p.likelihood, innovation, p.step)
	f.z = floats.AddTo(make([]float64, len(f.z)), f.z, p.step)

	frequencySettled := true
	if !f.phasesGiven {
		step := f.moveFrequency()
		frequencySettled = math.Abs(step) < 0.3*f.hzDeviation
	}
	turn := f.phase(f.z) // z is kept at phase zero, where the prior holds
	f.offset += turn
	f.z = f.advanced(f.z, -turn)
	noiseSettled := math.Abs(p.noise/f.noise-1) < 0.05
	f.noise = p.noise
	outliersSettled := f.rejectOutliers()
	return frequencySettled && noiseSettled && outliersSettled && math.Abs(turn) < 0.01, nil
}

// moveFrequency takes a Gauss-Newton step in the frequency, with z and the model error projected out, and returns
// the step. The frequency of like training runs is a weak prior, which decides only in a very short record.
func (f *Fit) moveFrequency() float64 {
	p := f.posterior
	var derivative mat.Dense // of the predicted data, by the frequency
	derivative.Mul(p.fourier, f.forward(f.tangent(f.z)))
	for j, t := range f.elapsed {
		floats.Scale(2*math.Pi*t, derivative.RawRowView(j))
	}
	jacobian := f.newSignal(p.sampling, &derivative)
	absorbed := p.covarianceTimes(f.dataGradient(p.likelihood, p.modelError(jacobian.projection)))
	projected := f.residualAfter(p.likelihood, jacobian.values, absorbed)

	variance, expected := f.noise*f.noise, f.expectedHz()
	deviation := math.Hypot(frequencyDeviation*f.hz, f.hz-expected) // one that is far off is not dragged back
	priorVariance := deviation * deviation
	curvature := max(inner(jacobian.values, projected), 0)/variance + 1/priorVariance
	gradient := inner(jacobian.values, f.used(f.residual))/variance + (expected-f.hz)/priorVariance
	step := gradient / curvature
	limit := min(0.1*f.hz, 0.2/f.Span())
	f.hz += min(max(step, -limit), limit)
	f.hzDeviation = 1 / math.Sqrt(curvature)
	return step
}

// rejectOutliers judges every value anew by its residual, and reports whether their number stayed much the same.
func (f *Fit) rejectOutliers() (settled bool) {
	deviation := max(numeric.RobustDeviation(f.residual.RawMatrix().Data), 0.5*f.noise)
	limit := max(OutlierDeviations*deviation, LeastOutlier*f.RMS)
	unused, outliers := make([][]int, f.sensors()), 0
	for j := range f.elapsed {
		row := f.residual.RawRowView(j)
		for s, residual := range row {
			if math.Abs(residual) <= limit {
				continue
			}
			if !math.IsNaN(residual) {
				outliers++
			}
			unused[s] = append(unused[s], j)
			row[s] = 0
		}
	}
	settled = math.Abs(float64(outliers-f.outliers)) <= 0.02*float64(outliers)+1
	f.unused, f.outliers = unused, outliers
	return settled
}
