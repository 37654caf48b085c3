package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"rodas/app/internal/workflow"
	"rodas/io/piv"
)

func measured(r workflow.Measured, err error) (report, error) {
	return report{r, lines("Stored %q: %d %s in %d frames, with %d vectors missing.", r.Name, r.Points, r.Sensors, r.Frames, r.Missing), r.Warnings}, err
}

func (c *console) importCommand() *cobra.Command {
	var o workflow.ImportOptions
	var snapshots *workflow.SnapshotOptions
	as := "measurements"
	cmd := c.command("import P.h5 FILE|FOLDER... --name M", "Import measurements, or another solver's run", cobra.MinimumNArgs(2),
		c.editing(func(ctx context.Context, p *workflow.Project, files []string) (report, error) {
			if as == "snapshots" {
				return c.importSnapshots(ctx, p, files, o.Name, o.Reading.Interval, snapshots)
			}
			o.Files = files
			return measured(p.Import(ctx, o, c.bar.show))
		}))
	cmd.Long = `Import measurements, or another solver's run. Several files, or a folder, are one series.

Measurements are converted to SI, and then placed in this order:
--flip-v, --mirror-x and --mirror-y, --rotate, --origin.`
	// only records what the flags that add defines are for, so that none is silently ignored.
	kinds := map[string]string{}
	only := func(kind string, add func()) {
		add()
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if _, known := kinds[f.Name]; !known {
				kinds[f.Name] = kind
			}
		})
	}
	only("", func() {
		requiredFlag(cmd, &o.Name, "name", "the name to store them under")
		choiceFlag(cmd, &as, "as", []string{"measurements", "snapshots"}, "what the files hold")
		cmd.Flags().BoolVar(&o.Replace, "replace", false, "overwrite imported data of that name")
		numberFlag(cmd, &o.Reading.Interval, "dt", positive, "seconds between frames, for files that carry no time")
		cmd.Flags().StringVar(&o.Reading.LengthUnit, "length-unit", "", "of positions, such as m, mm or px (default: the file's)")
		cmd.Flags().StringVar(&o.Reading.VelocityUnit, "velocity-unit", "", "such as m/s, mm/s, or px for a displacement (default: the file's)")
	})
	only("measurements", func() {
		cmd.Flags().BoolVar(&o.Untimed, "untimed", false, "the frames are independent snapshots, which their times or numbers only label")
		numberFlag(cmd, &o.TimeFactor, "time-factor", positive, "multiply the times that the files carry")
		readingFlags(cmd, &o.Reading)
		unitFlags(cmd, &o.Reading)
		placementFlags(cmd, &o.Placement)
		choiceFlag(cmd, &o.Sensors, "sensors", []string{"pixels", "probes"}, "what the points are (default: pixels if they lie on a grid)")
	})
	only("snapshots", func() { snapshots = snapshotFlags(cmd) })
	cmd.PreRunE = func(*cobra.Command, []string) (err error) {
		cmd.Flags().Visit(func(f *pflag.Flag) {
			if kind := kinds[f.Name]; kind != "" && kind != as {
				err = fmt.Errorf("--%s goes only with --as %s", f.Name, kind)
			}
		})
		return err
	}
	return cmd
}

// readingFlags are those without which some files cannot be read at all.
func readingFlags(cmd *cobra.Command, s *piv.Settings) {
	cmd.Flags().Var(&value{kind: "point|comma", set: func(word string) error {
		if s.Decimal = map[string]rune{"point": '.', "comma": ','}[word]; s.Decimal == 0 {
			return errors.New("it must be one of point, comma")
		}
		return nil
	}}, "decimal", "the decimal mark, where the file leaves it open")
	cmd.Flags().StringVar(&s.Positions, "positions", "", "a table of the probes' names, x and y, for a file with columns for each probe")
}

func unitFlags(cmd *cobra.Command, s *piv.Settings) {
	cmd.Flags().StringVar(&s.TimeUnit, "time-unit", "", "of a column of times, such as s or ms (default: the file's)")
	numberFlag(cmd, &s.Scale, "scale", positive, "metres a pixel, for files in pixels")
	numberFlag(cmd, &s.PulseGap, "pulse-gap", positive, "seconds between the two images of a pair, for displacements")
}

func placementFlags(cmd *cobra.Command, p *workflow.Placement) {
	cmd.Flags().BoolVar(&p.FlipV, "flip-v", false, "negate v alone, where it runs against y")
	cmd.Flags().BoolVar(&p.MirrorX, "mirror-x", false, "negate x and u")
	cmd.Flags().BoolVar(&p.MirrorY, "mirror-y", false, "negate y and v")
	numberFlag(cmd, &p.Rotate, "rotate", func(float64) error { return nil }, "degrees, counter-clockwise about the data's origin")
	cmd.Flags().Var(&value{kind: "X,Y", set: func(s string) error {
		xy, err := parseNumbers(s, 2)
		if err == nil {
			p.Origin.X, p.Origin.Y = xy[0], xy[1]
		}
		return err
	}}, "origin", "where the data's origin lies in the mesh, in metres")
}
