package fieldview

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/gui/look"
)

func quiet(text string, size fyne.ThemeSizeName) *widget.TextSegment {
	style := widget.RichTextStyle{ColorName: theme.ColorNamePlaceHolder, SizeName: size, Inline: true}
	return &widget.TextSegment{Text: text, Style: style}
}

// notice stands in for the picture: it says why there is none.
type notice struct {
	box     *fyne.Container
	icon    *widget.Icon
	text    *widget.RichText
	segment *widget.TextSegment
}

func newNotice() *notice {
	n := &notice{
		icon: widget.NewIcon(theme.NewErrorThemedResource(theme.ErrorIcon())), segment: quiet("", theme.SizeNameText),
	}
	n.segment.Style.Alignment = fyne.TextAlignCenter
	n.text = widget.NewRichText(n.segment)
	n.text.Wrapping = fyne.TextWrapWord
	n.box = container.NewCenter(container.NewVBox(n.icon, look.AtLeast(440, 0, n.text)))
	return n
}

func (n *notice) say(text string, failed bool) {
	n.segment.Text, n.segment.Style.ColorName = text, theme.ColorNamePlaceHolder
	if failed {
		n.segment.Style.ColorName = theme.ColorNameForeground
	}
	look.Visible(n.icon, failed)
	n.box.Show()
	n.text.Refresh()
	n.box.Refresh()
}

func (n *notice) hide() { look.Visible(n.box, false) }
