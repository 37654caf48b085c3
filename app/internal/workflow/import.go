package workflow

import (
	"context"
	"errors"
	"fmt"

	"rodas/app/internal/ingest"
	"rodas/io/project/record"
)

// Import stores measurements from files, or from a folder of them.
func (p *Project) Import(ctx context.Context, o ingest.Measurements, progress Progress) (ingest.Measured, error) {
	if err := canMeasure(p, o.Name, o.Replace); err != nil {
		return ingest.Measured{}, err
	}
	s, err := p.setting()
	if err != nil {
		return ingest.Measured{}, err
	}
	o.Speeds = ingest.SpeedsOf(s.Case.Case)
	m, err := o.Read(ctx, s.Locator, progress)
	if err != nil {
		return ingest.Measured{}, err
	}
	progress.Stage("Storing")
	return storeMeasurement(p, o.Name, m.Record, nil, m.Settings...)
}

// ImportSnapshots stores another solver's files as a run on the project's mesh.
func (p *Project) ImportSnapshots(
	ctx context.Context, o ingest.Snapshots, progress Progress,
) (ingest.ImportedRun, error) {
	_, taken := p.store.Find(Ref{Kind: record.Runs, Name: o.Name})
	if taken && !o.Replace {
		const text = "%s already has a run named %q; choose another name, or replace it (--replace)"
		return ingest.ImportedRun{}, fmt.Errorf(text, p.Path(), o.Name)
	}
	s, err := p.setting()
	if err != nil {
		return ingest.ImportedRun{}, err
	}
	reader, err := ingest.NewRunReader(s.Case.Case, s.Mesh, o)
	if err = errors.Join(p.canStore(o.Name), err); err != nil {
		return ingest.ImportedRun{}, err
	}
	run, err := reader.Read(ctx, progress)
	if err != nil {
		return ingest.ImportedRun{}, err
	}
	description := meta(record.Runs, o.Name, []Item{s.item}, run.Settings...)
	_, err = p.store.Put(description, s.runRecord(run.Run))
	return run.Facts, err
}
