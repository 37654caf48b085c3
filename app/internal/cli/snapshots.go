package cli

import (
	"context"

	"rodas/app/internal/ingest"
	"rodas/app/internal/option"
	"rodas/app/internal/workflow"
)

// takeShared gives a run the values of the flags that it shares with measurements, to whose options they are bound.
func takeShared(run *ingest.Snapshots, o *ingest.Measurements) {
	run.Name, run.Files, run.Replace = o.Name, o.Files, o.Replace
	value := func(key string) (string, bool) {
		shared, found := option.Find(o.Options(), key)
		if !found {
			return "", false
		}
		return shared.Value.String(), true
	}
	option.Restore(value, run.Options()...)
}

func (c *console) importSnapshots(ctx context.Context, p *workflow.Project, o ingest.Snapshots) (report, error) {
	r, err := p.ImportSnapshots(ctx, o, c.bar.show)
	var t text
	t.line("Stored the %s run %q.", r.Role, r.Name)
	for _, fact := range r.Facts() {
		t.line("%s\t%s", fact[0], fact[1])
	}
	return report{r, t.String(), r.Warnings}, err
}
