package cli

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"rodas/app/internal/describe"
	"rodas/app/internal/workflow"
)

type listing struct {
	Project string  `json:"project"`
	Items   []entry `json:"items"`
}

type entry struct {
	Kind     string            `json:"kind"`
	Name     string            `json:"name"`
	Summary  string            `json:"summary"`
	Created  time.Time         `json:"created"`
	Stale    string            `json:"stale"`   // why; empty if it is up to date
	Damaged  string            `json:"damaged"` // why it cannot be described; empty if it can
	Sources  []string          `json:"sources"`
	Settings map[string]string `json:"settings"`
}

func (c *console) infoCommand() *cobra.Command {
	return c.command("info P.h5", "List a project's contents", cobra.ExactArgs(1),
		c.reading(func(ctx context.Context, p *workflow.Project, args []string) (report, error) {
			r, err := info(ctx, p, args)
			list, listed := r.value.(listing)
			someDamaged := slices.ContainsFunc(list.Items, func(e entry) bool { return e.Damaged != "" })
			if listed && (p.Damaged() || someDamaged) {
				err = fmt.Errorf("%s: %w; 'rodas check' finds all its faults", p.Path(), errFaults)
			}
			return r, err
		}))
}

func info(_ context.Context, p *workflow.Project, _ []string) (report, error) {
	list, kind := listing{Project: p.Path()}, ""
	var t text
	for _, it := range p.Items() {
		summary, err := describe.Line(p, it)
		e := entry{Kind: it.Kind, Name: it.Name, Summary: summary, Created: it.Created, Stale: it.Stale}
		e.Settings = map[string]string{}
		if err != nil {
			fault := workflow.FaultOf(err, it.Ref)
			e.Summary, e.Damaged, summary = "", fault.String(), "damaged: "+fault.Message
			if fault.Item != it.String() {
				summary = "needs " + fault.Item + ", which is damaged"
			}
		}
		for _, s := range it.Sources {
			e.Sources = append(e.Sources, s.String())
		}
		for _, s := range it.Settings {
			e.Settings[s.Key] = s.Value
		}
		list.Items = append(list.Items, e)
		if it.Kind != kind {
			kind = it.Kind
			t.line("%s", workflow.KindOf(kind).Title)
		}
		if it.Stale != "" && err == nil {
			summary += " (stale: " + it.Stale + ")"
		}
		t.line("  %s\t%s", it.Name, summary)
	}
	return report{value: list, text: t.String()}, nil
}
