package forms

import (
	"context"
	"fmt"
	"slices"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/study"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

const studyKept = "Nothing is kept of a study that is stopped, unless only its report remains to be written."

func studyForm(h Host, c *workflow.Case) (kit.Form, error) {
	o := study.Options{Full: true}
	var basis workflow.Item
	var folder string
	var force bool
	var own overrides
	like := h.newestImport()
	copying := func() bool { return like.ID != "" }
	tests := words.Counted(len(h.freshRuns(workflow.Test)), "test run")
	folderField := h.folderField("Report folder", &folder, "Choose a folder for the report").Optional("no report").
		Hint("For a web page with every figure and table. You can also export it later.")
	return kit.Form{
		Title: "Study", Verb: "Run study",
		About: fmt.Sprintf("Measures and reconstructs %s, which the basis has not seen, to learn what error to expect.",
			tests),
		Tabs: []kit.Tab{
			{Title: "Method", Fields: slices.Concat(
				[]*kit.Field{h.itemField("Basis", &basis, record.Bases)},
				estimatorFields(&o.Estimator),
				[]*kit.Field{h.nameField(&o.Name, record.Studies, always("study"))})},
			{Title: "Measurements", Fields: slices.Concat(
				[]*kit.Field{h.likeField(&like)},
				shownWhen(copying, own.fields()),
				shownWhen(func() bool { return !copying() }, samplingFields(&o.Sampling, c)))},
			flawsTab(&o.Sampling),
			{Title: "Report", Fields: []*kit.Field{folderField, replaceField(&force, &folder)}},
		},
		Review: func() ([]kit.Note, error) {
			notes := append(h.cautions(record.Studies, o.Name, basis, like), occupied(folder, force)...)
			if copying() {
				notes = append(notes, kit.Info("The test runs will be measured like “%s”.", like.Name))
			}
			if folder != "" {
				return notes, adviseReplace(study.CheckReport(o.Name, workflow.Output(h.Project, folder, force)))
			}
			return notes, nil
		},
		Confirm: h.startKeeping("Running the study", studyKept, func(
			ctx context.Context, progress workflow.Progress,
		) (Outcome, error) {
			o.Basis = basis.String()
			if copying() {
				own.apply(&o, like)
			}
			s, err := study.Run(ctx, h.Project, o, progress)
			if err != nil {
				return Outcome{}, err
			}
			runs := words.Counted(len(s.Cases), "test run")
			message := fmt.Sprintf("Over %s the error is %s at the samples, and %s between them. %s",
				runs, workflow.Percent(s.AtSamples), workflow.Percent(s.BetweenSamples), s.Caveat)
			outcome, err := made(record.Studies, s.Name, s.Warnings, nil, message)
			if folder != "" {
				output := workflow.Output(h.Project, folder, force)
				outcome.Path, err = study.WriteReport(ctx, h.Project, outcome.Show.String(), output, progress)
			}
			return outcome, adviseReplace(err)
		}),
	}, nil
}

// newestImport returns the latest imported measurement, or the zero item if there is none.
func (h Host) newestImport() (newest workflow.Item) {
	for _, it := range h.items(record.Measurements) {
		if workflow.IsImported(it) && it.Damaged == "" && !it.Created.Before(newest.Created) {
			newest = it
		}
	}
	return newest
}

// likeField chooses the measurement that a study copies. The zero item stands for the case's sensors.
func (h Host) likeField(like *workflow.Item) *kit.Field {
	choices := append([]workflow.Item{{}}, h.items(record.Measurements)...)
	title := func(it workflow.Item) string {
		if it.ID == "" {
			return "The case's sensors"
		}
		return "“" + it.Name + "”"
	}
	return kit.Choice("Measure like", like, choices,
		title).Hint("A measurement lends its sensors, frame times, gaps and noise.")
}

func shownWhen(condition func() bool, fields []*kit.Field) []*kit.Field {
	for _, f := range fields {
		f.When(condition)
	}
	return fields
}
