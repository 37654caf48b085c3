package forms

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"rodas/app/internal/describe"
	"rodas/app/internal/export"
	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/gui/pick"
	"rodas/app/internal/whole"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

// ExportItem opens the form that writes an item for ParaView, or a study as its report.
func ExportItem(h Host, item workflow.Item) {
	open(h, workflow.Export, func(h Host, _ *workflow.Case) (kit.Form, error) { return exportFormOf(h, item), nil })
}

// exportForm starts at the selected item if ParaView can show that, and otherwise at a flow.
func exportForm(h Host, _ *workflow.Case) (kit.Form, error) {
	item, found := h.find(h.Selected.Kind, h.Selected.Name)
	if !found || !slices.Contains(export.Kinds, item.Kind) || item.Kind == record.Studies {
		item = (workflow.Item{})
		if len(h.items(record.Reconstructions)) == 0 {
			item = h.firstRun()
		}
	}
	return exportFormOf(h, item), nil
}

func exportFormOf(h Host, item workflow.Item) kit.Form {
	var o export.Options
	isFlow := func() bool { return slices.Contains(workflow.FlowKinds, item.Kind) }
	project := pick.Clean(h.Project.Path())
	return kit.Form{
		Title: "Export", Verb: "Export",
		About: "Writes an item as VTK files for ParaView, or a study as its report.",
		Fields: slices.Concat([]*kit.Field{
			h.itemField("Item", &item, export.Kinds...).Wide(),
			h.folderField("Folder", &o.Dir, "Choose a folder for the export").Hint("It is made if it does not exist.").
				Suggest(func() string {
					return freePath(filepath.Dir(project), words.Stem(project)+"-"+item.Name, "")
				}),
			kit.Flag("Statistics", "Write the means, the rms and the wall shear, and no frames",
				&o.Statistics).When(isFlow),
		},
			h.timelineFields(&o.Timeline, &item, func() bool { return isFlow() && !o.Statistics }),
			[]*kit.Field{replaceField(&o.Force, &o.Dir)}),
		Review: func() ([]kit.Note, error) {
			note := kit.Info("In ParaView, open the .pvd file in that folder.")
			if item.Kind == record.Studies {
				note = kit.Info("The report is a web page, with its tables and charts as files beside it.")
			}
			return slices.Concat([]kit.Note{note}, h.exportNotes(item), occupied(o.Dir, o.Force)), nil
		},
		Confirm: h.startKeeping("Exporting", framesKept,
			func(ctx context.Context, progress workflow.Progress) (Outcome, error) {
				o.Item = item.String()
				if !isFlow() {
					o.Timeline, o.Statistics = workflow.Timeline{}, false
				}
				o.Cycle = o.Cycle && h.hasCycle(item)
				r, err := export.Write(ctx, h.Project, o, progress)
				switch {
				case err != nil:
					return Outcome{}, adviseReplace(err)
				case r.Report != "":
					message := fmt.Sprintf("Wrote the report to %s.", r.Report)
					return Outcome{Message: message, Warnings: r.Warnings, Path: r.Report}, nil
				}
				message := fmt.Sprintf("Wrote %s. In ParaView, open %s.",
					words.Counted(r.Frames, "frame"), r.Collection)
				return Outcome{Message: message, Warnings: r.Warnings, Path: r.Collection}, nil
			}),
	}
}

func (h Host) hasCycle(item workflow.Item) bool {
	return item.Kind == record.Reconstructions && describe.HasCycle(h.Project, item)
}

// timelineFields choose the instants of a flow, while a condition holds.
func (h Host) timelineFields(l *workflow.Timeline, item *workflow.Item, shown func() bool) []*kit.Field {
	return []*kit.Field{
		kit.Maybe("From", &l.From, "the start").Unit("s").When(shown),
		kit.Maybe("To", &l.To, "the end").Unit("s").When(shown).Check(func() error {
			if l.From != nil && l.To != nil && *l.To < *l.From {
				return errors.New("must not come before the start")
			}
			return nil
		}),
		kit.Number("Frame rate", &l.Rate).Unit("frames a second").Auto().Positive().When(shown).
			Hint("In the flow's own time. Automatic is 24 frames a cycle, or a whole run's own frames."),
		kit.Flag("Phase-averaged", "Write one phase-averaged cycle, from time zero", &l.Cycle).
			When(func() bool { return shown() && h.hasCycle(*item) }),
	}
}

// exportNotes repeats an item's warnings, as it is about to leave the project.
func (h Host) exportNotes(item workflow.Item) []kit.Note {
	notes := h.cautions("", "", item)
	if warnings := describe.StandingOf(h.Project, item).Warnings; len(warnings) > 0 {
		text := warnings[0]
		if len(warnings) > 1 {
			text += fmt.Sprintf(" It has %s.", words.Counted(len(warnings)-1, "further warning"))
		}
		notes = append(notes, kit.Warning("%s", text))
	}
	return notes
}

const framesKept = "The folder may be left with some of the frames, and no collection."

func holdsFiles(folder string) bool {
	entries, _ := os.ReadDir(folder) // one that cannot be read is the task's to report
	return len(entries) > 0
}

// replaceField is the workbench's --force, for a folder.
func replaceField(force *bool, folder *string) *kit.Field {
	return kit.Flag("Replace", "Replace other files of the same names",
		force).When(func() bool { return holdsFiles(*folder) })
}

// occupied says what becomes of the files that a folder already holds.
func occupied(folder string, force bool) []kit.Note {
	switch {
	case !holdsFiles(folder):
		return nil
	case force:
		return []kit.Note{
			kit.Warning("The folder is not empty. Files of the same names will be lost, whatever they hold."),
		}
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
