package kit

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/gui/look"
)

// frame lays out a dialog: title, fields, notes and buttons. The fields scroll if the window is too low.
type frame struct {
	dialog       *Dialog
	box          *fyne.Container
	title, about paragraph
	pages        []*page
	scrolls      []*container.Scroll
	figures      *fyne.Container
	body         fyne.CanvasObject
	stop         *tabStop
	rule         *widget.Separator
	notes        [mostNotes]noteRow
	tallest      float32 // a dialog never shrinks, so that it does not jump about under the cursor
}

const (
	mostNotes = 4
	iconSize  = 18
)

type noteRow struct {
	icon *widget.Icon
	text paragraph
}

func newFrame(d *Dialog) *frame {
	fr := &frame{
		dialog: d, stop: newTabStop(d), rule: widget.NewSeparator(),
		title: newParagraph(d.form.Title, theme.ColorNameForeground, theme.SizeNameSubHeadingText),
		about: newParagraph(d.form.About, theme.ColorNameForeground, theme.SizeNameText),
	}
	fr.title.segment.Style.TextStyle.Bold = true
	add := func(fields []*Field, body fyne.CanvasObject) fyne.CanvasObject {
		p := newPage(fr, fields, body)
		scroll := container.NewVScroll(p.box)
		fr.pages = append(fr.pages, p)
		fr.scrolls = append(fr.scrolls, scroll)
		return scroll
	}
	if d.form.Tabs == nil {
		fr.body = add(d.form.Fields, d.form.Body)
	} else {
		var items []*container.TabItem // all first: a page cannot be laid out before the others have their labels
		for _, tab := range d.form.Tabs {
			items = append(items, container.NewTabItem(tab.Title, add(tab.Fields, nil)))
		}
		d.tabs = container.NewAppTabs(items...)
		fr.body = d.tabs
	}
	fr.figures = container.NewGridWithRows(1)
	for _, f := range d.form.Figures {
		fr.figures.Add(f.tile())
	}
	objects := []fyne.CanvasObject{fr.title.RichText, fr.about.RichText, fr.figures, fr.stop, fr.body, fr.rule}
	look.Visible(fr.stop, d.tabs != nil)
	if d.form.Side != nil {
		objects = append(objects, d.form.Side)
	}
	for i := range fr.notes {
		fr.notes[i] = noteRow{widget.NewIcon(nil), newParagraph("", theme.ColorNameForeground, theme.SizeNameText)}
		objects = append(objects, fr.notes[i].icon, fr.notes[i].text.RichText)
	}
	if len(d.fields) == 0 {
		fr.body.Hide()
		fr.rule.Hide()
	}
	fr.box = container.New(fr, append(objects, d.cancel, d.confirm)...)
	return fr
}

// update shows the dialog's state.
func (fr *frame) update() {
	d := fr.dialog
	for i, p := range fr.pages {
		if wrong := p.update(); d.tabs != nil && wrong != (d.tabs.Items[i].Icon != nil) {
			d.tabs.Items[i].Icon = nil
			if wrong {
				d.tabs.Items[i].Icon = theme.NewErrorThemedResource(theme.ErrorIcon())
			}
			d.tabs.Refresh()
		}
	}
	for _, f := range d.form.Figures {
		f.label.SetText(f.Value())
	}
	for i, row := range fr.notes {
		var note Note
		var icon fyne.Resource
		if i < len(d.notes) {
			note = d.notes[max(len(d.notes)-mostNotes, 0)+i] // an error comes last
			icon = [...]fyne.Resource{
				info:    theme.NewPrimaryThemedResource(theme.InfoIcon()),
				warning: theme.NewWarningThemedResource(theme.WarningIcon()),
				failure: theme.NewErrorThemedResource(theme.ErrorIcon()),
			}[note.level]
		}
		row.icon.SetResource(icon)
		row.text.set(note.Text, theme.ColorNameForeground)
	}
	size := fr.MinSize(nil)
	if size != d.Size() {
		d.popUp.Resize(size)
	}
	fr.Layout(nil, size)
	for i, p := range fr.pages {
		p.box.Resize(fyne.NewSize(fr.pageWidth(), max(p.arrange(), fr.scrolls[i].Size().Height)))
		fr.scrolls[i].Base.Refresh()
	}
}

