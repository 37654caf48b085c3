// Package sheets shows charts and tables in tabs, and exports them.
package sheets

import (
	"cmp"
	"io"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/figure"
	"rodas/app/internal/gui/look"
	"rodas/app/internal/render"
)

// Host is what the panel needs of its window.
type Host struct {
	// Save asks where a file should go, and writes it in the background.
	Save func(name string, write func(io.Writer) error)
	// Explain shows a longer text.
	Explain func(title, text string)
	// OnTab is told when another tab has come to the front.
	OnTab func()
	// OnRow is told of a click on a table's row, counted before any sorting.
	OnRow func(t figure.Table, row int)
}

// sheet is one tab: some charts, or a table.
type sheet struct {
	tab    *container.TabItem
	text   string
	charts []*chartView
	table  *tableView
}

// Panel is the tabs. Pinned ones stay when the others are replaced.
type Panel struct {
	widget.BaseWidget
	host           Host
	sheets, pinned []*sheet
	tabs           *container.AppTabs
	empty          *widget.Label
	copy, export   *widget.Button
	about          *widget.Button
	tools          *fyne.Container
}

// New returns an empty panel.
func New(host Host) *Panel {
	p := &Panel{host: host, tabs: container.NewAppTabs(), empty: look.Line("", widget.LowImportance)}
	p.empty.Alignment = fyne.TextAlignCenter
	p.copy = look.Quiet("Copy", theme.ContentCopyIcon(), p.Copy)
	p.export = look.Quiet("Export", theme.DownloadIcon(), func() { look.MenuBelow(p.export, p.exports()...) })
	p.about = look.Quiet("Notes", theme.InfoIcon(), func() { host.Explain(p.current().tab.Text, p.current().text) })
	p.tools = container.NewHBox(p.about, p.copy, p.export)
	p.tabs.OnSelected = func(*container.TabItem) {
		p.updateTools()
		host.OnTab()
	}
	p.ExtendBaseWidget(p)
	p.updateTools()
	return p
}

// CreateRenderer implements fyne.Widget.
func (p *Panel) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.New(panelLayout{p}, p.empty, p.tabs, p.tools))
}

// Set replaces the tabs. The note is shown if there are none.
func (p *Panel) Set(sections []figure.Section, note string) {
	p.sheets = nil
	p.empty.SetText(note)
	for _, section := range sections {
		if len(section.Charts) > 0 {
			p.sheets = append(p.sheets, chartSheet(section.Title, section.Text, section.Charts...))
		}
		for _, t := range section.Tables {
			view := newTableView(t, func(row int) { p.host.OnRow(t, row) })
			tab := container.NewTabItemWithIcon(cmp.Or(t.Title, section.Title), theme.GridIcon(), page(view))
			p.sheets = append(p.sheets, &sheet{tab: tab, text: join(section.Text, t.Caption), table: view})
		}
	}
	p.arrange()
}

func chartSheet(title, text string, charts ...figure.Chart) *sheet {
	s, grid := &sheet{text: text}, container.New(&tiles{columns: len(charts)})
	for _, c := range charts {
		view := newChartView(c)
		s.charts, s.text, grid.Objects = append(s.charts, view), join(s.text, c.Caption), append(grid.Objects, view)
	}
	s.tab = container.NewTabItem(title, page(container.NewVScroll(grid)))
	return s
}

func join(a, b string) string {
	if a == "" || b == "" {
		return a + b
	}
	return a + "\n\n" + b
}

// Pin shows a chart in a tab of its own, or redraws the one that has that title.
func (p *Panel) Pin(title string, c figure.Chart) {
	for _, s := range p.pinned {
		if s.tab.Text == title {
			s.charts[0].set(c)
			return
		}
	}
	p.pinned = append(p.pinned, chartSheet(title, "", c))
	p.arrange()
	p.Select(title)
}

// Unpin removes a pinned tab, if it is there.
func (p *Panel) Unpin(title string) {
	if i := slices.IndexFunc(p.pinned, func(s *sheet) bool { return s.tab.Text == title }); i >= 0 {
		p.pinned = slices.Delete(p.pinned, i, i+1)
		p.arrange()
	}
}

// Select brings the tab of that title to the front, if there is one.
func (p *Panel) Select(title string) {
	i := slices.IndexFunc(p.tabs.Items, func(t *container.TabItem) bool { return t.Text == title })
	if i >= 0 {
		p.tabs.SelectIndex(i)
	}
}

// Empty reports whether there are no tabs.
func (p *Panel) Empty() bool { return len(p.tabs.Items) == 0 }

// arrange puts the sheets in the tabs, and stays on a tab of the same title.
func (p *Panel) arrange() {
	front := p.Front()
	var tabs []*container.TabItem
	for _, s := range slices.Concat(p.sheets, p.pinned) {
		tabs = append(tabs, s.tab)
	}
	p.tabs.SetItems(tabs)
	p.tabs.SelectIndex(0)
	p.Select(front)
	p.updateTools()
}

// current returns the sheet in front, or an empty one.
func (p *Panel) current() *sheet {
	for _, s := range slices.Concat(p.sheets, p.pinned) {
		if s.tab == p.tabs.Selected() {
			return s
		}
	}
	return &sheet{}
}

func (p *Panel) updateTools() {
	s := p.current()
	look.Visible(p.empty, p.Empty())
	look.Visible(p.tabs, !p.Empty())
	look.Visible(p.export, !p.Empty())
	look.Visible(p.copy, s.table != nil)
	look.Visible(p.about, s.text != "")
	p.Refresh()
}

// Front returns the title of the tab in front, if there is one.
func (p *Panel) Front() string {
	if tab := p.tabs.Selected(); tab != nil {
		return tab.Text
	}
	return ""
}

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
		writeSVG := func(w io.Writer) error { return render.ChartSVG(w, c, render.ChartOptions{Title: true}) }
		offer(title+" as PNG…", c.Name+".png", writePNG)
		offer(title+" as SVG…", c.Name+".svg", writeSVG)
		offer(title+" as CSV…", c.Name+".csv", c.Table().WriteCSV)
	}
	return items
}
