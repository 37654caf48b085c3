package gui

import (
	"context"
	"slices"

	"rodas/app/internal/describe"
	"rodas/app/internal/gui/forms"
	"rodas/app/internal/scene"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
	"rodas/solver/mesh"
)

// The titles of the tabs that the Analyse menu adds.
const (
	historyTab  = "History"
	spectrumTab = "Point spectrum"
	resultsTab  = "All results"
)

// analysis is what is shown beside, or in place of, the selected item's own scene.
type analysis struct {
	stopHistory context.CancelFunc // nil unless one is on its way
	showsCycle  bool
	results     []describe.Result // in the table of all
}

// sceneChanged drops what belonged to the former scene.
func (w *Workbench) sceneChanged() {
	w.dropHistory()
	w.sheets.Unpin(historyTab)
	w.sheets.Unpin(spectrumTab)
	w.shareCentre()
	w.updateMenu()
}

func (w *Workbench) dropHistory() {
	if w.stopHistory != nil {
		w.stopHistory()
		w.stopHistory = nil
	}
}

func (w *Workbench) hasField() bool   { return w.field.Loaded() && w.field.View().Quantity != nil }
func (w *Workbench) hasHistory() bool { return w.field.Loaded() && w.field.Scene().HasHistory() }

// showHistory charts what happens at a point.
func (w *Workbench) showHistory(at mesh.Point) {
	w.dropHistory()
	ctx, cancel := context.WithCancel(context.Background())
	w.stopHistory = cancel
	w.field.SetPoint(&at)
	s := w.field.Scene()
	var h scene.History
	background(func() (err error) {
		h, err = s.History(ctx, at)
		return err
	}, func(err error) {
		if ctx.Err() != nil {
			return
		}
		w.dropHistory()
		if err != nil {
			w.status.say(words.Sentence(err), nil)
			return
		}
		front := historyTab
		if w.sheets.Front() == spectrumTab {
			front = spectrumTab
		}
		w.sheets.Pin(historyTab, h.Signals...)
		if h.Spectra != nil {
			w.sheets.Pin(spectrumTab, h.Spectra...)
		}
		w.sheets.Reveal(front)
	})
}

func (w *Workbench) choosePoint() {
	forms.Point(w.host(), w.field.Scene(), w.field.View().Point, w.showHistory)
}

func (w *Workbench) chooseLine() {
	forms.Profile(w.host(), w.field.Scene(), w.field.View().Line, w.field.SetLine)
}

func (w *Workbench) chooseColours() {
	if w.hasField() {
		forms.Colours(w.host(), w.field.Scene(), w.field.View(), w.field.SetColours)
	}
}

func (w *Workbench) selectedFlow() bool { return slices.Contains(workflow.FlowKinds, w.selected.Kind) }

// toggleCycle turns from the selected flow to its phase-averaged cycle, or back.
func (w *Workbench) toggleCycle() {
	w.showsCycle = !w.showsCycle
	if w.showsCycle {
		w.field.ShowCycle(w.project, w.selected)
	} else {
		w.field.ShowItem(w.project, w.selected)
	}
	w.updateMenu()
}

// holds returns the condition that the project has so many items of some kinds.
func (w *Workbench) holds(least int, kinds ...string) func() bool {
	return func() bool {
		others := func(it workflow.Item) bool { return !slices.Contains(kinds, it.Kind) }
		return w.isOpen() && len(slices.DeleteFunc(slices.Clone(w.tree.items), others)) >= least
	}
}

func (w *Workbench) chooseComparison() {
	forms.Compare(w.host(), func(first, second workflow.Item) {
		w.sharedFor = sharing{} // the fields come first, so the charts may have to fold
		w.compare(first, second)
	})
}

// compare selects one flow, and shows another beside it.
func (w *Workbench) compare(first, second workflow.Item) {
	w.tree.reveal(first.Ref)
	w.showsCycle = false
	if first.ID == second.ID {
		w.field.ShowItem(w.project, first)
	} else {
		w.field.ShowPair(w.project, first, second)
	}
}

// showResults lists all reconstructions.
func (w *Workbench) showResults() {
	if !w.idle() {
		return
	}
	p := w.project
	list := func(ctx context.Context, _ workflow.Progress) (forms.Outcome, error) {
		results, err := describe.Results(ctx, p)
		return forms.Outcome{Message: "Click a row to compare that result with the selected one.", Then: func() {
			w.results = results
			w.sheets.PinTable(describe.ResultsTable(results))
		}}, err
	}
	w.start(forms.Task{Title: "Summing up the results", Run: list})
}

// showResult compares one of the table's results with the selected flow or, without one, selects it.
func (w *Workbench) showResult(row int) {
	other, err := w.project.Find(w.results[row].Name, record.Reconstructions)
	if err == nil && w.selectedFlow() {
		w.compare(w.selected, other)
	} else if err == nil {
		w.tree.reveal(other.Ref)
	}
}
