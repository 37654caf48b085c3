package harmonic

import (
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim/internal/design"
)

// ChooseSensors picks so many sensors among candidates, each of which has two columns of Gᵀ.
// The noise is relative, and is averaged over so many frames.
func ChooseSensors(
	ctx context.Context, prior *Prior, gt *mat.Dense, count int, noise float64, frames int,
) ([]int, error) {
	op, err := newOperator(prior, gt)
	if err != nil {
		return nil, err
	}
	rms := floats.Max(op.termSizes())
	// The variance is that of one Fourier coefficient.
	variance := rms * rms * (2*noise*noise/float64(frames) + UsualModelError*UsualModelError/4)
	var designs []*design.Design
	for k := range op.Harmonics() + 1 {
		designs = append(designs, newDesign(op, k, variance))
	}
	return design.Choose(ctx, designs, count)
}

// newDesign returns that of one harmonic's unknowns.
// A candidate has four rows: the cosine and sine terms of u and of v.
func newDesign(op *operator, harmonic int, variance float64) *design.Design {
	lo, hi := op.first[harmonic], op.first[harmonic+1]
	forward := mat.NewDense(2*op.sensors(), hi-lo, nil)
	for row := range 2 * op.sensors() {
		mat.Col(forward.RawRowView(row), row/2, op.parts[row%2].Slice(lo, hi, 0, op.sensors()))
	}
	var energy []float64
	for _, norm := range op.norms[lo:hi] {
		if harmonic == 0 {
			energy = append(energy, norm*norm)
		} else {
			energy = append(energy, norm*norm/2)
		}
	}
	return design.New(forward, 4, energy, variance)
}
