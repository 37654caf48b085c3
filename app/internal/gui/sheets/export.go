package sheets

import (
	"cmp"
	"io"
	"strings"

	"fyne.io/fyne/v2"

	"rodas/app/internal/gui/look"
	"rodas/app/internal/render"
)

// HasTable reports whether the tab in front is a table.
func (p *Panel) HasTable() bool { return p.current().table != nil }

// Copy puts the table in front on the clipboard.
func (p *Panel) Copy() {
	if t := p.current().table; t != nil {
		t.copy()
	}
}

// Export saves the table in front, or offers the formats for its charts.
func (p *Panel) Export() {
	if items := p.exports(); len(items) == 1 {
		items[0].Action()
	} else if len(items) > 1 {
		look.MenuBelow(p.export, items...)
	}
}

func (p *Panel) exports() (items []*fyne.MenuItem) {
	offer := func(title, name string, write func(io.Writer) error) {
		items = append(items, fyne.NewMenuItem(title, func() { p.host.Save(name, write) }))
	}
	s := p.current()
	if s.table != nil {
		offer("Table as CSV…", s.table.data.Name+".csv", s.table.sorted().WriteCSV)
	}
	for i, view := range s.charts {
		if i > 0 {
			items = append(items, fyne.NewMenuItemSeparator())
		}
		c, title := view.chart, cmp.Or(view.chart.Title, "Chart")
		writePNG := func(w io.Writer) error { return render.ChartPNG(w, c, render.ChartOptions{Scale: 3, Title: true}) }
		offer(title+" as PNG…", c.Name+".png", writePNG)
		for _, format := range []render.Format{render.SVG, render.PDF} {
			offer(title+" as "+strings.ToUpper(string(format[1:]))+"…", c.Name+string(format), func(w io.Writer) error {
				return render.ChartDrawing(w, format, c, render.ChartOptions{Title: true})
			})
		}
		offer(title+" as CSV…", c.Name+".csv", c.Table().WriteCSV)
	}
	return items
}
