package gui

import (
	"slices"
	"strconv"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/describe"
	"rodas/app/internal/gui/look"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
	"rodas/solver/assim"
)

type treeHost struct {
	selected func(workflow.Item)
	key      func(fyne.KeyName) (handled bool)
	menu     func(items []workflow.Item, group bool) *fyne.Menu
}

// treeNode is an item, whose ID it has, or a group of them.
type treeNode struct {
	title    string
	parent   string
	children []string
	items    []workflow.Item // itself, or all beneath it
}

// projectTree lists a project's items by kind, and its runs by role.
type projectTree struct {
	widget.Tree
	host    treeHost
	items   []workflow.Item
	nodes   map[string]*treeNode
	known   map[string]bool              // groups that have been shown, and so are the user's to open and close
	marks   map[string]describe.Standing // by an item's ID
	current string
	height  float32 // at which the selection was last brought into view
	updated time.Time
}

func newProjectTree(host treeHost) *projectTree {
	t := &projectTree{host: host, known: map[string]bool{}, marks: map[string]describe.Standing{}}
	t.HideSeparators = true
	t.ChildUIDs = func(id string) []string { return t.node(id).children }
	t.IsBranch = func(id string) bool { return id == "" || t.node(id).children != nil }
	t.CreateNode = func(bool) fyne.CanvasObject { return newTreeRow(t) }
	t.UpdateNode = func(id string, _ bool, row fyne.CanvasObject) { row.(*treeRow).set(id) }
	t.OnSelected = func(id string) {
		if n := t.node(id); n.children != nil { // a group only folds
			t.ToggleBranch(id)
			t.Unselect(id)
			if t.current != "" && slices.Contains(t.visible(""), t.current) {
				t.Select(t.current)
			}
		} else if id != t.current && n.items != nil {
			t.current = id
			host.selected(n.items[0])
		}
	}
	t.ExtendBaseWidget(t)
	return t
}

func (t *projectTree) node(id string) *treeNode {
	if n, ok := t.nodes[id]; ok {
		return n
	}
	return &treeNode{}
}

func (t *projectTree) clear() {
	t.deselect()
	t.known = map[string]bool{}
	t.marks = map[string]describe.Standing{}
	t.height = 0
	t.CloseAllBranches()
	t.set(nil)
}

func (t *projectTree) set(items []workflow.Item) {
	t.items, t.nodes, t.updated = items, map[string]*treeNode{"": {}}, time.Now()
	add := func(parent, id, title string, it workflow.Item) string {
		if t.nodes[id] == nil {
			t.nodes[id] = &treeNode{title: title, parent: parent}
			t.nodes[parent].children = append(t.nodes[parent].children, id)
		}
		t.nodes[id].items = append(t.nodes[id].items, it)
		return id
	}
	for _, kind := range workflow.Kinds {
		for _, test := range []bool{false, true} {
			title := kind.Title
			if kind.Name == record.Runs && test {
				title = "Test runs"
			} else if kind.Name == record.Runs {
				title = "Training runs"
			}
			for _, it := range items {
				if it.Kind == kind.Name && (workflow.Role(it) == workflow.Test) == test {
					group := add("", title, title, it)
					add(group, it.ID, it.Name, it)
				}
			}
		}
	}
	for _, id := range t.nodes[""].children {
		if !t.known[id] && t.nodes[id].items[0].Kind != record.Runs {
			t.OpenBranch(id)
		}
		t.known[id] = true
	}
	t.Refresh()
}

// reveal selects an item, if there is one of that name.
func (t *projectTree) reveal(ref workflow.Ref) {
	if i := slices.IndexFunc(t.items, func(it workflow.Item) bool { return it.Ref == ref }); i >= 0 {
		t.OpenBranch(t.nodes[t.items[i].ID].parent)
		t.Select(t.items[i].ID)
	}
}

// deselect leaves no item marked.
func (t *projectTree) deselect() {
	t.UnselectAll()
	t.current = ""
}

