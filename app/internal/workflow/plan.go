package workflow

import (
	"fmt"
	"slices"
	"strconv"

	"rodas/app/internal/digest"
	"rodas/app/internal/ingest"
	"rodas/app/internal/option"
	"rodas/io/project"
	"rodas/io/project/record"
	"rodas/solver/flow"
)

// The roles of a run. Test runs never enter a basis.
const (
	Training = ingest.Training
	Test     = ingest.Test
)

const (
	roleKey   = ingest.KeyRole
	RecipeKey = "recipe" // a digest of all in the case that decides a simulated run

	// truthPerCycle is the frames a cycle of a test run: enough to interpolate its
	// harmonics, and a prime, so that they seldom fall on a measurement's instants.
	truthPerCycle = 41
)

// Role returns Training or Test for a run.
func Role(run Item) string {
	role, _ := run.Setting(roleKey)
	return role
}

// plannedRun is a run that the case asks for.
type plannedRun struct {
	name, role, recipe string
	job                flow.Job
}

func (c *Case) plan() (runs []plannedRun) {
	recipe := digest.Recipes(c.Case)
	for _, r := range c.Runs() {
		job := flow.Job{Parameters: r.Parameters, Cycles: 1, PerCycle: c.Training.Frames}
		run := plannedRun{name: r.Name, role: Training, job: job}
		if r.Test {
			run.role, run.job.Cycles, run.job.PerCycle = Test, c.Sampling.Cycles, truthPerCycle
		} else {
			run.job.Duration, run.job.Spacing = c.Training.LongRecord()
		}
		run.recipe = recipe(run.role, run.job)
		runs = append(runs, run)
	}
	return runs
}

// plannedRecipes returns the recipes that a project's case asks for, or nil if it cannot be read.
func plannedRecipes(p *Project) map[string]bool {
	c, err := p.Case()
	if err != nil {
		return nil
	}
	recipes := map[string]bool{}
	for _, run := range c.plan() {
		recipes[run.recipe] = true
	}
	return recipes
}

// missingRuns returns the planned runs that the project lacks under any name.
func missingRuns(p *Project, c *Case) []plannedRun {
	have, taken := map[string]bool{}, map[string]bool{}
	for _, it := range p.Items() {
		if it.Kind == record.Runs && (it.Stale == "" || IsImported(it)) {
			recipe, _ := it.Setting(RecipeKey)
			have[recipe], taken[it.Name] = true, true
		}
	}
	runs := slices.DeleteFunc(c.plan(), func(run plannedRun) bool { return have[run.recipe] })
	for i := range runs { // a stale run gives up its name; a good or an imported one keeps it
		runs[i].name = unusedName(runs[i].name, func(name string) bool { return taken[name] })
	}
	return runs
}

// unusedName returns the name, with a number after it if it is taken.
func unusedName(name string, taken func(string) bool) string {
	free := name
	for n := 2; taken(free); n++ {
		free = fmt.Sprintf("%s-%d", name, n)
	}
	return free
}

// runsOf returns the runs of a role that are up to date.
func runsOf(p *Project, role string) []Item {
	return slices.DeleteFunc(p.Items(), func(it Item) bool {
		return it.Kind != record.Runs || Role(it) != role || it.Stale != ""
	})
}

func (s setting) runMeta(run plannedRun) project.Meta {
	n := s.Numerics().WithDefaults()
	return meta(record.Runs, run.name, []Item{s.item}, roleKey, run.role, "origin", "simulated",
		"time_step", option.Exact(n.TimeStep),
		"tolerance", option.Exact(n.Tolerance),
		"settled", option.Exact(n.Settled),
		RecipeKey, run.recipe, solverKey, strconv.Itoa(flow.Version))
}

// allImported reports whether there are runs, and all were imported. If those train, the case's own are not called for.
func allImported(runs []Item) bool {
	return len(runs) > 0 && !slices.ContainsFunc(runs, func(it Item) bool { return !IsImported(it) })
}
