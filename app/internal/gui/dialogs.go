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
	body := look.Paragraph(words.InForm(text), widget.MediumImportance)
	body.Resize(fyne.NewSize(width, 0)) // it wraps, and so learns its height
	scroll := container.NewVScroll(body)
	scroll.SetMinSize(fyne.NewSize(width, min(body.MinSize().Height+8, tallest, w.window.Canvas().Size().Height/2)))
	heading := look.Line(title, widget.MediumImportance)
	buttons := container.NewHBox(layout.NewSpacer())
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
