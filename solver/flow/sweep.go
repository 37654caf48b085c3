package flow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"rodas/solver/internal/kernel"
	"rodas/solver/internal/ns"
)

// SweepSettings steer a sweep. The callbacks are never called at the same time.
type SweepSettings struct {
	Numerics
	Kernel  string // one of Kernels; by default the fastest for the number of runs
	Workers int    // goroutines; by default one a core

	// Finished receives each run as it ends, or the reason why that run alone failed.
	// An error from it ends the sweep.
	Finished func(job int, run *Run, failure error) error
	// Progress, if set, is called every few steps.
	Progress func(Progress)

	// Velocity fields, in units of Ū, to start from in place of rest. With the first, no run is solved as steady.
	movingStart, steadyStart []float64
}

// Progress tells how far a sweep has come.
type Progress struct {
	Fraction float64 // of the time that it will take, estimated

	// One of the running jobs, and its lift coefficient at each step so far.
	// The slice is the receiver's to keep. A job that was solved as steady has none.
	Job  int
	Lift []float64
}

// Summary counts the work of a sweep.
type Summary struct {
	Kernel string
	Steps  int // in time, summed over runs
	Steady int // runs that were solved as steady, without time steps
}

func (s SweepSettings) workers() int { return cmp.Or(s.Workers, runtime.GOMAXPROCS(0)) }

// sweep is what the workers share.
type sweep struct {
	*domain
	SweepSettings
	jobs      []Job
	schedules []schedule // by job

	steps atomic.Int64 // in time, summed over runs

	mu        sync.Mutex
	summary   Summary
	fractions []float64 // by worker
}

// Sweep runs each job until its flow repeats or comes to rest, and records it. A flow that has
// a stable steady state is solved for that at once.
// For given jobs and settings the results do not depend on timing.
func Sweep(ctx context.Context, p Problem, jobs []Job, settings SweepSettings) (Summary, error) {
	if settings.Finished == nil {
		return Summary{}, errors.New("a sweep needs a Finished callback")
	}
	order := make([]int, len(jobs))
	for i, job := range jobs {
		if err := job.check(); err != nil {
			return Summary{}, fmt.Errorf("job %d: %w", i+1, err)
		}
		order[i] = i
	}
	d, err := newDomain(p)
	if err != nil {
		return Summary{}, err
	}
	settings.Numerics = settings.WithDefaults()
	s := &sweep{domain: d, SweepSettings: settings, jobs: jobs}
	s.schedules = make([]schedule, len(jobs))
	for i, job := range jobs {
		if s.schedules[i], err = d.boundaryValues(job.Parameters, s.TimeStep); err != nil {
			return Summary{}, err
		}
	}
	law := func(job int) ns.Rheology { return jobs[job].scaled(p.Length) }
	slices.SortStableFunc(order, func(a, b int) int { return byWallViscosity(law(a), law(b)) })

	if _, _, err := s.distribute(len(jobs)); err != nil {
		return Summary{}, err
	}
	s.summary.Kernel = kernel.Plain
	order, err = s.finishSteady(ctx, order)
	if err == nil && (len(order) > 0 || len(jobs) == 0) {
		err = s.march(ctx, order)
	}
	s.summary.Steps = int(s.steps.Load())
	return s.summary, err
}

// march shares jobs among the workers, who take them through time.
func (s *sweep) march(ctx context.Context, order []int) error {
	shares, kind, err := s.distribute(len(order))
	if err != nil {
		return err
	}
	if shares[0] > 2*kind.Width {
		shares = s.byCost(order, len(shares))
	}
	s.summary.Kernel, s.fractions = kind.Name, make([]float64, len(shares))
	group, ctx := errgroup.WithContext(ctx)
	for id, count := range shares {
		share := order[:count]
		order = order[count:]
		group.Go(func() error { return s.work(ctx, id, share) })
	}
	return group.Wait()
}

func (j Job) check() error {
	if j.Cycles < 1 || j.PerCycle < 1 {
		return errors.New("a record needs at least one cycle and one frame")
	}
	if j.Duration != 0 && !(positive(j.Spacing) && j.Spacing <= j.Duration && j.Duration/j.Spacing < 1e6) {
		return errors.New("a record's spacing must be positive, and give it from two to a million frames")
	}
	return j.Parameters.check()
}

// work runs some neighbouring jobs. One that fails in company may only have been
// ill served by the shared P, so it gets a second try alone.
func (s *sweep) work(ctx context.Context, id int, jobs []int) error {
	kind, err := chooseKernel(s.Kernel, s.Numerics, len(jobs))
	if err != nil {
		return err
	}
	failed, err := newWorker(s, id, kind, jobs).run(ctx)
	for _, r := range failed {
		again := []*recorder{r}
		if err == nil && len(jobs) > 1 {
			again, err = newWorker(s, id, kind, []int{r.index}).run(ctx)
		}
		if err == nil && len(again) > 0 {
			last := again[0]
			divergedAt := last.seconds(last.now() + 1)
			err = s.finish(last, s.divergence(last.job.Parameters, divergedAt, s.TimeStep))
		}
	}
	s.report(id, Progress{Fraction: 1})
	return err
}

// divergence explains a failed step.
func (d *domain) divergence(p Parameters, time, step float64) error {
	const advice = "try a smaller time_step than %g under [solver] in the case file, " +
		"a finer mesh or a lower Reynolds number"
	return fmt.Errorf("the iteration diverged at t = %.3g s, at Re %.4g; "+advice,
		time, p.Reynolds(d.problem.Length), step)
}

func (s *sweep) finish(r *recorder, failure error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if failure != nil {
		return s.Finished(r.index, nil, failure)
	}
	return s.Finished(r.index, r.run, nil)
}

// report passes on the progress of the slowest worker. One that is still at work does not wait
// while another's run is being stored.
func (s *sweep) report(worker int, p Progress) {
	if p.Lift == nil {
		s.mu.Lock()
	} else if !s.mu.TryLock() {
		return
	}
	defer s.mu.Unlock()
	s.fractions[worker] = max(s.fractions[worker], p.Fraction)
	if s.Progress != nil && p.Lift != nil &&
		worker == slices.IndexFunc(s.fractions, func(f float64) bool { return f < 1 }) {
		steady := float64(s.summary.Steady) / float64(len(s.jobs))
		p.Fraction = steady + (1-steady)*slices.Min(s.fractions)
		s.Progress(p)
	}
}
