package gui

import (
	"context"
	"errors"
	"time"

	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/figure"
	"rodas/app/internal/gui/forms"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
)

// start runs a task, shows what came of it, and saves the project.
func (w *Workbench) start(task forms.Task) {
	w.status.say("", nil)
	if (w.saver == nil || w.saver.err == nil) && !w.banner.ofItem {
		w.banner.hide()
	}
	w.tasks.add(task, func(o forms.Outcome, err error) {
		if w.quitting {
			return
		}
		if errors.Is(err, context.Canceled) {
			o.Message = task.IfStopped()
		}
		if w.project != nil { // a task that failed or was cancelled may have staged something too
			w.tree.set(w.project.Items())
			if err == nil {
				w.tree.reveal(o.Show)
			}
			if w.project.Unsaved() { // so the table may be out of date
				w.sheets.Unpin(resultsTab)
			}
			w.saver.request()
		}
		w.report(task.Title, o, err)
		if err == nil && o.Then != nil {
			o.Then()
		}
		if err == nil && o.Open != "" {
			w.Open(o.Open)
		}
	})
}

func (w *Workbench) report(title string, o forms.Outcome, err error) {
	switch {
	case errors.Is(err, context.Canceled):
		w.status.say("Cancelled. "+o.Message, nil)
	case err != nil:
		w.status.say(title+" failed.", nil)
		w.explain(title+" failed", words.Sentence(err))
	case o.Path != "":
		w.status.say(o.Message, func() { w.browse(o.Path) })
	default:
		w.status.say(o.Message, nil)
	}
	if aboutItem := o.Show != (workflow.Ref{}) || o.Path != ""; len(o.Warnings) > 0 && aboutItem {
		w.banner.showOfItem(o.Warnings)
	} else if len(o.Warnings) > 0 {
		w.banner.show(widget.WarningImportance, o.Warnings, "", nil)
	}
}

func (w *Workbench) taskChanged() {
	w.quitting = w.quitting && w.tasks.busy() // Cancel also drops a wish to quit
	w.status.setTask(w.tasks.title())
	w.status.cancel.SetText(w.tasks.stopWord())
	w.liveScene = nil
	w.pin(liftTab, figure.Chart{})
	w.pin(forcesTab, figure.Chart{})
	w.refresh()
}

func (w *Workbench) showProgress(s workflow.Status) {
	w.status.setProgress(s)
	const startUp = 10 // steps of the impulsive start, which would dwarf the shedding
	if w.project == nil || len(s.Lift) <= startUp {
		return
	}
	s.Lift = s.Lift[startUp:]
	steps := make([]float64, len(s.Lift))
	for i := range steps {
		steps[i] = float64(startUp + i + 1)
	}
	w.pin(liftTab, figure.Chart{Name: "lift", Title: "Lift of " + s.Run, X: figure.Axis{Title: "Time step"},
		Y: figure.Axis{Title: "Lift coefficient"}, Series: []figure.Series{{X: steps, Y: s.Lift}}})
	if time.Since(w.tree.updated) > time.Second { // runs appear as they end
		w.refresh()
	}
}

func (w *Workbench) saveChanged(s *saver) {
	if s != w.saver {
		return
	}
	w.status.saved.SetText(s.state())
	if s.err != nil {
		w.banner.show(widget.DangerImportance, s.failure(), "Retry", func() {
			w.banner.hide()
			s.request()
		})
	}
}

const keptStaged = "The changes are kept in a folder beside the project, and come back when it is next opened."
