package workflow

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"
	"time"

	"rodas/app/internal/slurm"
	"rodas/io/project"
	"rodas/io/project/record"
)

// ClusterTaskCommand is the hidden command that calls RunClusterTask.
const ClusterTaskCommand = "slurm-task"

// arrivalName matches the name under which a task stages a run. A task cannot know what will
// have the run's proper name by the time that it is collected, and must not replace that.
var arrivalName = regexp.MustCompile(`^(.+)@rodas-[a-z2-7]{12}$`)

// RunClusterTask does this process's share of a job array. It takes no lock. Runs are known by
// their recipes, so one that the case no longer asks for is left out, and none is mislabelled.
func RunClusterTask(ctx context.Context, path, job string, progress Progress) (Simulated, error) {
	task, err := slurm.Folder(path + ".slurm").Task(job)
	if err != nil {
		return Simulated{}, err
	}
	result, err := runTask(ctx, path, job, task, progress)
	r := &task.Report
	r.Steps += result.Steps
	r.Warnings = append(r.Warnings, result.Warnings...)
	r.Kernel, r.Ended = result.Kernel, true
	for recipe, failure := range result.causes {
		r.Diverged[recipe] = failure.Error()
	}
	if err != nil && !errors.Is(err, ErrRunsFailed) && ctx.Err() == nil {
		r.Error = err.Error()
	}
	return result, errors.Join(err, task.Publish())
}

func runTask(ctx context.Context, path, job string, task *slurm.Task, progress Progress) (Simulated, error) {
	p, err := Open(path)
	if err != nil {
		return Simulated{}, err
	}
	s, err := p.setting()
	var runs []plannedRun
	if err == nil {
		runs = slices.DeleteFunc(missingRuns(p, s.Case), func(run plannedRun) bool {
			return !slices.Contains(task.Keys, run.recipe)
		})
	}
	// The file is let go at once: on a network drive, it goes stale when a writer replaces it.
	err = errors.Join(err, p.Close())
	if err != nil || len(runs) == 0 {
		return Simulated{}, err
	}
	var published time.Time
	follow := func(status Status) {
		task.Report.Fraction = status.Fraction
		if status.Fraction > 0 && time.Since(published) > 2*time.Second {
			published = time.Now()
			_ = task.Publish() // progress alone is not worth a run
		}
		if progress != nil {
			progress(status)
		}
	}
	o := SimulateOptions{Kernel: task.Options.Kernel, Workers: max(task.Options.CPUs, 1)}
	return s.sweep(ctx, runs, o, follow, func(m project.Meta, r *record.Run) error {
		m.Name += "@" + job
		if _, err := project.Stage(path, m, r); err != nil {
			return err
		}
		recipe, _ := m.Setting(RecipeKey)
		task.Report.Staged = append(task.Report.Staged, recipe)
		return task.Publish()
	})
}

// plainArrivals leaves the passing names of runs from a cluster out of a list of changes.
func plainArrivals(changes []string) (plain []string) {
	for _, change := range changes {
		if m := arrivalName.FindStringSubmatch(change); m == nil {
			plain = append(plain, change)
		} else if strings.HasPrefix(change, record.Runs+"/") {
			plain = append(plain, m[1])
		}
	}
	return plain
}

// collect takes in the runs that tasks have staged.
func (c Cluster) collect() error {
	if err := c.project.writable(); err != nil {
		return err
	}
	if _, err := c.project.store.Writer().Collect(); err != nil {
		return err
	}
	return c.nameArrivals()
}

// nameArrivals gives runs from a cluster the names that a local sweep would, and drops those
// that the project has already. A run that the case no longer asks for replaces nothing.
func (c Cluster) nameArrivals() error {
	p := c.project
	arrived := func(it Item) bool {
		return it.Kind == record.Runs && !IsImported(it) && arrivalName.MatchString(it.Name)
	}
	if !slices.ContainsFunc(p.store.Items(record.Runs), arrived) {
		return nil
	}
	definition, err := p.Case()
	if err != nil {
		return err
	}
	names, have, holders := map[string]string{}, map[string]bool{}, map[string]Item{}
	for _, run := range slices.Backward(definition.plan()) {
		names[run.recipe] = run.name
	}
	var arrivals []Item
	for _, it := range p.Items() {
		if recipe, _ := it.Setting(RecipeKey); arrived(it) {
			arrivals = append(arrivals, it)
		} else if it.Kind == record.Runs {
			holders[it.Name], have[recipe] = it, have[recipe] || it.Stale == ""
		}
	}
	for _, it := range arrivals {
		recipe, _ := it.Setting(RecipeKey)
		if have[recipe] && len(p.Dependents(it)) == 0 {
			if err := p.store.Writer().Delete(it.Ref); err != nil {
				return err
			}
			continue
		}
		name := names[recipe]
		if it.Stale != "" {
			name = arrivalName.FindStringSubmatch(it.Name)[1]
		}
		name = unusedName(name, func(name string) bool {
			holder, held := holders[name]
			return held && (it.Stale != "" || holder.Stale == "" || IsImported(holder))
		})
		if holder, held := holders[name]; held { // a stale run gives up its name
			err = p.store.Writer().Delete(Ref{Kind: holder.Kind, Name: name})
		}
		if err == nil {
			err = p.store.Writer().Rename(it.Ref, name)
		}
		if err != nil {
			return err
		}
		holders[name], have[recipe] = it, it.Stale == ""
	}
	return nil
}
