package forms

import (
	"context"
	"fmt"
	"slices"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

func studyForm(h Host, c *workflow.Case) (kit.Form, error) {
	o := workflow.StudyOptions{Full: true}
	var basis workflow.Item
	var folder string
	tests := slices.DeleteFunc(h.items(record.Runs), func(it workflow.Item) bool { return it.Stale != "" || workflow.Role(it) != workflow.Test })
	return kit.Form{
		Title: "Study", Verb: "Run study",
		About: fmt.Sprintf("Measures and reconstructs %s, which the basis has not seen, to learn what error to expect.", counted(len(tests), "test run")),
		Tabs: []kit.Tab{
			{Title: "Method", Fields: slices.Concat(
				[]*kit.Field{h.itemField("Basis", &basis, record.Bases)},
				estimatorFields(&o.Estimator),
				[]*kit.Field{h.nameField(&o.Name, record.Studies, always("study"))})},
			{Title: "Measurements", Fields: samplingFields(&o.Sampling, c)},
			{Title: "Report", Fields: []*kit.Field{h.folderField("Report folder", &folder, "Choose a folder for the report").Optional("no report").
				Hint("For a web page with every figure and table. You can also export it later.")}},
		},
		Review: func() ([]kit.Note, error) {
			return append(h.cautions(record.Studies, o.Name, basis), occupied(folder)...), nil
		},
		Confirm: h.start("Running the study", func(ctx context.Context, progress workflow.Progress) (Outcome, error) {
			o.Basis = basis.String()
			s, err := h.Project.RunStudy(ctx, o, progress)
			if err != nil {
				return Outcome{}, err
			}
			outcome, err := made(record.Studies, s.Name, s.Warnings, nil, fmt.Sprintf("Over %s the error is %s at the samples, and %s between them.",
				counted(len(s.Cases), "test run"), workflow.Percent(s.AtSamples), workflow.Percent(s.BetweenSamples)))
			if folder != "" {
				outcome.Path, err = h.Project.WriteReport(ctx, outcome.Show.String(), folder, progress)
			}
			return outcome, err
		}),
	}, nil
}
