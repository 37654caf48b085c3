package study

import (
	"cmp"
	"fmt"
	"slices"

	"rodas/app/internal/figure"
	"rodas/app/internal/workflow"
)

// sideBySide sets all estimators against each other, on the study's own data.
func (p *plan) sideBySide(own trial) func() figure.Section {
	outcomes := make([][]outcome, len(workflow.Methods))
	for i, method := range workflow.Methods {
		t := trial{Estimator: workflow.Estimator{Method: method}, Sampling: own.Sampling, costly: true}
		outcomes[i] = p.add(t, p.balance != nil)
	}
	return func() figure.Section {
		table := figure.Table{Name: "methods", Title: "Every estimator", Label: "Method", Columns: []figure.Column{
			{Key: "error_at_samples", Title: "Error at samples", Format: figure.Percent},
			{Key: "error_between_samples", Title: "Error between samples", Format: figure.Percent},
			{Key: "worst_error", Title: "In the worst run", Format: figure.Percent},
			{Key: "drag_error", Title: "Error in mean drag", Format: figure.Percent},
		}}
		text := fmt.Sprintf("Errors over the whole domain, at %s. Each method chooses its own settings.",
			trial{Sampling: own.Sampling}.data())
		for i, method := range workflow.Methods {
			all := outcomes[i]
			addRow(&table, method, meanOf(all, atSamples), meanOf(all, betweenSamples), worstOf(all, betweenSamples),
				meanOf(all, outcome.dragError))
			failed := slices.IndexFunc(all, func(o outcome) bool { return o.err != nil })
			if failed >= 0 {
				text += fmt.Sprintf(" The %s method failed on %s: %v.", method, p.runs[failed].Name, all[failed].err)
			} else if method == "auto" {
				text += fmt.Sprintf(" On %s, auto chose %s.", p.runs[0].Name, cmp.Or(all[0].method, "none"))
			}
		}
		return figure.Section{Title: "Estimators side by side", Text: text, Tables: []figure.Table{table}}
	}
}
