package gui

import (
	"cmp"
	"context"
	"errors"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/gui/forms"
	"rodas/app/internal/workflow"
)

// pollInterval is the time between looks at the file. Shared drives send no notifications.
var pollInterval = 2 * time.Second

// outsideChange is what has happened to the open project outside this window.
type outsideChange struct {
	changed bool // someone has saved it
	free    bool // the writer that kept us out has gone
}

// watch looks at a project for as long as it is on show, and tells each change once.
func (w *Workbench) watch(ctx context.Context, p *workflow.Project, locked bool) {
	ticker := time.NewTicker(pollInterval)
	go func() {
		defer ticker.Stop()
		var told outsideChange
		for {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
			}
			if now := (outsideChange{changed: p.Changed(), free: locked && !p.Locked()}); now != told {
				told = now
				fyne.Do(func() {
					if ctx.Err() == nil {
						w.tell(now)
					}
				})
			}
		}
	}()
}

func (w *Workbench) tell(n outsideChange) {
	const changed = "Someone else has changed the project."
	switch {
	case n.free && n.changed:
		lines := []string{changed, "They have closed it, so you can now change it."}
		w.banner.show(widget.WarningImportance, lines, "Take over", w.takeOver)
	case n.free:
		lines := []string{"The other program has closed the project, so you can now change it."}
		w.banner.show(widget.WarningImportance, lines, "Take over", w.takeOver)
	case n.changed:
		w.banner.show(widget.WarningImportance, []string{changed}, "Reload", w.reload)
	}
}

// refused says why the project is read-only.
func (w *Workbench) refused(refusal error) {
	w.readOnly = "Opened read-only: " + cmp.Or(errors.Unwrap(refusal), refusal).Error() + "."
	w.banner.show(widget.WarningImportance, []string{w.readOnly}, "Try again", w.takeOver)
}

func (w *Workbench) takeOver() { w.switchTo(w.project.Path()) }

// reload shows the project as its file now is. What this window has staged stays.
func (w *Workbench) reload() {
	if !w.idle() {
		return
	}
	p := w.project
	w.start(forms.Task{Title: "Reloading", Run: func(context.Context, workflow.Progress) (forms.Outcome, error) {
		return forms.Outcome{Message: "Reloaded the project."}, p.Reload()
	}})
	w.startWatching()
}

// startWatching watches the open project, if there is one, afresh.
func (w *Workbench) startWatching() {
	if w.stopWatching != nil {
		w.stopWatching()
	}
	if w.project != nil {
		var ctx context.Context
		ctx, w.stopWatching = context.WithCancel(context.Background())
		w.watch(ctx, w.project, w.lockedOut)
	}
}

// watching is the state of the watch on the open project.
type watching struct {
	lockedOut    bool // by another writer
	stopWatching context.CancelFunc
}
