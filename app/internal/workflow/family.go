package workflow

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"rodas/app/internal/task"
	"rodas/solver/assim"
	"rodas/solver/cycle"
	"rodas/solver/pod"
)

// familyOf projects the training runs on their basis, one at a time.
func familyOf(
	ctx context.Context, p *Project, s setting, basis *pod.Basis, runs []Item, done func(int),
) (assim.Family, error) {
	family := make(assim.Family, len(runs))
	err := task.InParallel(ctx, len(runs), done, func(j int) error {
		r, err := p.RunRecord(runs[j])
		if err != nil {
			return err
		}
		coordinates, err := coordinatesOf(p, runs[j], len(r.Times), basis)
		if err != nil {
			return err
		}
		var parameters []float64
		for _, v := range s.Values(r.Parameters) {
			parameters = append(parameters, v.Value)
		}
		family[j], err = cycle.Member(parameters, r, coordinates)
		return err
	})
	return family, err
}

// coordinatesOf returns those of a run's snapshots, as rows. It projects a few at a time.
func coordinatesOf(p *Project, run Item, frames int, basis *pod.Basis) (*mat.Dense, error) {
	modes, size := basis.Modes.Dims()
	batchSize := min(frames, 64)
	all := mat.NewDense(frames, modes, nil)
	batch := mat.NewDense(batchSize, size, nil)
	field := make([]float64, size)
	projected, waiting := 0, 0
	err := eachSnapshot(p, run, frames, func(snapshot []float32) error {
		for i, value := range snapshot {
			field[i] = float64(value)
		}
		batch.SetRow(waiting, field)
		if basis.Inner != nil {
			basis.Inner.MulVecTo(batch.RawRowView(waiting), field)
		}
		waiting++
		if waiting == batchSize || projected+waiting == frames {
			rows := all.Slice(projected, projected+waiting, 0, modes).(*mat.Dense)
			rows.Mul(batch.Slice(0, waiting, 0, size), basis.Modes.T())
			projected += waiting
			waiting = 0
		}
		return nil
	})
	return all, err
}
