package cli

import (
	"cmp"
	"context"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"

	"rodas/app/internal/example"
	"rodas/app/internal/render"
	"rodas/app/internal/scene"
	"rodas/app/internal/whole"
	"rodas/app/internal/workflow"
)

func (c *console) exampleCommand() *cobra.Command {
	var force bool
	cmd := c.command("example nozzle|piv [DIR]",
		"Reconstruct a laboratory flow, the FDA's nozzle, from one measured profile; or write the tutorial's PIV files",
		cobra.RangeArgs(1, 2), func(ctx context.Context, args []string) (report, error) {
			dir := append(args, args[0])[1]
			if args[0] == example.PIV {
				r, err := example.WritePIV(whole.Output{Path: dir, Force: force})
				const text = "Wrote %d frames of a simulated wake to %s. They are %.5g s apart."
				return report{r, lines(text, len(r.Files), dir, r.Interval), nil}, err
			}
			path := filepath.Join(dir, "nozzle.h5")
			picture := whole.Output{Path: filepath.Join(dir, "profiles.png"), Project: path, Force: force}
			if err := workflow.CreateBuiltIn(path, example.Nozzle); err != nil {
				return report{}, err
			}
			return c.editing(func(ctx context.Context, p *workflow.Project, _ []string) (report, error) {
				if err := cmp.Or(example.Check(p), picture.CheckFile(scene.PNGFile)); err != nil && !force {
					return report{}, err
				}
				c.ifStopped = sweepResumes
				r, err := example.RunNozzle(ctx, p, c.bar.show)
				if err != nil {
					return report{}, err
				}
				size := render.ChartOptions{Width: 1500, Height: 520, Scale: 1.3, Title: true}
				err = picture.Save(scene.PNGFile, func(w io.Writer) error { return render.ChartPNG(w, r.Chart, size) })
				text := assimilated(r.Assimilated) +
					lines("\nIn the %d profiles that it was not given, u is off by %s. %s",
						r.OtherProfiles, workflow.Percent(r.Error), r.Credit)
				return report{
					r, text + lines("The project is %s, and the picture %s.", path, picture.Path), r.Warnings,
				}, err
			})(ctx, []string{path})
		})
	cmd.ValidArgs = []string{example.Nozzle, example.PIV}
	cmd.PreRunE = func(cmd *cobra.Command, args []string) error { return cobra.OnlyValidArgs(cmd, args[:1]) }
	forceFlag(cmd, &force)
	return cmd
}
