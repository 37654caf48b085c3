package workflow

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"rodas/app/internal/flows"
	"rodas/app/internal/task"
	"rodas/io/project/record"
)

// trial is one way to measure a test run and to reconstruct it.
type trial struct {
	Estimator
	Sampling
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
	Method         string
	Parameters     map[string]float64
	Intervals      map[string][2]float64
	Warnings       []string
	err            error
	meanCd, trueCd float64 // only if the drag was asked for
}

func (o outcome) dragError() float64 { return math.Abs(o.meanCd/o.trueCd - 1) }

// bench runs trials on the test runs.
type bench struct {
	setting
	basis     *Basis
	basisItem Item
	rig       rig
	like      *template      // nil if the sensors are the case's
	balance   *flows.Balance // nil if there is no obstacle
	runs      []Item
}

// newBench returns a bench that has no sensors yet: see useCaseSensors and imitate.
func (p *Project) newBench(ctx context.Context, basis string) (b *bench, err error) {
	b = &bench{runs: p.runs(Test)}
	if b.setting, err = p.setting(); err != nil {
		return nil, err
	}
	if b.basisItem, b.basis, err = p.chooseBasis(basis); err != nil {
		return nil, err
	}
	if len(b.runs) == 0 {
		return nil, fmt.Errorf("%s has no test runs to score a method on; %s", p.Path(), p.orLight("list some under [test] in the case, and simulate"))
	}
	if len(b.Case.Boundaries.Obstacle) > 0 {
		scales, err := b.setting.balance(ctx)
		if err != nil {
			return nil, err
		}
		b.balance = &scales
	}
	return b, nil
}

func (b *bench) useCaseSensors() (err error) {
	b.rig, err = b.setting.rig(b.CaseSensors())
	return err
}

// try measures the run at a place in the list, with noise of its own, and reconstructs it.
func (b *bench) try(ctx context.Context, place int, run *flows.Run, t trial) (c Comparison, err error) {
	s := b.samplingAt(place, t)
	c.Truth = newSampledFlow(run, s)
	if c.Measurement, err = b.rig.measure(ctx, run, s); err == nil {
		c.Reconstruction, err = b.estimate(ctx, b.basis, b.rig, c.Measurement, t.Estimator)
	}
	return c, err
}

// samplingAt returns a trial's sampling of the run at a place in the list.
func (b *bench) samplingAt(place int, t trial) Sampling {
	t.Seed += place
	t.like = b.like
	return t.Sampling
}

// score tries a trial and judges it. The true drag is the solver's own, with pressure.
func (b *bench) score(ctx context.Context, place int, truth *flows.Run, t trial, drag bool) outcome {
	nan := math.NaN()
	o := outcome{Errors: flows.Errors{AtSamples: nan, BetweenSamples: nan}, meanCd: nan, trueCd: nan}
	c, err := b.try(ctx, place, truth, t)
	if o.err = err; err != nil {
		return o
	}
	r := c.Reconstruction
	o.Errors, o.Method, o.Parameters, o.Warnings = flows.Compare(r, c.Truth, c.Measurement.Times), r.Method, summary(r).Parameters, r.Warnings
	o.Intervals = summary(r).Intervals
	if drag && b.balance != nil && truth.Run.Drag != nil {
		var f flows.Forces
		f, o.err = b.balance.Weigh(ctx, r, r.Parameters(), 16, func(int, int) {})
		scale := flows.Coefficient(truth.Parameters(), b.Reference.Length)
		instants := f.Times
		if t.Untimed {
			instants = c.Measurement.Times
		}
		o.meanCd = scale * f.MeanDrag
		o.trueCd = scale * newSampledFlow(truth, b.samplingAt(place, t)).meanDrag(instants)
	}
	return o
}

// agenda collects trials, runs each once on every test run, and holds the outcomes by run.
type agenda struct {
	trials   []trial
	drag     map[trial]bool
	outcomes map[trial][]outcome
	visits   []func(ctx context.Context, place int, truth *flows.Run) error // other work on each run
}

// add asks for a trial, and returns the slice in which its outcomes will stand.
func (a *agenda) add(b *bench, t trial, drag bool) []outcome {
	if a.outcomes == nil {
		a.drag, a.outcomes = map[trial]bool{}, map[trial][]outcome{}
	}
	if a.drag[t] = a.drag[t] || drag; a.outcomes[t] == nil {
		a.trials, a.outcomes[t] = append(a.trials, t), make([]outcome, len(b.runs))
	}
	return a.outcomes[t]
}

// run loads each test run once, for all that is asked of it.
func (a *agenda) run(ctx context.Context, b *bench, stage *task.Stage) error {
	for place, item := range b.runs {
		truth, err := b.project.runFlow(item)
		if err != nil {
			return err
		}
		tasks := len(a.trials) + len(a.visits)
		err = task.InParallel(ctx, tasks, func(done int) { stage.Count(place*tasks+done, len(b.runs)*tasks) }, func(i int) error {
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
