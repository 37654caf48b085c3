package cli

import (
	"context"

	"github.com/spf13/cobra"

	"rodas/app/internal/workflow"
)

func (c *console) dmdCommand() *cobra.Command {
	var o workflow.DMDOptions
	cmd := c.command("dmd P.h5 M", "Find the frequencies and modes of measurements", cobra.ExactArgs(2),
		c.editing(func(ctx context.Context, p *workflow.Project, args []string) (report, error) {
			o.Measurement = args[0]
			r, err := p.Decompose(ctx, o, c.bar.show)
			var t text
			misfit := workflow.Percent(r.Misfit)
			t.line("Dominant frequency %.6g Hz, rank %d, misfit %s.\n%s\n", r.DominantHz, r.Rank, misfit, r.Reason)
			t.line("frequency (Hz)\tgrowth (1/s)\tamplitude (m/s)")
			for _, m := range r.Modes {
				if m.Hz >= 0 {
					t.line("%.6g\t%.3g\t%.3g", m.Hz, m.Growth, m.Amplitude)
				}
			}
			return report{r, t.String(), r.Warnings}, err
		}))
	optionFlags(cmd, o.Options()...)
	cmd.Flags().StringVar(&o.Name, "name", "", "the result's name (default: the measurement's)")
	return cmd
}
