package study

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"rodas/app/internal/flows"
	"rodas/app/internal/option"
	"rodas/app/internal/synthetic"
	"rodas/app/internal/workflow"
	"rodas/io/project"
	"rodas/io/project/record"
)

// Repeat does a study's trial again on one of its runs, so that it can be shown.
func Repeat(ctx context.Context, p *workflow.Project, study workflow.Item, run string) (Comparison, error) {
	b, place, truth, err := revisit(ctx, p, study, run)
	if err != nil {
		return Comparison{}, err
	}
	return b.try(ctx, place, truth, trialOf(study))
}

// revisit sets a study's bench up again, and loads one of its runs.
func revisit(
	ctx context.Context, p *workflow.Project, study workflow.Item, run string,
) (b *bench, place int, truth *flows.Run, err error) {
	basis, err := p.Source(study, record.Bases)
	if err == nil {
		b, err = newBench(ctx, p, basis.Name)
	}
	if err == nil {
		err = b.restoreSensors(study)
	}
	if err != nil {
		return nil, 0, nil, err
	}
	place = slices.IndexFunc(b.runs, func(it workflow.Item) bool { return it.Name == run })
	if place < 0 {
		return nil, 0, nil, fmt.Errorf("%s no longer has the test run %q", p.Path(), run)
	}
	truth, err = b.Run(b.runs[place])
	return b, place, truth, err
}

// restoreSensors gives a bench the sensors that a study had.
func (b *bench) restoreSensors(study workflow.Item) error {
	var frames int
	if slices.ContainsFunc(study.Sources, func(s project.Source) bool { return s.Kind == record.Measurements }) {
		item, err := b.project.Source(study, record.Measurements)
		if err != nil {
			return err
		}
		if _, err := b.imitate(item); err != nil {
			return err
		}
		frames = len(b.like.Times)
	} else if err := b.useCaseSensors(); err != nil {
		return err
	}
	if stride := trialOf(study).Stride; stride > 0 && stride >= frames {
		return b.Damaged(study, errors.New("its frame_stride does not fit its measurement"))
	}
	return nil
}

// trialOf reads a study's settings back.
func trialOf(study workflow.Item) trial {
	var e workflow.Estimator
	option.Restore(study.Setting, e.Options()...)
	return trial{e, synthetic.Restore(study.Setting), true}
}
