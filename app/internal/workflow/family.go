package workflow

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"rodas/app/internal/task"
	"rodas/solver/assim"
	"rodas/solver/flow"
	"rodas/solver/pod"
)

// keptHarmonics is how many harmonics of each training run a basis keeps.
const keptHarmonics = 12

// family projects the training runs on their basis, one at a time.
func (p *Project) family(ctx context.Context, s setting, basis *pod.Basis, runs []Item, done func(int)) (assim.Family, error) {
	family := make(assim.Family, len(runs))
	err := task.InParallel(ctx, len(runs), done, func(j int) error {
		r, err := p.RunRecord(runs[j])
		if err != nil {
			return err
		}
		coordinates, err := p.coordinates(runs[j], len(r.Times), basis)
		if err != nil {
			return err
		}
		var parameters []float64
		for _, v := range s.Values(r.Parameters) {
			parameters = append(parameters, v.Value)
		}
		family[j], err = member(parameters, r, coordinates)
		return err
	})
	return family, err
}

// member fits the harmonics that a run's instants determine, and leaves the others zero.
func member(parameters []float64, r flow.Record, coordinates *mat.Dense) (assim.Member, error) {
	hz, harmonics := 0.0, 0
	if r.Period > 0 {
		harmonics = resolvedHarmonics(r.Times, r.Period)
	}
	if harmonics > 0 {
		hz = 1 / r.Period
	}
	m, err := assim.NewMember(parameters, hz, r.Times, coordinates, harmonics)
	_, modes := coordinates.Dims()
	fitted := m.Harmonics
	m.Harmonics = mat.NewCDense(keptHarmonics+1, modes, nil)
	m.Harmonics.Copy(fitted)
	return m, err
}

// coordinates returns those of a run's snapshots, as rows. It projects a few at a time.
func (p *Project) coordinates(run Item, frames int, basis *pod.Basis) (*mat.Dense, error) {
	modes, size := basis.Modes.Dims()
	all, batch := mat.NewDense(frames, modes, nil), mat.NewDense(min(frames, 64), size, nil)
	field, first, count := make([]float64, size), 0, 0
	err := p.eachSnapshot(run, frames, func(snapshot []float32) error {
		for i, value := range snapshot {
			field[i] = float64(value)
		}
		if batch.SetRow(count, field); basis.Inner != nil {
			basis.Inner.MulVecTo(batch.RawRowView(count), field)
		}
		if count++; count == batch.RawMatrix().Rows || first+count == frames {
			all.Slice(first, first+count, 0, modes).(*mat.Dense).Mul(batch.Slice(0, count, 0, size), basis.Modes.T())
			first, count = first+count, 0
		}
		return nil
	})
	return all, err
}
