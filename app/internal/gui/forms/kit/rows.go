package kit

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/words"
)

const (
	margin       = 18
	gap          = 10
	inset        = 8 // of a row in its page
	controlWidth = 280
)

// paragraph is wrapped text that is placed by its letters, not by its padding.
type paragraph struct {
	*widget.RichText
	segment *widget.TextSegment
}

func newParagraph(text string, colour fyne.ThemeColorName, size fyne.ThemeSizeName) paragraph {
	s := &widget.TextSegment{Text: text, Style: widget.RichTextStyle{ColorName: colour, SizeName: size, Inline: true}}
	p := paragraph{widget.NewRichText(s), s}
	p.Wrapping = fyne.TextWrapWord
	return p
}

func (p paragraph) set(text string, colour fyne.ThemeColorName) {
	if p.segment.Text != text || p.segment.Style.ColorName != colour {
		p.segment.Text, p.segment.Style.ColorName = text, colour
		p.Refresh()
	}
}

// height wraps the text to a width, and returns the height that it then needs.
func (p paragraph) height(width float32) float32 {
	if p.segment.Text == "" {
		return 0
	}
	pad := 2 * theme.InnerPadding()
	p.Resize(fyne.NewSize(width+pad, p.Size().Height))
	p.Resize(fyne.NewSize(width+pad, p.MinSize().Height))
	return p.Size().Height - pad
}

// place returns the height of the text.
func (p paragraph) place(x, y, width float32) float32 {
	p.Move(fyne.NewPos(x, y).SubtractXY(theme.InnerPadding(), theme.InnerPadding()))
	return p.height(width)
}

// row is what surrounds a field's control.
type row struct {
	label, unit *widget.Label
	hint        paragraph
}

// page lays out fields: a column of labels, and the controls with their hints below them.
type page struct {
	fields []*Field
	body   fyne.CanvasObject
	frame  *frame
	box    *fyne.Container
}

func newPage(fr *frame, fields []*Field, body fyne.CanvasObject) *page {
	p := &page{fields: fields, body: body, frame: fr}
	var objects []fyne.CanvasObject
	for i, f := range fields {
		note := newParagraph("", theme.ColorNamePlaceHolder, theme.SizeNameCaptionText)
		f.row = row{widget.NewLabel(f.label), widget.NewLabel(f.unit), note}
		f.row.label.Alignment = fyne.TextAlignTrailing
		objects = append(objects, f.objects()...)
		if i == 0 && body != nil {
			objects = append(objects, body)
		}
	}
	p.box = container.New(p, objects...)
	return p
}

func (f *Field) objects() []fyne.CanvasObject {
	return []fyne.CanvasObject{f.row.label, f.row.hint.RichText, f.row.unit, f.control}
}

// update shows each field's state, and reports whether any is wrong.
func (p *page) update() (wrong bool) {
	for _, f := range p.fields {
		visible := f.Visible()
		for _, o := range f.objects() {
			if visible && !o.Visible() {
				o.Show()
			} else if !visible && o.Visible() {
				o.Hide()
			}
		}
		if f.err != nil && !f.awaited() {
			wrong = true
			f.row.hint.set(words.Sentence(f.err), theme.ColorNameError)
		} else if visible {
			f.row.hint.set(f.hint(), theme.ColorNamePlaceHolder)
		}
	}
	return wrong
}

// arrange places the rows, and returns their height.
func (p *page) arrange() float32 {
	x, y := p.frame.labelWidth()+theme.Padding(), float32(gap+2)
	full := p.frame.fieldsWidth() - 2*margin - x
	for i, f := range p.fields {
		if !f.Visible() {
			continue
		}
		if f.table != nil {
			f.row.label.Hide()
			y += f.row.hint.place(inset+2, y, x+full-2) + gap
			put(f.control, inset, y, fyne.NewSize(x+full, f.control.MinSize().Height))
			y += f.control.Size().Height + gap
			continue
		}
		line, unit := f.row.label.MinSize().Height, f.row.unit.MinSize()
		size := fyne.NewSize(min(controlWidth, full), f.control.MinSize().Height)
		if f.wide {
			size.Width = full
		}
		if f.unit != "" {
			size.Width = min(size.Width, full-unit.Width)
		}
		put(f.row.label, inset, y, fyne.NewSize(x-theme.Padding(), line))
		put(f.control, inset+x, y, size)
		put(f.row.unit, inset+x+size.Width, y, unit)
		y += size.Height + 2
		y += f.row.hint.place(inset+x+2, y, full-2) + gap
		if i == 0 && p.body != nil {
			put(p.body, inset+x, y, fyne.NewSize(full, p.body.MinSize().Height))
			y += p.body.Size().Height + gap
		}
	}
	return y
}

func (p *page) MinSize([]fyne.CanvasObject) fyne.Size { return fyne.NewSize(0, p.arrange()) }

func (p *page) Layout([]fyne.CanvasObject, fyne.Size) { p.arrange() }

func put(o fyne.CanvasObject, x, y float32, size fyne.Size) {
	o.Move(fyne.NewPos(x, y))
	o.Resize(size)
}

// pairLayout gives two entries equal room on either side of a word.
type pairLayout struct{}

func (pairLayout) MinSize(objects []fyne.CanvasObject) fyne.Size { return objects[0].MinSize() }

func (pairLayout) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	const word = 36
	side := fyne.NewSize((size.Width-word)/2, size.Height)
	middle := objects[1].MinSize()
	put(objects[0], 0, 0, side)
	put(objects[1], (size.Width-middle.Width)/2, 0, middle)
	put(objects[2], side.Width+word, 0, side)
}
