package gui

import (
	"context"
	"slices"

	"fyne.io/fyne/v2"

	"rodas/app/internal/describe"
	"rodas/app/internal/figure"
	"rodas/app/internal/gui/fieldview"
	"rodas/app/internal/gui/look"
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
	hideSheets  bool // by the user's choice
}

// show puts an item, or nothing, in every panel. Its details load in the background,
// the quick ones first, and a later call cancels that.
func (w *Workbench) show(item workflow.Item) {
	if w.stopLoading != nil {
		w.stopLoading()
	}
	if item.Ref != w.selected.Ref {
		w.field.SetMarks(nil)
	}
	if item.Kind != w.selected.Kind {
		w.centre.SetOffset(fieldShare(item.Kind))
	}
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
	var details, more describe.Details
	background(func() (err error) {
		if details, err = describe.Recorded(p, item); err != nil || ctx.Err() != nil {
			return err
		}
		fyne.Do(func() {
			if ctx.Err() == nil {
				w.showDetails(details, true)
			}
		})
		more, err = describe.Analyse(ctx, p, item)
		return err
	}, func(err error) {
		if ctx.Err() != nil {
			return
		}
		w.loading = false
		if err != nil && item.Stale == "" { // a stale item already says what it lacks
			more.Warnings = append(more.Warnings, words.Sentence(err))
		}
		w.showDetails(details.Join(more), len(more.Sections) > 0 || len(details.Sections) == 0)
	})
}

// fieldShare returns how much of the centre's height the field starts with.
func fieldShare(kind string) float64 {
	if kind == record.Reconstructions || kind == record.Studies { // four fields stack
		return 0.64
	}
	return 0.56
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
	switch kind := w.selected.Kind; {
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

func (w *Workbench) toggleSheets() {
	w.hideSheets = !w.hideSheets
	look.Visible(w.sheets, !w.hideSheets)
	w.centre.Refresh()
	w.updateMenu()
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
		w.tree.reveal(firstSight(items))
	case items[i].ID != was.ID:
		w.tree.reveal(items[i].Ref)
	case items[i].Ref != was.Ref || items[i].Stale != was.Stale || !slices.Equal(items[i].Sources, was.Sources):
		w.show(items[i])
	}
}
