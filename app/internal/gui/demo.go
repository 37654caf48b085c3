package gui

import (
	"context"
	"os"
	"path/filepath"
	"slices"

	"rodas/app/internal/gui/forms"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

// openDemo opens the demo project in the user's data folder, and builds what it lacks.
func (w *Workbench) openDemo() {
	data := os.Getenv("XDG_DATA_HOME")
	if !filepath.IsAbs(data) {
		home, err := os.UserHomeDir()
		if err != nil {
			w.explain("The demo has no place to go", words.Sentence(err))
			return
		}
		data = filepath.Join(home, ".local", "share")
	}
	w.whenStopped(func() { w.open(filepath.Join(data, "rodas", "demo.h5"), workflow.CreateDemo, w.buildDemo) })
}

func (w *Workbench) buildDemo() {
	p := w.project
	if p.ReadOnly() ||
		slices.ContainsFunc(p.Items(), func(it workflow.Item) bool { return it.Kind == record.Reconstructions }) {
		return
	}
	build := func(ctx context.Context, progress workflow.Progress) (forms.Outcome, error) {
		r, err := workflow.RunDemo(ctx, p, progress)
		return forms.Outcome{Message: "This simulated flow was reconstructed from a small, noisy window. " +
			"Press Space to play it.",
			Warnings: r.Warnings, Show: workflow.Ref{Kind: record.Reconstructions, Name: r.Name}}, err
	}
	w.start(forms.Task{Title: "Building the demo", Kept: forms.RunsKept, Run: build})
}
