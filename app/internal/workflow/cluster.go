package workflow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"rodas/app/internal/slurm"
	"rodas/app/internal/words"
)

// ClusterOptions steer a sweep on Slurm.
type ClusterOptions struct {
	slurm.Options
	NoWait  bool   // submit what is due, and return
	Program string // the command-line program that the tasks run; by default it is looked for
}

// ClusterSimulated tells what a sweep on Slurm has done since it was first submitted.
type ClusterSimulated struct {
	Simulated
	Queued int   `json:"queued"` // runs that are still out
	Jobs   []int `json:"jobs"`
}

// ErrDetached says that a sweep is no longer followed, and that its jobs go on.
var ErrDetached = errors.New("stopped following the sweep; its jobs go on")

// ClusterReady says why this computer cannot submit a sweep, or returns nil if it can.
func ClusterReady() error {
	if err := slurm.Available(); err != nil {
		return err
	}
	_, err := commandLineProgram()
	return err
}

// commandLineProgram finds rodas beside this program, or else on the PATH.
func commandLineProgram() (string, error) {
	self, _ := os.Executable()
	for _, name := range []string{filepath.Join(filepath.Dir(self), "rodas"), "rodas"} {
		if path, err := exec.LookPath(name); err == nil && path != self {
			return filepath.Abs(path)
		}
	}
	return "", errors.New("a sweep on Slurm needs the program rodas, which is neither beside this one nor on the PATH")
}

// Cluster is a project's sweep on Slurm, which may or may not be out.
type Cluster struct{ project *Project }

// ClusterOf returns a project's.
func ClusterOf(p *Project) Cluster { return Cluster{p} }

// paths returns the project's path as any node can use it, and its sweep's folder.
func (c Cluster) paths() (string, slurm.Folder, error) {
	p := c.project
	path, err := filepath.EvalSymlinks(p.Path())
	if err == nil && !filepath.IsAbs(path) {
		var dir string
		dir, err = os.Getwd()
		if err == nil {
			dir, err = filepath.EvalSymlinks(dir)
		}
		path = filepath.Join(dir, path)
	}
	return path, slurm.Folder(path + ".slurm"), err
}

// Out returns how many of the missing runs have been submitted to Slurm. It does not ask Slurm.
func (c Cluster) Out() int {
	p := c.project
	_, folder, err := c.paths()
	definition, caseErr := p.Case()
	if err != nil || caseErr != nil {
		return 0
	}
	out := folder.Out()
	return len(slices.DeleteFunc(missingRuns(p, definition), func(run plannedRun) bool { return !out[run.recipe] }))
}

// Notice returns a warning for one who is about to simulate here what is out on Slurm, or nil.
func (c Cluster) Notice() []string {
	if n := c.Out(); n > 0 {
		return []string{fmt.Sprintf("A sweep on Slurm has %d of the missing runs, and is not stopped by simulating "+
			"them here. Each run is kept once.", n)}
	}
	return nil
}

// Simulate is the project's, as a Slurm job array. If a sweep is out, it takes that up.
// When the context ends, the jobs go on, and the error is ErrDetached.
func (c Cluster) Simulate(
	ctx context.Context, o ClusterOptions, progress Progress,
) (result ClusterSimulated, err error) {
	p := c.project
	s, err := p.setting()
	if err = errors.Join(err, p.writable(), slurm.Available(), o.Check()); err != nil {
		return result, err
	}
	if o.Program == "" {
		if o.Program, err = commandLineProgram(); err != nil {
			return result, err
		}
	}
	path, folder, err := c.paths()
	if err == nil && p.Unsaved() { // the tasks read the case from the file
		err = p.Save(ctx, progress)
	}
	if err != nil {
		return result, err
	}
	planned := plannedRecipes(p)
	sweep := slurm.Sweep{
		Folder: folder, Options: o.Options, NoWait: o.NoWait, Command: []string{o.Program, ClusterTaskCommand, path},
		Wanted: func(recipe string) bool { return planned[recipe] }, Progress: clusterProgress(progress),
		Collect: func() ([]string, error) {
			err := c.collect()
			return s.neighbours(missingRuns(p, s.Case)), err
		},
	}
	r, err := sweep.Run(ctx)
	result.Simulated = Simulated{
		Runs: r.Runs, Steps: r.Steps, Planned: len(s.Runs()),
		Kernel: strings.Join(r.Kernels, ", "), Warnings: r.Warnings,
	}
	result.Queued, result.Jobs = r.Queued, r.Jobs
	var causes []string
	result.Failed, causes = failuresOf(missingRuns(p, s.Case), r.Failed)
	switch {
	case errors.Is(err, context.Canceled) && folder.Out() != nil:
		err = ErrDetached
	case err == nil && causes != nil:
		err = runsFailed(len(r.Failed), len(r.Failed)+r.Runs+r.Queued, errors.New(strings.Join(causes, "\n")))
	}
	return result, err
}

