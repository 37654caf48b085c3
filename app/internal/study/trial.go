package study

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"rodas/app/internal/flows"
	"rodas/app/internal/synthetic"
	"rodas/app/internal/task"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

// trial is one way to measure a test run and to reconstruct it.
type trial struct {
	workflow.Estimator
	synthetic.Sampling
	costly bool // it may run the solver
}

// Comparison is a run, synthetic measurements of it, and their reconstruction.
type Comparison struct {
	Truth          flows.Flow
	Measurement    *record.Measurement
	Reconstruction *flows.Reconstruction
}

// outcome is how a trial went on one run. If it failed, its numbers are NaN.
type outcome struct {
	flows.Errors
	method         string
	estimates      []record.Estimate
	warnings       []string
	err            error
	meanCd, trueCd float64 // only if the drag was asked for
	wallShearError float64 // likewise, and only in an axisymmetric case or one without an obstacle; otherwise zero
}

func (o outcome) dragError() float64 { return math.Abs(o.meanCd/o.trueCd - 1) }

// bench runs trials on the test runs.
type bench struct {
	workflow.Bench
	project   *workflow.Project
	basis     *workflow.Basis
	basisItem workflow.Item
	rig       synthetic.Rig
	balance   *flows.Balance // nil if there is no obstacle
	runs      []workflow.Item

	like     *synthetic.Template // nil if the sensors are the case's
	likeItem workflow.Item       // the measurement that is imitated
	missing  float64             // the share of its values that are lost
}

// newBench returns a bench that has no sensors yet: see useCaseSensors and imitate.
func newBench(ctx context.Context, p *workflow.Project, basis string) (b *bench, err error) {
	b = &bench{project: p}
	if b.Bench, err = p.Bench(); err != nil {
		return nil, err
	}
	if b.basisItem, b.basis, err = b.ChooseBasis(basis); err != nil {
		return nil, err
	}
	if b.runs, err = b.Tests(); err != nil {
		return nil, err
	}
	b.balance, err = b.Balance(ctx)
	return b, err
}

func (b *bench) useCaseSensors() (err error) {
	b.rig, err = b.Rig(b.CaseSensors())
	return err
}

// try measures the run at a place in the list, with noise of its own, and reconstructs it.
func (b *bench) try(ctx context.Context, place int, run *flows.Run, t trial) (c Comparison, err error) {
	s := b.samplingAt(place, t)
	c.Truth = synthetic.NewTruth(run, s)
	if c.Measurement, err = b.rig.Measure(ctx, run, s); err != nil {
		return c, err
	}
	c.Reconstruction, err = b.Estimate(ctx, b.basis, b.rig, c.Measurement, t.Estimator, t.costly)
	return c, err
}

// samplingAt returns a trial's sampling of the run at a place in the list.
func (b *bench) samplingAt(place int, t trial) synthetic.Sampling {
	t.Seed += place
	t.Like = b.like
	return t.Sampling
}

// score tries a trial and judges it. The true drag is the solver's own, with pressure.
func (b *bench) score(ctx context.Context, place int, truth *flows.Run, t trial, drag bool) outcome {
	nan := math.NaN()
	o := outcome{Errors: flows.Errors{AtSamples: nan, BetweenSamples: nan}, meanCd: nan, trueCd: nan}
	c, err := b.try(ctx, place, truth, t)
	if err != nil {
		o.err = err
		return o
	}
	r := c.Reconstruction
	o.Errors = flows.Compare(r, c.Truth, c.Measurement.Times)
	o.method, o.estimates, o.warnings = r.Method, r.Estimates, r.Warnings
	if drag && (b.balance == nil || b.Case.Axisymmetric()) {
		o.wallShearError, o.err = flows.WallShearError(r, c.Truth, c.Measurement.Times)
		if o.err != nil {
			return o
		}
	}
	if drag && b.balance != nil && truth.Run.Drag != nil {
		var f flows.Forces
		f, o.err = b.balance.Weigh(ctx, r, r.Parameters(), 16, func(int, int) {})
		scale := flows.Coefficient(truth.Parameters(), b.ReferenceArea())
		instants := f.Times
		if t.Untimed {
			instants = c.Measurement.Times
		}
		o.meanCd = scale * f.MeanDrag
		o.trueCd = scale * synthetic.NewTruth(truth, b.samplingAt(place, t)).MeanDrag(instants)
	}
	return o
}

// schedule collects trials, runs each once on every test run, and holds the outcomes by run.
type schedule struct {
	trials   []trial
	drag     map[trial]bool
	outcomes map[trial][]outcome
	visits   []func(ctx context.Context, place int, truth *flows.Run) error // other work on each run
}

// add asks for a trial, and returns the slice in which its outcomes will stand.
func (a *schedule) add(b *bench, t trial, drag bool) []outcome {
	if a.outcomes == nil {
		a.drag, a.outcomes = map[trial]bool{}, map[trial][]outcome{}
	}
	a.drag[t] = a.drag[t] || drag
	if a.outcomes[t] == nil {
		a.trials = append(a.trials, t)
		a.outcomes[t] = make([]outcome, len(b.runs))
	}
	return a.outcomes[t]
}

// run loads each test run once, for all that is asked of it.
func (a *schedule) run(ctx context.Context, b *bench, stage *task.Stage) error {
	for place, item := range b.runs {
		truth, err := b.Run(item)
		if err != nil {
			return err
		}
		tasks := len(a.trials) + len(a.visits)
		count := func(done int) { stage.Count(place*tasks+done, len(b.runs)*tasks) }
		err = task.InParallel(ctx, tasks, count, func(i int) error {
			if i < len(a.visits) {
				return a.visits[i](ctx, place, truth)
			}
			t := a.trials[i-len(a.visits)]
			a.outcomes[t][place] = b.score(ctx, place, truth, t, a.drag[t])
			return nil
		})
		if err = errors.Join(err, ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// each picks one number from every outcome.
func each(outcomes []outcome, pick func(outcome) float64) []float64 {
	values := make([]float64, len(outcomes))
	for i, o := range outcomes {
		values[i] = pick(o)
	}
	return values
}

func atSamples(o outcome) float64      { return o.AtSamples }
func betweenSamples(o outcome) float64 { return o.BetweenSamples }

func meanOf(outcomes []outcome, pick func(outcome) float64) float64 {
	return stat.Mean(each(outcomes, pick), nil)
}

func worstOf(outcomes []outcome, pick func(outcome) float64) float64 {
	return slices.Max(each(outcomes, pick))
}
