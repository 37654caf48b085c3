package cli

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"rodas/app/internal/describe"
	"rodas/app/internal/workflow"
	"rodas/io/casefile"
)

func estimatorFlags(cmd *cobra.Command, e *workflow.Estimator, basis *string) {
	optionFlags(cmd, e.Options()...)
	cmd.Flags().StringVar(basis, "basis", "", "the basis to use (default: the newest)")
}

func assimilated(r workflow.Assimilated) string {
	var t text
	t.line("Reconstructed %q by the %s method, in %d modes.", r.Name, r.Method, r.Modes)
	for _, reason := range r.Reasons {
		t.line("%s", reason)
	}
	t.line("\nDominant frequency\t%.6g Hz\nMisfit at the sensors\t%s", r.DominantHz, workflow.Percent(r.Misfit))
	if !math.IsNaN(float64(r.HoldoutError)) {
		heldOut := workflow.Percent(float64(r.HoldoutError))
		t.line("Error on held-out data\t%s, noise included; a skill of %.2f", heldOut, r.HoldoutSkill)
	}
	for _, name := range slices.Sorted(maps.Keys(r.Parameters)) {
		interval := r.Intervals[name]
		deviation := (interval[1] - interval[0]) / 4
		t.line("%s\t%s", casefile.ParameterNamed(name).Title, describe.PlusMinus(r.Parameters[name], deviation))
	}
	if r.Errors != nil {
		at := workflow.Percent(r.Errors.AtSamples)
		between := workflow.Percent(r.Errors.BetweenSamples)
		t.line("Error over the whole domain\t%s at the samples, %s between them", at, between)
	}
	t.line("\n%s", r.Judgement)
	return t.String()
}

func (c *console) assimilateCommand() *cobra.Command {
	var o workflow.AssimilateOptions
	cmd := c.command("assimilate P.h5 M --name R", "Reconstruct the whole flow from measurements", cobra.ExactArgs(2),
		c.editing(func(ctx context.Context, p *workflow.Project, args []string) (report, error) {
			o.Measurement = args[0]
			r, err := p.Assimilate(ctx, o, c.bar.show)
			return report{r, assimilated(r), r.Warnings}, err
		}))
	requiredFlag(cmd, &o.Name, "name", "the reconstruction's name")
	estimatorFlags(cmd, &o.Estimator, &o.Basis)
	return cmd
}
