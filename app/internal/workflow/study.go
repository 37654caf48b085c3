package workflow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"rodas/app/internal/figure"
	"rodas/app/internal/flows"
	"rodas/app/internal/option"
	"rodas/app/internal/words"
	"rodas/io/project"
	"rodas/io/project/record"
)

// StudyOptions say which method to score on the test runs, and on what data.
type StudyOptions struct {
	Name, Basis string
	Estimator
	Sampling
	Like Like // by default the sensors are the case's
	Full bool // also make every figure and table of the report
}

// StudyCaveat says what every study's figure leaves out.
const StudyCaveat = "This figure holds no model error: the test runs share their solver, mesh and inflow with the basis. " +
	"Expect a larger error on real data."

// Study is a method's score on the test runs. It is also the stored item.
type Study struct {
	Name   string `json:"name" h5:"-"`
	Method string `json:"method" h5:"method"`
	flows.Errors
	MeanDragError flows.Number `json:"mean_drag_error" h5:"mean_drag_error"`
	MaxDragError  flows.Number `json:"max_drag_error" h5:"max_drag_error"`
	Cases         []StudyCase  `json:"cases" h5:"cases"`
	Caveat        string       `json:"caveat" h5:"-"`
	Notes         []string     `json:"notes" h5:"notes"` // on what was copied from a measurement
	Warnings      []string     `json:"warnings" h5:"warnings"`
	Sections      []Section    `json:"-" h5:"sections"`
	Report        string       `json:"report,omitempty" h5:"-"` // the page, if one was written
}

// StudyCase is the score on one run.
type StudyCase struct {
	Run      string  `json:"run" h5:"run"`
	Reynolds float64 `json:"reynolds" h5:"reynolds"`
	Index    float64 `json:"index" h5:"index"`
	Method   string  `json:"method" h5:"method"`
	flows.Errors
	MeanDragError     flows.Number `json:"mean_drag_error" h5:"mean_drag_error"`
	MaxDragError      flows.Number `json:"max_drag_error" h5:"-"` // the same, as there is one run
	MeanCd            flows.Number `json:"mean_cd" h5:"mean_cd"`
	TrueCd            flows.Number `json:"true_cd" h5:"true_cd"`
	EstimatedReynolds float64      `json:"estimated_reynolds" h5:"estimated_reynolds"`
	EstimatedIndex    float64      `json:"estimated_index" h5:"estimated_index"`
	Warnings          []string     `json:"warnings" h5:"warnings"`
}

// Section is a part of a full study.
type Section struct {
	Title  string         `h5:"title"`
	Text   string         `h5:"text"`
	Tables []figure.Table `h5:"tables"`
	Charts []figure.Chart `h5:"charts"`
}

// RunStudy measures each test run, reconstructs it, and compares the two.
func (p *Project) RunStudy(ctx context.Context, o StudyOptions, progress Progress) (*Study, error) {
	study := &Study{Name: cmp.Or(o.Name, "study"), Method: cmp.Or(o.Method, Methods[0]), Caveat: StudyCaveat}
	if err := p.canStore(study.Name); err != nil {
		return nil, err
	}
	stage := progress.Stage("Studying the test runs")
	b, err := p.newBench(ctx, o.Basis)
	if err != nil {
		return nil, err
	}
	plan := &studyPlan{bench: b}
	for _, run := range b.runs {
		r, err := p.RunRecord(run)
		if err != nil {
			return nil, err
		}
		plan.records = append(plan.records, r)
	}
	own := trial{o.Estimator, o.withDefaults(b.Case)}
	own.Method = study.Method
	if o.Like.Measurement == "" {
		err = b.useCaseSensors()
	} else {
		own.Sampling, study.Notes, err = plan.copySampling(ctx, o.Like, o.Sampling)
	}
	if err != nil {
		return nil, err
	}
	plan.swept = b.sweptLike(own.Sampling)
	outcomes := plan.add(own, true)
	var sections []func() Section
	if o.Full {
		sections = plan.sections()
	}
	if err := plan.agenda.run(ctx, b, stage); err != nil {
		return nil, err
	}
	if err := study.tally(plan, outcomes); err != nil {
		return nil, err
	}
	for _, section := range sections {
		study.Sections = append(study.Sections, section())
	}
	inputs := []Item{b.basisItem}
	if b.like != nil {
		inputs = append(inputs, b.like.item)
	}
	study.Warnings = append(staleWarnings(inputs...), study.Warnings...)
	settings := slices.Concat(option.Settings(own.Options()...), own.Sampling.settings(), []string{"sensors", b.rig.describe()})
	_, err = p.writer.Put(meta(record.Studies, study.Name, slices.Concat(inputs, b.runs), settings...), study)
	return study, err
}

