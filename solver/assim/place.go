package assim

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"rodas/solver/assim/internal/harmonic"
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
// does not lean on the training runs being exactly right.
func Place(ctx context.Context, p Problem, count int, c Campaign) ([]int, error) {
	prior, err := p.prior(Settings{})
	if err != nil {
		return nil, err
	}
	candidates := p.W.Rows / 2
	if count < 1 || count > candidates {
		return nil, fmt.Errorf("there is room for 1 to %d sensors, not %d", candidates, count)
	}
	rows := make([]int, p.W.Rows)
	for i := range rows {
		rows[i] = i
	}
	return harmonic.ChooseSensors(ctx, prior, p.observedModes(rows), count, c.Noise, c.frames())
}

// ExpectedError returns the mean relative error that Harmonic makes with the problem's
// sensors, in trials on some of the training runs. The problem needs no values.
func ExpectedError(ctx context.Context, p Problem, c Campaign) (mean float64, err error) {
	const trials = 8
	members := p.Family.periodic()
	if len(members) == 0 {
		return 0, harmonic.ErrNoCycle
	}
	if frames := c.frames(); frames < 1 || frames*p.W.Rows > 1e8 {
		return 0, errors.New("the campaign must have at least one frame, and at most 100 million values")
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
