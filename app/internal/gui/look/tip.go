package look

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// tipLayer lays out a window's content, and over it a tip. Unlike a pop-up, that takes no click and no key.
type tipLayer struct {
	tip  *fyne.Container
	text *widget.Label
}

// WithTips returns content for a window in which ShowTip works.
func WithTips(content fyne.CanvasObject) *fyne.Container {
	plate := NewFill(theme.ColorNameMenuBackground, 4)
	plate.Border = theme.ColorNamePlaceHolder
	l := &tipLayer{text: Paragraph("", widget.MediumImportance)}
	l.tip = container.NewStack(plate, l.text)
	l.tip.Hide()
	return container.New(l, content, l.tip)
}

func (l *tipLayer) MinSize(objects []fyne.CanvasObject) fyne.Size      { return objects[0].MinSize() }
func (l *tipLayer) Layout(objects []fyne.CanvasObject, size fyne.Size) { objects[0].Resize(size) }

// shownTip is kept apart from its object, which may have left the window by the time that the pointer leaves it.
var shownTip fyne.CanvasObject

// ShowTip explains an object, beside it. An empty text takes the tip away.
func ShowTip(o fyne.CanvasObject, text string) {
	const widest = 340
	if shownTip != nil {
		shownTip.Hide()
		shownTip = nil
	}
	driver := fyne.CurrentApp().Driver()
	c := driver.CanvasForObject(o)
	if c == nil || text == "" {
		return
	}
	root, _ := c.Content().(*fyne.Container)
	if root == nil {
		return
	}
	l, hasTips := root.Layout.(*tipLayer)
	if !hasTips {
		return
	}
	shownTip = l.tip
	width := min(fyne.MeasureText(text, theme.TextSize(), fyne.TextStyle{}).Width+3*theme.InnerPadding(), widest)
	l.text.SetText(text)
	l.text.Resize(fyne.NewSize(width, 0)) // it wraps, and so learns its height
	size := fyne.NewSize(width, l.text.MinSize().Height)
	at := driver.AbsolutePositionForObject(o).Subtract(driver.AbsolutePositionForObject(root)).AddXY(0, o.Size().Height)
	if at.Y+size.Height > root.Size().Height {
		at.Y -= o.Size().Height + size.Height
	}
	l.tip.Move(fyne.NewPos(max(min(at.X, root.Size().Width-width-4), 0), at.Y))
	l.tip.Resize(size)
	l.tip.Show()
	l.tip.Refresh()
}

// Term is a label that explains itself when it is pointed at.
type Term struct {
	widget.Label
	Meaning string
}

// NewTerm returns one that wraps. Its meaning may be empty.
func NewTerm(text, meaning string, importance widget.Importance) *Term {
	t := &Term{Meaning: meaning}
	t.Text, t.Wrapping, t.Importance = text, fyne.TextWrapWord, importance
	t.ExtendBaseWidget(t)
	return t
}

// MouseIn implements desktop.Hoverable.
func (t *Term) MouseIn(*desktop.MouseEvent) { ShowTip(t, t.Meaning) }

// MouseMoved implements desktop.Hoverable.
func (t *Term) MouseMoved(*desktop.MouseEvent) {}

// MouseOut implements desktop.Hoverable.
func (t *Term) MouseOut() { ShowTip(t, "") }

// TermButton is a quiet button that explains itself when it is pointed at.
type TermButton struct {
	widget.Button
	Meaning string
}

// NewTermButton returns one without a meaning.
func NewTermButton(text string) *TermButton {
	b := &TermButton{}
	b.Text, b.Importance = text, widget.LowImportance
	b.ExtendBaseWidget(b)
	return b
}

// MouseIn implements desktop.Hoverable.
func (b *TermButton) MouseIn(e *desktop.MouseEvent) {
	b.Button.MouseIn(e)
	ShowTip(b, b.Meaning)
}

// MouseOut implements desktop.Hoverable.
func (b *TermButton) MouseOut() {
	b.Button.MouseOut()
	ShowTip(b, "")
}
