package gui

import (
	"context"
	"maps"
	"slices"

	"fyne.io/fyne/v2"

	"rodas/app/internal/describe"
	"rodas/app/internal/figure"
	"rodas/app/internal/gui/fieldview"
	"rodas/app/internal/gui/forms"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

// The titles of the tabs that belong to no item.
const (
	profileTab = "Profile"
	liftTab    = "Live lift"
	forcesTab  = "Live forces"
)

// selection is the item on show.
type selection struct {
	selected    workflow.Item // or zero
	stopLoading context.CancelFunc
	loading     bool
}

// show puts an item, or nothing, in every panel. Its details load in the background,
// the quick ones first, and a later call cancels that.
func (w *Workbench) show(item workflow.Item) {
	if w.stopLoading != nil {
		w.stopLoading()
	}
	if item.ID != w.selected.ID {
		w.banner.leaveItem()
	}
	w.showsCycle = false
	w.selected, w.loading = item, item.ID != ""
	w.inspector.set(item, describe.Details{})
	w.setSheets(nil)
	defer w.updateMenu()
	if item.ID == "" || !fieldview.CanShow(item) {
		w.field.Clear()
	} else {
		w.field.ShowItem(w.project, item)
	}
	if item.ID == "" {
		return
	}
	ctx, cancel := context.WithCancel(context.Background())
	w.stopLoading = cancel
	p := w.project
	var details describe.Details
	background(func() error {
		for stage, find := range []func(context.Context, *workflow.Project, workflow.Item) (describe.Details, error){
			recorded, describe.Analyse, describe.Walls,
		} {
			more, err := find(ctx, p, item)
			details = details.Join(more)
			if err != nil || ctx.Err() != nil {
				return err
			}
			shown := details
			fyne.Do(func() {
				if ctx.Err() == nil {
					w.showDetails(shown, stage == 0 || len(more.Sections) > 0)
				}
				if ctx.Err() == nil && stage == 0 && len(shown.Warnings) > 0 && !w.banner.content.Visible() {
					w.banner.showOfItem(shown.Warnings)
				}
			})
		}
		return nil
	}, func(err error) {
		if ctx.Err() != nil {
			return
		}
		w.loading = false
		if err != nil && item.Stale == "" { // a stale item already says what it lacks
			details.Warnings = append(details.Warnings, words.Sentence(err))
		}
		w.showDetails(details, err != nil || len(details.Sections) == 0)
	})
}

func recorded(_ context.Context, p *workflow.Project, item workflow.Item) (describe.Details, error) {
	return describe.Recorded(p, item)
}

func (w *Workbench) showDetails(d describe.Details, newSections bool) {
	w.inspector.set(w.selected, d)
	if !newSections {
		return
	}
	w.setSheets(d.Sections)
	if w.selected.Kind == record.Studies && len(d.Sections) > 0 {
		w.showRow(d.Sections[0].Tables[0], 0)
	}
}

func (w *Workbench) setSheets(sections []figure.Section) {
	note := "This item has no charts or tables."
	if w.loading {
		note = "Computing…"
	}
	w.sheets.Set(sections, note)
	w.updateMenu()
}

// showRow shows the run or the mode that a table's row is about, if it is about one.
func (w *Workbench) showRow(t figure.Table, row int) {
	kind := w.selected.Kind
	switch {
	case t.Title == resultsTab:
		w.showResult(row)
	case kind == record.Studies && t.Label == "Run" && row < len(t.Labels):
		w.field.ShowCase(w.project, w.selected, t.Labels[row])
	case kind == record.Bases || kind == record.DMDs:
		w.field.SetMode(row)
	}
}

// pin shows a chart in a tab that outlasts the selection. A chart with no series removes it.
func (w *Workbench) pin(title string, c figure.Chart) {
	if len(c.Series) == 0 {
		w.sheets.Unpin(title)
	} else {
		w.sheets.Pin(title, c)
	}
}

// follow keeps the selection on its item through a rename, a replacement or its going stale.
func (w *Workbench) follow() {
	was, items := w.selected, w.tree.items
	if was.ID == "" {
		return
	}
	i := slices.IndexFunc(items, func(it workflow.Item) bool { return it.ID == was.ID })
	if i < 0 {
		i = slices.IndexFunc(items, func(it workflow.Item) bool { return it.Ref == was.Ref })
	}
	switch {
	case i < 0:
		w.tree.reveal(initialItem(items))
	case items[i].ID != was.ID:
		w.tree.reveal(items[i].Ref)
	case items[i].Ref != was.Ref || items[i].Stale != was.Stale || !slices.Equal(items[i].Sources, was.Sources):
		w.show(items[i])
	}
}

// markTree finds, in the background, the standing of the items that have none in the tree yet.
func (w *Workbench) markTree() {
	p, marks := w.project, w.tree.marks
	var unmarked []workflow.Item
	for _, it := range w.tree.items {
		if _, known := marks[it.ID]; !known && it.Kind != record.Runs {
			unmarked = append(unmarked, it)
			marks[it.ID] = describe.Standing{}
		}
	}
	if unmarked == nil {
		return
	}
	found := map[string]describe.Standing{}
	background(func() error {
		for _, it := range unmarked {
			found[it.ID] = describe.StandingOf(p, it)
		}
		return nil
	}, func(error) {
		maps.Copy(marks, found)
		w.tree.Refresh()
	})
}

// mainAction returns what is most often done with the selected item, for the inspector's button, or no label.
func (w *Workbench) mainAction() (label string, do func()) {
	item := w.selected
	switch {
	case w.canCorrect():
		return "Edit…", w.correct
	case item.Kind == record.Reconstructions:
		return "Report…", w.writeReport
	case item.Kind == record.Layouts && w.readOnly == "":
		return "Make them the case's sensors", func() { w.change(func(h forms.Host) { forms.UseLayout(h, item) }) }
	}
	return "", nil
}

func (w *Workbench) canCorrect() bool {
	return w.selected.Kind == record.Measurements && workflow.IsImported(w.selected) && w.readOnly == ""
}

func (w *Workbench) correct() { w.change(func(h forms.Host) { forms.EditMeasurement(h, w.selected) }) }
func (w *Workbench) align()   { w.change(func(h forms.Host) { forms.AlignMeasurement(h, w.selected) }) }
