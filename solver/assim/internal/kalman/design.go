package kalman

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/assim/internal/design"
	"rodas/solver/assim/internal/numeric"
)

// ChooseSensors picks so many sensors among candidates, each of which has two columns of Gᵀ. The noise is relative.
//
// The sensors are to tell of the flow over the next few periods, and not only of the present one. That draws them
// upstream, to where its fluctuations are born, and the solver method can do the rest.
func ChooseSensors(ctx context.Context, c *Climate, gt *mat.Dense, count int, noise float64) ([]int, error) {
	_, columns := gt.Dims()
	used := gt.Slice(0, len(c.Mean), 0, columns).(*mat.Dense)
	var seen mat.Dense
	seen.Mul(used.T(), c.Root.T())
	rms := floats.Norm(numeric.Combination(c.Mean, used), 2) / math.Sqrt(float64(columns))

	// energy is the quadratic form that gives the square of the flow which a state predicts.
	energy := mat.NewDense(c.Size(), c.Size(), nil)
	for _, periods := range []float64{0, 1, 2} {
		advance, err := c.Regression(periods * c.Period)
		if err != nil {
			return nil, err
		}
		var predicted mat.Dense
		predicted.Mul(c.Root.T(), advance.T())
		addGram(energy, 1, &predicted)
	}
	energies, directions, err := linalg.EigenSym(energy)
	if err != nil {
		return nil, err
	}
	var forward mat.Dense
	forward.Mul(&seen, directions.T())
	return design.Choose(ctx, []*design.Design{design.New(&forward, 2, energies, numeric.Square(noise*rms))}, count)
}
