package cli

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"rodas/app/internal/workflow"
)

func (c *console) caseCommand() *cobra.Command {
	return c.command("case P.h5 [FILE.toml]", "Print the project's case, or replace it", cobra.RangeArgs(1, 2),
		func(ctx context.Context, args []string) (report, error) {
			if len(args) == 2 {
				return c.editing(replaceCase)(ctx, args)
			}
			return c.reading(func(_ context.Context, p *workflow.Project, _ []string) (report, error) {
				definition, err := p.Case()
				if err != nil {
					return report{}, err
				}
				return report{
					value: map[string]string{"toml": string(definition.Text)}, text: string(definition.Text),
				}, nil
			})(ctx, args)
		})
}

func replaceCase(ctx context.Context, p *workflow.Project, args []string) (report, error) {
	definition, err := workflow.ReadCase(args[0])
	if err != nil {
		return report{}, err
	}
	change, err := workflow.PreviewCase(p, definition)
	if err == nil {
		err = p.SetCase(definition)
	}
	if err != nil {
		return report{}, err
	}
	r, err := info(ctx, p, nil)
	return warned(r, change.Warnings), err
}

// warned adds warnings to the report of info.
func warned(r report, warnings []string) report {
	if list, ok := r.value.(listing); ok {
		r.value = struct {
			listing
			Warnings []string `json:"warnings"`
		}{list, warnings}
	}
	r.warnings = warnings
	return r
}

func (c *console) renameCommand() *cobra.Command {
	return c.command("rename P.h5 ITEM NAME", "Give an item a new name", cobra.ExactArgs(3),
		c.editing(func(_ context.Context, p *workflow.Project, args []string) (report, error) {
			item, err := p.FindOne(args[0])
			if err == nil {
				err = p.Rename(item, args[1])
			}
			renamed := map[string]string{"kind": item.Kind, "name": args[1]}
			return report{value: renamed, text: lines("Renamed %s to %q.", item.Ref, args[1])}, err
		}))
}

func (c *console) deleteCommand() *cobra.Command {
	return c.command("delete P.h5 ITEM...", "Delete items, and give their space back", cobra.MinimumNArgs(2),
		c.editing(func(_ context.Context, p *workflow.Project, names []string) (report, error) {
			var items []workflow.Item
			var result struct {
				Deleted  []string `json:"deleted"`
				Warnings []string `json:"warnings"`
			}
			for _, name := range names {
				item, err := p.FindOne(name)
				if err != nil {
					return report{}, err
				}
				if slices.Contains(result.Deleted, item.String()) {
					continue
				}
				items, result.Deleted = append(items, item), append(result.Deleted, item.String())
				if n := len(p.Dependents(item)); n > 0 {
					warning := fmt.Sprintf("Made from %s, and now stale: %d of the project's items.", item.Ref, n)
					result.Warnings = append(result.Warnings, warning)
				}
			}
			if err := p.Delete(items...); err != nil {
				return report{}, err
			}
			return report{result, lines("Deleted %d of the project's items.", len(items)), result.Warnings}, nil
		}))
}

func (c *console) undoCommand() *cobra.Command {
	return c.command("undo P.h5", "Take back your last deletion, renaming or replacement", cobra.ExactArgs(1),
		c.editing(func(_ context.Context, p *workflow.Project, _ []string) (report, error) {
			r, err := workflow.Undo(p)
			return report{r, lines("Took back %s.", r.Change), r.Warnings}, err
		}))
}
