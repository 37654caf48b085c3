package forms

import (
	"context"
	"fmt"
	"slices"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

func dmdForm(h Host, _ *workflow.Case) (kit.Form, error) {
	var o workflow.DMDOptions
	var data workflow.Item
	return kit.Form{
		Title: "Dynamic mode decomposition", Verb: "Decompose",
		About: "Finds the frequencies, growth rates and modes in the measurements. It needs no basis.",
		Fields: slices.Concat(
			[]*kit.Field{h.itemField("Measurements", &data, record.Measurements)},
			optionFields(o.Options()...),
			[]*kit.Field{h.nameField(&o.Name, record.DMDs, func() string { return data.Name })}),
		Review: func() ([]kit.Note, error) { return h.cautions(record.DMDs, o.Name, data), nil },
		Confirm: h.start("Decomposing", func(ctx context.Context, progress workflow.Progress) (Outcome, error) {
			o.Measurement = data.String()
			r, err := h.Project.Decompose(ctx, o, progress)
			const format = "The dominant frequency is %.4g Hz, at rank %d with a misfit of %s."
			message := fmt.Sprintf(format, r.DominantHz, r.Rank, workflow.Percent(r.Misfit))
			return made(record.DMDs, r.Name, r.Warnings, err, message)
		}),
	}, nil
}