// tally fills in the scores.
func (s *Study) tally(plan *studyPlan, outcomes []outcome) error {
	var warned, dragless []string
	for place, o := range outcomes {
		name, r := plan.runs[place].Name, plan.records[place]
		if o.err != nil {
			return fmt.Errorf("run %s: %w", name, o.err)
		}
		s.Cases = append(s.Cases, StudyCase{
			Run: name, Reynolds: r.Reynolds(plan.Reference.Length), Index: r.Fluid.Index, Method: o.Method, Errors: o.Errors,
			MeanDragError: flows.Number(o.dragError()), MaxDragError: flows.Number(o.dragError()), MeanCd: flows.Number(o.meanCd), TrueCd: flows.Number(o.trueCd),
			EstimatedReynolds: o.Parameters["reynolds"], EstimatedIndex: cmp.Or(o.Parameters["index"], 1), Warnings: o.Warnings,
		})
		if len(o.Warnings) > 0 {
			warned = append(warned, name)
		}
		if r.Drag == nil && plan.balance != nil {
			dragless = append(dragless, name)
		}
	}
	s.Errors = flows.Errors{AtSamples: meanOf(outcomes, atSamples), BetweenSamples: meanOf(outcomes, betweenSamples)}
	s.MeanDragError, s.MaxDragError = flows.Number(meanOf(outcomes, outcome.dragError)), flows.Number(worstOf(outcomes, outcome.dragError))
	if i := slices.IndexFunc(s.Cases, func(c StudyCase) bool { return len(c.Warnings) > 0 }); i >= 0 {
		s.Warnings = []string{fmt.Sprintf("The reconstructions of %s raised warnings, the first of them: %s", words.Abridge(warned), s.Cases[i].Warnings[0])}
	}
	if dragless != nil {
		s.Warnings = append(s.Warnings, fmt.Sprintf("There is no true drag to compare with in %s: imported fields come without forces.", words.Abridge(dragless)))
	}
	return nil
}

// Table returns the scores by run.
func (s *Study) Table() figure.Table {
	t := figure.Table{Name: "cases", Title: "Errors by test run", Label: "Run", Columns: slices.Concat([]figure.Column{
		{Key: "reynolds", Title: "Re"}, {Key: "estimated_reynolds", Title: "Re, estimated"},
		{Key: "index", Title: "n"}, {Key: "estimated_index", Title: "n, estimated"},
	}, errorColumns, []figure.Column{dragErrorColumn})}
	for _, c := range s.Cases {
		t.Labels = append(t.Labels, c.Run)
		t.Rows = append(t.Rows, []float64{c.Reynolds, c.EstimatedReynolds, c.Index, c.EstimatedIndex, c.AtSamples, c.BetweenSamples, float64(c.MeanDragError)})
	}
	if !slices.ContainsFunc(s.Cases, func(c StudyCase) bool { return c.EstimatedIndex != 1 }) { // a Newtonian case
		t.Columns = slices.Delete(t.Columns, 2, 4)
		for i := range t.Rows {
			t.Rows[i] = slices.Delete(t.Rows[i], 2, 4)
		}
	}
	return t
}

var (
	errorColumns = []figure.Column{
		{Key: "error_at_samples", Title: "Error at samples", Format: figure.Percent},
		{Key: "error_between_samples", Title: "Error between samples", Format: figure.Percent},
	}
	dragErrorColumn = figure.Column{Key: "drag_error", Title: "Error in mean drag", Format: figure.Percent}
)

// Study loads a study.
func (p *Project) Study(item Item) (*Study, error) {
	study := &Study{}
	err := p.store.Load(item.Ref, study)
	study.Name, study.Caveat = item.Name, StudyCaveat
	return study, err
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

// StudyCase repeats a study's trial on one of its runs, so that it can be shown.
func (p *Project) StudyCase(ctx context.Context, study Item, run string) (Comparison, error) {
	b, place, truth, err := p.revisit(ctx, study, run)
	if err != nil {
		return Comparison{}, err
	}
	return b.try(ctx, place, truth, trialOf(study))
}

// revisit sets a study's bench up again, and loads one of its runs.
func (p *Project) revisit(ctx context.Context, study Item, run string) (b *bench, place int, truth *flows.Run, err error) {
	basis, err := p.Source(study, record.Bases)
	if err == nil {
		b, err = p.newBench(ctx, basis.Name)
	}
	if err == nil {
		err = b.restoreSensors(study)
	}
	if err != nil {
		return nil, 0, nil, err
	}
	if place = slices.IndexFunc(b.runs, func(it Item) bool { return it.Name == run }); place < 0 {
		return nil, 0, nil, fmt.Errorf("%s no longer has the test run %q", p.Path(), run)
	}
	truth, err = p.runFlow(b.runs[place])
	return b, place, truth, err
}

// restoreSensors gives a bench the sensors that a study had.
func (b *bench) restoreSensors(study Item) error {
	var frames int
	if slices.ContainsFunc(study.Sources, func(s project.Source) bool { return s.Kind == record.Measurements }) {
		item, err := b.project.Source(study, record.Measurements)
		if err != nil {
			return err
		}
		if _, err := b.imitate(item); err != nil {
			return err
		}
		frames = len(b.like.times)
	} else if err := b.useCaseSensors(); err != nil {
		return err
	}
	if stride := samplingOf(study).stride; stride > 0 && stride >= frames {
		return b.project.damaged(study.Ref, errors.New("its frame_stride does not fit its measurement"))
	}
	return nil
}

// trialOf reads a study's settings back.
func trialOf(study Item) trial {
	var e Estimator
	option.Restore(study.Setting, e.Options()...)
	return trial{e, samplingOf(study)}
}
