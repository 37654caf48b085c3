package kalman

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/assim/internal/numeric"
)

// Model is a climate as some sensors see it.
type Model struct {
	*Climate
	Noise  float64 // the standard deviation of one reading
	Memory float64 // T, in seconds

	seen     *mat.Dense // L Gᵀ, and then the shapes in which the Tail disturbs the readings
	expected []float64  // G mean
}

// NewModel takes Gᵀ, what the sensors see of each POD mode. The noise and the memory are yet to be set.
func NewModel(c *Climate, gt *mat.Dense) (Model, error) {
	const mostDisturbances, widening = 60, 2 // another flow has more in the tail than the runs have
	_, columns := gt.Dims()
	used := gt.Slice(0, len(c.Mean), 0, columns).(*mat.Dense)
	m := Model{Climate: c, seen: &mat.Dense{}, expected: numeric.Combination(c.Mean, used)}
	m.seen.Mul(c.Root, used)
	if c.Tail == nil {
		return m, nil
	}
	var tail, gram, disturbances, both mat.Dense
	tail.Mul(c.Tail, used)
	gram.Mul(&tail, tail.T())
	_, directions, err := linalg.EigenSym(&gram)
	if err != nil {
		return m, err
	}
	rows, _ := tail.Dims()
	disturbances.Mul(directions.Slice(0, min(rows, columns, mostDisturbances), 0, rows), &tail)
	disturbances.Scale(widening, &disturbances)
	both.Stack(m.seen, &disturbances)
	m.seen = &both
	return m, nil
}

// Residual returns a frame's values less those of a state, with zero where they are missing.
func (m Model) Residual(f Frame, z []float64) []float64 {
	residual := numeric.Combination(z, m.seen.Slice(0, len(z), 0, len(m.expected)).(*mat.Dense))
	for s, count := range f.Counts {
		residual[s] = min(count, 1) * (f.Values[s] - m.expected[s] - residual[s])
	}
	return residual
}

// gaussian is an estimate of the state.
type gaussian struct {
	mean       []float64
	covariance *mat.Dense
}

// knot is the filter's estimate at one time, with what the smoother needs of the way there.
type knot struct {
	time                float64
	predicted, filtered gaussian
	precision           *mat.Dense  // the inverse of the predicted covariance
	logDet              float64     // of the predicted covariance
	step                *transition // from the knot before; nil if that is forgotten
	persistence         float64     // γ of that step
}

// Filter follows a flow from frame to frame.
type Filter struct {
	Model
	now        knot
	unit       float64 // the first lag
	unspentLag float64 // the time that the rounded lags have yet to make up

	// Of the frames so far: their logarithmic likelihood, the weighted squares of their residuals,
	// the degrees of freedom of those, and the values that were left out.
	likelihood, squares, degreesOfFreedom float64
	Outliers                              int
}

// NewFilter returns one that knows only the climate.
func NewFilter(m Model) *Filter { return &Filter{Model: m, now: m.unknown(math.Inf(-1))} }

func (m Model) unknown(t float64) knot {
	identity := scaledIdentity(m.Size(), 1)
	climate := gaussian{make([]float64, m.Size()), identity}
	return knot{time: t, predicted: climate, filtered: climate, precision: identity}
}

// State returns the newest estimate.
func (f *Filter) State() []float64 { return f.now.filtered.mean }

// Take advances to a frame, which must be later than the last, and is corrected by it.
func (f *Filter) Take(frame Frame) error { return f.take(frame, func(knot) {}) }

// ResidualNoise returns the noise that the residuals so far point to, and fades them by a factor.
func (f *Filter) ResidualNoise(fading float64) float64 {
	const leastDegrees = 0.5
	if f.degreesOfFreedom < leastDegrees {
		return f.Noise
	}
	noise := math.Sqrt(f.squares / f.degreesOfFreedom)
	f.squares, f.degreesOfFreedom = fading*f.squares, fading*f.degreesOfFreedom
	return noise
}

