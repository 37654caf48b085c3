package workflow

import (
	"cmp"

	"rodas/app/internal/flows"
	"rodas/io/project/record"
)

// FlowKinds are the kinds of item that are flows.
var FlowKinds = []string{record.Reconstructions, record.Runs}

// Flow loads a run or a reconstruction.
func (p *Project) Flow(item Item) (flows.Flow, error) {
	if item.Kind == record.Runs {
		return p.runFlow(item)
	}
	return p.Reconstruction(item)
}

// FlowOrCycle loads a flow or, if asked to, its phase-averaged cycle.
func FlowOrCycle(p *Project, item Item, cycle bool) (flows.Flow, error) {
	f, err := p.Flow(item)
	if err != nil || !cycle {
		return f, err
	}
	return flows.PhaseAveraged(f)
}

func (p *Project) runFlow(item Item) (*flows.Run, error) {
	s, err := p.setting()
	if err != nil {
		return nil, err
	}
	run, err := p.run(item)
	return flows.NewRun(s.Flows(), run), err
}

// Reconstruction loads a reconstruction, with its basis.
func (p *Project) Reconstruction(item Item) (*flows.Reconstruction, error) {
	s, err := p.setting()
	if err != nil {
		return nil, err
	}
	source, err := p.Source(item, record.Bases)
	if err != nil {
		return nil, err
	}
	basis, err := p.Basis(source)
	if err != nil {
		return nil, err
	}
	var stored record.Reconstruction
	if err := p.store.Load(item.Ref, &stored); err != nil {
		return nil, err
	}
	r, err := stored.Reconstruction(len(basis.SingularValues))
	if err = cmp.Or(err, stored.CheckMesh(len(s.Nodes))); err != nil {
		return nil, p.damaged(item.Ref, err)
	}
	result := flows.NewReconstruction(s.Flows(), basis.Basis, r)
	result.Estimates = stored.Estimates
	return result, nil
}
