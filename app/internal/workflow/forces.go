package workflow

import (
	"context"

	"rodas/app/internal/flows"
	"rodas/io/casefile"
	"rodas/solver/forces"
)

// ForceOptions say whose forces to find.
type ForceOptions struct {
	Item  string
	Known casefile.Values // parameters that are known better than they were estimated
	Cycle bool            // of the phase-averaged cycle, and not of the record
}

// Forces finds the drag and lift of a run or a reconstruction.
func Forces(ctx context.Context, p *Project, o ForceOptions, progress Progress) (flows.Forces, error) {
	item, err := p.Find(o.Item, FlowKinds...)
	if err != nil {
		return flows.Forces{}, err
	}
	stage := progress.Stage("Finding the forces")
	f, err := flowOrCycle(p, item, o.Cycle)
	if err != nil {
		return flows.Forces{}, err
	}
	s, err := p.setting()
	if err != nil {
		return flows.Forces{}, err
	}
	b, err := s.balance(ctx)
	if err != nil {
		return flows.Forces{}, err
	}
	result, err := b.Weigh(ctx, f, s.With(f.Parameters(), o.Known), 32, stage.Count)
	if err != nil {
		return result, err
	}
	result.Warnings = StaleWarnings(item)
	if r, ok := f.(*flows.Reconstruction); ok {
		result.Warnings = append(result.Warnings, r.Warnings...)
		b.AddErrorBars(&result, r, o.Known)
	}
	return result, ctx.Err()
}

// balance returns the gauge of the case's obstacle, which is made once.
func (s setting) balance(ctx context.Context) (flows.Balance, error) {
	gauge, err := s.project.gauge.get(s.caseItem, func() (*forces.Gauge, error) {
		return forces.NewGauge(ctx, s.Problem(s.Mesh))
	})
	return flows.Balance{Gauge: gauge, Length: s.Reference.Length}, err
}
