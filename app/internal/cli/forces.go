package cli

import (
	"context"

	"github.com/spf13/cobra"

	"rodas/app/internal/describe"
	"rodas/app/internal/flows"
	"rodas/app/internal/option"
	"rodas/app/internal/workflow"
	"rodas/io/casefile"
)

func weighed(r flows.Forces) string {
	var t text
	if len(r.Bodies) > 0 {
		t.line("Mean drag\t%s %s\tC_D %.5g", describe.PlusMinus(r.MeanDrag, float64(r.MeanDragSD)), r.Unit, r.MeanCd)
	}
	if len(r.Bodies) > 0 && r.Unit != "N" {
		t.line("Rms lift\t%.5g %s\tC_L %.5g", r.RMSLift, r.Unit, r.RMSCl)
	}
	t.line("Strouhal number\t%.5g\nMean inflow speed\t%.5g m/s", r.Strouhal, r.Speed)
	for _, fact := range r.Facts() {
		t.line("%s\t%s", fact[0], fact[1])
	}
	return t.String()
}

func (c *console) forcesCommand() *cobra.Command {
	var o workflow.ForceOptions
	var table, wallTable string
	var force bool
	cmd := c.command("forces P.h5 R", "Find the drag and lift of a reconstruction or a run, from velocity alone",
		cobra.ExactArgs(2), c.reading(func(ctx context.Context, p *workflow.Project, args []string) (report, error) {
			o.Item = args[0]
			o.Walls = o.Walls || wallTable != ""
			out := workflow.Output(p, table, force)
			wallOut := workflow.Output(p, wallTable, force)
			if table != "" {
				if err := out.CheckFile(workflow.ForcesFile); err != nil {
					return report{}, err
				}
			}
			if wallTable != "" {
				if err := wallOut.CheckFile(workflow.WallsFile); err != nil {
					return report{}, err
				}
			}
			r, err := workflow.Forces(ctx, p, o, c.bar.show)
			if err == nil && table != "" {
				err = out.Save(workflow.ForcesFile, r.Table().WriteCSV)
			}
			if err == nil && wallTable != "" {
				err = wallOut.Save(workflow.WallsFile, r.Duct.Table().WriteCSV)
			}
			return report{r, weighed(r), r.Warnings}, err
		}))
	cmd.Flags().BoolVar(&o.Walls, "walls", false,
		"also find the wall shear stress, the pressure drop and the flow rate")
	cmd.Flags().StringVar(&wallTable, "walls-out", "",
		"a CSV file for the shear stress and the pressure along the walls")
	cmd.Flags().StringVar(&table, "out", "", "a CSV file for the forces over time")
	forceFlag(cmd, &force)
	parameterFlag(cmd, &o.Known, casefile.ParameterNamed(casefile.Index),
		"the power-law index, if it is known (default: as estimated)")
	optionFlags(cmd, option.Option{
		Key: "parameter", Help: "a parameter of the case's fluid, if it is known", Value: option.Named{To: &o.Known},
	})
	cycleFlag(cmd, &o.Cycle)
	return cmd
}
