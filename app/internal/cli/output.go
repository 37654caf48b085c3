package cli

import (
	"context"

	"github.com/spf13/cobra"

	"rodas/app/internal/export"
	"rodas/app/internal/extract"
	"rodas/app/internal/option"
	"rodas/app/internal/workflow"
)

func (c *console) sampleCommand() *cobra.Command {
	var o extract.SampleOptions
	cmd := c.plainCommand("sample P.h5 R --at FILE.csv",
		"Evaluate a reconstruction or a run at times and places, as CSV",
		cobra.ExactArgs(2), c.reading(func(ctx context.Context, p *workflow.Project, args []string) (report, error) {
			o.Item = args[0]
			warnings, err := extract.Sample(ctx, p, o, c.out, c.bar.show)
			return report{warnings: warnings}, err
		}))
	requiredFlag(cmd, &o.Table, "at", "a table with the columns t, x and y")
	fieldsFlag(cmd, &o.Fields)
	cycleFlag(cmd, &o.Cycle)
	return cmd
}

func fieldsFlag(cmd *cobra.Command, fields *[]string) {
	cmd.Flags().Var(&value{kind: "u,v,…", set: func(text string) (err error) {
		*fields, err = extract.ParseFields(text)
		return err
	}}, "fields", "only these of u, v, p, u_sd and v_sd (default: all that the flow has)")
}

func (c *console) statisticsCommand() *cobra.Command {
	var o extract.StatisticsOptions
	cmd := c.plainCommand("statistics P.h5 R [--at FILE.csv]", "List a flow's means, rms and Reynolds stress, as CSV",
		cobra.ExactArgs(2), c.reading(func(ctx context.Context, p *workflow.Project, args []string) (report, error) {
			o.Item = args[0]
			warnings, err := extract.Statistics(ctx, p, o, c.out, c.bar.show)
			return report{warnings: warnings}, err
		}))
	cmd.Flags().StringVar(&o.Table, "at", "", "a table with the columns x and y (default: the mesh's nodes)")
	cmd.Flags().BoolVar(&o.Pressure, "pressure", false, "add the mean pressure")
	return cmd
}

func (c *console) gridCommand() *cobra.Command {
	var o extract.GridOptions
	cmd := c.command("grid P.h5 R --out FILE", "Write a flow on a regular grid, as CSV or HDF5", cobra.ExactArgs(2),
		c.reading(func(ctx context.Context, p *workflow.Project, args []string) (report, error) {
			o.Item = args[0]
			r, err := extract.Grid(ctx, p, o, c.bar.show)
			return report{r, lines("Wrote %s, with %d × %d points.", r.File, r.NX, r.NY), r.Warnings}, err
		}))
	outFlag(cmd, &o.File, "a .csv table, or a .h5 or .nc file for MATLAB and xarray", extract.CheckGridFile)
	forceFlag(cmd, &o.Force)
	optionFlags(cmd, o.Options()...)
	fieldsFlag(cmd, &o.Fields)
	timelineFlags(cmd, &o.Timeline)
	excludeTimeline(cmd, "statistics")
	cmd.MarkFlagsMutuallyExclusive("statistics", "fields")
	return cmd
}

// excludeTimeline refuses a flag together with any of those that choose instants.
func excludeTimeline(cmd *cobra.Command, flag string) {
	for _, other := range []string{"fps", "per-cycle", "from", "to", "phase-averaged"} {
		cmd.MarkFlagsMutuallyExclusive(flag, other)
	}
}

func cycleFlag(cmd *cobra.Command, cycle *bool) {
	cmd.Flags().BoolVar(cycle, "phase-averaged", false,
		"take a reconstruction's phase-averaged cycle, which starts at time zero")
}

func timelineFlags(cmd *cobra.Command, l *workflow.Timeline) {
	optionFlags(cmd, option.Option{
		Flag: "fps", Help: "frames a second of the flow's time", Unit: "Hz",
		Value: option.Number{To: &l.Rate, Limit: option.Positive},
	})
	numberFlag(cmd, &l.PerCycle, "per-cycle", option.Positive, "frames a cycle (default: a run's own frames, or 24)")
	timeFlag(cmd, &l.From, "from", "the first time, in s")
	timeFlag(cmd, &l.To, "to", "the last time, in s")
	cycleFlag(cmd, &l.Cycle)
	cmd.MarkFlagsMutuallyExclusive("fps", "per-cycle")
}

func exported(r export.Exported) string {
	if r.Report != "" {
		return lines("The report is %s.", r.Report)
	}
	return lines("Wrote %d frames. Open %s in ParaView.", r.Frames, r.Collection)
}

func (c *console) exportCommand() *cobra.Command {
	var o export.Options
	cmd := c.command("export P.h5 ITEM --out DIR",
		"Write VTU files and a PVD collection for ParaView", cobra.ExactArgs(2),
		c.reading(func(ctx context.Context, p *workflow.Project, args []string) (report, error) {
			o.Item = args[0]
			c.ifStopped = "The export is not complete. The same command writes it afresh."
			r, err := export.Write(ctx, p, o, c.bar.show)
			return report{r, exported(r), r.Warnings}, err
		}))
	requiredFlag(cmd, &o.Dir, "out", "the folder to write to")
	forceFlag(cmd, &o.Force)
	timelineFlags(cmd, &o.Timeline)
	cmd.Flags().BoolVar(&o.Statistics, "statistics", false, "write a flow's means, rms and wall shear, as one frame")
	excludeTimeline(cmd, "statistics")
	return cmd
}
