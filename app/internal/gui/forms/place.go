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
			[]*kit.Field{kit.Flag("Case", "Make them the case's sensors", &apply).When(writable)},
			[]*kit.Field{h.nameField(&o.Name, record.Layouts, always("probes")).When(writable)}),
		Review: func() ([]kit.Note, error) { return h.cautions(record.Layouts, o.Name, basis), nil },
		Confirm: h.start("Placing the probes", func(ctx context.Context, progress workflow.Progress) (Outcome, error) {
			o.Basis = basis.String()
			r, err := workflow.PlaceSensors(ctx, h.Project, o, progress)
			if err == nil && apply {
				err = workflow.UseProbes(h.Project, r.Probes())
			}
			const text = "With these %s, expect an error of %s over the whole domain, apart from the model's own."
			message := fmt.Sprintf(text, words.Counted(len(r.Points), "probe"), workflow.Percent(r.ExpectedError))
			if o.Name == "" { // the project is read-only
				return Outcome{Message: message, Warnings: r.Warnings, Then: func() { h.ShowTable(r.Table()) }}, err
			}
			return made(record.Layouts, o.Name, r.Warnings, err, message)
		}),
	}, nil
}

// UseLayout makes a layout's probes the case's sensors.
func UseLayout(h Host, item workflow.Item) {
	h.start("Setting the probes", func(context.Context, workflow.Progress) (Outcome, error) {
		l, err := workflow.LayoutOf(h.Project, item)
		if err == nil {
			err = workflow.UseProbes(h.Project, l.Probes())
		}
		return Outcome{Message: "The case's sensors are now these probes. Measure a run to try them."}, err
	})()
}
