package assim

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	// gapDirections is about the number of directions over which model error spreads at
	// the sensors. It is smooth, so ever more sensors do not average it out.
	gapDirections = 15

	leastFreedom = 1e-5
	phaseFreedom = 0.1  // in radians: how far one round may move the phase
	hzDoubt      = 0.03 // how far the frequency may lie from that of like training runs
	leastNoise   = 1e-6 // relative: float32's rounding
	usualGap     = 0.01 // the relative model error that is assumed unless the data rule it out
	wildSigmas   = 5    // a residual beyond so many robust deviations is an outlier,
	wildLeast    = 0.02 // if it is also beyond this share of the data's rms
)

// fit is one fundamental frequency being fitted, with all harmonics tied to it.
//
// The data are A z + model error + noise, and z has the covariance C = R + E, where R is
// that of the training runs. The diagonal E lets each direction leave the runs' pattern by
// the freedom ε times the mean flow, or by its own size if that is less: at ε = 1 the
// harmonics are independent. The noise, the model error and ε are those that make the
// data most likely.
type fit struct {
	*design
	*observations
	covariance *mat.Dense // R
	shape      []float64  // of the model error over the Fourier terms, for a mean square of one

	hz, hzDeviation, offset float64 // the phase is 2π hz (t − middle) + offset
	locked                  bool    // the phases are given, but for the offset
	z                       []float64
	noise, gap, freedom     float64 // the model error is gap × shape
	gaps                    [][]int // for each sensor, the frames that are missing or wild
	wild                    int     // values rejected

	posterior *posterior
	residual  *mat.Dense // frames × sensors: what neither z nor the model error explains
}

func newFit(d *design, o *observations) *fit {
	f := &fit{design: d, observations: o, covariance: &mat.Dense{}, shape: d.strengths(),
		z: d.centre, noise: 0.05 * o.rms, gap: usualGap * o.rms, freedom: 1, gaps: o.missing}
	f.covariance.Mul(d.runs.T(), d.runs)
	// The strong harmonics are about equally wrong; a faint one cannot be wrong by more than itself.
	mean := max(floats.Max(f.shape), math.SmallestNonzeroFloat64)
	for term, size := range f.shape {
		f.shape[term] = max(size/math.Hypot(size, 0.03*mean), 1e-3)
	}
	floats.Scale(1/math.Sqrt(meanSquare(mat.NewDense(len(f.shape), 1, f.shape))), f.shape)
	return f
}

// meanSquare returns the mean over time and sensors of the square of a Fourier series.
func meanSquare(series *mat.Dense) float64 {
	mean := series.RawRowView(0)
	return (math.Pow(mat.Norm(series, 2), 2) + floats.Dot(mean, mean)) / 2 / float64(len(mean))
}

// kept returns the number of values that are neither missing nor wild.
func (f *fit) kept() int { return f.count - f.wild }

// waves returns the Fourier terms at each frame, for the present frequency and phase.
func (f *fit) waves() *mat.Dense {
	return fourier(f.elapsed, -f.offset/(2*math.Pi*f.hz), f.hz, f.harmonics())
}

// unfitted returns the values less what the present z gives. It does not clear the gaps.
func (f *fit) unfitted(waves *mat.Dense) *mat.Dense {
	var rest mat.Dense
	rest.Mul(waves, f.see(f.z))
	rest.Sub(f.values, &rest)
	return &rest
}

// round solves at the present frequency, retuning first if asked to, and then moves the
// frequency and the phase. It reports whether little changed.
func (f *fit) round(retune bool) (settled bool, err error) {
	r := newRecord(f.waves(), f.gaps)
	all := f.unfitted(r.waves)
	p, err := f.tune(r, f.signal(r, all), retune)
	if err != nil {
		return false, err
	}
	f.residual, f.posterior = f.leftover(p.allowance, all, p.step), p
	f.z = floats.AddTo(make([]float64, len(f.z)), f.z, p.step)

	steadyHz := f.locked || math.Abs(f.moveFrequency()) < 0.3*f.hzDeviation
	turn := f.phase(f.z)
	f.offset, f.z = f.offset+turn, f.shifted(f.z, -turn)
	settled = steadyHz && math.Abs(turn) < 0.01 && math.Abs(p.noise/f.noise-1) < 0.05
	f.noise = p.noise
	return !f.rejectOutliers() && settled, nil
}

// moveFrequency takes a Gauss-Newton step in the frequency, with z and the model error
// projected out, and returns the step. Like training runs pull on it weakly, which
// decides it only in a very short record.
func (f *fit) moveFrequency() float64 {
	p := f.posterior
	var slope mat.Dense
	slope.Mul(p.waves, f.see(f.tangent(f.z)))
	for j, t := range f.elapsed {
		floats.Scale(2*math.Pi*t, slope.RawRowView(j))
	}
	s := f.signal(p.record, &slope)
	unexplained := f.leftover(p.allowance, s.values, p.divide(f.gradient(p.allowance, p.modelError(s.moments))))
	variance, expected := f.noise*f.noise, f.expectedHz()
	doubt := math.Hypot(hzDoubt*f.hz, f.hz-expected) // a frequency that is far off is not dragged back
	curvature := max(inner(s.values, unexplained), 0)/variance + 1/(doubt*doubt)
	step := (inner(s.values, f.used(f.residual))/variance + (expected-f.hz)/(doubt*doubt)) / curvature
	limit := min(0.1*f.hz, 0.2/f.span())
	f.hz, f.hzDeviation = f.hz+min(max(step, -limit), limit), 1/math.Sqrt(curvature)
	return step
}

// rejectOutliers judges every value anew by its residual, and reports whether that changed much.
func (f *fit) rejectOutliers() bool {
	raw := f.residual.RawMatrix()
	limit := max(wildSigmas*max(robustDeviation(raw.Data), 0.5*f.noise), wildLeast*f.rms)
	gaps, wild := make([][]int, raw.Cols), 0
	for i, r := range raw.Data {
		if !(math.Abs(r) <= limit) {
			if gaps[i%raw.Cols], raw.Data[i] = append(gaps[i%raw.Cols], i/raw.Cols), 0; !math.IsNaN(r) {
				wild++
			}
		}
	}
	changed := math.Abs(float64(wild-f.wild)) > 0.02*float64(wild)+1
	f.gaps, f.wild = gaps, wild
	return changed
}

// converge fits from a first guess of the frequency and the phase.
func (f *fit) converge(ctx context.Context, c candidate) error {
	const mostRounds = 14
	f.hz, f.offset = c.hz, c.phase
	tunings, settled := 0, false
	for round := range mostRounds {
		retune := round == 2 || round > 2 && (settled || round%4 == 0)
		before := [2]float64{f.gap, f.freedom}
		var err error
		if settled, err = f.round(retune); err != nil {
			return err
		}
		if retune {
			if tunings++; settled && (before == [2]float64{f.gap, f.freedom} || tunings > 2) {
				break
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}
