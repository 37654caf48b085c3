package forms

import (
	"fmt"
	"slices"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/workflow"
)

// builders makes each step's form.
var builders = map[workflow.Action]func(Host, *workflow.Case) (kit.Form, error){
	workflow.EditCase:    caseForm,
	workflow.Simulate:    simulateForm,
	workflow.BuildBasis:  basisForm,
	workflow.PlaceProbes: placeForm,
	workflow.Import:      importForm,
	workflow.Measure:     measureForm,
	workflow.Decompose:   dmdForm,
	workflow.Assimilate:  assimilateForm,
	workflow.Live:        liveForm,
	workflow.RunStudy:    studyForm,
	workflow.Export:      exportForm,
}

// Show opens the form of one step or, if the step cannot run, says why.
func Show(h Host, action workflow.Action) {
	build, ok := builders[action]
	if !ok {
		refuse(h, string(action), fmt.Errorf("the step %q has no form", action))
		return
	}
	open(h, action, build)
}

// open shows a form, unless the step that it belongs to is blocked.
func open(h Host, action workflow.Action, build func(Host, *workflow.Case) (kit.Form, error)) {
	form, err := func() (kit.Form, error) {
		steps, err := workflow.Steps(h.Project)
		if err != nil {
			return kit.Form{}, err
		}
		i := slices.IndexFunc(steps, func(s workflow.Step) bool { return s.Action == action && s.Blocked != "" })
		if i >= 0 {
			blocked := notes(kit.Warning("%s", steps[i].Blocked))
			return kit.Form{Title: string(action), About: steps[i].Purpose, Review: blocked}, nil
		}
		c, err := h.Project.Case()
		if err != nil {
			return kit.Form{}, err
		}
		return build(h, c)
	}()
	if err != nil {
		refuse(h, string(action), err)
		return
	}
	kit.Show(h.Window, form)
}

func refuse(h Host, title string, err error) {
	kit.Show(h.Window, kit.Form{Title: title, Review: func() ([]kit.Note, error) { return nil, err }})
}

// notes is the review of a form whose notes never change.
func notes(list ...kit.Note) func() ([]kit.Note, error) {
	return func() ([]kit.Note, error) { return list, nil }
}
