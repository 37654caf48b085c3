package gui

import (
	"cmp"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/gui/look"
	"rodas/app/internal/workflow"
)

// stepBar shows the workflow's steps, a line about one of them, and a button for the next.
type stepBar struct {
	content fyne.CanvasObject
	act     func(workflow.Action)
	steps   []workflow.Step
	running string              // the task's title
	compact bool                // without icons
	links   []fyne.CanvasObject // between the buttons
	hovered workflow.Action
	row     *fyne.Container
	buttons map[workflow.Action]*stepButton
	hint    *widget.Label
	next    *widget.Button
}

func newStepBar(act func(workflow.Action)) *stepBar {
	b := &stepBar{
		act:     act,
		row:     container.NewHBox(),
		buttons: map[workflow.Action]*stepButton{},
		hint:    look.Line("", widget.LowImportance),
	}
	b.next = widget.NewButtonWithIcon("", theme.NewThemedResource(theme.NavigateNextIcon()), b.takeNext)
	b.next.Importance, b.next.IconPlacement = widget.HighImportance, widget.ButtonIconTrailingText
	b.content = look.Surface(container.NewBorder(nil, nil, nil, look.Inset(10, 10, look.AtLeast(150, 0, b.next)),
		look.Inset(2, 6, look.Column(-5, look.Inset(3, 0, container.NewHScroll(b.row)), b.hint))))
	return b
}

func (b *stepBar) find(action workflow.Action) workflow.Step {
	i := slices.IndexFunc(b.steps, func(s workflow.Step) bool { return s.Action == action })
	if i >= 0 {
		return b.steps[i]
	}
	return workflow.Step{}
}

// upcoming returns the step to take now, or the zero one.
func (b *stepBar) upcoming() workflow.Step {
	if i := slices.IndexFunc(b.steps, func(s workflow.Step) bool { return s.Next }); i >= 0 {
		return b.steps[i]
	}
	return workflow.Step{}
}

func (b *stepBar) takeNext() {
	if action := b.upcoming().Action; action != "" {
		b.act(action)
	}
}

func (b *stepBar) set(steps []workflow.Step, running string) {
	b.steps, b.running = steps, running
	for _, s := range steps {
		if b.buttons[s.Action] == nil {
			if len(b.buttons) > 0 {
				link := look.Inset(0, -6, widget.NewIcon(theme.NewDisabledResource(chevron)))
				look.Visible(link, !b.compact)
				b.links = append(b.links, link)
				b.row.Add(link)
			}
			b.buttons[s.Action] = newStepButton(b, s.Action)
			b.row.Add(b.buttons[s.Action].framed)
		}
		b.buttons[s.Action].set(s)
	}
	next := b.upcoming().Action
	b.next.SetText("Next: " + string(cmp.Or(next, "nothing")))
	look.Enabled(b.next, next != "" && running == "")
	b.updateHint()
}

// setCompact leaves out the icons, so that the steps fit a narrow window.
func (b *stepBar) setCompact(compact bool) {
	if compact != b.compact {
		b.compact = compact
		for _, link := range b.links {
			look.Visible(link, !compact)
		}
		b.row.Layout = layout.NewHBoxLayout()
		if compact {
			b.row.Layout = layout.NewCustomPaddedHBoxLayout(-9)
		}
		b.set(b.steps, b.running)
		b.row.Refresh()
	}
}

func (b *stepBar) updateHint() {
	s := b.find(cmp.Or(b.hovered, b.upcoming().Action))
	b.hint.Importance = widget.LowImportance
	switch {
	case s.Blocked != "":
		b.hint.Text = string(s.Action) + " cannot run. " + s.Blocked
		b.hint.Importance = widget.WarningImportance
	case b.hovered == "" && b.running != "":
		b.hint.Text = b.running + "… You can look at the project meanwhile."
	case s.Action != "":
		b.hint.Text = string(s.Action) + ": " + s.Purpose
	default:
		b.hint.Text = ""
	}
	b.hint.Refresh()
}

var (
	chevron = look.Glyph("step-chevron", "M10 7l5 5l-5 5l-1-1l4-4l-4-4z")
	padlock = look.Glyph("step-padlock", "M6 11h2V8C8 2.7 16 2.7 16 8v3h2v9H6zM10 11h4V8C14 5.3 10 5.3 10 8z")
)

// stepButton is a step: ticked when done, framed when next and locked when blocked.
// A blocked one can still be clicked, to learn why.
type stepButton struct {
	widget.Button
	bar    *stepBar
	action workflow.Action
	frame  *look.Fill
	framed *fyne.Container
}

func newStepButton(bar *stepBar, action workflow.Action) *stepButton {
	b := &stepButton{bar: bar, action: action, frame: look.NewFill("", 4)}
	b.Text, b.Importance, b.OnTapped = string(action), widget.LowImportance, func() { bar.act(action) }
	b.ExtendBaseWidget(b)
	b.framed = container.NewStack(b.frame, b)
	return b
}

func (b *stepButton) set(s workflow.Step) {
	b.frame.Colour, b.frame.Border = "", ""
	switch {
	case s.Next:
		b.Icon = theme.NewPrimaryThemedResource(theme.MediaPlayIcon())
		b.frame.Colour, b.frame.Border = theme.ColorNameSelection, theme.ColorNamePrimary
	case s.Done:
		b.Icon = theme.NewSuccessThemedResource(theme.ConfirmIcon())
	case s.Blocked != "":
		b.Icon = theme.NewDisabledResource(padlock)
	default:
		b.Icon = theme.NewDisabledResource(theme.RadioButtonIcon())
	}
	if b.bar.compact {
		b.Icon = nil
	}
	b.framed.Refresh()
}

func (b *stepButton) MouseIn(e *desktop.MouseEvent) {
	b.Button.MouseIn(e)
	b.bar.hovered = b.action
	b.bar.updateHint()
}

func (b *stepButton) MouseOut() {
	b.Button.MouseOut()
	b.bar.hovered = ""
	b.bar.updateHint()
}
