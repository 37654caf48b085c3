package kit

import (
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

// Fyne gives a key only to the focused widget, so each control passes Enter and Escape on to its dialog.

type entry struct {
	widget.Entry
	field *Field
}

func newEntry(f *Field) *entry {
	e := &entry{field: f}
	e.ExtendBaseWidget(e)
	e.Wrapping = fyne.TextWrap(fyne.TextTruncateClip)
	e.OnChanged = func(string) { f.changed() }
	return e
}

// fill sets the text, and puts the cursor at its end, so that the end of a long path is in view.
func (e *entry) fill(text string) {
	e.SetText(text)
	if !e.MultiLine {
		e.CursorColumn = utf8.RuneCountInString(e.Text)
		e.Refresh()
	}
}

func (e *entry) AcceptsTab() bool { return false }

func (e *entry) TypedKey(key *fyne.KeyEvent) {
	if e.MultiLine && (key.Name == fyne.KeyReturn || key.Name == fyne.KeyEnter) || !e.field.dialog.HandleKey(key) {
		e.Entry.TypedKey(key)
	}
}

type choice struct {
	widget.Select
	field *Field
}

func newChoice(f *Field, titles []string) *choice {
	c := &choice{field: f}
	c.ExtendBaseWidget(c)
	c.Options, c.PlaceHolder = titles, " "
	c.OnChanged = func(string) { f.changed() }
	return c
}

func (c *choice) TypedKey(key *fyne.KeyEvent) {
	if !c.field.dialog.HandleKey(key) {
		c.Select.TypedKey(key)
	}
}

type flag struct {
	widget.Check
	field *Field
}

func newFlag(f *Field, text string) *flag {
	c := &flag{field: f}
	c.ExtendBaseWidget(c)
	c.Text = text
	c.OnChanged = func(bool) { f.changed() }
	return c
}

func (c *flag) TypedKey(key *fyne.KeyEvent) { c.field.dialog.HandleKey(key) }

type button struct {
	widget.Button
	dialog func() *Dialog
}

func newButton(text string, dialog func() *Dialog, tapped func()) *button {
	b := &button{dialog: dialog}
	b.ExtendBaseWidget(b)
	b.Text, b.OnTapped = text, tapped
	return b
}

// TypedKey lets Enter press the button that has the focus, which may be Cancel.
func (b *button) TypedKey(key *fyne.KeyEvent) {
	if key.Name == fyne.KeyReturn || key.Name == fyne.KeyEnter {
		b.Tapped(nil)
	} else if !b.dialog().HandleKey(key) {
		b.Button.TypedKey(key)
	}
}
