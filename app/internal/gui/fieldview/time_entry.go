package fieldview

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/gui/look"
	"rodas/app/internal/option"
)

// timeEntry shows the time, and takes one that is typed, in any unit.
type timeEntry struct {
	widget.Entry
	panel  *Panel
	typing bool
}

func newTimeEntry(p *Panel) *timeEntry {
	e := &timeEntry{panel: p}
	e.ExtendBaseWidget(e)
	e.Wrapping = fyne.TextWrap(fyne.TextTruncateClip)
	e.OnSubmitted = func(text string) {
		if t, err := e.parse(text); err != nil {
			look.ShowTip(e, "Type a time such as 1.25 or 80 ms: "+err.Error()+".")
		} else {
			p.SetTime(t)
			e.leave()
		}
	}
	return e
}

func (e *timeEntry) parse(text string) (float64, error) {
	unit := "s"
	if s := e.panel.scene; s != nil && s.Clock.Phase {
		unit = "°"
	}
	text = strings.NewReplacer("t =", "", "t=", "", "phase", "", "label", "", ",", ".").Replace(text)
	text, err := option.InUnit(text, unit)
	if err != nil {
		return 0, err
	}
	return option.ParseNumber(text)
}

func (e *timeEntry) leave() {
	if c := fyne.CurrentApp().Driver().CanvasForObject(e); c != nil {
		c.Unfocus()
	}
}

func (e *timeEntry) TypedKey(key *fyne.KeyEvent) {
	if key.Name == fyne.KeyEscape {
		e.leave()
	} else {
		e.Entry.TypedKey(key)
	}
}

func (e *timeEntry) FocusGained() {
	e.typing = true
	e.Entry.FocusGained()
}

func (e *timeEntry) FocusLost() {
	e.typing = false
	e.Entry.FocusLost()
	look.ShowTip(e, "")
	e.panel.timeline.update()
}
