package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"rodas/app/internal/benchmark"
	"rodas/app/internal/option"
)

func validated(r benchmark.Result) string {
	var t text
	t.line("%s on %d nodes\n\n\tours\tpublished\tdifference", r.Benchmark, r.Nodes)
	row := func(name string, ours, theirs float64) {
		beside := "\t"
		if theirs != 0 {
			beside = fmt.Sprintf("%.9g\t%+.3f %%", theirs, 100*(ours/theirs-1))
		}
		if ours != 0 {
			t.line("%s\t%.6g\t%s", name, ours, beside)
		}
	}
	row("Drag coefficient", r.Cd, r.Reference.Cd)
	row("Lift coefficient", r.Cl, r.Reference.Cl)
	row("Pressure difference", r.Dp, r.Reference.Dp)
	row("Strouhal number", r.Strouhal, r.Reference.Strouhal)
	row("Least u", r.UMin, r.Reference.UMin)
	row("Largest v", r.VMax, r.Reference.VMax)
	row("Least v", r.VMin, r.Reference.VMin)
	row("Reattachment, in step heights", r.Reattachment, r.Reference.Reattachment)
	row("Relative error in the velocity", r.Error, 0)
	row("Relative error in the wall shear", r.WallShearError, 0)
	return t.String()
}

func (c *console) validateCommand() *cobra.Command {
	var o benchmark.Options
	use := "validate " + strings.Join(benchmark.Names(), "|")
	cmd := c.command(use, "Run a published benchmark, and print it beside the reference",
		cobra.MatchAll(cobra.ExactArgs(1), cobra.OnlyValidArgs),
		func(ctx context.Context, args []string) (report, error) {
			o.Name = args[0]
			r, err := benchmark.Run(ctx, o, c.bar.show)
			return report{value: r, text: validated(r)}, err
		})
	cmd.ValidArgs = benchmark.Names()
	cmd.Flags().StringVar(&o.Mesh, "mesh", "standard",
		"coarse, standard, fine or, for the DFG channel, a Gmsh file of it")
	numberFlag(cmd, &o.TimeStep, "time-step", option.Positive, "in units of D/U (default: the benchmark's)")
	return cmd
}
