package gui

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"time"

	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/figure"
	"rodas/app/internal/gui/forms"
	"rodas/app/internal/gui/pick"
	"rodas/app/internal/whole"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
)

// start runs a task, shows what came of it, and saves the project.
func (w *Workbench) start(task forms.Task) {
	w.status.say("", nil)
	if w.saver == nil || w.saver.err == nil {
		w.banner.hide()
	}
	w.tasks.add(task, func(o forms.Outcome, err error) {
		if w.quitting {
			return
		}
		if errors.Is(err, context.Canceled) {
			o.Message = task.IfStopped()
		}
		w.report(task.Title, o, err)
		if w.project != nil { // a task that failed or was cancelled may have staged something too
			w.tree.set(w.project.Items())
			if err == nil {
				w.tree.reveal(o.Show)
			}
			if err == nil && o.Marks != nil {
				w.showMarks(o)
			}
			w.saver.request()
		}
		if err == nil && o.Open != "" {
			w.Open(o.Open)
		}
	})
}

// showMarks numbers an outcome's points on the field, and lists them, until another item is selected.
func (w *Workbench) showMarks(o forms.Outcome) {
	if w.stopLoading != nil {
		w.stopLoading()
	}
	w.loading = false
	w.field.SetMarks(o.Marks)
	w.setSheets([]figure.Section{{Tables: []figure.Table{o.Table}}})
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
	if len(o.Warnings) > 0 {
		w.banner.show(widget.WarningImportance, o.Warnings, "", nil)
	}
}

func (w *Workbench) taskChanged() {
	w.quitting = w.quitting && w.tasks.busy() // Cancel also drops a wish to quit
	w.status.setTask(w.tasks.title())
	w.status.cancel.SetText(w.tasks.stopWord())
	w.pin(liftTab, figure.Chart{})
	w.pin(forcesTab, figure.Chart{})
	w.refresh()
}

func (w *Workbench) showProgress(s workflow.Status) {
	w.status.setProgress(s)
	const jolt = 10 // steps of the impulsive start, which would dwarf the shedding
	if w.project == nil || len(s.Lift) <= jolt {
		return
	}
	s.Lift = s.Lift[jolt:]
	steps := make([]float64, len(s.Lift))
	for i := range steps {
		steps[i] = float64(jolt + i + 1)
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

// saveAs asks for a path, and writes there in the background. A write is not a change
// to the project, so it need not wait for the running task.
func (w *Workbench) saveAs(name string, write func(whole.Output) error) {
	format := strings.ToUpper(strings.TrimPrefix(filepath.Ext(name), "."))
	pick.Save(w.window, "Export as "+format, w.suggest(name), func(path string) {
		out := workflow.Output(w.project, path, true) // the dialog has asked before it named a file that exists
		background(func() error { return write(out) }, func(err error) {
			w.report("Export", forms.Outcome{Message: "Wrote " + filepath.Base(path) + ".", Path: path}, err)
		})
	})
}

func (w *Workbench) saveFile(name string, write func(io.Writer) error) {
	w.saveAs(name, func(out whole.Output) error { return out.Save(whole.Kind{}, write) })
}

// suggest returns a path beside the project for a file of the selected item.
func (w *Workbench) suggest(name string) string {
	if w.selected.Name != "" {
		name = w.selected.Name + "-" + name
	}
	return filepath.Join(filepath.Dir(w.project.Path()), strings.ReplaceAll(name, "/", "_"))
}

func (w *Workbench) exportAnimation() {
	if !w.idle() {
		return
	}
	pick.Save(w.window, "Export an animation", w.suggest("animation.gif"), func(path string) {
		out := workflow.Output(w.project, path, true)
		export := func(ctx context.Context, progress workflow.Progress) (forms.Outcome, error) {
			err := w.field.SaveAnimation(ctx, out, 1, progress)
			return forms.Outcome{Message: "Wrote " + filepath.Base(path) + ".", Path: path}, err
		}
		w.start(forms.Task{Title: "Exporting the animation", Run: export})
	})
}
