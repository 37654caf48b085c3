package gui

import (
	"fmt"
	"math"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/gui/look"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
)

// statusBar shows the running task or what the last one did, and whether the project is saved.
type statusBar struct {
	content              fyne.CanvasObject
	message, left, saved *widget.Label
	bar                  *widget.ProgressBar
	cancel, browse       *widget.Button
	details              *widget.Button
	task                 *fyne.Container
	last                 string // the message to show when no task runs
}

func newStatusBar(cancel, toggleDetails func()) *statusBar {
	s := &statusBar{
		message: look.Line("", widget.MediumImportance),
		left:    widget.NewLabel(""),
		saved:   widget.NewLabel(""),
		bar:     widget.NewProgressBar(),
	}
	s.saved.Importance, s.saved.Alignment = widget.LowImportance, fyne.TextAlignTrailing
	s.bar.TextFormatter = func() string { return "" }
	s.cancel = look.Quiet("Cancel", theme.CancelIcon(), func() {
		s.left.SetText("Stopping…")
		cancel()
	})
	s.browse = look.Quiet("Open folder", theme.FolderOpenIcon(), nil)
	s.task = container.NewHBox(s.left,
		container.NewCenter(container.NewGridWrap(fyne.NewSize(220, 8), s.bar)), s.cancel)
	s.task.Hide()
	s.browse.Hide()
	s.details = look.Quiet("Side panel", theme.ListIcon(), toggleDetails)
	s.details.Hide()
	right := container.NewHBox(s.task, s.browse, look.AtLeast(80, 0, s.saved), s.details)
	row := container.NewBorder(nil, nil, nil, right, s.message)
	s.content = look.Surface(look.Column(0, widget.NewSeparator(), look.Inset(0, 4, row)))
	return s
}

// say shows a message, and a button if browse is given.
func (s *statusBar) say(message string, browse func()) {
	s.last, s.browse.OnTapped = strings.ReplaceAll(message, "\n", " "), browse
	s.message.SetText(s.last)
	look.Visible(s.browse, browse != nil)
	s.content.Refresh()
}

// setTask shows that a task has begun or, for an empty title, that none is running.
func (s *statusBar) setTask(title string) {
	look.Visible(s.task, title != "")
	s.setProgress(workflow.Status{Stage: title, Left: -1})
	if title == "" {
		s.message.SetText(s.last)
	}
}

func (s *statusBar) setProgress(status workflow.Status) {
	text := status.Stage + "…"
	if status.Fraction > 0 {
		text += fmt.Sprintf(" %.0f %%", 100*status.Fraction)
	}
	s.message.SetText(text)
	s.left.SetText(timeLeft(status.Left))
	s.bar.SetValue(status.Fraction)
	s.content.Refresh()
}

func timeLeft(d time.Duration) string {
	switch {
	case d < 0:
		return ""
	case d < 90*time.Second:
		return fmt.Sprintf("%.0f s left", math.Ceil(d.Seconds()))
	case d < 90*time.Minute:
		return fmt.Sprintf("%.0f min left", d.Minutes())
	}
	return fmt.Sprintf("%.1f h left", d.Hours())
}

// banner is a line of warning that stays until it is dismissed or, if it is about an item, until another is shown.
type banner struct {
	content *fyne.Container
	icon    *widget.Icon
	text    *widget.Label
	action  *widget.Button
	all     []string
	ofItem  bool
}

func newBanner(explain func(title, text string)) *banner {
	b := &banner{
		icon: widget.NewIcon(nil), text: look.Line("", widget.WarningImportance), action: widget.NewButton("", nil),
	}
	details := look.Quiet("Details", nil, func() { explain("Details", strings.Join(b.all, "\n\n")) })
	dismiss := look.Quiet("", theme.CancelIcon(), b.hide)
	row := container.NewBorder(nil, nil, b.icon, container.NewHBox(b.action, details, dismiss), b.text)
	b.content = container.NewStack(look.Surface(look.Column(0, widget.NewSeparator(), look.Inset(2, 8, row))))
	b.content.Hide()
	return b
}

func (b *banner) show(importance widget.Importance, sentences []string, action string, tapped func()) {
	b.all, b.text.Importance, b.action.Text, b.action.OnTapped = sentences, importance, action, tapped
	b.text.Text = strings.ReplaceAll(words.InForm(strings.Join(sentences, " ")), "\n", " ")
	b.ofItem = false
	b.icon.Resource = theme.NewWarningThemedResource(theme.WarningIcon())
	if importance == widget.DangerImportance {
		b.icon.Resource = theme.NewErrorThemedResource(theme.ErrorIcon())
	}
	look.Visible(b.action, tapped != nil)
	b.content.Show()
	b.content.Refresh()
}

func (b *banner) hide() { b.content.Hide() }

// showOfItem shows the warnings of the selected item.
func (b *banner) showOfItem(sentences []string) {
	b.show(widget.WarningImportance, sentences, "", nil)
	b.ofItem = true
}

func (b *banner) leaveItem() {
	if b.ofItem {
		b.hide()
	}
}
