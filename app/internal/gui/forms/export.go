package forms

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"rodas/app/internal/describe"
	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/gui/pick"
	"rodas/app/internal/study"
	"rodas/app/internal/whole"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

func exportForm(h Host, _ *workflow.Case) (kit.Form, error) {
	var o workflow.ExportOptions
	var item workflow.Item
	if it, ok := h.find(h.Selected.Kind, h.Selected.Name); ok && slices.Contains(workflow.ExportKinds, it.Kind) {
		item = it
	} else if len(h.items(record.Reconstructions)) == 0 {
		item = h.firstRun()
	}
	isFlow := func() bool { return slices.Contains(workflow.FlowKinds, item.Kind) }
	isTracked := func() bool { return item.Kind == record.Reconstructions && describe.HasCycle(h.Project, item) }
	project := pick.Clean(h.Project.Path())
	return kit.Form{
		Title: "Export", Verb: "Export",
		About: "Writes an item as VTK files for ParaView, or a study as its report.",
		Fields: []*kit.Field{
			h.itemField("Item", &item, workflow.ExportKinds...).Wide(),
			h.folderField("Folder", &o.Dir, "Choose a folder for the export").Hint("It is made if it does not exist.").
				Suggest(func() string { return freePath(filepath.Dir(project), words.Stem(project)+"-"+item.Name, "") }),
			kit.Maybe("From", &o.From, "the start").Unit("s").When(isFlow),
			kit.Maybe("To", &o.To, "the end").Unit("s").When(isFlow).Check(func() error {
				if o.From != nil && o.To != nil && *o.To < *o.From {
					return errors.New("must not come before the start")
				}
				return nil
			}),
			kit.Number("Frame rate", &o.Rate).Unit("frames a second").Auto().Positive().When(isFlow).
				Hint("In the flow's own time. Automatic is 24 frames a cycle, or a whole run's own frames."),
			kit.Flag("Phase-averaged", "Write one phase-averaged cycle, from time zero", &o.Cycle).When(isTracked),
			replaceField(&o.Force, &o.Dir),
		},
		Review: func() ([]kit.Note, error) {
			note := kit.Info("In ParaView, open the .pvd file in that folder.")
			if item.Kind == record.Studies {
				note = kit.Info("The report is a web page, with its tables and charts as files beside it.")
			}
			return slices.Concat([]kit.Note{note}, h.cautions("", "", item), occupied(o.Dir, o.Force)), nil
		},
		Confirm: h.startKeeping("Exporting", framesKept, func(ctx context.Context, progress workflow.Progress) (Outcome, error) {
			if o.Item = item.String(); !isFlow() {
				o.Timeline = workflow.Timeline{}
			}
			o.Cycle = o.Cycle && isTracked()
			r, err := workflow.ExportItem(ctx, h.Project, o, study.WriteReport, progress)
			switch {
			case err != nil:
				return Outcome{}, adviseReplace(err)
			case r.Report != "":
				message := fmt.Sprintf("Wrote the report to %s.", r.Report)
				return Outcome{Message: message, Warnings: r.Warnings, Path: r.Report}, nil
			}
			message := fmt.Sprintf("Wrote %s. In ParaView, open %s.", words.Counted(r.Frames, "frame"), r.Collection)
			return Outcome{Message: message, Warnings: r.Warnings, Path: r.Collection}, nil
		}),
	}, nil
}

const framesKept = "The folder may be left with some of the frames, and no collection."

func holdsFiles(folder string) bool {
	entries, _ := os.ReadDir(folder) // one that cannot be read is the task's to report
	return len(entries) > 0
}

// replaceField is the workbench's --force, for a folder.
func replaceField(force *bool, folder *string) *kit.Field {
	return kit.Flag("Replace", "Replace other files of the same names", force).When(func() bool { return holdsFiles(*folder) })
}

// occupied says what becomes of the files that a folder already holds.
func occupied(folder string, force bool) []kit.Note {
	switch {
	case !holdsFiles(folder):
		return nil
	case force:
		return []kit.Note{kit.Warning("The folder is not empty. Files of the same names will be lost, whatever they hold.")}
	}
	return []kit.Note{kit.Info("The folder is not empty. Only an earlier export of this item will be replaced.")}
}

// adviseReplace adds the way out to a refusal to replace a file.
func adviseReplace(err error) error {
	if errors.Is(err, whole.ErrOccupied) {
		return fmt.Errorf("%w. Choose another folder, or tick “Replace”", err)
	}
	return err
}
