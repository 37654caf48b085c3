package forms

import (
	"context"
	"fmt"
	"slices"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

func placeForm(h Host, _ *workflow.Case) (kit.Form, error) {
	d, err := h.Project.Domain()
	if err != nil {
		return kit.Form{}, err
	}
	o, apply := workflow.SensorOptions{Count: 8, Region: d.Bounds()}, false
	o.Noise = workflow.PlanningNoise
	var basis workflow.Item
	writable := func() bool { return !h.Project.ReadOnly() }
	return kit.Form{
		Title: "Place probes", Verb: "Place",
		About: "Finds where probes would tell the most about the whole flow, and the error to expect with them.",
		Fields: slices.Concat(
			[]*kit.Field{h.itemField("Basis", &basis, record.Bases)},
			optionFields(o.Options()...),
			[]*kit.Field{kit.Flag("Case", "Make them the case's sensors", &apply).When(writable)}),
		Confirm: h.start("Placing the probes", func(ctx context.Context, progress workflow.Progress) (Outcome, error) {
			o.Basis = basis.String()
			r, err := workflow.PlaceSensors(ctx, h.Project, o, progress)
			if err == nil && apply {
				err = workflow.UseProbes(h.Project, r.Probes())
			}
			return Outcome{Warnings: r.Warnings, Marks: r.Probes(), Table: r.Table(),
				Message: fmt.Sprintf("With these %s, expect an error of %s over the whole domain, apart from the model's own.",
					words.Counted(len(r.Points), "probe"), workflow.Percent(r.ExpectedError))}, err
		}),
	}, nil
}
