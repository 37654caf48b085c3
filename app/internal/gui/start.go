package gui

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/gui/look"
)

const tagline = "Reconstruct a whole flow from sparse velocity data."

func (w *Workbench) newStartPage() fyne.CanvasObject {
	demo := widget.NewButtonWithIcon("Open the demo", theme.MediaPlayIcon(), w.openDemo)
	demo.Importance = widget.HighImportance
	create := widget.NewButtonWithIcon("New project", theme.ContentAddIcon(), w.newProject)
	open := widget.NewButtonWithIcon("Open a project", theme.FolderOpenIcon(), w.chooseProject)
	cards := container.NewGridWithColumns(3,
		card(demo, "Watch a wake being simulated, and then rebuilt from a small, noisy window."),
		card(create, "Start from a built-in case or from your own, then follow the steps along the top."),
		card(open, "A project is one .h5 file. You can also drop it on this window."))
	recent := look.Column(0, look.Caption("RECENT PROJECTS"))
	for _, path := range w.recent() {
		name := look.Line(filepath.Base(path), widget.HighImportance)
		folder := look.Line(abbreviateHome(filepath.Dir(path)), widget.LowImportance)
		row := container.NewBorder(nil, nil, look.AtLeast(240, 0, name), nil, folder)
		recent.Add(container.NewStack(look.Quiet("", nil, func() { w.switchTo(path) }),
			row))
	}
	if len(recent.Objects) == 1 {
		recent.Add(look.Line("The projects that you open will be listed here.", widget.LowImportance))
	}
	return container.NewCenter(look.AtLeast(800, 0, look.Column(26, masthead(), cards, look.AtLeast(0, 130, recent))))
}

func masthead() fyne.CanvasObject {
	logo := canvas.NewImageFromResource(icon)
	logo.FillMode = canvas.ImageFillContain
	logo.SetMinSize(fyne.NewSquareSize(76))
	name, line := widget.NewLabel("RODAS"), widget.NewLabel(tagline)
	name.SizeName, name.TextStyle.Bold = theme.SizeNameHeadingText, true
	line.SizeName, line.Importance = theme.SizeNameSubHeadingText, widget.LowImportance
	return container.NewHBox(look.Inset(0, 4, logo), look.Column(-12, name, line))
}

func card(button *widget.Button, text string) fyne.CanvasObject {
	frame := look.NewFill(theme.ColorNameHeaderBackground, 8)
	frame.Border = theme.ColorNameSeparator
	about := look.AtLeast(0, 70, look.Paragraph(text, widget.MediumImportance))
	column := look.Column(6, look.AtLeast(0, 40, button), about)
	return look.Inset(0, 5, container.NewStack(frame, look.Inset(14, 14, column)))
}

// abbreviateHome writes the home folder as ~.
func abbreviateHome(path string) string {
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path+"/", home+"/") {
		return "~" + path[len(home):]
	}
	return path
}

// recent returns the projects opened lately that still exist, the latest first.
func (w *Workbench) recent() []string {
	return slices.DeleteFunc(slices.Clone(w.app.Preferences().StringList(recentKey)), func(path string) bool {
		_, err := os.Stat(path)
		_, unstaged := os.Stat(path + ".staging") // from which opening restores a project that a failed save removed
		return err != nil && unstaged != nil
	})
}

func (w *Workbench) remember(path string) {
	const most = 6
	paths := append([]string{path}, slices.DeleteFunc(w.recent(), func(other string) bool { return other == path })...)
	w.app.Preferences().SetStringList(recentKey, paths[:min(len(paths), most)])
	w.window.SetMainMenu(w.newMenu())
}
