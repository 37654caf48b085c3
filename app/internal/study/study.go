// Package study scores a method on a project's test runs, sets it beside the paper's claims, and writes the report.
//
// A trial is one way to measure a run and to reconstruct it (trial.go). A plan asks for trials, and draws
// the report's sections from their outcomes (plan.go, claims.go, curves.go, physics.go, beyond.go, estimators.go).
package study

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"rodas/app/internal/figure"
	"rodas/app/internal/flows"
	"rodas/app/internal/option"
	"rodas/app/internal/synthetic"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

// Options say which method to score on the test runs, and on what data.
type Options struct {
	Name, Basis string
	workflow.Estimator
	synthetic.Sampling
	Like Like // by default the sensors are the case's
	Full bool // also make every figure and table of the report
}

// Caveat says what every study's figure leaves out.
const Caveat = "This figure holds no model error: the test runs share their solver, mesh and inflow with the basis. " +
	"Expect a larger error on real data."

// Study is a method's score on the test runs. It is also the stored item.
type Study struct {
	Name   string `json:"name" h5:"-"`
	Method string `json:"method" h5:"method"`
	flows.Errors
	MeanDragError flows.Number `json:"mean_drag_error" h5:"mean_drag_error"`
	MaxDragError  flows.Number `json:"max_drag_error" h5:"max_drag_error"`
	// WallShearError is the mean over the runs, in an axisymmetric case or one without an obstacle.
	WallShearError float64          `json:"wall_shear_error,omitempty" h5:"wall_shear_error"`
	Cases          []Score          `json:"cases" h5:"cases"`
	Caveat         string           `json:"caveat" h5:"-"`
	Notes          []string         `json:"notes" h5:"notes"` // on what was copied from a measurement
	Warnings       []string         `json:"warnings" h5:"warnings"`
	Sections       []figure.Section `json:"-" h5:"sections"`
	Report         string           `json:"report,omitempty" h5:"-"` // the page, if one was written
}

// Run measures each test run, reconstructs it, compares the two, and stores the study.
func Run(ctx context.Context, p *workflow.Project, o Options, progress workflow.Progress) (*Study, error) {
	study := &Study{Name: cmp.Or(o.Name, "study"), Method: cmp.Or(o.Method, workflow.Methods[0]), Caveat: Caveat}
	base, err := p.Bench()
	if err != nil {
		return nil, err
	}
	if err := base.CanStore(study.Name); err != nil {
		return nil, err
	}
	stage := progress.Stage("Studying the test runs")
	b, err := newBench(ctx, p, o.Basis)
	if err != nil {
		return nil, err
	}
	layout, err := newPlan(b)
	if err != nil {
		return nil, err
	}
	own := trial{o.Estimator, o.WithDefaults(b.Case.Case), true}
	own.Method = study.Method
	if o.Like.Measurement == "" {
		err = b.useCaseSensors()
	} else {
		own.Sampling, study.Notes, err = layout.copySampling(ctx, o.Like, o.Sampling)
	}
	if err != nil {
		return nil, err
	}
	layout.swept = b.sweptLike(own.Sampling)
	outcomes := layout.add(own, true)
	var sections []func() figure.Section
	if o.Full {
		sections = layout.sections(own)
	}
	if err := layout.schedule.run(ctx, b, stage); err != nil {
		return nil, err
	}
	if err := study.fillScores(layout, outcomes); err != nil {
		return nil, err
	}
	for _, section := range sections {
		study.Sections = append(study.Sections, section())
	}
	return study, b.store(study, own)
}

// store stages a study with its sources and settings, and warns of sources that are stale.
func (b *bench) store(study *Study, own trial) error {
	inputs := []workflow.Item{b.basisItem}
	if b.like != nil {
		inputs = append(inputs, b.likeItem)
	}
	study.Warnings = append(workflow.StaleWarnings(inputs...), study.Warnings...)
	sensors := []string{"sensors", synthetic.CountSensors(b.rig.Sensors)}
	settings := slices.Concat(option.Settings(own.Estimator.Options()...), own.Settings(), sensors)
	return b.Store(workflow.Ref{Kind: record.Studies, Name: study.Name}, slices.Concat(inputs, b.runs), settings, study)
}

// Load returns a stored study. It is never nil.
func Load(p *workflow.Project, item workflow.Item) (*Study, error) {
	study, err := workflow.Read[Study](p, item)
	study.Name, study.Caveat = item.Name, Caveat
	for i := range study.Cases {
		study.Cases[i].nameColumns()
	}
	return study, err
}

// Verify says what is wrong with a stored study, for Project.Check.
func Verify(p *workflow.Project, item workflow.Item) error {
	_, err := Load(p, item)
	return err
}

// Check reports tables and charts whose parts do not fit together.
func (s *Study) Check() (err error) {
	if len(s.Cases) == 0 {
		return errors.New("it has no cases")
	}
	for _, section := range s.Sections {
		for _, t := range section.Tables {
			err = errors.Join(err, t.Check())
		}
		for _, c := range section.Charts {
			err = errors.Join(err, c.Check())
		}
	}
	return err
}
