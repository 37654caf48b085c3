package cli

import (
	"context"

	"github.com/spf13/cobra"

	"rodas/app/internal/option"
	"rodas/app/internal/study"
	"rodas/app/internal/workflow"
)

func (c *console) sampleCommand() *cobra.Command {
	var o workflow.SampleOptions
	cmd := c.plainCommand("sample P.h5 R --at FILE.csv", "Evaluate a reconstruction or a run at times and places, as CSV",
		cobra.ExactArgs(2), c.reading(func(ctx context.Context, p *workflow.Project, args []string) (report, error) {
			o.Item = args[0]
			warnings, err := workflow.Sample(ctx, p, o, c.out, c.bar.show)
			return report{warnings: warnings}, err
		}))
	requiredFlag(cmd, &o.Table, "at", "a table with the columns t, x and y")
	cycleFlag(cmd, &o.Cycle)
	return cmd
}

func cycleFlag(cmd *cobra.Command, cycle *bool) {
	cmd.Flags().BoolVar(cycle, "phase-averaged", false,
		"take a tracked reconstruction's phase-averaged cycle, which starts at time zero")
}

func timelineFlags(cmd *cobra.Command, l *workflow.Timeline) {
	numberFlag(cmd, &l.Rate, "fps", option.Positive, "frames a second of the flow's time")
	numberFlag(cmd, &l.PerCycle, "per-cycle", option.Positive, "frames a cycle (default: a run's own frames, or 24)")
	optionalFlag(cmd, &l.From, "from", "the first time, in s")
	optionalFlag(cmd, &l.To, "to", "the last time, in s")
	cycleFlag(cmd, &l.Cycle)
	cmd.MarkFlagsMutuallyExclusive("fps", "per-cycle")
}

func exported(r workflow.Exported) string {
	if r.Report != "" {
		return lines("The report is %s.", r.Report)
	}
	return lines("Wrote %d frames. Open %s in ParaView.", r.Frames, r.Collection)
}

func (c *console) exportCommand() *cobra.Command {
	var o workflow.ExportOptions
	cmd := c.command("export P.h5 ITEM --out DIR", "Write VTU files and a PVD collection for ParaView", cobra.ExactArgs(2),
		c.reading(func(ctx context.Context, p *workflow.Project, args []string) (report, error) {
			o.Item = args[0]
			c.ifStopped = "The export is not complete. The same command writes it afresh."
			r, err := workflow.ExportItem(ctx, p, o, study.WriteReport, c.bar.show)
			return report{r, exported(r), r.Warnings}, err
		}))
	requiredFlag(cmd, &o.Dir, "out", "the folder to write to")
	forceFlag(cmd, &o.Force)
	timelineFlags(cmd, &o.Timeline)
	return cmd
}
