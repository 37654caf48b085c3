package kit

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Figure is a value to be seen before the fields, such as a cost.
type Figure struct {
	Caption string
	Value   func() string // called after each Review

	label *widget.Label
}

func (f *Figure) tile() fyne.CanvasObject {
	f.label = widget.NewLabelWithStyle("", fyne.TextAlignCenter, fyne.TextStyle{Bold: true})
	f.label.SizeName = theme.SizeNameSubHeadingText
	caption := widget.NewLabelWithStyle(f.Caption, fyne.TextAlignCenter, fyne.TextStyle{})
	back := canvas.NewRectangle(theme.Color(theme.ColorNameInputBackground))
	back.CornerRadius = theme.InputRadiusSize()
	column := container.New(layout.NewCustomPaddedVBoxLayout(-2*theme.InnerPadding()), f.label, caption)
	return container.NewStack(back, container.NewPadded(column))
}
