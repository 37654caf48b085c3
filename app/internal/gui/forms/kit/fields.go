package kit

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"rodas/app/internal/option"
	"rodas/io/quantity"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Typed is a field of any type that can be written as text. It has an entry for each variable.
func Typed[T any](label string, format func(T) string, parse func(string) (T, error), variables ...*T) *Field {
	f := newField(label)
	for range variables {
		f.entries = append(f.entries, newEntry(f))
	}
	f.control = f.entries[0]
	f.start = func() {
		for i, e := range f.entries {
			e.SetPlaceHolder(f.placeholder)
			if !f.optional && !f.blank || !reflect.ValueOf(variables[i]).Elem().IsZero() {
				e.fill(format(*variables[i]))
			}
		}
	}
	f.read = func() error {
		for i, e := range f.entries {
			var value T
			var err error
			if text := strings.TrimSpace(e.Text); text != "" {
				text, err = f.inOwnUnit(text)
				if err == nil {
					value, err = parse(text)
				}
			} else if !f.optional {
				err = errEmpty
			}
			*variables[i] = value
			if err != nil {
				return err
			}
		}
		return nil
	}
	return f
}

// inOwnUnit converts a number that is typed with a unit, if the field has one. Any other text stays as it is.
func (f *Field) inOwnUnit(text string) (string, error) {
	plain := numberSpelling.Replace(text)
	if _, typed := quantity.Split(plain); typed == "" || f.unit == "" {
		return text, nil
	}
	return option.InUnit(plain, f.unit)
}

// Text is a line of text, without the blanks around it.
func Text(label string, text *string) *Field {
	return Typed(label, func(s string) string { return s }, func(s string) (string, error) { return s, nil }, text)
}

// Wide lets the field fill its row.
func (f *Field) Wide() *Field { f.wide = true; return f }

// Lines makes the field's entry so many lines high. Enter then starts a new line.
func (f *Field) Lines(n int) *Field {
	f.entries[0].MultiLine = true
	f.entries[0].SetMinRowsVisible(n)
	return f
}

// Browse puts a button after the field, which asks for its text in another way.
func (f *Field) Browse(ask func(then func(string))) *Field {
	b := newButton("Browse…", func() *Dialog { return f.dialog }, func() {
		ask(func(text string) {
			f.entries[0].fill(text)
			f.dialog.Reveal(f) // so that Enter confirms, and does not browse again
		})
	})
	b.Icon = theme.FolderOpenIcon()
	f.control = container.NewBorder(nil, nil, nil, b, f.control)
	return f.Wide()
}

// Action puts a button with an icon after the field.
func (f *Field) Action(icon fyne.Resource, do func()) *Field {
	b := newButton("", func() *Dialog { return f.dialog }, do)
	b.Icon = icon
	f.control = container.NewBorder(nil, nil, nil, b, f.control)
	return f
}

func numbers(label string, variables ...*float64) (f *Field) {
	return Typed(label, Format, func(text string) (float64, error) { return f.number(text) }, variables...)
}

func (f *Field) number(text string) (float64, error) {
	x, err := ParseNumber(text)
	if err != nil {
		return 0, err
	}
	return x, f.bounded(x)
}

func counts(label string, variables ...*int) (f *Field) {
	return Typed(label, strconv.Itoa, func(text string) (int, error) {
		n, err := strconv.Atoi(text)
		if err != nil {
			return 0, fmt.Errorf("%.20q is not a whole number", text)
		}
		return n, f.bounded(float64(n))
	}, variables...)
}

// Number is a finite number, with a decimal point or comma. It may be typed in any unit of the kind of the field's.
func Number(label string, x *float64) *Field { return numbers(label, x) }

// Maybe is a number for which zero is a value like any other. Left empty, it is nil.
func Maybe(label string, x **float64, placeholder string) (f *Field) {
	return Typed(label, func(x *float64) string { return Format(*x) }, func(text string) (*float64, error) {
		x, err := f.number(text)
		return &x, err
	}, x).Optional(placeholder)
}

// Count is a whole number.
func Count(label string, n *int) *Field { return counts(label, n) }

// Range is two numbers, the smaller first.
func Range(label string, from, to *float64) *Field {
	return numbers(label, from, to).joined("to").Check(func() error {
		if *from > *to {
			return errors.New("must give the smaller number first")
		}
		return nil
	})
}

// Point is two coordinates.
func Point(label string, x, y *float64) *Field { return numbers(label, x, y).joined(",") }

// Grid is two whole numbers, across and up.
func Grid(label string, nx, ny *int) *Field { return counts(label, nx, ny).joined("×") }

func (f *Field) joined(word string) *Field {
	f.control = container.New(pairLayout{}, f.entries[0], widget.NewLabel(word), f.entries[1])
	return f
}

// Numbers is a list of numbers, as ParseNumbers reads it.
func Numbers(label string, list *[]float64) *Field {
	return Typed(label, FormatNumbers, ParseNumbers, list).Wide()
}

// Words is a list of names, parted by commas. A name that holds a comma stands in quotes.
func Words(label string, list *[]string) *Field {
	return Typed(label, formatWords, parseWords, list).Wide()
}

// Choice is one of several values, of which there must be at least one. Each needs a title of its own.
// It starts at the variable's value or, failing that, at the first.
func Choice[T any](label string, chosen *T, values []T, title func(T) string) *Field {
	f := newField(label)
	titles := make([]string, len(values))
	for i, value := range values {
		titles[i] = title(value)
	}
	f.choice = newChoice(f, titles)
	f.control = f.choice
	f.start = func() { f.choice.SetSelectedIndex(max(slices.Index(titles, title(*chosen)), 0)) }
	f.read = func() error {
		i := f.choice.SelectedIndex()
		if i < 0 {
			return errEmpty
		}
		*chosen = values[i]
		return nil
	}
	return f
}

// Option is a value with its title.
type Option[T comparable] struct {
	Value T
	Title string
}

// Options is a Choice among values whose titles are given with them.
func Options[T comparable](label string, chosen *T, options []Option[T]) *Field {
	values, titles := make([]T, len(options)), map[T]string{}
	for i, o := range options {
		values[i], titles[o.Value] = o.Value, o.Title
	}
	return Choice(label, chosen, values, func(value T) string { return titles[value] })
}

// Flag is a check box, with a text after it.
func Flag(label, text string, on *bool) *Field {
	f := newField(label)
	f.flag = newFlag(f, text)
	f.control = f.flag
	f.start = func() { f.flag.SetChecked(*on) }
	f.read = func() error { *on = f.flag.Checked; return nil }
	return f.Wide()
}
