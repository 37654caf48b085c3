package kit

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/words"
)

// Form describes a dialog.
type Form struct {
	Title  string
	About  string // a sentence on what it does
	Verb   string // on the confirm button; a form without one can only be closed
	Danger bool   // confirming destroys something

	Figures []*Figure // stand above the fields
	Fields  []*Field
	Tabs    []Tab             // in place of Fields
	Body    fyne.CanvasObject // stands after the first field
	Side    fyne.CanvasObject // fills the right half of a wide dialog
	Focus   *Field            // by default the first

	// Changed is called whenever the fields have been read, valid or not, and before Review.
	Changed func(*Dialog)
	// Remarks returns notes that stand before the others, whether or not the fields are valid.
	Remarks func() []Note
	// Review is called whenever every field is valid. Its notes stand above the buttons.
	// An error disables the confirm button, and a *Fault in it is shown at its field.
	Review func() ([]Note, error)
	// Hold may keep the dialog open when it is confirmed, by returning true.
	Hold func() bool
	// Confirm is called after the dialog has closed.
	Confirm func()
}

// Tab is a page of fields.
type Tab struct {
	Title  string
	Fields []*Field
}

// Fault is an error that belongs to the field with that Key.
type Fault struct{ Key, Cause string }

func (f *Fault) Error() string { return f.Key + " " + f.Cause }

// Note is a remark on the form as a whole.
type Note struct {
	Text  string
	level level
}

type level int

const (
	info level = iota
	warning
	failure
)

// Info says what confirming will do.
func Info(format string, args ...any) Note { return Note{fmt.Sprintf(format, args...), info} }

// Warning says what the user may not want.
func Warning(format string, args ...any) Note { return Note{fmt.Sprintf(format, args...), warning} }

// Dialog is a form on the screen.
type Dialog struct {
	widget.BaseWidget
	form   Form
	fields []*Field
	notes  []Note

	canvas          fyne.Canvas
	popUp           *widget.PopUp
	keys            func(*fyne.KeyEvent) // the canvas's own handler
	tabs            *container.AppTabs
	confirm, cancel *button
	frame           *frame
	updating        bool
	closed          bool
	stop            context.CancelFunc // of the background work that is awaited
}

// Show opens a form over a window.
func Show(w fyne.Window, form Form) *Dialog {
	d := &Dialog{form: form, canvas: w.Canvas(), fields: slices.Clone(form.Fields), updating: true}
	d.ExtendBaseWidget(d)
	for _, tab := range form.Tabs {
		d.fields = append(d.fields, tab.Fields...)
	}
	for _, f := range d.fields {
		f.dialog = d
		f.start()
	}
	self := func() *Dialog { return d }
	d.confirm, d.cancel = newButton(form.Verb, self, d.submit), newButton("Cancel", self, d.Close)
	d.confirm.Importance = widget.HighImportance
	if form.Danger {
		d.confirm.Importance = widget.DangerImportance
	}
	if form.Verb == "" {
		d.confirm.Hide()
		d.cancel.Text = "Close"
	}
	d.frame = newFrame(d)
	d.popUp = widget.NewModalPopUp(d, d.canvas)
	d.update()
	d.popUp.Show()

	// With nothing in focus keys go to the canvas, whose own handler must not act behind the dialog.
	d.keys = d.canvas.OnTypedKey()
	d.canvas.SetOnTypedKey(func(key *fyne.KeyEvent) {
		if slices.Contains(d.canvas.Overlays().List(), fyne.CanvasObject(d.popUp)) {
			if Top(w) == d {
				d.HandleKey(key)
			}
		} else if d.keys != nil {
			d.keys(key)
		}
	})
	if form.Focus != nil {
		d.Reveal(form.Focus)
	} else if i := slices.IndexFunc(d.fields, (*Field).Visible); i >= 0 && d.fields[i].entries != nil {
		d.Reveal(d.fields[i])
	}
	return d
}

// Top returns the dialog that is uppermost in a window, or nil.
func Top(w fyne.Window) *Dialog {
	if popUp, ok := w.Canvas().Overlays().Top().(*widget.PopUp); ok {
		d, _ := popUp.Content.(*Dialog)
		return d
	}
	return nil
}

// Title returns the form's title.
func (d *Dialog) Title() string { return d.form.Title }

// Notes returns what stands above the buttons.
func (d *Dialog) Notes() []Note { return d.notes }

