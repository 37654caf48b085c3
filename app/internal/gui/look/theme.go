// Package look holds the workbench's theme, and the small pieces that its panels are made of.
package look

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"rodas/app/internal/render"
)

// Mode chooses between light and dark.
type Mode string

// The modes.
const (
	System Mode = "System"
	Light  Mode = "Light"
	Dark   Mode = "Dark"
)

// Theme returns a compact theme whose colours are those of the charts.
func Theme(mode Mode) fyne.Theme { return workbenchTheme{theme.DefaultTheme(), mode} }

type workbenchTheme struct {
	fyne.Theme
	mode Mode
}

// colours holds the light and the dark value of each name.
var colours = map[fyne.ThemeColorName][2]color.NRGBA{
	theme.ColorNameBackground:          {render.Light.Background, render.Dark.Background},
	theme.ColorNameForeground:          {render.Light.Text, render.Dark.Text},
	theme.ColorNamePlaceHolder:         {render.Light.Muted, render.Dark.Muted},
	theme.ColorNamePrimary:             {render.Light.Palette[0], render.Dark.Palette[0]},
	theme.ColorNameHyperlink:           {render.Light.Palette[0], render.Dark.Palette[0]},
	theme.ColorNameSeparator:           {rgba(0xdde1e7ff), render.Dark.Grid},
	theme.ColorNameDisabled:            {rgba(0x737d8cff), rgba(0x8a94a3ff)},
	theme.ColorNameHeaderBackground:    {rgba(0xf4f6f9ff), rgba(0x1e2229ff)},
	theme.ColorNameButton:              {rgba(0xe9edf2ff), rgba(0x2c323cff)},
	theme.ColorNameDisabledButton:      {rgba(0xedf0f4ff), rgba(0x242931ff)},
	theme.ColorNameInputBackground:     {rgba(0xf4f6f9ff), rgba(0x282d36ff)},
	theme.ColorNameInputBorder:         {rgba(0xc5ccd6ff), rgba(0x464d59ff)},
	theme.ColorNameMenuBackground:      {rgba(0xffffffff), rgba(0x2f3641ff)},
	theme.ColorNameOverlayBackground:   {rgba(0xffffffff), rgba(0x1e2229ff)},
	theme.ColorNameForegroundOnPrimary: {rgba(0xffffffff), rgba(0x0c1a24ff)},
	theme.ColorNameSelection:           {rgba(0x0072b22c), rgba(0x56b4e938)},
	theme.ColorNameFocus:               {rgba(0x0072b240), rgba(0x56b4e950)},
	theme.ColorNameHover:               {rgba(0x1f273310), rgba(0xffffff12)},
	theme.ColorNameShadow:              {rgba(0x1f27331e), rgba(0x00000066)},
	theme.ColorNameScrollBar:           {rgba(0x1f273355), rgba(0xffffff55)},
	theme.ColorNameScrollBarBackground: {rgba(0), rgba(0)},
	theme.ColorNameSuccess:             {rgba(0x00825fff), render.Dark.Palette[2]},
	theme.ColorNameWarning:             {rgba(0xa85d00ff), rgba(0xf0b04aff)},
	theme.ColorNameError:               {rgba(0xc62f2fff), rgba(0xf47b73ff)},
}

var sizes = map[fyne.ThemeSizeName]float32{
	theme.SizeNameText: 13, theme.SizeNameCaptionText: 11,
	theme.SizeNameSubHeadingText: 16, theme.SizeNameHeadingText: 28,
	theme.SizeNamePadding: 3, theme.SizeNameInnerPadding: 6, theme.SizeNameLineSpacing: 3, theme.SizeNameInlineIcon: 17,
	theme.SizeNameInputRadius: 4, theme.SizeNameSelectionRadius: 4, theme.SizeNameScrollBar: 10,
}

func rgba(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 24), G: uint8(hex >> 16), B: uint8(hex >> 8), A: uint8(hex)}
}

func (t workbenchTheme) Color(name fyne.ThemeColorName, variant fyne.ThemeVariant) color.Color {
	place := 0
	if t.mode == Dark || t.mode != Light && variant == theme.VariantDark {
		place = 1
	}
	if name == theme.ColorNameForeground {
		// Fyne draws a menu's shortcuts with the low byte of 0.95 of this alpha. For 0xffff
		// that is 50, too faint to read; for this one, as good as opaque, it is 187.
		r, g, b, _ := colours[name][place].RGBA()
		return color.RGBA64{R: uint16(r), G: uint16(g), B: uint16(b), A: 0xff82}
	}
	if pair, ok := colours[name]; ok {
		return pair[place]
	}
	return t.Theme.Color(name, []fyne.ThemeVariant{theme.VariantLight, theme.VariantDark}[place])
}

func (t workbenchTheme) Size(name fyne.ThemeSizeName) float32 {
	if size, ok := sizes[name]; ok {
		return size
	}
	return t.Theme.Size(name)
}

// Glyph returns an icon of one filled path on a grid of 24, in a grey that suits both themes.
func Glyph(name, path string) fyne.Resource {
	const root = `<svg xmlns="http://www.w3.org/2000/svg" width="24" height="24" viewBox="0 0 24 24">`
	svg := root + `<path fill="#7d8795" d="` + path + `"/></svg>`
	return fyne.NewStaticResource(name+".svg", []byte(svg))
}

// icons gives trees chevrons for their arrows. They are not themed, since a tree's spare rows miss a change of theme.
var icons = map[fyne.ThemeIconName]fyne.Resource{
	theme.IconNameNavigateNext: Glyph("chevron-right", "M10 6l6 6l-6 6l-1.4-1.4l4.6-4.6l-4.6-4.6z"),
	theme.IconNameMoveDown:     Glyph("chevron-down", "M6 10l6 6l6-6l-1.4-1.4l-4.6 4.6l-4.6-4.6z"),
}

func (t workbenchTheme) Icon(name fyne.ThemeIconName) fyne.Resource {
	if icon, ok := icons[name]; ok {
		return icon
	}
	return t.Theme.Icon(name)
}

// Render returns the colours for charts that suit the current theme.
func Render() render.Theme {
	if color.GrayModel.Convert(theme.Color(theme.ColorNameBackground)).(color.Gray).Y < 128 {
		return render.Dark
	}
	return render.Light
}
