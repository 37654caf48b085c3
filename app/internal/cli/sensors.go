package cli

import (
	"context"

	"github.com/spf13/cobra"

	"rodas/app/internal/synthetic"
	"rodas/app/internal/workflow"
)

func (c *console) sensorsCommand() *cobra.Command {
	var o workflow.SensorOptions
	var apply bool
	place := func(ctx context.Context, p *workflow.Project, _ []string) (report, error) {
		r, err := workflow.PlaceSensors(ctx, p, o, c.bar.show)
		if err == nil && apply {
			err = workflow.UseProbes(p, r.Probes())
		}
		var t text
		t.table(r.Table())
		noise := workflow.Percent(r.Noise)
		expected := workflow.Percent(r.ExpectedError)
		t.line("\nAt %s noise, expect an error of %s over the whole domain, apart from the model's own.",
			noise, expected)
		return report{r, t.String(), r.Warnings}, err
	}
	cmd := c.command("sensors P.h5 --count K", "Say where to put probes, and what error to expect", cobra.ExactArgs(1),
		func(ctx context.Context, args []string) (report, error) {
			if apply || o.Name != "" {
				return c.editing(place)(ctx, args)
			}
			return c.reading(place)(ctx, args)
		})
	rate := synthetic.RateOption(&o.PerCycle)
	rate.Help = "frames a cycle to plan for"
	optionFlags(cmd, append(o.Options(), rate)...)
	_ = cmd.MarkFlagRequired("count") // the flag exists
	cmd.Flags().StringVar(&o.Basis, "basis", "", "the basis to use (default: the newest)")
	cmd.Flags().StringVar(&o.Name, "name", "", "keep the layout in the project under this name")
	cmd.Flags().BoolVar(&apply, "apply", false, "make them the case's sensors")
	return cmd
}
