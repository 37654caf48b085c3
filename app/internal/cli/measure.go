package cli

import (
	"context"

	"github.com/spf13/cobra"

	"rodas/app/internal/workflow"
)

func samplingFlags(cmd *cobra.Command, s *workflow.Sampling) {
	numberFlag(cmd, &s.PerCycle, "per-cycle", positive, "frames a shedding cycle; may be fractional (default: the case's)")
	numberFlag(cmd, &s.Cycles, "cycles", positive, "cycles to measure (default: the case's)")
	numberFlag(cmd, &s.Noise, "noise", notNegative, "Gaussian noise, as a fraction of the rms velocity component")
	numberFlag(cmd, &s.Missing, "missing", share, "the fraction of the vectors that are lost")
	numberFlag(cmd, &s.Wild, "wild", share, "the fraction that are replaced by random ones")
	cmd.Flags().IntVar(&s.Seed, "seed", 0, "of the noise")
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
