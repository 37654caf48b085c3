package kalman

import (
	"errors"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/assim/internal/numeric"
	"rodas/solver/internal/lagrange"
)

// Run is a training run, with a row of POD coordinates for each time.
type Run struct {
	Parameters  []float64
	Times       []float64
	Coordinates *mat.Dense
	// Repeats says that the times are even and cover one cycle, or that the one frame is steady.
	Repeats bool
}

// At returns the coordinates at a time.
func (r Run) At(t float64) []float64 {
	frames, width := r.Coordinates.Dims()
	first, weights := lagrange.Stencil(r.Times, lagrange.Size, t)
	if r.Repeats && frames > 1 {
		place := (t - r.Times[0]) / (r.Times[1] - r.Times[0])
		first = int(math.Floor(place)) - lagrange.Size/2 + 1
		nodes := floats.Span(make([]float64, lagrange.Size), float64(first), float64(first+lagrange.Size-1))
		weights = lagrange.Weights(nodes, place)
	}
	c := make([]float64, width)
	for k, w := range weights {
		floats.AddScaled(c, w, r.Coordinates.RawRowView(((first+k)%frames+frames)%frames))
	}
	return c
}

// Climate is the statistics of the training runs. It may serve any number of estimates at once.
type Climate struct {
	Mean []float64  // of the POD coordinates
	Root *mat.Dense // L: the directions as rows, each as long as its standard deviation
	// Tail has the weaker directions, which are no part of the state, likewise. It is nil if there are none.
	Tail *mat.Dense
	// Period is the time of a typical fluctuation, or zero if the runs are steady.
	Period float64

	// The parameters are MeanParameters + Slopesᵀ z, give or take Scatter.
	MeanParameters, Scatter []float64
	Slopes                  *mat.Dense

	runs []Run // in terms of z

	mu    sync.Mutex
	steps map[int]*transition // by their lags' numbers
}

const (
	mostDirections = 150
	// leastVariance, relative to the first direction's, is that below which a direction is left out.
	leastVariance = 1e-7
)

// NewClimate learns from runs, in their leading modes. Each run counts alike, however many frames it has.
func NewClimate(runs []Run, modes int) (*Climate, error) {
	c := &Climate{Mean: make([]float64, modes), steps: map[int]*transition{}}
	frames := 0
	for _, run := range runs {
		for j := range run.Times {
			floats.AddScaled(c.Mean, 1/float64(len(runs)*len(run.Times)), run.Coordinates.RawRowView(j)[:modes])
		}
		frames += len(run.Times)
	}
	covariance := mat.NewDense(modes, modes, nil)
	anomalies := make([]*mat.Dense, len(runs))
	for i, run := range runs {
		anomalies[i] = mat.NewDense(len(run.Times), modes, nil)
		for j := range run.Times {
			floats.SubTo(anomalies[i].RawRowView(j), run.Coordinates.RawRowView(j)[:modes], c.Mean)
		}
		addGram(covariance, 1/float64(len(runs)*len(run.Times)), anomalies[i])
	}
	variances, directions, err := linalg.EigenSym(covariance)
	if err != nil {
		return nil, err
	}
	if !(variances[0] > 1e-20*floats.Dot(c.Mean, c.Mean)) {
		return nil, errors.New("the training runs are all alike, and do not change in time")
	}
	count := 1
	for count < min(modes, mostDirections, frames/2) && variances[count] > leastVariance*variances[0] {
		count++
	}
	for k := count; k < modes && variances[k] > leastVariance*variances[0]; k++ {
		floats.Scale(math.Sqrt(variances[k]), directions.RawRowView(k))
		c.Tail = directions.Slice(count, k+1, 0, modes).(*mat.Dense)
	}
	c.Root = mat.NewDense(count, modes, nil)
	whitening := mat.NewDense(count, modes, nil)
	for k := range count {
		floats.ScaleTo(c.Root.RawRowView(k), math.Sqrt(variances[k]), directions.RawRowView(k))
		floats.ScaleTo(whitening.RawRowView(k), 1/math.Sqrt(variances[k]), directions.RawRowView(k))
	}
	for i, run := range runs {
		run.Coordinates = &mat.Dense{}
		run.Coordinates.Mul(anomalies[i], whitening.T())
		c.runs = append(c.runs, run)
	}
	c.Period = typicalPeriod(runs)
	return c, c.regressParameters()
}

