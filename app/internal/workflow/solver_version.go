package workflow

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"rodas/app/internal/slurm"
	"rodas/io/project/record"
	"rodas/solver/flow"
)

// solverKey is the setting that holds the solver's version for a simulated run, and those of its runs for a basis.
// It stands beside the recipe and not in it, so that a new version makes no run stale.
const solverKey = "solver_version"

const rerunAdvice = "Simulate with --rerun-outdated (in the workbench, “Outdated runs” under Simulate), " +
	"and then build the basis again."

// solverOf returns the version that simulated a run. Runs that record none are of the first.
func solverOf(run Item) string {
	version, _ := run.Setting(solverKey)
	return cmp.Or(version, "1")
}

// solversOf lists the versions that simulated some runs.
func solversOf(runs []Item) (versions []string) {
	for _, run := range runs {
		if !IsImported(run) {
			versions = append(versions, solverOf(run))
		}
	}
	slices.Sort(versions)
	return slices.Compact(versions)
}

// Outdated returns those of the items that are runs of the case, simulated by another version of the solver than this.
func Outdated(items []Item) []Item {
	return slices.DeleteFunc(currentRuns(items), func(run Item) bool {
		return solverOf(run) == strconv.Itoa(flow.Version)
	})
}

func currentRuns(items []Item) []Item {
	return slices.DeleteFunc(slices.Clone(items), func(it Item) bool {
		return it.Kind != record.Runs || it.Stale != "" || IsImported(it)
	})
}

// MixedRunWarnings says whether the runs among the items come from several versions of the solver.
func MixedRunWarnings(items []Item) []string {
	versions := solversOf(currentRuns(items))
	if len(versions) < 2 {
		return nil
	}
	return []string{fmt.Sprintf("The runs mix versions %s of the solver, whose results differ; "+
		"this program has version %d. %s",
		strings.Join(versions, " and "), flow.Version, rerunAdvice)}
}

// MixedBasisWarnings says whether an item is a basis of runs from several versions of the solver.
func MixedBasisWarnings(item Item) []string {
	versions, _ := item.Setting(solverKey)
	if item.Kind != record.Bases || !strings.Contains(versions, ",") {
		return nil
	}
	return []string{fmt.Sprintf("The basis %q mixes runs from versions %s of the solver, whose results differ. %s",
		item.Name, versions, rerunAdvice)}
}

// due returns the runs that a sweep is to simulate. An outdated one is replaced only when its successor is finished.
func (s setting) due(o SimulateOptions) []plannedRun {
	p, c := s.project, s.Case
	runs := missingRuns(p, c)
	if !o.RerunOutdated {
		return runs
	}
	plan := c.plan()
	for _, old := range Outdated(p.Items()) {
		recipe, _ := old.Setting(RecipeKey)
		i := slices.IndexFunc(plan, func(run plannedRun) bool { return run.recipe == recipe })
		if i >= 0 {
			run := plan[i]
			run.name = old.Name
			runs = append(runs, run)
		}
	}
	return runs
}

// DropOutdated deletes the outdated runs, if Slurm can be asked for them again:
// its tasks simulate only what is missing.
func DropOutdated(p *Project) error {
	outdated := Outdated(p.Items())
	if err := slurm.Available(); err != nil || len(outdated) == 0 {
		return err
	}
	return p.Delete(outdated...)
}
