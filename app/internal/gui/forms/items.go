package forms

import (
	"context"
	"fmt"
	"slices"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
	"rodas/io/project"
)

// Rename asks for an item's new name.
func Rename(h Host, item workflow.Item) {
	title, name := "Rename the "+workflow.KindOf(item.Kind).Noun, item.Name
	if h.Project.ReadOnly() {
		refuse(h, title, fmt.Errorf("%s is open read-only", h.Project.Path()))
		return
	}
	rename := h.start("Renaming", func(context.Context, workflow.Progress) (Outcome, error) {
		return made(item.Kind, name, nil, h.Project.Rename(item, name),
			fmt.Sprintf("Renamed “%s” to “%s”.", item.Name, name))
	})
	kit.Show(h.Window, kit.Form{
		Title: title, Verb: "Rename",
		About: "What was made from it stays up to date.",
		Fields: []*kit.Field{kit.Text("Name", &name).Wide().Check(func() error {
			if other, taken := h.find(item.Kind, name); taken && name != item.Name {
				return fmt.Errorf("there is already a %s", named(other))
			}
			return project.CheckName(name)
		})},
		Confirm: func() {
			if name != item.Name {
				rename()
			}
		},
	}).SelectText()
}

// Delete asks before deleting items, and says what depends on them.
func Delete(h Host, items ...workflow.Item) {
	if len(items) == 0 {
		return
	}
	seen := map[workflow.Ref]bool{}
	for _, it := range items {
		if err := h.Project.CanDelete(it); err != nil {
			refuse(h, fmt.Sprintf("The %s cannot be deleted", named(it)), err)
			return
		}
		seen[it.Ref] = true
	}
	var dependents []workflow.Item
	for _, it := range items {
		for _, dependent := range h.Project.Dependents(it) {
			if !seen[dependent.Ref] {
				seen[dependent.Ref], dependents = true, append(dependents, dependent)
			}
		}
	}
	what, about := "the "+named(items[0]), "For a week, Undo can bring back up to 2 GB."
	if len(items) > 1 {
		what, about = words.Counted(len(items), "item"), fmt.Sprintf("They are: %s. %s", listed(items), about)
	}
	remarks := []kit.Note{kit.Info("Nothing else depends on this.")}
	if len(dependents) > 0 {
		const format = "%s made from this will stay, but become stale: %s."
		remarks = []kit.Note{kit.Warning(format, words.Counted(len(dependents), "item"), listed(dependents))}
	}
	if slices.ContainsFunc(items, workflow.IsImported) {
		remarks = append(remarks, kit.Warning("Imported data cannot be made again from the project."))
	}
	kit.Show(h.Window, kit.Form{
		Title: "Delete " + what + "?", About: about, Verb: "Delete", Danger: true, Review: notes(remarks...),
		Confirm: h.start("Deleting", func(context.Context, workflow.Progress) (Outcome, error) {
			return Outcome{Message: "Deleted " + what + "."}, h.Project.Delete(items...)
		}),
	})
}

// Undo takes back the last deletion, renaming or replacement.
func Undo(h Host) {
	h.start("Undoing", func(context.Context, workflow.Progress) (Outcome, error) {
		r, err := workflow.Undo(h.Project)
		return made(r.First.Kind, r.First.Name, r.Warnings, err, "Took back "+r.Change+".")
	})()
}
