package kalman

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
)

// lagsPerOctave is how finely the lags are rounded, so that uneven times need few regressions.
const lagsPerOctave = 16

// transition is the runs' regression over one lag. States are rows, so z(t + lag) = z(t) Advance.
type transition struct {
	lag            float64
	advance, noise *mat.Dense // Aᵀ and Q
	// between takes the states at both ends, side by side, to those at even times between them.
	between []*mat.Dense
}

// knotsPerPeriod is how many states in a typical period let the others be interpolated.
const knotsPerPeriod = 14

// transition returns that whose lag is nearest to the given one, in a ladder that includes the unit.
func (c *Climate) transition(lag, unit float64) (*transition, error) {
	lag = unit * math.Exp2(math.Round(lagsPerOctave*math.Log2(lag/unit))/lagsPerOctave)
	key := int(math.Round(1e4 * math.Log(lag)))
	c.mu.Lock()
	defer c.mu.Unlock()
	if t, known := c.steps[key]; known {
		return t, nil
	}
	parts := max(int(math.Ceil(knotsPerPeriod*lag/c.Period)), 1)
	lags := []float64{0, lag}
	for i := 1; i < parts; i++ {
		lags = append(lags, lag*float64(i)/float64(parts))
	}
	states := c.shifted(lags)
	t := &transition{lag: lag}
	var err error
	if t.advance, t.noise, err = regress(states[0], states[1]); err != nil {
		return nil, err
	}
	var ends mat.Dense
	ends.Augment(states[0], states[1])
	for _, inner := range states[2:] {
		weights, _, err := regress(&ends, inner)
		if err != nil {
			return nil, err
		}
		t.between = append(t.between, weights)
	}
	c.steps[key] = t
	return t, nil
}

// Regression returns the matrix that takes a state, as a row, to the one that is expected a lag later.
// The lag may be negative.
func (c *Climate) Regression(lag float64) (*mat.Dense, error) {
	states := c.shifted([]float64{0, lag})
	weights, _, err := regress(states[0], states[1])
	return weights, err
}

// Rates returns the matrix that takes a state, as a row, to its expected rate of change.
func (c *Climate) Rates() (*mat.Dense, error) {
	if c.Period == 0 {
		return mat.NewDense(c.Size(), c.Size(), nil), nil
	}
	lag := 1e-3 * c.Period
	states := c.shifted([]float64{0, -lag, lag})
	states[2].Sub(states[2], states[1])
	states[2].Scale(1/(2*lag), states[2])
	weights, _, err := regress(states[0], states[2])
	return weights, err
}

// shifted returns, for each lag, the runs' states that long after some of their frames. The rows are weighted so
// that the sum of their squares is a mean in which each run counts alike. Runs that are too short give a row of zeros.
func (c *Climate) shifted(lags []float64) []*mat.Dense {
	const mostRows = 6000
	rows := make([][]float64, len(lags))
	for _, run := range c.runs {
		var times []float64
		stride := len(run.Times)*len(c.runs)/mostRows + 1
		for j := 0; j < len(run.Times); j += stride {
			t := run.Times[j]
			if run.Repeats || t+slices.Min(lags) >= run.Times[0] && t+slices.Max(lags) <= run.Times[len(run.Times)-1] {
				times = append(times, t)
			}
		}
		weight := 1 / math.Sqrt(float64(len(times)*len(c.runs)))
		for i, lag := range lags {
			for _, t := range times {
				for _, value := range run.At(t + lag) {
					rows[i] = append(rows[i], weight*value)
				}
			}
		}
	}
	states := make([]*mat.Dense, len(lags))
	for i, values := range rows {
		if values == nil {
			values = make([]float64, c.Size())
		}
		states[i] = mat.NewDense(len(values)/c.Size(), c.Size(), values)
	}
	return states
}

// regress returns the W for which X W is nearest to Y, and the covariance of what it leaves.
// That is raised by (rows + size)/(rows − size), as in Akaike's final prediction error.
func regress(x, y *mat.Dense) (weights, residual *mat.Dense, err error) {
	const ridge, leastResidual = 1e-4, 1e-4
	rows, size := x.Dims()
	_, width := y.Dims()
	gram := scaledIdentity(size, ridge)
	addGram(gram, 1, x)
	inverse, _, err := linalg.InversePositive(gram)
	if err != nil {
		return nil, nil, err
	}
	var cross, misses mat.Dense
	cross.Mul(x.T(), y)
	weights = &mat.Dense{}
	weights.Mul(inverse, &cross)
	misses.Mul(x, weights)
	misses.Sub(y, &misses)
	if rows <= size { // any Y fits, so nothing is learnt
		return mat.NewDense(size, width, nil), scaledIdentity(width, 1), nil
	}
	residual = scaledIdentity(width, leastResidual)
	addGram(residual, float64(rows+size)/float64(rows-size), &misses)
	return weights, residual, nil
}
