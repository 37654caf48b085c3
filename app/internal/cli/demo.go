package cli

import (
	"context"
	"path/filepath"

	"github.com/spf13/cobra"

	"rodas/app/internal/export"
	"rodas/app/internal/paraview"
	"rodas/app/internal/whole"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

func (c *console) demoCommand() *cobra.Command {
	var force bool
	cmd := c.command("demo [DIR]", "Build a small project, reconstruct a simulated flow and export it",
		cobra.MaximumNArgs(1),
		func(ctx context.Context, args []string) (report, error) {
			dir := append(args, "demo")[0]
			path := filepath.Join(dir, "demo.h5")
			folder := whole.Output{Path: filepath.Join(dir, "vtk"), Project: path, Force: force}
			flow := workflow.Ref{Kind: record.Reconstructions, Name: workflow.DemoFlow}
			if _, err := paraview.Find(folder, flow, paraview.AnyLength); err != nil {
				return report{}, err
			}
			if err := workflow.CreateDemo(path); err != nil {
				return report{}, err
			}
			return c.editing(func(ctx context.Context, p *workflow.Project, _ []string) (report, error) {
				if err := workflow.CheckDemo(p); err != nil && !force {
					return report{}, err
				}
				c.ifStopped = sweepResumes
				r, err := workflow.RunDemo(ctx, p, c.bar.show)
				if err != nil {
					return report{}, err
				}
				o := export.Options{Item: flow.String(), Dir: folder.Path, Force: force}
				files, err := export.Write(ctx, p, o, c.bar.show)
				return report{
					r, assimilated(r) + lines("\nThe project is %s.", path) + exported(files), r.Warnings,
				}, err
			})(ctx, []string{path})
		})
	forceFlag(cmd, &force)
	return cmd
}
