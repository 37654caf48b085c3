package kit

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/gui/look"
)

// tabStop lets the keyboard reach a dialog's tabs, which take no focus themselves. It frames them while it has the
// focus, and the arrows then turn the pages.
type tabStop struct {
	widget.BaseWidget
	dialog *Dialog
	ring   *look.Fill
}

func newTabStop(d *Dialog) *tabStop {
	s := &tabStop{dialog: d, ring: look.NewFill("", 4)}
	s.ExtendBaseWidget(s)
	return s
}

func (s *tabStop) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(s.ring) }
func (s *tabStop) TypedRune(rune)                      {}
func (s *tabStop) FocusGained()                        { s.frame(theme.ColorNamePrimary) }
func (s *tabStop) FocusLost()                          { s.frame("") }

func (s *tabStop) frame(colour fyne.ThemeColorName) {
	s.ring.Border = colour
	s.ring.Refresh()
}

func (s *tabStop) TypedKey(key *fyne.KeyEvent) {
	switch key.Name {
	case fyne.KeyLeft:
		s.dialog.turn(-1)
	case fyne.KeyRight:
		s.dialog.turn(1)
	default:
		s.dialog.HandleKey(key)
	}
}

// turn goes so many tabs on, and gives the tabs the keyboard.
func (d *Dialog) turn(by int) {
	if d.tabs != nil {
		count := len(d.tabs.Items)
		d.tabs.SelectIndex((d.tabs.SelectedIndex() + by + count) % count)
		d.canvas.Focus(d.frame.stop)
	}
}

// Tab returns the title of the tab in view, if the form has tabs.
func (d *Dialog) Tab() string {
	if d.tabs == nil {
		return ""
	}
	return d.tabs.Selected().Text
}
