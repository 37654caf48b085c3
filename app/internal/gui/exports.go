package gui

import (
	"context"
	"io"
	"path/filepath"
	"strings"

	"rodas/app/internal/gui/forms"
	"rodas/app/internal/gui/pick"
	"rodas/app/internal/whole"
	"rodas/app/internal/workflow"
)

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

func (w *Workbench) exportFigure() {
	if picture, err := w.field.Picture(); err == nil && w.idle() {
		forms.Figure(w.host(), picture)
	}
}

func (w *Workbench) exportGrid() {
	if w.idle() {
		forms.Grid(w.host())
	}
}

func (w *Workbench) writeReport() {
	if w.idle() {
		forms.Report(w.host())
	}
}

func (w *Workbench) exportSelected() {
	if w.idle() {
		forms.ExportItem(w.host(), w.selected)
	}
}
