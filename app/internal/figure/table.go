package figure

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"rodas/io/csvtable"
)

// Text shows a number to people: up to six digits, or three of a percentage. NaN is empty.
func (f Format) Text(value float64) string {
	switch {
	case math.IsNaN(value):
		return ""
	case value == 0:
		value = 0 // not −0
	}
	if f != Percent {
		return strconv.FormatFloat(value, 'g', 6, 64)
	}
	if size := math.Abs(value); size >= 1 && size < 1e4 {
		return fmt.Sprintf("%.0f %%", 100*value)
	}
	return fmt.Sprintf("%.3g %%", 100*value)
}

// Cell returns the text of a cell for people. It is empty if the table has no such cell.
func (t Table) Cell(row, column int) string {
	if row < 0 || row >= len(t.Rows) || column < 0 || column >= min(len(t.Columns), len(t.Rows[row])) {
		return ""
	}
	return t.Columns[column].Format.Text(t.Rows[row][column])
}

// WriteCSV writes the table under a header of its keys. Numbers read back exactly, fractions
// stay fractions and NaN is an empty field. It writes nothing if Check fails.
func (t Table) WriteCSV(out io.Writer) error {
	if err := t.Check(); err != nil {
		return err
	}
	table := csvtable.Table{Labels: t.Labels, Rows: t.Rows}
	if len(t.Labels) > 0 {
		table.Header = append(table.Header, cmp.Or(t.Label, "label"))
	}
	for _, c := range t.Columns {
		table.Header = append(table.Header, cmp.Or(c.Key, c.Title))
	}
	return table.Write(out)
}

// Table returns the chart's data in long form, a row a point: series, x, y and, if any series
// has one, spread. Series without a label are numbered. Where lengths disagree, cells are empty.
func (c Chart) Table() Table {
	t := Table{Name: c.Name, Title: c.Title, Caption: c.Caption, Label: "series", Columns: []Column{
		{Key: "x", Title: c.X.Title, Format: c.X.Format},
		{Key: "y", Title: c.Y.Title, Format: c.Y.Format},
	}}
	if slices.ContainsFunc(c.Series, func(s Series) bool { return len(s.Spread) > 0 }) {
		t.Columns = append(t.Columns, Column{Key: "spread", Title: "Spread", Format: c.Y.Format})
	}
	for k, s := range c.Series {
		label := cmp.Or(s.Label, fmt.Sprintf("series %d", k+1))
		for i := range max(len(s.X), len(s.Y)) {
			row := []float64{at(s.X, i), at(s.Y, i), at(s.Spread, i)}
			t.Labels = append(t.Labels, label)
			t.Rows = append(t.Rows, row[:len(t.Columns)])
		}
	}
	return t
}

func at(values []float64, i int) float64 {
	if i < len(values) {
		return values[i]
	}
	return math.NaN()
}
