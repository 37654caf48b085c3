package workflow

import "rodas/io/project/record"

// CaseChange tells what SetCase would do to the project's runs.
type CaseChange struct {
	Stale   int // runs that are up to date now, and would not be
	Missing int // runs that would have to be simulated

	Warnings []string // on lengths that do not suit the mesh
}

// PreviewCase says what SetCase would change, or why it would fail. It changes nothing.
func PreviewCase(p *Project, c *Case) (change CaseChange, err error) {
	if c, change.Warnings, err = fitCase(p, c); err != nil {
		return change, err
	}
	plan, planned, have := c.plan(), map[string]bool{}, map[string]bool{}
	for _, run := range plan {
		planned[run.recipe] = true
	}
	now := plannedRecipes(p)
	for _, it := range p.store.Items(record.Runs) { // Items would hide the runs that c brings back
		if recipe, simulated := it.Setting(RecipeKey); simulated && it.Stale == "" {
			have[recipe] = true
			if now[recipe] && !planned[recipe] {
				change.Stale++
			}
		}
	}
	for _, run := range plan {
		if !have[run.recipe] {
			change.Missing++
		}
	}
	return change, nil
}