// Size returns the length of a state.
func (c *Climate) Size() int { return c.Root.RawMatrix().Rows }

// Rest returns the rms length of what a state leaves out.
func (c *Climate) Rest() float64 {
	if c.Tail == nil {
		return 0
	}
	return mat.Norm(c.Tail, 2)
}

// Coordinates returns the POD coordinates of a state.
func (c *Climate) Coordinates(z []float64) []float64 {
	coordinates := numeric.Combination(z, c.Root)
	floats.Add(coordinates, c.Mean)
	return coordinates
}

// State returns that which is nearest to some POD coordinates. Those that are lacking are taken as their means.
func (c *Climate) State(coordinates []float64) []float64 {
	anomaly := make([]float64, len(c.Mean))
	modes := min(len(coordinates), len(anomaly))
	floats.SubTo(anomaly[:modes], coordinates[:modes], c.Mean[:modes])
	z := make([]float64, c.Size())
	for k := range z {
		direction := c.Root.RawRowView(k)
		z[k] = floats.Dot(direction, anomaly) / floats.Dot(direction, direction)
	}
	return z
}

// Parameters returns those that go with a state.
func (c *Climate) Parameters(z []float64) []float64 {
	parameters := numeric.Combination(z, c.Slopes)
	floats.Add(parameters, c.MeanParameters)
	return parameters
}

// typicalPeriod returns that of a wave with the runs' variance and their rms rate of change.
func typicalPeriod(runs []Run) float64 {
	var variance, rate float64
	for _, run := range runs {
		if len(run.Times) < 2 {
			continue
		}
		_, anomalies := numeric.Centred(numeric.Rows(run.Coordinates))
		variance += numeric.Square(mat.Norm(anomalies, 2))
		for j := 1; j < len(run.Times); j++ {
			change := floats.Distance(run.Coordinates.RawRowView(j), run.Coordinates.RawRowView(j-1), 2)
			rate += numeric.Square(change/(run.Times[j]-run.Times[j-1])) / float64(len(run.Times)-1)
		}
	}
	if !(rate > 0) {
		return 0
	}
	return 2 * math.Pi * math.Sqrt(variance/rate)
}

// regressParameters uses that the states' covariance is the identity.
func (c *Climate) regressParameters() error {
	count := len(c.runs[0].Parameters)
	if count == 0 {
		return errors.New("the training runs have no parameters")
	}
	c.MeanParameters, c.Scatter = make([]float64, count), make([]float64, count)
	for _, run := range c.runs {
		floats.AddScaled(c.MeanParameters, 1/float64(len(c.runs)), run.Parameters)
	}
	c.Slopes = mat.NewDense(c.Size(), count, nil)
	means := make([][]float64, len(c.runs))
	for j, run := range c.runs {
		means[j], _ = numeric.Centred(numeric.Rows(run.Coordinates))
		offsets := floats.SubTo(make([]float64, count), run.Parameters, c.MeanParameters)
		c.Slopes.RankOne(c.Slopes, 1/float64(len(c.runs)),
			mat.NewVecDense(c.Size(), means[j]), mat.NewVecDense(count, offsets))
	}
	for j, run := range c.runs {
		for i, value := range c.Parameters(means[j]) {
			c.Scatter[i] = math.Hypot(c.Scatter[i], (value-run.Parameters[i])/math.Sqrt(float64(len(c.runs))))
		}
	}
	return nil
}
