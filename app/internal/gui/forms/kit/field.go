// Package kit builds modal forms from a list of fields, each bound to a variable:
//
//	kit.Number("Density", &density).Unit("kg/m³").Positive().Hint("Of the fluid at rest.")
//
// After every edit the visible fields are read into their variables, in order, and the
// form is checked. While anything is wrong the confirm button is disabled, and the form says why.
package kit

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
)

// Field is one row of a form. Its methods configure it, and return it.
type Field struct {
	label, unit string
	keys        []string
	placeholder string
	optional    bool // it may be left empty, for the zero value
	blank       bool // it starts empty, though it may not stay so
	wide        bool // it fills the row
	positive    bool
	low, high   float64

	hint    func() string
	when    func() bool
	suggest func() string
	checks  []func() error

	control fyne.CanvasObject
	entries []*entry
	choice  *choice
	flag    *flag
	table   *roleTable   // which spans the labels' column too
	start   func()       // shows the variable
	read    func() error // sets it

	dialog *Dialog
	edited bool
	err    error
	row    row
}

func newField(label string) *Field {
	return &Field{label: label, low: math.Inf(-1), high: math.Inf(1), hint: func() string { return "" }}
}

// Unit names the unit, which stands after the value.
func (f *Field) Unit(unit string) *Field { f.unit = unit; return f }

// Hint sets the line below the field.
func (f *Field) Hint(hint string) *Field { return f.HintFrom(func() string { return hint }) }

// HintFrom sets a hint that follows the form's values.
func (f *Field) HintFrom(hint func() string) *Field { f.hint = hint; return f }

// Optional lets the field be empty, which stands for the zero value and shows the placeholder.
func (f *Field) Optional(placeholder string) *Field {
	f.optional, f.placeholder = true, placeholder
	return f
}

// Auto lets the field be empty, for a value that the data decide.
func (f *Field) Auto() *Field { return f.Optional("automatic") }

// Blank lets a field that needs a value start empty, and not at zero.
func (f *Field) Blank() *Field { f.blank, f.placeholder = true, "needed"; return f }

// Positive refuses numbers that are not above zero.
func (f *Field) Positive() *Field { f.positive = true; return f }

// Within refuses numbers outside a closed interval.
func (f *Field) Within(low, high float64) *Field { f.low, f.high = low, high; return f }

// When shows the field only while a condition on earlier fields holds. A hidden field is not read.
func (f *Field) When(condition func() bool) *Field { f.when = condition; return f }

// Suggest keeps the text up to date with earlier fields, until the user edits it.
func (f *Field) Suggest(text func() string) *Field { f.suggest = text; return f }

// Check adds a test of the variable, made after it has been read.
func (f *Field) Check(check func() error) *Field { f.checks = append(f.checks, check); return f }

// Key gives the field names by which a Fault can point at it.
func (f *Field) Key(keys ...string) *Field { f.keys = keys; return f }

// Visible reports whether the field's condition holds.
func (f *Field) Visible() bool { return f.when == nil || f.when() }

// Text returns what the field shows. The two parts of a pair are joined by a blank.
func (f *Field) Text() string {
	switch {
	case f.choice != nil:
		return f.choice.Selected
	case f.flag != nil:
		return fmt.Sprint(f.flag.Checked)
	}
	texts := make([]string, len(f.entries))
	for i, e := range f.entries {
		texts[i] = e.Text
	}
	return strings.Join(texts, " ")
}

// Set edits the field as the user would. A pair takes two texts, a flag "true" or "false",
// and a choice its title, with or without a remark in brackets. A table of roles takes a row's name and a role's title.
func (f *Field) Set(texts ...string) error {
	if f.table != nil && len(texts) == 2 {
		return f.table.set(texts[0], texts[1])
	}
	if len(texts) != max(len(f.entries), 1) {
		return fmt.Errorf("%s takes %d values, not %d", f.label, max(len(f.entries), 1), len(texts))
	}
	switch {
	case f.choice != nil:
		i := slices.Index(f.choice.Options, texts[0])
		if i < 0 {
			i = slices.IndexFunc(f.choice.Options, func(o string) bool { return strings.HasPrefix(o, texts[0]+" (") })
		}
		if i < 0 {
			return fmt.Errorf("%s offers %q, not %q", f.label, f.choice.Options, texts[0])
		}
		f.choice.SetSelectedIndex(i)
	case f.flag != nil:
		f.flag.SetChecked(texts[0] == "true")
	}
	for i, e := range f.entries {
		e.fill(texts[i])
	}
	return nil
}

// Clear empties a field of text, as if the user had yet to come to it.
func (f *Field) Clear() {
	f.entries[0].fill("")
	f.edited = false
	f.dialog.update()
}

// errEmpty is the fault of a field that needs a value.
var errEmpty = errors.New("needs a value")

// evaluate reads the field, and checks it.
func (f *Field) evaluate() error {
	if !f.Visible() {
		return nil
	}
	if f.suggest != nil && !f.edited {
		if text := f.suggest(); text != f.entries[0].Text {
			f.entries[0].fill(text)
		}
	}
	if err := f.read(); err != nil {
		return err
	}
	for _, check := range f.checks {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

// awaited reports whether the field's only fault is that the user has yet to fill it in.
func (f *Field) awaited() bool { return errors.Is(f.err, errEmpty) && !f.edited }

func (f *Field) changed() {
	if d := f.dialog; d != nil && !d.updating {
		f.edited = true
		d.update()
	}
}

func (f *Field) bounded(x float64) error {
	switch {
	case f.positive && x <= 0:
		return errors.New("must be above zero")
	case x < f.low && math.IsInf(f.high, 1):
		return fmt.Errorf("must be at least %s", Format(f.low))
	case x < f.low || x > f.high:
		return fmt.Errorf("must be from %s to %s", Format(f.low), Format(f.high))
	}
	return nil
}

// focusable returns the control that takes the keyboard.
func (f *Field) focusable() fyne.Focusable {
	switch {
	case f.choice != nil:
		return f.choice
	case f.flag != nil:
		return f.flag
	case f.table != nil && len(f.table.choices) > 0:
		return f.table.choices[0]
	case f.table != nil:
		return f.dialog.cancel
	}
	return f.entries[0]
}