// failuresOf names the runs that failed, given the causes by recipe.
// A task's runs fail alike, so each cause gets one line.
func failuresOf(runs []plannedRun, failed map[string]string) (names, lines []string) {
	byCause := map[string][]string{}
	var causes []string
	for _, run := range runs {
		cause, ok := failed[run.recipe]
		if !ok {
			continue
		}
		if byCause[cause] == nil {
			causes = append(causes, cause)
		}
		names = append(names, run.name)
		byCause[cause] = append(byCause[cause], run.name)
	}
	for _, cause := range causes {
		lines = append(lines, words.Abridge(byCause[cause])+": "+cause)
	}
	return names, lines
}

// Cancel cancels the sweep on Slurm, keeps its finished runs, and returns how many tasks it
// stopped. The project may be read-only, as it is while another program follows the sweep.
func (c Cluster) Cancel(ctx context.Context) (int, error) {
	p := c.project
	_, folder, err := c.paths()
	if err != nil {
		return 0, err
	}
	tasks, err := (&slurm.Sweep{Folder: folder}).Cancel(ctx, !p.ReadOnly())
	if err == nil && !p.ReadOnly() {
		err = c.collect()
	}
	return tasks, err
}

// neighbours returns the runs' recipes, once each, in the order of the Reynolds number at a
// wall's shear rate. The solver's lanes share a preconditioner, which suits runs that are alike.
func (s setting) neighbours(runs []plannedRun) []string {
	reynolds := func(run plannedRun) float64 { return run.job.WallReynolds(s.Reference.Length) }
	slices.SortFunc(runs, func(a, b plannedRun) int {
		return cmp.Or(cmp.Compare(reynolds(a), reynolds(b)), cmp.Compare(a.recipe, b.recipe))
	})
	recipes := make([]string, len(runs))
	for i, run := range runs {
		recipes[i] = run.recipe
	}
	return slices.Compact(recipes)
}

// clusterProgress forecasts from the pace since tasks began to work, so that neither the
// wait in the queue nor work done before a restart counts.
func clusterProgress(progress Progress) func(slurm.Status) {
	if progress == nil {
		return nil
	}
	var since time.Time
	var from float64
	return func(s slurm.Status) {
		status := Status{Stage: "Simulating on Slurm", Fraction: s.Fraction, Left: -1}
		switch {
		case s.Silent:
			status.Stage = "Waiting for Slurm to answer"
		case s.Running == 0 && s.Waiting > 0 && s.Reason != "":
			status.Stage = fmt.Sprintf("Waiting in Slurm's queue (%s)", s.Reason)
		case s.Running == 0 && s.Waiting > 0:
			status.Stage = "Waiting in Slurm's queue"
		}
		if since.IsZero() || s.Running == 0 || s.Fraction < from {
			since, from = time.Now(), s.Fraction
		} else if done := s.Fraction - from; done > 0.02 {
			status.Left = time.Duration(float64(time.Since(since)) * (1 - s.Fraction) / done)
		}
		progress(status)
	}
}
