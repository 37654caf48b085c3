package sheets

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/figure"
	"rodas/app/internal/gui/look"
	"rodas/app/internal/words"
)

// tableView shows a table that sorts by the column whose head is clicked, and selects whole rows.
type tableView struct {
	widget.Table
	data       figure.Table
	order      []int // the data's rows, as shown
	labelled   int   // 1 if the first column holds labels
	sortedBy   int   // a column, or -1
	descending bool
	chosen     int // a row of the data, or -1
}

func newTableView(data figure.Table, onRow func(row int)) *tableView {
	v := &tableView{
		data: data, order: make([]int, len(data.Rows)), labelled: min(len(data.Labels), 1), sortedBy: -1, chosen: -1,
	}
	for i := range v.order {
		v.order[i] = i
	}
	v.ShowHeaderRow, v.HideSeparators = true, true // rows are striped: hidden separators miss a change of theme
	v.Length = func() (int, int) { return len(v.order), v.labelled + len(data.Columns) }
	v.CreateCell = func() fyne.CanvasObject {
		fill := look.Inset(-theme.Padding()/2, -theme.Padding()/2, look.NewFill("", 0))
		text := look.Inset(-3, 0, look.Line("", widget.MediumImportance))
		return container.NewStack(fill, text)
	}
	v.UpdateCell = v.updateCell
	v.CreateHeader = func() fyne.CanvasObject { return look.Inset(-2, 0, look.NewTermButton("Head")) }
	v.UpdateHeader = v.updateHeader
	v.OnSelected = func(id widget.TableCellID) {
		v.chosen = v.order[id.Row]
		v.UnselectAll()
		v.Refresh()
		onRow(v.chosen)
	}
	v.ExtendBaseWidget(v)
	for column := range v.labelled + len(data.Columns) {
		width := fyne.MeasureText(v.head(column), theme.TextSize(), fyne.TextStyle{Bold: true}).Width +
			theme.IconInlineSize()
		for row := range min(len(data.Rows), 200) {
			width = max(width, fyne.MeasureText(v.text(row, column), theme.TextSize(), fyne.TextStyle{}).Width)
		}
		v.SetColumnWidth(column, min(max(width+24, 72), 360))
	}
	return v
}

func (v *tableView) head(column int) string {
	if column < v.labelled {
		return v.data.Label
	}
	return v.data.Columns[column-v.labelled].Title
}

func (v *tableView) text(row, column int) string {
	if column < v.labelled {
		return v.data.Labels[row]
	}
	return v.data.Cell(row, column-v.labelled)
}

func (v *tableView) updateCell(id widget.TableCellID, cell fyne.CanvasObject) {
	parts := cell.(*fyne.Container).Objects
	fill := parts[0].(*fyne.Container).Objects[0].(*look.Fill)
	label := parts[1].(*fyne.Container).Objects[0].(*widget.Label)
	fill.Colour, label.Alignment = "", fyne.TextAlignTrailing
	if v.order[id.Row] == v.chosen {
		fill.Colour = theme.ColorNameSelection
	} else if id.Row%2 == 1 {
		fill.Colour = theme.ColorNameHeaderBackground
	}
	if id.Col < v.labelled {
		label.Alignment = fyne.TextAlignLeading
	}
	fill.Refresh()
	label.SetText(v.text(v.order[id.Row], id.Col))
}

func (v *tableView) updateHeader(id widget.TableCellID, head fyne.CanvasObject) {
	if id.Col < 0 {
		return
	}
	b := head.(*fyne.Container).Objects[0].(*look.TermButton)
	b.Meaning = words.Meaning(v.head(id.Col))
	b.Text, b.Icon, b.Alignment, b.OnTapped = v.head(id.Col), nil, widget.ButtonAlignTrailing, func() {
		v.sortBy(id.Col)
	}
	if id.Col < v.labelled {
		b.Alignment = widget.ButtonAlignLeading
	}
	if id.Col == v.sortedBy {
		b.Icon = theme.MenuDropUpIcon()
		if v.descending {
			b.Icon = theme.MenuDropDownIcon()
		}
	}
	b.Refresh()
}

// sortBy sorts upwards, and downwards the second time. Empty cells go last.
func (v *tableView) sortBy(column int) {
	v.sortedBy, v.descending = column, column == v.sortedBy && !v.descending
	sign := 1
	if v.descending {
		sign = -1
	}
	slices.SortStableFunc(v.order, func(a, b int) int {
		if column < v.labelled {
			return sign * cmp.Compare(v.data.Labels[a], v.data.Labels[b])
		}
		x, y := v.data.Rows[a][column-v.labelled], v.data.Rows[b][column-v.labelled]
		if math.IsNaN(x) || math.IsNaN(y) {
			return cmp.Compare(y, x)
		}
		return sign * cmp.Compare(x, y)
	})
	v.Refresh()
}

// sorted returns the table in the order shown.
func (v *tableView) sorted() figure.Table {
	t := v.data
	t.Rows, t.Labels = nil, nil
	for _, row := range v.order {
		t.Rows = append(t.Rows, v.data.Rows[row])
		if v.labelled > 0 {
			t.Labels = append(t.Labels, v.data.Labels[row])
		}
	}
	return t
}

// copy puts the table on the clipboard as it is shown, with tabs between cells, for a spreadsheet.
func (v *tableView) copy() {
	var text strings.Builder
	line := func(cell func(column int) string) {
		cells := make([]string, v.labelled+len(v.data.Columns))
		for column := range cells {
			cells[column] = cell(column)
		}
		if v.labelled > 0 && strings.IndexAny(cells[0], `=+-@"`) == 0 { // a name must not become a formula
			cells[0] = "'" + cells[0]
		}
		text.WriteString(strings.Join(cells, "\t") + "\n")
	}
	line(v.head)
	for _, row := range v.order {
		line(func(column int) string { return v.text(row, column) })
	}
	fyne.CurrentApp().Clipboard().SetContent(text.String())
}

// TypedShortcut implements fyne.Shortcutable.
func (v *tableView) TypedShortcut(s fyne.Shortcut) {
	if _, ok := s.(*fyne.ShortcutCopy); ok {
		v.copy()
	}
}
