package forms

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"rodas/app/internal/describe"
	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/gui/pick"
	"rodas/app/internal/workflow"
	"rodas/io/project"
)

// start returns a form's Confirm, which hands the work to the host.
func (h Host) start(title string, run func(context.Context, workflow.Progress) (Outcome, error)) func() {
	return h.startKeeping(title, "", run)
}

// startKeeping is start for work that leaves something when it is cancelled.
func (h Host) startKeeping(title, kept string, run func(context.Context, workflow.Progress) (Outcome, error)) func() {
	return func() { h.Start(Task{Title: title, Kept: kept, Run: run}) }
}

// items lists the project's items of some kinds, kind by kind.
func (h Host) items(kinds ...string) (items []workflow.Item) {
	all := h.Project.Items()
	for _, kind := range kinds {
		for _, it := range all {
			if it.Kind == kind {
				items = append(items, it)
			}
		}
	}
	return items
}

// preferred returns the selected item, or else what that was made from, or else
// the newest of the first kind that is up to date. There must be some items.
func (h Host) preferred(items []workflow.Item) workflow.Item {
	refs := []workflow.Ref{h.Selected.Ref}
	for _, source := range h.Selected.Sources {
		refs = append(refs, source.Ref)
	}
	best := items[0]
	for _, ref := range refs {
		i := slices.IndexFunc(items, func(it workflow.Item) bool { return it.Ref == ref })
		if i >= 0 && items[i].Kind == best.Kind {
			return items[i]
		}
	}
	for _, it := range items {
		fresh, bestFresh := it.Stale == "", best.Stale == ""
		if it.Kind == best.Kind && (fresh && !bestFresh || fresh == bestFresh && !it.Created.Before(best.Created)) {
			best = it
		}
	}
	return best
}

// itemField chooses among items, and says what the chosen one holds. It starts at the preferred one,
// unless chosen is set.
func (h Host) itemField(label string, chosen *workflow.Item, kinds ...string) *kit.Field {
	items := h.items(kinds...)
	if chosen.ID == "" {
		*chosen = h.preferred(items)
	}
	title := func(it workflow.Item) string {
		var remarks []string
		if len(kinds) > 1 {
			remarks = append(remarks, workflow.KindOf(it.Kind).Noun)
		}
		if it.Stale != "" {
			remarks = append(remarks, "stale")
		}
		if remarks == nil {
			return it.Name
		}
		return fmt.Sprintf("%s (%s)", it.Name, strings.Join(remarks, ", "))
	}
	described := map[string]string{}
	return kit.Choice(label, chosen, items, title).HintFrom(func() string {
		if _, known := described[chosen.ID]; !known {
			text, err := describe.Line(h.Project, *chosen)
			if err != nil {
				text = err.Error()
			}
			described[chosen.ID] = text
		}
		return described[chosen.ID]
	})
}

// nameField names a new item. Until it is edited it offers a free name, made from base.
func (h Host) nameField(name *string, kind string, base func() string) *kit.Field {
	return kit.Text("Name", name).
		Suggest(func() string { return h.Project.FreeName(kind, base()) }).
		Check(func() error { return project.CheckName(*name) })
}

func always(text string) func() string { return func() string { return text } }

func (h Host) find(kind, name string) (workflow.Item, bool) {
	items := h.items(kind)
	if i := slices.IndexFunc(items, func(it workflow.Item) bool { return it.Name == name }); i >= 0 {
		return items[i], true
	}
	return workflow.Item{}, false
}

// cautions warns of inputs that are stale, and of an item that a new one would replace.
func (h Host) cautions(kind, name string, inputs ...workflow.Item) (notes []kit.Note) {
	for _, it := range inputs {
		if it.Stale != "" {
			notes = append(notes, kit.Warning("The %s is stale: %s.", named(it), it.Stale))
		}
	}
	if old, taken := h.find(kind, name); taken {
		text := fmt.Sprintf("This replaces the %s.", named(old))
		if workflow.IsImported(old) {
			text += " It was imported, and cannot be made again from the project."
		}
		if dependents := h.Project.Dependents(old); len(dependents) > 0 {
			text += fmt.Sprintf(" What was made from it becomes stale: %s.", listed(dependents))
		}
		notes = append(notes, kit.Warning("%s", text))
	}
	return notes
}

func estimatorFields(e *workflow.Estimator) []*kit.Field { return optionFields(e.Options()...) }

// percentField shows a fraction in per cent.
func percentField(label string, fraction *float64) *kit.Field {
	percent := 100 * *fraction
	return kit.Number(label, &percent).Unit("%").Check(func() error { *fraction = percent / 100; return nil })
}

// pathField is a path that can be typed, pasted or browsed for.
func pathField(label string, path *string, browse func(then func(string))) *kit.Field {
	format := func(s string) string { return s }
	parse := func(s string) (string, error) { return pick.Clean(s), nil }
	return kit.Typed(label, format, parse, path).Browse(browse)
}

// fileField is a file to read.
func (h Host) fileField(label string, path *string, title string, extensions ...string) *kit.Field {
	return pathField(label, path, func(then func(string)) { pick.Open(h.Window, title, extensions, then) }).
		Check(func() error {
			if *path == "" { // as only an optional one can be
				return nil
			}
			return pick.CheckFile(*path)
		})
}

// folderField is a folder to write in, which need not exist.
func (h Host) folderField(label string, path *string, title string) *kit.Field {
	return pathField(label, path, func(then func(string)) { pick.Folder(h.Window, title, then) }).
		Check(func() error { return pick.CheckFolder(*path) })
}
