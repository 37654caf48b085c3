package forms

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/ingest"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

func measureForm(h Host, c *workflow.Case) (kit.Form, error) {
	o, run := workflow.MeasureOptions{Replace: true}, h.firstRun() // the form announces a replacement
	if it, ok := h.find(record.Runs, h.Selected.Name); ok && h.Selected.Kind == record.Runs {
		run = it
	}
	sensors := words.Counted(len(c.Sensors.Probes), "probe")
	if c.Sensors.HasWindow() {
		sensors = fmt.Sprintf("window of %d × %d pixels", c.Sensors.NX, c.Sensors.NY)
	}
	return kit.Form{
		Title: "Measure a run", Verb: "Measure",
		About: "Samples a simulated run through the case's " + sensors + ", to try the method on a flow that is known.",
		Tabs: []kit.Tab{
			{Title: "Measurements", Fields: slices.Concat(
				[]*kit.Field{h.itemField("Run", &run, record.Runs)},
				samplingFields(&o.Sampling, c),
				[]*kit.Field{h.nameField(&o.Name, record.Measurements, func() string { return run.Name + "-data" })})},
			flawsTab(&o.Sampling),
		},
		Review: func() ([]kit.Note, error) {
			o.Run = run.String()
			notes := h.cautions(record.Measurements, o.Name, run)
			if workflow.Role(run) == workflow.Training {
				notes = append(notes,
					kit.Warning("The basis has seen this training run, so its errors will flatter the method."))
			}
			return notes, nil
		},
		Confirm: h.start("Measuring", func(ctx context.Context, progress workflow.Progress) (Outcome, error) {
			r, err := h.Project.Measure(ctx, o, progress)
			return measured("Measured", r, err)
		}),
	}, nil
}

func measured(verb string, r ingest.Measured, err error) (Outcome, error) {
	return made(record.Measurements, r.Name, r.Warnings, err, fmt.Sprintf("%s “%s”: %s of %s.",
		verb, r.Name, words.Counted(r.Frames, "frame"), words.Counted(r.Points, strings.TrimSuffix(r.Sensors, "s"))))
}
