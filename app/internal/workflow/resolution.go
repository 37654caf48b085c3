package workflow

import (
	"context"
	"fmt"
	"math"
	"slices"

	"rodas/app/internal/flows"
	"rodas/app/internal/memory"
	"rodas/io/project/record"
	"rodas/solver/flow"
)

// meshError estimates the mesh's error from the simulated run that lies nearest to the middle of the case's ranges.
// It takes the estimate of an earlier basis, if that came from one of the runs. It is nil if none was simulated.
func (s setting) meshError(ctx context.Context, runs []Item, progress Progress) (*record.MeshError, error) {
	p := s.project
	runs = slices.DeleteFunc(slices.Clone(runs), IsImported)
	if len(runs) == 0 {
		return nil, nil
	}
	for _, basis := range p.store.Items(record.Bases) {
		if head, err := Read[record.BasisHead](p, basis); err == nil && head.MeshError != nil &&
			slices.ContainsFunc(runs, func(run Item) bool { return run.ID == head.MeshError.Run }) {
			return head.MeshError, nil
		}
	}
	var middle Item
	least := math.Inf(1)
	for _, item := range runs {
		r, err := p.RunRecord(item)
		if err != nil {
			return nil, err
		}
		if distance := s.FromMiddle(r.Parameters); distance < least {
			middle, least = item, distance
		}
	}
	run, err := p.run(middle)
	if err != nil {
		return nil, err
	}
	run.Parameters = s.With(run.Parameters, nil)
	need := memory.ForSweep(4*len(s.Nodes), []flow.Job{{Cycles: 1, PerCycle: s.Training.Frames}}, 1)
	if err := memory.Check(need, "a run on a finer mesh", "use a machine with more memory"); err != nil {
		return nil, err
	}
	stage := progress.Stage(fmt.Sprintf("Repeating %s on a finer mesh", middle.Name))
	settings := flow.SweepSettings{Numerics: s.Numerics(), Progress: func(p flow.Progress) { stage.At(p.Fraction) }}
	e, err := flow.EstimateMeshError(ctx, s.Problem(s.Mesh), run, settings)
	if err != nil {
		return nil, err
	}
	return &record.MeshError{Velocity: e.Velocity, Drag: e.Drag, Period: e.Period, Run: middle.ID,
		Regimes: flows.Regimes(run, e)}, nil
}
