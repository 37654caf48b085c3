package workflow

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"rodas/app/internal/memory"
	"rodas/app/internal/words"
	"rodas/io/project"
	"rodas/io/project/record"
	"rodas/solver/flow"
)

// SimulateOptions steer a sweep. The zero value uses every core and the fastest kernel.
type SimulateOptions struct {
	Kernel  string
	Workers int

	RerunOutdated bool // also simulate again the runs of another version of the solver
}

// Simulated tells what a sweep did.
type Simulated struct {
	Runs      int      `json:"runs"`           // that it finished
	Steps     int      `json:"steps"`          // summed over runs
	Steady    int      `json:"steady"`         // runs that were solved as steady, with no steps
	Unsettled int      `json:"unsettled"`      // runs that do not repeat, and have long records
	Time      float64  `json:"simulated_time"` // in D/Ū, summed over runs
	Planned   int      `json:"planned"`        // runs of the case, in all
	Kernel    string   `json:"kernel"`
	Failed    []string `json:"failed"`
	Warnings  []string `json:"warnings"`

	causes map[string]error // of the failures, by recipe
}

// ErrRunsFailed says that some runs diverged. The others are kept.
var ErrRunsFailed = errors.New("some runs failed")

func runsFailed(failed, all int, causes error) error {
	return fmt.Errorf("%w (%d of %d; the others are kept):\n%w", ErrRunsFailed, failed, all, causes)
}

// Kernels names the solver's kernels that this processor can run, the fastest first.
func Kernels() []string { return flow.Kernels() }

// Simulate runs those of the case's runs that the project lacks. Each is staged as
// it ends, so a sweep that is cancelled or killed resumes where it stopped.
func (p *Project) Simulate(ctx context.Context, o SimulateOptions, progress Progress) (Simulated, error) {
	s, err := p.setting()
	err = errors.Join(err, p.writable())
	if err == nil {
		err = ClusterOf(p).collect()
	}
	if err != nil {
		return Simulated{}, err
	}
	result, err := s.sweep(ctx, s.due(o), o, progress, func(m project.Meta, r *record.Run) error {
		_, err := p.store.Writer().Put(m, r)
		return err
	})
	result.Planned = len(s.Runs())
	result.Warnings = append(result.Warnings, MixedRunWarnings(p.Items())...)
	return result, err
}

// storeRun keeps a run that has ended.
type storeRun func(project.Meta, *record.Run) error

// sweep simulates the runs, and hands each to store.
func (s setting) sweep(
	ctx context.Context, runs []plannedRun, o SimulateOptions, progress Progress, store storeRun,
) (Simulated, error) {
	jobs := make([]flow.Job, len(runs))
	for i, run := range runs {
		jobs[i] = run.job
	}
	result := Simulated{causes: map[string]error{}}
	work := fmt.Sprintf("simulating %d runs on %d nodes", len(runs), len(s.Nodes))
	advice := "use fewer cores (--workers), a coarser mesh or fewer frames a run, " +
		"or run it with more memory (on Slurm, --mem)"
	if err := memory.Check(memory.ForSweep(len(s.Nodes), s.expected(jobs), o.Workers), work, advice); err != nil {
		return result, err
	}
	var failures []error
	regimes := map[flow.Regime][]string{}
	stage := progress.Stage(fmt.Sprintf("Simulating %d runs", len(runs)))
	summary, err := flow.Sweep(ctx, s.Problem(s.Mesh), jobs, flow.SweepSettings{
		Numerics: s.Numerics(), Kernel: o.Kernel, Workers: o.Workers,
		Progress: func(p flow.Progress) {
			stage.Send(Status{Fraction: p.Fraction, Run: runs[p.Job].name, Lift: p.Lift})
		},
		Finished: func(job int, run *flow.Run, failure error) error {
			name := runs[job].name
			if failure != nil {
				result.causes[runs[job].recipe] = failure
				result.Failed = append(result.Failed, name)
				failures = append(failures, fmt.Errorf("%s: %w", name, failure))
				return nil
			}
			if err := store(s.runMeta(runs[job]), s.runRecord(run)); err != nil {
				return err
			}
			result.Runs++
			regimes[run.Regime] = append(regimes[run.Regime], name)
			return nil
		},
	})
	result.Steps, result.Kernel, result.Warnings = summary.Steps, summary.Kernel, s.regimeWarnings(regimes[flow.Steady])
	result.Unsettled = len(regimes[flow.Unsettled])
	result.Steady, result.Time = summary.Steady, float64(summary.Steps)*s.Numerics().WithDefaults().TimeStep
	if err == nil && failures != nil {
		err = runsFailed(len(failures), len(runs), errors.Join(failures...))
	}
	return result, err
}

// regimeWarnings names the runs that did not shed where they might have.
func (s setting) regimeWarnings(steady []string) []string {
	if steady == nil || len(s.Case.Boundaries.Obstacle) == 0 || s.Case.Axisymmetric() {
		return nil
	}
	slices.Sort(steady)
	const text = "Settled to a steady flow, with no shedding, and so stored as one frame: %s."
	return []string{fmt.Sprintf(text, words.Abridge(steady))}
}

// expected returns jobs with as many frames as their records will likely have.
// A case that shapes long ones expects them.
func (s setting) expected(jobs []flow.Job) []flow.Job {
	jobs = slices.Clone(jobs)
	for i, job := range jobs {
		if job.Duration > 0 && s.Training.Duration > 0 {
			jobs[i].Cycles, jobs[i].PerCycle = 1, int(job.Duration/job.Spacing)+1
		}
	}
	return jobs
}

// Cost is a rough forecast of a sweep.
type Cost struct {
	Runs  int
	Time  time.Duration
	Bytes int64 // that the project will grow by
}

// Forecast forecasts what Simulate would take.
func Forecast(p *Project, o SimulateOptions) (Cost, error) {
	s, err := p.setting()
	if err != nil {
		return Cost{}, err
	}
	runs := s.due(o)
	cost := Cost{Runs: len(runs)}
	for _, run := range runs {
		job := s.expected([]flow.Job{run.job})[0]
		cost.Bytes += int64(job.Cycles*job.PerCycle) * 3 * 4 * int64(len(s.Nodes)) // u, v and p as float32
	}
	settings := flow.SweepSettings{Numerics: s.Numerics(), Kernel: o.Kernel, Workers: o.Workers}
	cost.Time, err = flow.Forecast(s.Problem(s.Mesh), len(runs), settings)
	return cost, err
}