// keepSelectionInView scrolls to the selected item if the tree's height has changed.
func (t *projectTree) keepSelectionInView() {
	if t.Size().Height != t.height && t.current != "" {
		t.height = t.Size().Height
		t.ScrollTo(t.current)
	}
}

// visible returns the items beneath a node that are not folded away.
func (t *projectTree) visible(id string) (ids []string) {
	for _, child := range t.node(id).children {
		if !t.IsBranch(child) {
			ids = append(ids, child)
		} else if t.IsBranchOpen(child) {
			ids = append(ids, t.visible(child)...)
		}
	}
	return ids
}

// TypedKey moves the selection itself with the arrows, so that F2 and Delete act on what is marked.
func (t *projectTree) TypedKey(e *fyne.KeyEvent) {
	step, moves := map[fyne.KeyName]int{fyne.KeyUp: -1, fyne.KeyDown: 1}[e.Name]
	if ids := t.visible(""); moves && len(ids) > 0 {
		t.Select(ids[min(max(slices.Index(ids, t.current)+step, 0), len(ids)-1)])
	} else if !t.host.key(e.Name) {
		t.Tree.TypedKey(e)
	}
}

// treeRow is a line of the tree.
type treeRow struct {
	widget.BaseWidget
	tree        *projectTree
	id          string
	title, note *widget.Label
}

func newTreeRow(t *projectTree) *treeRow {
	r := &treeRow{tree: t, title: look.Line("", widget.MediumImportance), note: widget.NewLabel("")}
	r.note.SizeName = theme.SizeNameCaptionText
	r.ExtendBaseWidget(r)
	return r
}

func (r *treeRow) CreateRenderer() fyne.WidgetRenderer {
	note := look.Inset(0, 3, container.NewCenter(r.note))
	return widget.NewSimpleRenderer(look.Inset(-4, -3, container.NewBorder(nil, nil, nil, note, r.title)))
}

func (r *treeRow) set(id string) {
	n := r.tree.node(id)
	r.id, r.title.Text, r.title.TextStyle.Bold = id, n.title, n.children != nil
	r.note.Text, r.note.Importance = "", widget.LowImportance
	if count := len(stale(n.items)); count > 0 {
		r.note.Text, r.note.Importance = "stale", widget.WarningImportance
		if n.children != nil {
			r.note.Text = strconv.Itoa(count) + " stale"
		}
	} else if mark := r.tree.marks[id]; mark.Verdict == assim.Unusable {
		r.note.Text, r.note.Importance = string(mark.Verdict), widget.DangerImportance
	} else if mark.Verdict == assim.Rough {
		r.note.Text, r.note.Importance = string(mark.Verdict), widget.WarningImportance
	} else if len(mark.Warnings) > 0 {
		r.note.Text, r.note.Importance = "warning", widget.WarningImportance
	} else if mark.Verdict == assim.Good {
		r.note.Text, r.note.Importance = string(mark.Verdict), widget.SuccessImportance
	} else if len(n.children) > 1 {
		r.note.Text = strconv.Itoa(len(n.children))
	}
	r.Refresh()
}

func stale(items []workflow.Item) []workflow.Item {
	return slices.DeleteFunc(slices.Clone(items), func(it workflow.Item) bool { return it.Stale == "" })
}

func (r *treeRow) Tapped(*fyne.PointEvent) {
	r.tree.Select(r.id)
	if c := fyne.CurrentApp().Driver().CanvasForObject(r.tree); c != nil {
		c.Focus(r.tree)
	}
}

func (r *treeRow) TappedSecondary(e *fyne.PointEvent) {
	t, n := r.tree, r.tree.node(r.id)
	if n.children == nil {
		r.Tapped(e)
	}
	menu := t.host.menu(n.items, n.children != nil)
	widget.ShowPopUpMenuAtPosition(menu, fyne.CurrentApp().Driver().CanvasForObject(t), e.AbsolutePosition)
}
