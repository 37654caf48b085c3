package workflow

import (
	"context"
	"errors"

	"rodas/app/internal/flows"
	"rodas/io/casefile"
	"rodas/solver/forces"
)

// ForceOptions say whose forces to find.
type ForceOptions struct {
	Item  string
	Known casefile.Values // parameters that are known better than they were estimated
	Cycle bool            // of the phase-averaged cycle, and not of the record
	// also the wall shear stress, the pressure drop and the flow rate, as an axisymmetric case always has
	Walls bool
}

// perCycle is the number of instants at which a cycle's loads are found.
const perCycle = 32

// Walls finds the pressure and the shear stress along a flow's walls and bodies.
func Walls(ctx context.Context, p *Project, f flows.Flow, progress Progress) (*flows.Duct, error) {
	s, err := p.setting()
	if err != nil {
		return nil, err
	}
	const instants = 128 // no two share a phase, so a long record needs few in each cycle
	start, end := f.Span()
	each := int(min(max(instants*f.Period()/(end-start), 3), perCycle))
	return s.Flows().Duct(ctx, f, f.Parameters(), each, progress.Stage("Finding the wall shear").Count)
}

// Forces finds the drag and lift of a run or a reconstruction.
func Forces(ctx context.Context, p *Project, o ForceOptions, progress Progress) (flows.Forces, error) {
	item, err := p.Find(o.Item, FlowKinds...)
	if err != nil {
		return flows.Forces{}, err
	}
	stage := progress.Stage("Finding the forces")
	f, err := FlowOrCycle(p, item, o.Cycle)
	if err != nil {
		return flows.Forces{}, err
	}
	s, err := p.setting()
	if err != nil {
		return flows.Forces{}, err
	}
	if err := s.CheckNames(o.Known); err != nil {
		return flows.Forces{}, err
	}
	walls := o.Walls || s.Case.Axisymmetric()
	b, err := s.balance(ctx)
	if err == nil && b.Gauge == nil && !walls {
		err = errors.New("the domain has no obstacle for a force to act on; ask for the stress on its walls (--walls)")
	}
	if err != nil {
		return flows.Forces{}, err
	}
	parameters := s.With(f.Parameters(), o.Known)
	result, err := b.Weigh(ctx, f, parameters, perCycle, stage.Count)
	if err == nil && walls {
		result.Duct, err = s.Flows().Duct(ctx, f, parameters, perCycle, progress.Stage("Finding the wall shear").Count)
	}
	if err != nil {
		return result, err
	}
	result.Warnings = StaleWarnings(item)
	if r, ok := f.(*flows.Reconstruction); ok {
		result.Warnings = append(result.Warnings, r.Warnings...)
		b.AddErrorBars(&result, r, o.Known)
	} else {
		result.Warnings = append(result.Warnings, flows.Caveats(f)...)
	}
	return result, ctx.Err()
}

// balance returns the gauge of the case's obstacle, which is made once. Without an obstacle it has no gauge.
func (s setting) balance(ctx context.Context) (b flows.Balance, err error) {
	b.Case = s.Case.Case
	if len(b.Case.Boundaries.Obstacle) > 0 {
		b.Gauge, err = s.project.gauge.get(s.caseItem, func() (*forces.Gauge, error) {
			return forces.NewGauge(ctx, s.Problem(s.Mesh))
		})
	}
	return b, err
}
