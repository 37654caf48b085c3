package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"rodas/app/internal/describe"
	"rodas/app/internal/workflow"
	"rodas/io/casefile"
)

func (c *console) forcesCommand() *cobra.Command {
	var o workflow.ForceOptions
	var table string
	var force bool
	cmd := c.command("forces P.h5 R", "Find the drag and lift of a reconstruction or a run, from velocity alone",
		cobra.ExactArgs(2), c.reading(func(ctx context.Context, p *workflow.Project, args []string) (report, error) {
			o.Item = args[0]
			out := workflow.Output(p, table, force)
			if table != "" {
				if err := out.CheckFile(workflow.ForcesFile); err != nil {
					return report{}, err
				}
			}
			r, err := workflow.Forces(ctx, p, o, c.bar.show)
			if err == nil && table != "" {
				err = out.Save(workflow.ForcesFile, r.Table().WriteCSV)
			}
			var t text
			t.line("Mean drag\t%s N/m\tC_D %.5g", describe.PlusMinus(r.MeanDrag, float64(r.MeanDragSD)), r.MeanCd)
			t.line("Rms lift\t%.5g N/m\tC_L %.5g", r.RMSLift, r.RMSCl)
			t.line("Strouhal number\t%.5g\nMean inflow speed\t%.5g m/s", r.Strouhal, r.Speed)
			return report{r, t.String(), r.Warnings}, err
		}))
	cmd.Flags().StringVar(&table, "out", "", "a CSV file for the forces over time")
	forceFlag(cmd, &force)
	for _, p := range casefile.AllParameters() {
		if p.Fluid {
			usage := fmt.Sprintf("the %s, if it is known (default: as estimated)", p.Words)
			parameterFlag(cmd, &o.Known, p, usage)
		}
	}
	cycleFlag(cmd, &o.Cycle)
	return cmd
}