// take passes each knot on the way to visit. The last is the frame's.
func (f *Filter) take(frame Frame, visit func(knot)) error {
	const longestStep, forgotten = 0.3, 6 // in periods: of one regression; the gap after which nothing is known
	gap := frame.Time - f.now.time
	switch {
	case f.Memory == 0 || math.IsInf(gap, 1):
		f.now = f.unknown(frame.Time)
	case gap > 2*forgotten*f.Period:
		if err := f.predictUntil(f.now.time+forgotten*f.Period, longestStep, visit); err != nil {
			return err
		}
		visit(f.now)
		f.now = f.unknown(frame.Time - forgotten*f.Period)
		visit(f.now)
		fallthrough
	default:
		if err := f.predictUntil(frame.Time, longestStep, visit); err != nil {
			return err
		}
	}
	if err := f.correct(frame); err != nil {
		return err
	}
	visit(f.now)
	return nil
}

// predictUntil predicts up to a time, in steps of at most so many periods. It visits the knots before the last.
func (f *Filter) predictUntil(until, longest float64, visit func(knot)) error {
	from := f.now.time
	steps := math.Ceil((until - from) / (longest * f.Period))
	for i := 1.0; i < steps; i++ {
		if err := f.predict(from + (until-from)*i/steps); err != nil {
			return err
		}
		visit(f.now)
	}
	return f.predict(until)
}

func (f *Filter) predict(t float64) error {
	lag := t - f.now.time
	if f.unit == 0 {
		f.unit = lag
	}
	wanted := max(lag+f.unspentLag, lag/2, 1e-3*f.Period)
	step, err := f.transition(wanted, f.unit)
	if err != nil {
		return err
	}
	f.unspentLag += lag - step.lag
	persistence := math.Exp(-step.lag / f.Memory)
	next := gaussian{numeric.Combination(f.now.filtered.mean, step.advance), &mat.Dense{}}
	floats.Scale(persistence, next.mean)
	next.covariance.Product(step.advance.T(), f.now.filtered.covariance, step.advance)
	next.covariance.Add(next.covariance, step.noise)
	next.covariance.Scale(persistence*persistence, next.covariance)
	next.covariance.Add(next.covariance, scaledIdentity(f.Size(), 1-persistence*persistence))
	precision, logDet, err := linalg.InversePositive(next.covariance)
	f.now = knot{
		time: t, predicted: next, filtered: next, precision: precision,
		logDet: logDet, step: step, persistence: persistence,
	}
	return err
}

// correct leaves outliers out, in a few rounds.
func (f *Filter) correct(frame Frame) error {
	const rounds = 3
	if Present(frame.Counts) == 0 {
		return nil
	}
	innovation, counts := f.Residual(frame, f.now.predicted.mean), frame.Counts
	size, precision := f.Size(), scaledIdentity(f.seen.RawMatrix().Rows, 1)
	precision.Copy(f.now.precision)
	for round, outliers := 1, 0; ; round++ {
		weights := floats.ScaleTo(make([]float64, len(counts)), 1/(f.Noise*f.Noise), counts)
		update, err := NewUpdate(precision, f.seen, weights)
		if err != nil {
			return err
		}
		change, residual := update.Solve(innovation)
		kept, found := WithoutOutliers(frame.Counts, residual, f.Noise)
		if round < rounds && !slices.Equal(kept, counts) {
			counts, outliers = kept, found
			continue
		}
		floats.Add(change[:size], f.now.predicted.mean)
		f.now.filtered = gaussian{change[:size], mat.DenseCopyOf(update.Covariance.Slice(0, size, 0, size))}
		f.Outliers += outliers
		f.accumulate(update, innovation, residual, counts, outliers)
		return nil
	}
}

// accumulate adds a correction to the sums.
func (f *Filter) accumulate(u *Update, innovation, residual, counts []float64, outliers int) {
	const outlierPenalty = 25 // a squared number of deviations
	values := Present(counts)
	f.likelihood -= (u.Dot(innovation, residual) + u.LogDet + f.now.logDet + outlierPenalty*float64(outliers)) / 2
	f.likelihood -= (values + float64(outliers)) * math.Log(f.Noise)
	f.squares += f.Noise * f.Noise * u.Dot(residual, residual)
	f.degreesOfFreedom += values - u.EffectiveParameters
}