// Buttons returns the confirm and cancel buttons.
func (d *Dialog) Buttons() (confirm, cancel *widget.Button) {
	return &d.confirm.Button, &d.cancel.Button
}

// Field returns the visible field with a label, on whichever tab, or nil.
func (d *Dialog) Field(label string) *Field {
	i := slices.IndexFunc(d.fields, func(f *Field) bool { return f.label == label && f.Visible() })
	if i >= 0 {
		return d.fields[i]
	}
	return nil
}

// Reveal turns to a field's tab, and gives it the keyboard.
func (d *Dialog) Reveal(f *Field) {
	i := slices.IndexFunc(d.form.Tabs, func(t Tab) bool { return slices.Contains(t.Fields, f) })
	if i >= 0 {
		d.tabs.SelectIndex(i)
	}
	d.canvas.Focus(f.focusable())
}

// SelectText selects the text that has the keyboard, so that typing or pasting replaces it.
func (d *Dialog) SelectText() {
	if e, ok := d.canvas.Focused().(*entry); ok {
		e.TypedShortcut(&fyne.ShortcutSelectAll{})
	}
}

// HandleKey confirms on Enter, cancels on Escape, turns the tabs on Page Up and Page Down, and passes F1 on to the
// window. It reports whether the key was one of those.
func (d *Dialog) HandleKey(key *fyne.KeyEvent) bool {
	switch key.Name {
	case fyne.KeyReturn, fyne.KeyEnter:
		d.submit()
	case fyne.KeyEscape:
		d.Close()
	case fyne.KeyPageUp:
		d.turn(-1)
	case fyne.KeyPageDown:
		d.turn(1)
	case fyne.KeyF1:
		if d.keys != nil {
			d.keys(key)
		}
	default:
		return false
	}
	return true
}

// Close removes the dialog without confirming it.
func (d *Dialog) Close() {
	if !d.closed {
		d.closed = true
		d.abandon()
		d.popUp.Hide()
		d.canvas.SetOnTypedKey(d.keys)
	}
}

func (d *Dialog) submit() {
	if d.closed {
		return
	}
	d.update() // a file may have come or gone since the last edit
	if d.confirm.Disabled() || d.form.Hold != nil && d.form.Hold() {
		return
	}
	d.Close()
	if d.form.Confirm != nil {
		d.form.Confirm()
	}
}

// update reads the fields, and shows what follows from them.
func (d *Dialog) update() {
	d.updating = true
	defer func() { d.updating = false }()
	for _, f := range d.fields {
		f.err = f.evaluate()
	}
	if d.form.Changed != nil {
		d.form.Changed(d)
	}
	var err error
	d.notes = nil
	if d.faulty() == nil && d.form.Review != nil {
		d.notes, err = d.form.Review()
	}
	if fault := (*Fault)(nil); errors.As(err, &fault) {
		showsKey := func(f *Field) bool { return f.Visible() && slices.Contains(f.keys, fault.Key) }
		if i := slices.IndexFunc(d.fields, showsKey); i >= 0 {
			d.fields[i].err = errors.New(fault.Cause)
		}
	}
	f := d.faulty()
	switch {
	case f != nil && f.awaited():
		d.notes = []Note{Info("Fill in “%s” to go on.", f.label)}
	case f != nil:
		d.notes = []Note{{f.label + ": " + f.err.Error() + ".", failure}}
	case errors.Is(err, ErrWaiting):
		d.notes = append(d.notes, Info("One moment…"))
	case err != nil:
		d.notes = append(d.notes, Note{words.Sentence(err), failure})
	}
	if d.form.Remarks != nil {
		d.notes = append(d.form.Remarks(), d.notes...)
	}
	d.notes = slices.Clone(d.notes)
	for i, note := range d.notes {
		d.notes[i].Text = words.InForm(note.Text)
	}
	if f != nil || err != nil {
		d.confirm.Disable()
	} else {
		d.confirm.Enable()
	}
	d.frame.update()
}

// faulty returns the first field that is wrong, or else the first that is awaited, or nil.
func (d *Dialog) faulty() (awaited *Field) {
	for _, f := range d.fields {
		if f.err != nil && !f.awaited() {
			return f
		} else if f.err != nil && awaited == nil {
			awaited = f
		}
	}
	return awaited
}

// CreateRenderer implements fyne.Widget.
func (d *Dialog) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(d.frame.box) }

// MinSize implements fyne.Widget. It is never more than the window can show.
func (d *Dialog) MinSize() fyne.Size { return d.frame.MinSize(nil) }
