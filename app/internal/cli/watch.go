package cli

import (
	"context"
	"fmt"
	"math"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"rodas/app/internal/flows"
	"rodas/app/internal/live"
	"rodas/app/internal/option"
	"rodas/app/internal/workflow"
)

func (c *console) watchCommand() *cobra.Command {
	var o live.Options
	var idle float64
	var cmd *cobra.Command
	watch := func(following context.Context, args []string) (report, error) {
		signal.Ignore(syscall.SIGPIPE) // a reader that goes away ends the following, and the record is still stored
		o.Idle = time.Duration(min(idle, 1e9) * float64(time.Second))
		if len(args) > 1 && args[1] != "-" {
			o.Folder = args[1]
		} else {
			o.Stream = cmd.InOrStdin()
		}
		viewer := live.Viewer{Show: c.showFrame, Warn: func(sentence string) { c.warn([]string{sentence}) }}
		return c.editing(func(_ context.Context, p *workflow.Project, _ []string) (report, error) {
			stored, err := live.Watch(following, p, o, viewer, c.bar.show)
			if err == nil {
				c.bar.say("%s", stored.Sentence())
			}
			return report{warnings: stored.Warnings}, err
		})(context.WithoutCancel(following), args)
	}
	cmd = c.plainCommand("watch P.h5 FOLDER|- --name R",
		"Reconstruct frames as they arrive", cobra.RangeArgs(1, 2), watch)
	cmd.Long = `Reconstruct frames as they arrive: as numbered files in a folder or, for "-",
as the rows of a table on standard input.

It answers each frame with a line, and stops on Ctrl-C, at the end of the input, or when it is idle.
The frames are then stored as the measurement R-record, and their reconstruction as R.`
	cmd.Flags().BoolVar(&c.json, "json", false, "print one line of JSON for each frame")
	requiredFlag(cmd, &o.Name, "name", "the reconstruction's name")
	optionFlags(cmd, option.Option{
		Flag: "idle", Help: "stop after so many seconds without a frame", Unit: "s",
		Value: option.Number{To: &idle, Limit: option.Positive},
	})
	cmd.Flags().StringVar(&o.Basis, "basis", "", "the basis to use (default: the newest)")
	cmd.Flags().BoolVar(&o.Replace, "replace", false, "overwrite an earlier record of that name")
	optionFlags(cmd, o.Options()...)
	return cmd
}

func (c *console) showFrame(f live.Frame) error {
	if c.json {
		f.Flow, f.Measured, f.Sensors.Points = nil, nil, nil // which encode would go through
		return c.encode(f)
	}
	const format = "%12s %9s %13s %13s %12s\n"
	heading := ""
	if f.Number == 1 {
		heading = fmt.Sprintf(format, "t (s)", "Misfit", "Drag", "Lift", "Latency (ms)")
	}
	force := func(x flows.Number) string {
		if math.IsNaN(float64(x)) {
			return "-"
		}
		return fmt.Sprintf("%.5g", x)
	}
	_, err := fmt.Fprintf(c.out, heading+format, fmt.Sprintf("%.7g", f.Time), workflow.Percent(f.Misfit),
		force(f.Drag), force(f.Lift), fmt.Sprintf("%.1f", 1e3*f.Latency))
	return err
}