func (fr *frame) pageWidth() float32 { return fr.fieldsWidth() - 2*(margin-inset) }

// fieldsWidth is that of the dialog, less what stands at its side.
func (fr *frame) fieldsWidth() float32 {
	if fr.dialog.form.Side != nil {
		return min(fr.width()/2+margin, 540)
	}
	return fr.width()
}

func (fr *frame) width() float32 {
	width := float32(640)
	if len(fr.dialog.fields) == 0 {
		width = 520
	} else if fr.dialog.form.Side != nil {
		width = 1160
	}
	return max(min(width, fr.dialog.canvas.Size().Width-2*margin), 320)
}

// labelWidth is the same on every tab, and whichever fields are hidden.
func (fr *frame) labelWidth() (width float32) {
	for _, f := range fr.dialog.fields {
		width = max(width, f.row.label.MinSize().Width)
	}
	return width
}

// head places what stands above the fields, and returns its height.
func (fr *frame) head() float32 {
	width := fr.width() - 2*margin
	y := margin - 4 + fr.title.place(margin, margin-4, width) + 4
	y += fr.about.place(margin, y, width) + 6
	if len(fr.figures.Objects) > 0 {
		put(fr.figures, margin, y+6, fyne.NewSize(width, fr.figures.MinSize().Height))
		y += fr.figures.Size().Height + gap
	}
	return y
}

// foot returns the height of what stands below the fields.
func (fr *frame) foot() float32 {
	height := 12 + fr.dialog.cancel.MinSize().Height + margin - 4
	for _, row := range fr.notes {
		if h := row.text.height(fr.noteWidth()); h > 0 {
			height += h + gap
		}
	}
	return height
}

func (fr *frame) noteWidth() float32 { return fr.width() - 2*margin - iconSize - 8 }

func (fr *frame) MinSize([]fyne.CanvasObject) fyne.Size {
	var body float32
	if fr.body.Visible() {
		for _, p := range fr.pages {
			body = max(body, p.arrange()+2)
		}
	}
	if tabs := fr.dialog.tabs; tabs != nil {
		body += tabs.MinSize().Height - fr.scrolls[0].MinSize().Height
	}
	if side := fr.dialog.form.Side; side != nil {
		body = max(body, side.MinSize().Height+gap)
	}
	fr.tallest = max(fr.tallest, fr.head()+body+fr.foot())
	return fyne.NewSize(fr.width(), max(min(fr.tallest, fr.dialog.canvas.Size().Height-margin), 120))
}

func (fr *frame) Layout(_ []fyne.CanvasObject, size fyne.Size) {
	top, y := fr.head(), size.Height-fr.foot()
	put(fr.body, margin-inset, top, fyne.NewSize(fr.pageWidth(), max(y-top, 0)))
	if tabs := fr.dialog.tabs; tabs != nil {
		put(fr.stop, margin-inset, top,
			fyne.NewSize(fr.pageWidth(), tabs.MinSize().Height-fr.scrolls[0].MinSize().Height))
	}
	if side := fr.dialog.form.Side; side != nil {
		put(side, fr.fieldsWidth(), top, fyne.NewSize(size.Width-fr.fieldsWidth()-margin, max(y-top-gap, 0)))
	}
	put(fr.rule, 0, y, fyne.NewSize(size.Width, theme.SeparatorThicknessSize()))
	y += 12
	for _, row := range fr.notes {
		put(row.icon, margin, y, fyne.NewSquareSize(iconSize))
		if h := row.text.place(margin+iconSize+8, y, fr.noteWidth()); h > 0 {
			y += h + gap
		}
	}
	x := size.Width - margin
	for _, b := range []*button{fr.dialog.confirm, fr.dialog.cancel} {
		if b.Visible() {
			s := b.MinSize().AddWidthHeight(16, 0).Max(fyne.NewSize(96, 0))
			put(b, x-s.Width, y, s)
			x -= s.Width + gap
		}
	}
}
