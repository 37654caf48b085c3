package cli

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"rodas/app/internal/synthetic"
	"rodas/app/internal/workflow"
)

func samplingFlags(cmd *cobra.Command, s *synthetic.Sampling) {
	options := s.Options()
	optionFlags(cmd, slices.Concat(options.Record, options.Flaws)...)
}

func (c *console) measureCommand() *cobra.Command {
	var o workflow.MeasureOptions
	cmd := c.command("measure P.h5 RUN --name M", "Make synthetic measurements from a run", cobra.ExactArgs(2),
		c.editing(func(ctx context.Context, p *workflow.Project, args []string) (report, error) {
			o.Run = args[0]
			return measured(p.Measure(ctx, o, c.bar.show))
		}))
	requiredFlag(cmd, &o.Name, "name", "the name to store them under")
	samplingFlags(cmd, &o.Sampling)
	cmd.Flags().BoolVar(&o.Replace, "replace", false, "overwrite imported data of that name")
	return cmd
}
