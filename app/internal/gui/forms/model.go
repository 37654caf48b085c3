package forms

import (
	"context"
	"fmt"
	"slices"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

// firstRun returns a test run that is up to date or, failing that, the next best. It is zero if there is no run.
func (h Host) firstRun() workflow.Item {
	runs := h.items(record.Runs)
	for _, good := range []func(workflow.Item) bool{
		func(it workflow.Item) bool { return it.Stale == "" && workflow.Role(it) == workflow.Test },
		func(it workflow.Item) bool { return it.Stale == "" },
		func(workflow.Item) bool { return true },
	} {
		if i := slices.IndexFunc(runs, good); i >= 0 {
			return runs[i]
		}
	}
	return workflow.Item{}
}

// freshRuns lists the runs of a role that are up to date.
func (h Host) freshRuns(role string) []workflow.Item {
	return slices.DeleteFunc(h.items(record.Runs), func(it workflow.Item) bool {
		return it.Stale != "" || workflow.Role(it) != role
	})
}

func basisForm(h Host, c *workflow.Case) (kit.Form, error) {
	o := workflow.BasisOptions{InnerProduct: string(c.Basis.InnerProduct)}
	runs := h.freshRuns(workflow.Training)
	return kit.Form{
		Title: "Build a basis", Verb: "Build",
		About:  "Compresses the training runs to their POD modes: the shapes from which a flow is reconstructed.",
		Fields: append(optionFields(o.Options()...), h.nameField(&o.Name, record.Bases, always("basis"))),
		Review: func() ([]kit.Note, error) {
			note := kit.Info("It is built from %s. Test runs stay out of it.", words.Counted(len(runs), "training run"))
			if planned := len(c.TrainingRuns()); len(runs) < planned {
				note = kit.Warning("Only %d of the case's %d training runs have been simulated.", len(runs), planned)
			}
			return append([]kit.Note{note}, h.cautions(record.Bases, o.Name)...), nil
		},
		Confirm: h.start("Building the basis", func(ctx context.Context, progress workflow.Progress) (Outcome, error) {
			r, err := h.Project.BuildBasis(ctx, o, progress)
			message := fmt.Sprintf("Built “%s”: %s from %s.", r.Name, words.Counted(r.Modes, "mode"),
				words.Counted(r.Snapshots, "snapshot"))
			return made(record.Bases, r.Name, r.Warnings, err, message)
		}),
	}, nil
}
