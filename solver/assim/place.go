package assim

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"rodas/solver/assim/internal/harmonic"
	"rodas/solver/assim/internal/kalman"
	"rodas/solver/assim/internal/numeric"
	"rodas/solver/internal/fourier"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Campaign describes measurements that have yet to be taken.
type Campaign struct {
	Noise            float64 // relative to the rms of the data
	PerCycle, Cycles float64
}

func (c Campaign) frames() int { return int(math.Ceil(c.PerCycle * c.Cycles)) }

// Place chooses so many sensors among candidates. The problem's W has two rows for each
// candidate, and it needs no values.
//
// Each choice is the one that most lowers the posterior variance of the whole field.
// The harmonics are taken as independent and a model error is allowed for, so the layout
// does not lean on the training runs being exactly right. If the runs do not repeat,
// the field is that of the next few periods.
func Place(ctx context.Context, p Problem, count int, c Campaign) ([]int, error) {
	candidates := p.W.Rows / 2
	if count < 1 || count > candidates {
		return nil, fmt.Errorf("there is room for 1 to %d sensors, not %d", candidates, count)
	}
	if p.Family.Irregular() {
		climate, err := p.climateOf(Settings{})
		if err != nil {
			return nil, err
		}
		return kalman.ChooseSensors(ctx, climate, p.allModes(), count, c.Noise)
	}
	prior, err := p.prior(Settings{})
	if err != nil {
		return nil, err
	}
	return harmonic.ChooseSensors(ctx, prior, p.allModes(), count, c.Noise, c.frames())
}

// allModes returns Gᵀ for all of the sensors.
func (p Problem) allModes() *mat.Dense {
	rows := make([]int, p.W.Rows)
	for i := range rows {
		rows[i] = i
	}
	return p.observedModes(rows)
}

// crossValidatedError is ExpectedError for runs that do not repeat.
func (p Problem) crossValidatedError(ctx context.Context, c Campaign) (float64, error) {
	const memory = 100 // periods
	climate, err := p.climateOf(Settings{})
	if err != nil {
		return 0, err
	}
	gt := p.allModes()
	rms := floats.Norm(numeric.Combination(climate.Mean, gt), 2) / math.Sqrt(float64(p.W.Rows))
	like := kalman.Model{
		Climate: climate, Noise: max(c.Noise, harmonic.UsualModelError) * rms, Memory: memory * climate.Period,
	}
	found, err := p.Family.crossValidate(ctx, like, gt, climate.Period/c.PerCycle)
	if err == nil && found.actual == 0 {
		err = errors.New("the training runs are too short to try the sensors on")
	}
	return found.actual, err
}

// ExpectedError returns the mean relative error that Harmonic makes with the problem's
// sensors, in trials on some of the training runs, or Kalman if those do not repeat. The problem needs no values.
func ExpectedError(ctx context.Context, p Problem, c Campaign) (mean float64, err error) {
	const trials = 8
	if frames := c.frames(); frames < 1 || frames*p.W.Rows > 1e8 {
		return 0, errors.New("the campaign must have at least one frame, and at most 100 million values")
	}
	if p.Family.Irregular() {
		return p.crossValidatedError(ctx, c)
	}
	members := p.Family.periodic()
	if len(members) == 0 {
		return 0, harmonic.ErrNoCycle
	}
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range trials {
		m := members[(2*trial+1)*len(members)/(2*trials)]
		count, _ := m.Harmonics.Dims()
		start := -random.Float64() / m.Hz
		truth := &Reconstruction{Coefficients: m.Harmonics, Exponents: fourier.Exponents(m.Hz, count-1), Start: start}
		p.Times, p.Values = nil, mat.NewDense(c.frames(), p.W.Rows, nil)
		for j := range c.frames() {
			p.Times = append(p.Times, float64(j)/(c.PerCycle*m.Hz))
			p.W.MulVecTo(p.Values.RawRowView(j), p.Basis.Expand(truth.At(p.Times[j])))
		}
		values := p.Values.RawMatrix().Data
		rms := floats.Norm(values, 2) / math.Sqrt(float64(len(values)))
		floats.Add(values, numeric.Normals(random, len(values), c.Noise*rms))
		r, err := Harmonic(ctx, p, Settings{})
		if err != nil {
			return 0, err
		}
		times := r.Instants(7)
		for _, t := range times {
			mean += floats.Distance(r.At(t), truth.At(t), 2) / floats.Norm(truth.At(t), 2) / float64(trials*len(times))
		}
	}
	return mean, nil
}
