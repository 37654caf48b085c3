package forms

import (
	"context"
	"fmt"
	"slices"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
	"rodas/solver/assim"
)

func assimilateForm(h Host, _ *workflow.Case) (kit.Form, error) {
	var o workflow.AssimilateOptions
	var data, basis workflow.Item
	return kit.Form{
		Title: "Assimilate", Verb: "Assimilate",
		About: "Reconstructs the whole flow, at any instant, from the measurements and a basis.",
		Fields: slices.Concat(
			[]*kit.Field{
				h.itemField("Measurements", &data, record.Measurements), h.itemField("Basis", &basis, record.Bases),
			},
			estimatorFields(&o.Estimator),
			[]*kit.Field{h.nameField(&o.Name, record.Reconstructions, always("flow"))}),
		Review: func() ([]kit.Note, error) { return h.cautions(record.Reconstructions, o.Name, data, basis), nil },
		Confirm: h.start("Assimilating", func(ctx context.Context, progress workflow.Progress) (Outcome, error) {
			o.Measurement, o.Basis = data.String(), basis.String()
			r, err := h.Project.Assimilate(ctx, o, progress)
			message := fmt.Sprintf("Reconstructed “%s”, with a misfit of %s at the sensors.",
				r.Name, workflow.Percent(r.Misfit))
			if r.Verdict == assim.Good { // any other verdict is among the warnings
				message += " " + r.Judgement
			}
			if r.Errors != nil {
				message += fmt.Sprintf(" It is %s off the simulated flow.", workflow.Percent(r.Errors.AtSamples))
			}
			return made(record.Reconstructions, r.Name, r.Warnings, err, message)
		}),
	}, nil
}
