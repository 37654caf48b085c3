package gui

import (
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/describe"
	"rodas/app/internal/gui/look"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
)

// inspector tells of the selected item: its warnings, findings, settings and origin.
type inspector struct {
	content        fyne.CanvasObject
	kind, name     *widget.Label
	rename, delete *widget.Button
	action         *widget.Button
	mainAction     func() (string, func())
	body           *fyne.Container
	scroll         *container.Scroll
}

func newInspector(rename, remove func(), mainAction func() (string, func())) *inspector {
	i := &inspector{
		action: widget.NewButton("", nil), mainAction: mainAction,
		kind:   look.Caption(""),
		name:   look.Line("", widget.MediumImportance),
		body:   look.Column(-9),
		rename: look.Quiet("Rename", theme.DocumentCreateIcon(), rename),
		delete: look.Quiet("Delete", theme.DeleteIcon(), remove),
	}
	i.name.SizeName, i.name.TextStyle.Bold = theme.SizeNameSubHeadingText, true
	i.scroll = container.NewVScroll(look.Inset(0, 4, i.body))
	i.action.Hide()
	buttons := look.Column(2, i.action, container.NewGridWithColumns(2, i.rename, i.delete))
	foot := look.Column(0, widget.NewSeparator(), look.Inset(4, 4, buttons))
	head := look.Inset(2, 4, look.Column(-12, i.kind, i.name))
	i.content = look.AtLeast(262, 0, container.NewBorder(head, foot, nil, nil, i.scroll))
	return i
}

func (i *inspector) set(item workflow.Item, d describe.Details) {
	if i.name.Text != item.Name {
		i.scroll.ScrollToTop()
	}
	i.name.SetText(item.Name)
	i.kind.SetText("")
	i.body.Objects = nil
	if item.ID != "" {
		i.kind.SetText(strings.ToUpper(workflow.KindOf(item.Kind).Noun))
		if item.Stale != "" {
			d.Warnings = append([]string{"Stale: " + item.Stale + "."}, d.Warnings...)
		}
		i.group("WARNINGS", paragraphs(d.Warnings, widget.WarningImportance))
		i.group("SUMMARY", factRows(d.Facts))
		i.group("SETTINGS", factRows(describe.Settings(item)))
		i.group("ORIGIN", factRows(describe.Origin(item)))
		i.group("NOTES", paragraphs(d.Notes, widget.MediumImportance))
	}
	i.action.Text, i.action.OnTapped = i.mainAction()
	i.action.Refresh()
	if look.Visible(i.action, i.action.OnTapped != nil) {
		i.content.Refresh()
	}
	i.body.Refresh()
	i.scroll.Refresh()
}

// setLive tells of the newest of the frames that are arriving, in place of an item.
func (i *inspector) setLive(facts []describe.Fact) {
	const note = "The verdict and the error bars come when you press Stop. " +
		"If you look at an item meanwhile, the step Live leads back here."
	i.kind.SetText("AS IT ARRIVES")
	i.name.SetText("Live")
	i.body.Objects = nil
	i.group("NEWEST FRAME", factRows(facts))
	i.group("NOTES", paragraphs([]string{note}, widget.MediumImportance))
	i.body.Refresh()
	i.scroll.Refresh()
}

func (i *inspector) group(title string, rows []fyne.CanvasObject) {
	if len(rows) > 0 {
		head := container.New(layout.NewCustomPaddedLayout(12, 2, 0, 0), look.Caption(title))
		i.body.Objects = append(append(i.body.Objects, head), rows...)
	}
}

func paragraphs(texts []string, importance widget.Importance) (rows []fyne.CanvasObject) {
	for _, text := range texts {
		rows = append(rows, look.Inset(2, 0, look.Paragraph(words.InForm(text), importance)))
	}
	return rows
}

func factRows(facts []describe.Fact) (rows []fyne.CanvasObject) {
	for _, f := range facts {
		label := look.Inset(0, 0, look.NewTerm(f.Label, words.Meaning(f.Label), widget.LowImportance))
		value := look.Inset(0, -5, look.Paragraph(f.Value, widget.MediumImportance))
		rows = append(rows, container.NewGridWithColumns(2, label, value))
	}
	return rows
}
