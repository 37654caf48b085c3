package cli

import (
	"context"

	"github.com/spf13/cobra"

	"rodas/app/internal/flows"
	"rodas/app/internal/workflow"
	"rodas/io/casefile"
)

func (c *console) newCommand() *cobra.Command {
	var caseName, meshName, unit string
	cmd := c.command("new P.h5 --case NAME|FILE.toml", "Create a project", cobra.ExactArgs(1),
		func(ctx context.Context, args []string) (report, error) {
			definition, err := workflow.ReadCase(caseName)
			if err != nil {
				return report{}, err
			}
			m, err := workflow.MakeMesh(ctx, definition.Case,
				workflow.MeshOptions{Name: meshName, Unit: casefile.Unit(unit)})
			if err != nil {
				return report{}, err
			}
			warnings, err := m.Create(args[0], definition)
			if err != nil {
				return report{}, err
			}
			r, err := c.reading(info)(ctx, args)
			return warned(r, warnings), err
		})
	requiredFlag(cmd, &caseName, "case", "a built-in case, or a case file")
	const meshUsage = "coarse, standard or fine (of the case's geometry, or else built in), or a Gmsh file"
	cmd.Flags().StringVar(&meshName, "mesh", "standard", meshUsage)
	choiceFlag(cmd, &unit, "mesh-unit", casefile.Units(), "the unit of a Gmsh file (default: m)")
	return cmd
}

func (c *console) basisCommand() *cobra.Command {
	var o workflow.BasisOptions
	cmd := c.command("basis P.h5", "Build the POD basis of the training runs", cobra.ExactArgs(1),
		c.editing(func(ctx context.Context, p *workflow.Project, _ []string) (report, error) {
			r, err := p.BuildBasis(ctx, o, c.bar.show)
			if err != nil {
				return report{}, err
			}
			decay := r.SingularValues[r.Modes-1] / r.SingularValues[0]
			const format = "Built %q: %d modes from %d snapshots of %d runs. " +
				"The last singular value is %.2g of the first."
			text := lines(format, r.Name, r.Modes, r.Snapshots, r.Runs, decay)
			if r.MeshError != nil {
				text += lines("The mesh's error is about %s.", flows.MeshErrorText(r.MeshError))
			}
			return report{r, text, r.Warnings}, nil
		}))
	optionFlags(cmd, o.Options()...)
	cmd.Flags().StringVar(&o.Name, "name", "basis", "the basis's name")
	return cmd
}
