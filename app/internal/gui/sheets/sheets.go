// Package sheets shows charts and tables in tabs, and exports them.
package sheets

import (
	"cmp"
	"io"
	"math"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/figure"
	"rodas/app/internal/gui/look"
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
	// OnTime is told of a click on a chart over time.
	OnTime func(t float64)
	// OnFold is asked to leave the panel only the height of its tabs, or to give it room again.
	OnFold func(folded bool)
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

	folded bool
	fold   *widget.Button
	titles *container.Scroll // stand for the tabs while it is folded
	time   float64           // of the cursors
}

// New returns an empty panel.
func New(host Host) *Panel {
	p := &Panel{host: host, tabs: container.NewAppTabs(), empty: look.Line("", widget.LowImportance)}
	p.empty.Alignment = fyne.TextAlignCenter
	p.copy = look.Quiet("Copy", theme.ContentCopyIcon(), p.Copy)
	p.export = look.Quiet("Export", theme.DownloadIcon(), func() { look.MenuBelow(p.export, p.exports()...) })
	p.about = look.Quiet("Notes", theme.InfoIcon(), func() { host.Explain(p.current().tab.Text, p.current().text) })
	p.fold = look.Quiet("", theme.MenuDropDownIcon(), func() { host.OnFold(!p.folded) })
	p.titles, p.time = container.NewHScroll(container.NewHBox()), math.NaN()
	p.tools = container.NewHBox(p.about, p.copy, p.export, p.fold)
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
	return widget.NewSimpleRenderer(container.New(panelLayout{p}, p.empty, p.tabs, p.titles, p.tools))
}

// Set replaces the tabs. The note is shown if there are none.
func (p *Panel) Set(sections []figure.Section, note string) {
	p.sheets = nil
	p.empty.SetText(note)
	for _, section := range sections {
		if len(section.Charts) > 0 {
			p.sheets = append(p.sheets, p.chartSheet(section.Title, section.Text, section.Charts...))
		}
		for _, t := range section.Tables {
			p.sheets = append(p.sheets, p.tableSheet(cmp.Or(t.Title, section.Title), section.Text, t))
		}
	}
	p.arrange()
}

func (p *Panel) tableSheet(title, text string, t figure.Table) *sheet {
	view := newTableView(t, func(row int) { p.host.OnRow(t, row) })
	tab := container.NewTabItemWithIcon(title, theme.GridIcon(), page(view))
	return &sheet{tab: tab, text: join(text, t.Caption), table: view}
}

func (p *Panel) chartSheet(title, text string, charts ...figure.Chart) *sheet {
	s, grid := &sheet{text: text}, container.New(&tiles{columns: len(charts)})
	for _, c := range charts {
		view := newChartView(c, p.host.OnTime)
		view.time = p.time
		s.charts, s.text, grid.Objects = append(s.charts, view), join(s.text, c.Caption), append(grid.Objects, view)
	}
	s.tab = container.NewTabItem(title, page(container.NewVScroll(grid)))
	return s
}

// SetTime moves the cursor of every chart over time. NaN takes it away.
func (p *Panel) SetTime(t float64) {
	p.time = t
	for _, s := range slices.Concat(p.sheets, p.pinned) {
		for _, view := range s.charts {
			view.setTime(t)
		}
	}
}

func join(a, b string) string {
	if a == "" || b == "" {
		return a + b
	}
	return a + "\n\n" + b
}

// Pin shows charts in a tab of their own, or redraws the one that has that title.
func (p *Panel) Pin(title string, charts ...figure.Chart) {
	for _, s := range p.pinned {
		if s.tab.Text == title && len(s.charts) == len(charts) {
			for i, view := range s.charts {
				view.set(charts[i])
			}
			return
		}
	}
	p.pin(p.chartSheet(title, "", charts...))
}

// PinTable shows a table in a tab of its title.
func (p *Panel) PinTable(t figure.Table) { p.pin(p.tableSheet(t.Title, "", t)) }

func (p *Panel) pin(s *sheet) {
	p.Unpin(s.tab.Text)
	p.pinned = append(p.pinned, s)
	p.arrange()
	p.Reveal(s.tab.Text)
}

// Reveal brings a tab to the front, and asks for room if the panel is folded.
func (p *Panel) Reveal(title string) {
	p.Select(title)
	if p.folded && p.host.OnFold != nil {
		p.host.OnFold(false)
	}
}

// Folded reports whether only the tabs' titles are in view.
func (p *Panel) Folded() bool { return p.folded }

func (p *Panel) setFolded(folded bool) {
	if folded == p.folded {
		return
	}
	p.folded, p.fold.Icon = folded, theme.MenuDropDownIcon()
	if folded {
		p.fold.Icon = theme.MenuDropUpIcon()
	}
	p.showTools()
	p.tools.Refresh()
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
	titles := p.titles.Content.(*fyne.Container)
	titles.Objects = nil
	for _, s := range slices.Concat(p.sheets, p.pinned) {
		tabs = append(tabs, s.tab)
		titles.Objects = append(titles.Objects, look.Quiet(s.tab.Text, s.tab.Icon, func() { p.Reveal(s.tab.Text) }))
	}
	p.titles.Refresh()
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
	p.showTools()
	p.Refresh()
}

func (p *Panel) showTools() {
	s, open := p.current(), !p.Empty() && !p.folded
	look.Visible(p.empty, p.Empty())
	look.Visible(p.tabs, open)
	look.Visible(p.titles, p.folded)
	look.Visible(p.export, open)
	look.Visible(p.copy, open && s.table != nil)
	look.Visible(p.about, open && s.text != "")
}

// Front returns the title of the tab in front, if there is one.
func (p *Panel) Front() string {
	if tab := p.tabs.Selected(); tab != nil {
		return tab.Text
	}
	return ""
}
