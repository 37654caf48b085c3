package forms

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/gui/pick"
	"rodas/app/internal/ingest"
	"rodas/app/internal/live"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

func liveForm(h Host, _ *workflow.Case) (kit.Form, error) {
	o := live.Options{Measurements: ingest.Measurements{Replace: true, InForm: true}}
	var basis workflow.Item
	browse := func(then func(string)) { pick.Folder(h.Window, "Choose the folder that the frames arrive in", then) }
	isFolder := func() error {
		if info, err := os.Stat(o.Folder); err != nil || !info.IsDir() {
			return errors.New("is no folder")
		}
		return nil
	}
	optional := func(key, placeholder string) *kit.Field { return importField(o.Option(key)).Optional(placeholder) }
	data := []*kit.Field{
		pathField("Folder", &o.Folder, browse).Check(isFolder).
			Hint("Where the PIV program writes a numbered file for each frame."),
		optional(ingest.KeyInterval, "the files' times").Hint("From one field to the next; " +
			"not the gap between laser pulses."),
		kit.Flag(o.Option(ingest.KeyUntimed).Label, "The frames are independent snapshots", &o.Untimed),
		h.itemField("Basis", &basis, record.Bases),
		h.nameField(&o.Name, record.Reconstructions, always("live")),
	}
	units := []*kit.Field{
		unitChoice(o.Option(ingest.KeyLengthUnit), "Automatic", lengthUnits),
		unitChoice(o.Option(ingest.KeyVelocityUnit), "Automatic", velocityUnits),
		optional(ingest.KeyScale, "none").Hint("For files in pixels."),
		optional(ingest.KeyPulseGap, "none").Hint("For displacements: the time between the two images of a pair."),
	}
	watch := func(ctx context.Context, progress workflow.Progress) (Outcome, error) {
		o.Basis = basis.String()
		return h.watch(ctx, o, progress)
	}
	return kit.Form{
		Title: "Live", Verb: "Start",
		About: "Shows the whole flow and the forces for each frame as it arrives. When you stop it, both are stored.",
		Tabs: []kit.Tab{
			{Title: "Data", Fields: data}, {Title: "Units", Fields: units},
			{Title: "Placement", Fields: placementFields(&o.Measurements)},
			{Title: "Part", Fields: h.selectionFields(&o.Measurements)},
		},
		Review: func() ([]kit.Note, error) {
			return slices.Concat(h.cautions(record.Reconstructions, o.Name, basis),
				h.cautions(record.Measurements, live.RecordName(o.Name))), nil
		},
		Confirm: func() {
			h.Start(Task{Title: "Live", Run: watch, Kept: "The frames so far are stored, with their reconstruction.",
				Stop: "Stop"})
		},
	}, nil
}

// watch follows a folder, and shows its frames in the host.
func (h Host) watch(ctx context.Context, o live.Options, progress workflow.Progress) (Outcome, error) {
	const mostWarnings = 20
	var warnings []string
	progress.Stage("Waiting for a frame")
	viewer := live.Viewer{
		Show: func(f live.Frame) error {
			progress(workflow.Status{Stage: fmt.Sprintf("Live: frame %d, answered in %.0f ms", f.Number, 1e3*f.Latency),
				Left: -1})
			h.ShowFrame(f)
			return nil
		},
		Warn: func(sentence string) {
			warnings = append(warnings[max(len(warnings)+1-mostWarnings, 0):], sentence)
			h.Warn(sentence)
		},
	}
	stored, err := live.Watch(ctx, h.Project, o, viewer, progress)
	if err != nil && ctx.Err() != nil && stored.Frames == 0 {
		return Outcome{Message: "Stopped before any frame had arrived.", Warnings: warnings}, nil
	}
	kind, name := record.Reconstructions, stored.Name
	if name == "" {
		kind, name = record.Measurements, stored.Record
	}
	return made(kind, name, slices.Concat(stored.Warnings, warnings), err, stored.Sentence())
}
