package gui

import (
	"context"
	"fmt"

	"rodas/app/internal/gui/forms"
	"rodas/app/internal/study"
	"rodas/app/internal/workflow"
)

// check verifies the project as a task, and lists its first faults in the banner.
func (w *Workbench) check() {
	const most = 6
	if !w.idle() {
		return
	}
	p := w.project
	check := func(ctx context.Context, progress workflow.Progress) (forms.Outcome, error) {
		c, err := workflow.Check(ctx, p, study.Verify, progress)
		if err != nil {
			return forms.Outcome{}, err
		}
		var lines []string
		for _, f := range c.Faults[:min(len(c.Faults), most)] {
			lines = append(lines, f.String()+".")
		}
		if more := len(c.Faults) - most; more > 0 {
			lines = append(lines, fmt.Sprintf("There are %d more, which the command “rodas check” lists.", more))
		}
		if !c.OK {
			lines = append(lines, workflow.Advice)
		}
		return forms.Outcome{Message: c.Summary(), Warnings: append(lines, c.Warnings...)}, nil
	}
	w.start(forms.Task{Title: "Checking the project", Run: check})
}
