package fieldview

import (
	"image/color"

	"rodas/app/internal/gui/look"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// chip is a compact button that can stay pressed.
type chip struct {
	widget.DisableableWidget
	text, meaning        string
	icon                 fyne.Resource // after the text; may be nil
	onTapped             func()
	on, hovered, focused bool
}

func newChip(text, meaning string, onTapped func()) *chip {
	c := &chip{text: text, meaning: meaning, onTapped: onTapped}
	c.ExtendBaseWidget(c)
	return c
}

// set leaves the refresh to the toolbar.
func (c *chip) set(on, enabled bool) {
	c.on = on && enabled
	if enabled {
		c.Enable()
	} else {
		c.Disable()
	}
}

func (c *chip) Tapped(*fyne.PointEvent) {
	if !c.Disabled() {
		look.ShowTip(c, "")
		c.onTapped()
	}
}

func (c *chip) TypedKey(e *fyne.KeyEvent) {
	if e.Name == fyne.KeySpace {
		c.Tapped(nil)
	}
}

func (c *chip) TypedRune(rune)                 {}
func (c *chip) FocusGained()                   { c.mark(&c.focused, true) }
func (c *chip) FocusLost()                     { c.mark(&c.focused, false) }
func (c *chip) MouseMoved(*desktop.MouseEvent) {}

func (c *chip) MouseIn(*desktop.MouseEvent) {
	c.mark(&c.hovered, true)
	look.ShowTip(c, c.meaning)
}

func (c *chip) MouseOut() {
	c.mark(&c.hovered, false)
	look.ShowTip(c, "")
}

func (c *chip) mark(state *bool, to bool) {
	*state = to
	c.Refresh()
}

func (c *chip) CreateRenderer() fyne.WidgetRenderer {
	r := &chipRenderer{c, canvas.NewRectangle(nil), canvas.NewText(c.text, nil), widget.NewIcon(c.icon)}
	r.Refresh()
	return r
}

type chipRenderer struct {
	chip  *chip
	plate *canvas.Rectangle
	text  *canvas.Text
	icon  *widget.Icon
}

const chipHeight, chipPadding, chipIcon = 28, 7, 18

func (r *chipRenderer) MinSize() fyne.Size {
	width := r.text.MinSize().Width + 2*chipPadding
	if r.chip.icon != nil {
		width += chipIcon - 4
	}
	return fyne.NewSize(width, chipHeight)
}

func (r *chipRenderer) Layout(size fyne.Size) {
	text := r.text.MinSize()
	r.plate.Move(fyne.NewPos(0, (size.Height-chipHeight)/2))
	r.plate.Resize(fyne.NewSize(size.Width, chipHeight))
	r.text.Move(fyne.NewPos(chipPadding, (size.Height-text.Height)/2))
	r.text.Resize(text)
	if r.chip.icon != nil {
		r.icon.Move(fyne.NewPos(chipPadding+text.Width, (size.Height-chipIcon)/2))
		r.icon.Resize(fyne.NewSquareSize(chipIcon))
	}
}

func (r *chipRenderer) Refresh() {
	c := r.chip
	colour := func(name fyne.ThemeColorName) color.Color { return theme.ColorForWidget(name, c) }
	r.plate.FillColor, r.text.Color = color.Transparent, colour(theme.ColorNameForeground)
	switch {
	case c.Disabled():
		r.text.Color = colour(theme.ColorNameDisabled)
	case c.on:
		tint := opaque(colour(theme.ColorNamePrimary))
		tint.A = 56
		r.plate.FillColor = tint
	case c.hovered:
		r.plate.FillColor = colour(theme.ColorNameHover)
	}
	r.plate.StrokeColor, r.plate.StrokeWidth = colour(theme.ColorNamePrimary), 0
	if c.focused {
		r.plate.StrokeWidth = 1
	}
	r.text.Text = c.text
	r.plate.CornerRadius = theme.SizeForWidget(theme.SizeNameInputRadius, c)
	r.text.TextSize = theme.SizeForWidget(theme.SizeNameText, c) - 1
	for _, o := range r.Objects() {
		o.Refresh()
	}
}

func (r *chipRenderer) Objects() []fyne.CanvasObject {
	return []fyne.CanvasObject{r.plate, r.text, r.icon}
}

func (r *chipRenderer) Destroy() {}
