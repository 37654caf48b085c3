package gui

import (
	"context"
	"errors"
	"os"
	"path/filepath"

	"fyne.io/fyne/v2"

	"rodas/app/internal/gui/forms"
	"rodas/app/internal/gui/look"
	"rodas/app/internal/gui/pick"
	"rodas/app/internal/ingest"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

// Open opens a project in the background. The one that is open stays if that fails.
func (w *Workbench) Open(path string) { w.open(path, nil, func() {}) }

// open runs prepare, if there is one, before it opens the project, and then after.
func (w *Workbench) open(path string, prepare func(path string) error, then func()) {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	old := w.project
	if old != nil && !old.ReadOnly() && sameFile(old.Path(), path) {
		then()
		return
	}
	if s := w.recall(path); s != nil {
		w.display(s, nil)
		w.refresh()
		then()
		return
	}
	var p *workflow.Project
	var refusal error
	title := "Opening " + filepath.Base(path)
	w.tasks.add(forms.Task{Title: title,
		Run: func(ctx context.Context, _ workflow.Progress) (o forms.Outcome, err error) {
			if prepare != nil {
				if err := prepare(path); err != nil {
					return o, err
				}
			}
			if old != nil && sameFile(old.Path(), path) { // or the library would serve both from an outdated cache
				if err := old.Reload(); err != nil {
					return o, err
				}
			}
			if p, refusal, err = load(path); err != nil {
				return o, err
			}
			o.Warnings = p.Notices()
			if ctx.Err() != nil {
				return o, errors.Join(ctx.Err(), p.Close())
			}
			return o, nil
		}}, func(o forms.Outcome, err error) {
		if err == nil {
			w.adopt(p, refusal)
			if refusal != nil && o.Warnings != nil {
				o.Warnings = append([]string{w.readOnly}, o.Warnings...)
			}
		}
		if w.quitting {
			return
		}
		w.report(title, o, err)
		if err == nil {
			then()
		}
	})
}

// load opens a project for changes or, with the reason, only for reading. Looking at it locks no one out.
func load(path string) (p *workflow.Project, refusal, err error) {
	p, err = workflow.Browse(path)
	if err == nil && workflow.WantsWriter(p) {
		if err := p.Close(); err != nil {
			return nil, nil, err
		}
		p, refusal = workflow.Edit(path)
		if refusal != nil {
			p, err = workflow.Open(path)
		}
	}
	if err != nil {
		return nil, nil, err
	}
	if _, err := p.Case(); err != nil {
		return nil, nil, errors.Join(err, p.Close())
	}
	return p, refusal, nil
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}

// adopt leaves the open project, and shows another or, for nil, the start page.
func (w *Workbench) adopt(p *workflow.Project, refusal error) {
	var s *saver
	if p != nil {
		s = w.keep(p)
	}
	w.display(s, refusal)
}

func (w *Workbench) display(s *saver, refusal error) {
	old := w.saver
	w.show(workflow.Item{})
	w.tree.clear()
	w.sheets.Unpin(resultsTab)
	w.undoable = ""
	w.banner.hide()
	w.project, w.saver, w.readOnly, w.lockedOut = nil, s, "", workflow.IsLocked(refusal)
	defer w.startWatching()
	if s != nil {
		w.project = s.project
	}
	if old != nil {
		w.depart(old)
	}
	if s == nil {
		w.turnPage("RODAS", "")
		return
	}
	p := s.project
	if refusal != nil {
		w.refused(refusal)
	}
	w.remember(p.Path())
	w.turnPage(filepath.Base(p.Path())+" – RODAS", s.state())
	items := p.Items()
	w.tree.set(items)
	w.tree.reveal(initialItem(items))
	s.request() // an earlier writer may have left changes staged
}

// turnPage shows the workspace or, with no project, the start page. The workspace is only
// hidden, so that it follows a change of theme.
func (w *Workbench) turnPage(title, saved string) {
	if w.project == nil {
		w.page.Objects[0] = w.newStartPage()
	}
	look.Visible(w.page.Objects[0], w.project == nil)
	look.Visible(w.workspace, w.project != nil)
	look.Visible(w.status.details, w.project != nil)
	w.page.Refresh()
	w.window.Canvas().Unfocus()
	w.window.SetTitle(title)
	w.status.saved.SetText(saved)
}

// initialItem returns what to show of a project just opened: its newest sound reconstruction, or its case.
func initialItem(items []workflow.Item) workflow.Ref {
	var best workflow.Item
	for _, it := range items {
		current := it.Kind == record.Reconstructions && it.Stale == ""
		better := best.Kind != it.Kind || it.Created.After(best.Created)
		if best.ID == "" || current && better {
			best = it
		}
	}
	return best.Ref
}

// whenStopped calls then, after asking whether to cancel the running task if there is one.
// A task that then adds waits for the cancelled one to end.
func (w *Workbench) whenStopped(then func()) {
	if !w.tasks.busy() {
		then()
		return
	}
	title, verb := "Stop the running task?", "Stop"
	text := "“" + w.tasks.title() + "” is still running. " + w.tasks.jobs[0].IfStopped()
	if leaving := w.tasks.jobs[0].Leaving; leaving != "" {
		title, text, verb = "Stop following the task?", leaving, "Stop following"
	}
	w.confirm(title, text, verb, "Keep working", func() {
		w.tasks.abandon()
		then()
	})
}

// afterTasks calls then once the cancelled task has ended, unless the user cancels that too.
func (w *Workbench) afterTasks(title string, then func()) {
	w.tasks.add(forms.Task{Title: title, Run: func(ctx context.Context, _ workflow.Progress) (forms.Outcome, error) {
		return forms.Outcome{}, ctx.Err()
	}}, func(_ forms.Outcome, err error) {
		w.quitting = false
		if err == nil {
			then()
		}
	})
}

func (w *Workbench) closeProject() {
	w.whenStopped(func() {
		w.afterTasks("Closing", func() {
			w.adopt(nil, nil)
			w.status.say("", nil)
			w.updateMenu()
		})
	})
}

func (w *Workbench) quit() {
	if !w.quitting {
		w.whenStopped(func() {
			w.quitting = true
			w.afterTasks("Closing", w.exitWhenSaved)
		})
	}
}

func (w *Workbench) newProject() {
	if w.idle() {
		forms.NewProject(w.host())
	}
}

func (w *Workbench) chooseProject() {
	pick.Open(w.window, "Open a project", []string{".h5", ".hdf5"}, w.switchTo)
}

func (w *Workbench) switchTo(path string) { w.whenStopped(func() { w.Open(path) }) }

// dropped opens a project, or offers to import anything else into the one that is open.
func (w *Workbench) dropped(_ fyne.Position, files []fyne.URI) {
	var paths []string
	for _, f := range files {
		paths = append(paths, f.Path())
	}
	switch {
	case len(paths) == 0 || w.window.Canvas().Overlays().Top() != nil:
	case w.project == nil || !ingest.IsData(paths[0]):
		w.switchTo(paths[0])
	case w.mayChange():
		forms.ImportFiles(w.host(), paths)
	}
}
