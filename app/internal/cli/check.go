package cli

import (
	"cmp"
	"context"
	"errors"

	"github.com/spf13/cobra"

	"rodas/app/internal/study"
	"rodas/app/internal/workflow"
)

// errFaults fails a command whose report, which is still printed, tells of damage.
var errFaults = errors.New("the project is damaged")

func (c *console) checkCommand() *cobra.Command {
	return c.command("check P.h5", "Verify a project's checksums, shapes, indices and sources", cobra.ExactArgs(1),
		c.reading(func(ctx context.Context, p *workflow.Project, _ []string) (report, error) {
			r, err := workflow.Check(ctx, p, study.Verify, c.bar.show)
			if err != nil {
				return report{}, err
			}
			var t text
			for _, f := range r.Faults {
				t.line("%s\t%s", cmp.Or(f.Item, "(file)"), f.Message)
			}
			if r.OK {
				t.line("%s", r.Summary())
			} else {
				t.line("%s %s", r.Summary(), workflow.Advice)
				err = errFaults
			}
			return report{r, t.String(), r.Warnings}, err
		}))
}
