package gui

import (
	"net/url"
	"os"
	"path/filepath"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/gui/look"
	"rodas/app/internal/study"
	"rodas/app/internal/version"
	"rodas/app/internal/words"
)

// dialogButton also answers to Enter and Escape while it has the focus.
type dialogButton struct {
	widget.Button
	escape func()
}

func (b *dialogButton) TypedKey(e *fyne.KeyEvent) {
	switch e.Name {
	case fyne.KeyEscape:
		b.escape()
	case fyne.KeyReturn, fyne.KeyEnter, fyne.KeySpace:
		b.OnTapped()
	}
}

// ask shows a text over buttons. The first one only dismisses it, and has the focus.
func (w *Workbench) ask(title string, head fyne.CanvasObject, text, dismiss string, others ...*widget.Button) {
	const width, tallest = 520, 360
	body := look.Paragraph(text, widget.MediumImportance)
	body.Resize(fyne.NewSize(width, 0)) // it wraps, and so learns its height
	scroll := container.NewVScroll(body)
	scroll.SetMinSize(fyne.NewSize(width, min(body.MinSize().Height+8, tallest)))
	heading, buttons := look.Line(title, widget.MediumImportance), container.NewHBox(layout.NewSpacer())
	heading.SizeName, heading.TextStyle.Bold = theme.SizeNameSubHeadingText, true
	top := look.Column(0, heading)
	if head != nil {
		top.Add(head)
	}
	content := container.NewBorder(top, look.Inset(6, 6, buttons), nil, nil, scroll)
	d := widget.NewModalPopUp(look.Inset(10, 12, content), w.window.Canvas())
	first := &dialogButton{escape: d.Hide}
	first.Text, first.OnTapped = dismiss, d.Hide
	first.ExtendBaseWidget(first)
	buttons.Add(look.AtLeast(96, 0, first))
	for _, b := range others {
		then := b.OnTapped
		b.OnTapped = func() {
			d.Hide()
			then()
		}
		buttons.Add(look.AtLeast(96, 0, b))
	}
	d.Show()
	w.window.Canvas().Focus(first)
}

func (w *Workbench) explain(title, text string) { w.ask(title, nil, text, "OK") }

func (w *Workbench) confirm(title, text, yes, no string, then func()) {
	b := widget.NewButton(yes, then)
	b.Importance = widget.DangerImportance
	w.ask(title, nil, text, no, b)
}

func (w *Workbench) about() {
	w.ask("About", look.Inset(6, 0, masthead()), "Version "+version.Details()+"\n\n"+study.Credit, "OK")
}

func (w *Workbench) help() {
	const steps = "Follow the steps along the top: the Next button always offers the one to take now. " +
		"Simulate a family of flows, build a basis of them, import or make measurements, and assimilate those. " +
		"A study tells what error to expect. Every result is saved as it is made."
	const mouse = "Click an item in the tree to see it. " +
		"On a field, drag to pan and scroll to zoom; the tools above it draw the sensor window and a profile. " +
		"Click a table's head to sort it, and a row of a study to see that run."
	const keys = "Ctrl+Enter takes the next step, Space plays and pauses, F2 renames and Delete deletes. " +
		"The menus show the other keys."
	w.explain("How to use RODAS", steps+"\n\n"+mouse+"\n\n"+keys)
}

// browse shows a folder, or a file's folder, in the desktop's file manager.
func (w *Workbench) browse(path string) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		path = filepath.Dir(path)
	}
	path, err := filepath.Abs(path)
	if err == nil {
		err = w.app.OpenURL(&url.URL{Scheme: "file", Path: path})
	}
	if err != nil {
		w.explain("The folder could not be opened", words.Sentence(err))
	}
}
