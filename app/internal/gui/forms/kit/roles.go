package kit

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Candidate is a row of a table of roles.
type Candidate struct{ Name, Sample string }

// roleTable is the control of [Roles].
type roleTable struct {
	field   *Field
	roles   []Option[string]
	shown   []Candidate
	choices []*choice
	grid    *fyne.Container
}

// Roles is a table with a row for each of some candidates, where the user says what it is. The first role stands for
// none. The variable becomes "role=name,role=name". When the candidates change, the table starts afresh.
func Roles(label string, assigned *string, candidates func() []Candidate, roles []Option[string]) *Field {
	const height = 250
	f := newField(label)
	t := &roleTable{field: f, roles: roles, grid: container.NewGridWithColumns(3)}
	scroll := container.NewVScroll(container.NewVBox(t.grid))
	scroll.SetMinSize(fyne.NewSize(0, height))
	f.control, f.table, f.start = scroll, t, func() {}
	f.read = func() (err error) {
		t.show(candidates())
		*assigned, err = t.assignment()
		return err
	}
	return f
}

func (t *roleTable) show(candidates []Candidate) {
	const mostRows = 100
	candidates = candidates[:min(len(candidates), mostRows)]
	if slices.Equal(candidates, t.shown) {
		return
	}
	var titles []string
	for _, role := range t.roles {
		titles = append(titles, role.Title)
	}
	t.shown, t.choices, t.grid.Objects = candidates, nil, nil
	for _, c := range candidates {
		name := widget.NewLabel(c.Name)
		sample := widget.NewLabel(c.Sample)
		role := newChoice(t.field, titles)
		name.Truncation, sample.Truncation = fyne.TextTruncateEllipsis, fyne.TextTruncateEllipsis
		sample.SizeName, role.Selected = theme.SizeNameCaptionText, titles[0]
		t.choices = append(t.choices, role)
		t.grid.Objects = append(t.grid.Objects, name, sample, role)
	}
	t.field.control.Refresh()
}

func (t *roleTable) assignment() (string, error) {
	var pairs []string
	for i, role := range t.roles[1:] {
		plays := func(c *choice) bool { return c.SelectedIndex() == i+1 }
		first := slices.IndexFunc(t.choices, plays)
		if first < 0 {
			continue
		} else if slices.ContainsFunc(t.choices[first+1:], plays) {
			return "", fmt.Errorf("only one row can be “%s”", role.Title)
		}
		pairs = append(pairs, role.Value+"="+t.shown[first].Name)
	}
	return strings.Join(pairs, ","), nil
}

// set gives the row of some name the role of some title.
func (t *roleTable) set(name, title string) error {
	row := slices.IndexFunc(t.shown, func(c Candidate) bool { return c.Name == name })
	if row < 0 || !slices.Contains(t.choices[row].Options, title) {
		return fmt.Errorf("%s has no row %q that can be %q", t.field.label, name, title)
	}
	t.choices[row].SetSelected(title)
	return nil
}
