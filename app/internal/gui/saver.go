package gui

import (
	"context"
	"path/filepath"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/gui/forms"
	"rodas/app/internal/gui/pick"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
)

// saver writes a project's staged changes in the background, one save at a time.
type saver struct {
	project  *workflow.Project
	onChange func()

	saving bool
	cancel context.CancelFunc // of the running save
	err    error              // of the last save
}

// request saves what is staged. What is staged during a save is saved after it.
func (s *saver) request() {
	if s.saving || !s.project.Unsaved() {
		return
	}
	ctx, cancel := context.WithCancel(context.Background())
	s.saving, s.cancel, s.err = true, cancel, nil
	s.onChange()
	background(func() error { return s.project.Save(ctx, nil) }, func(err error) {
		s.saving, s.err = false, err
		if ctx.Err() != nil {
			s.err = nil
		} else if err == nil {
			s.request()
		}
		cancel()
		s.onChange()
	})
}

// stop cancels a running save, whose changes stay staged.
func (s *saver) stop() {
	if s.saving {
		s.cancel()
	}
}

// state returns a word or two for the status bar.
func (s *saver) state() string {
	switch {
	case s.project.ReadOnly():
		return "Read-only"
	case s.saving:
		return "Saving…"
	case s.err != nil:
		return "Not saved"
	}
	return "Saved"
}

// departures are the projects that were left while they were being saved.
// Nothing waits for them: each is closed when its save ends.
type departures struct {
	departed []*saver
	exiting  bool // the window closes when no save is running
}

// keep gives a project its saver.
func (w *Workbench) keep(p *workflow.Project) *saver {
	s := &saver{project: p}
	s.onChange = func() {
		if s == w.saver {
			w.saveChanged(s)
			if notices := p.Notices(); len(notices) > 0 && s.err == nil {
				w.banner.show(widget.WarningImportance, notices, "", nil)
			}
		} else if !s.saving {
			w.close(s)
		}
		w.exiting = w.exiting && !w.tasks.busy()
		if w.exiting { // new work drops a wish to quit
			w.exitIfSaved()
		}
	}
	return s
}

// depart closes a project that is no longer shown, once it is saved.
func (w *Workbench) depart(s *saver) {
	if s.err == nil {
		s.request()
	}
	w.departed = append(w.departed, s)
	if !s.saving {
		w.close(s)
	}
}

func (w *Workbench) close(s *saver) {
	w.departed = slices.DeleteFunc(w.departed, func(other *saver) bool { return other == s })
	if s.err != nil {
		w.banner.show(widget.DangerImportance, s.failure(), "", nil)
	}
	if err := s.project.Close(); err != nil {
		fyne.LogError("closing the project", err)
	}
}

// recall takes back a departed project that is still being saved, if there is one of that file.
func (w *Workbench) recall(path string) *saver {
	i := slices.IndexFunc(w.departed, func(s *saver) bool { return sameFile(s.project.Path(), path) })
	if i < 0 {
		return nil
	}
	s := w.departed[i]
	w.departed = slices.Delete(w.departed, i, i+1)
	return s
}

// quitDelay is how long quitting waits for a save before it asks.
const quitDelay = 500 * time.Millisecond

// exitWhenSaved closes the window when the saves have ended, and offers not to wait for a long one.
func (w *Workbench) exitWhenSaved() {
	if w.saver != nil {
		w.saver.request()
	}
	w.exiting = true
	w.exitIfSaved()
	if !w.exiting {
		return
	}
	time.AfterFunc(quitDelay, func() {
		fyne.Do(func() {
			if w.exiting {
				const text = "The project's file is being rewritten, and you need not wait for that. " + keptStaged +
					" Until then, colleagues and other programs see the file as it was."
				w.ask("Still saving", nil, text, "Quit when saved", widget.NewButton("Quit now", w.exit))
			}
		})
	})
}

func (w *Workbench) exitIfSaved() {
	if len(w.departed) > 0 || w.saver != nil && w.saver.saving {
		return
	}
	w.exiting = false
	if w.saver != nil && w.saver.err != nil {
		text := words.Sentence(w.saver.err) + "\n\n" + keptStaged
		w.confirm("The project could not be saved", text, "Close anyway", "Keep it open", w.exit)
		return
	}
	w.exit()
}

// exit cancels the saves and closes the window.
func (w *Workbench) exit() {
	w.exiting = false
	w.rememberSize()
	w.adopt(nil, nil)
	for _, s := range w.departed {
		s.stop()
	}
	w.window.Close()
}

// release lets cancelled saves clear up after the window has gone, and frees their locks.
func (w *Workbench) release() {
	for _, s := range w.departed {
		s.stop()
		if err := s.project.Close(); err != nil {
			fyne.LogError("closing the project", err)
		}
	}
}

// saveCopy asks for a path, and copies the project there.
func (w *Workbench) saveCopy(light bool) {
	if !w.idle() {
		return
	}
	p, title, suffix := w.project, "Save a copy", "-copy.h5"
	if light {
		title, suffix = "Save a light copy", "-light.h5"
	}
	stem := filepath.Join(filepath.Dir(p.Path()), words.Stem(p.Path()))
	pick.New(w.window, title, stem+suffix, func(path string) {
		copyProject := func(ctx context.Context, progress workflow.Progress) (forms.Outcome, error) {
			_, err := p.Copy(ctx, path, light, progress)
			return forms.Outcome{Message: "Wrote " + filepath.Base(path) + ".", Path: path}, err
		}
		w.start(forms.Task{Title: "Copying the project", Run: copyProject})
	})
}

// failure returns the banner's lines for a save that failed.
func (s *saver) failure() []string {
	return []string{"The project could not be saved. " + words.Sentence(s.err), keptStaged}
}
