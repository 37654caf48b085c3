package fieldview

import (
	"context"
	"image/color"
	"math"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/gui/look"
)

// timeline is the play button, the slider and the time.
type timeline struct {
	panel  *Panel
	box    *fyne.Container
	play   *widget.Button
	slider *widget.Slider // from 0 to 1
	time   *timeEntry
}

func newTimeline(p *Panel) *timeline {
	t := &timeline{panel: p, slider: widget.NewSlider(0, 1), time: newTimeEntry(p)}
	t.play = widget.NewButtonWithIcon("", theme.MediaPlayIcon(), func() { p.TogglePlay() })
	t.play.Importance = widget.LowImportance
	t.slider.Step = 1.0 / 4000 // finer than a pixel
	t.slider.OnChanged = func(share float64) {
		if p.scene != nil {
			c := p.scene.Clock
			p.pause()
			p.scrubbing, p.view.Time = true, c.Start+share*(c.End-c.Start)
			t.update()
			p.redraw()
		}
	}
	t.slider.OnChangeEnded = func(float64) {
		p.scrubbing = false
		p.redraw()
	}
	slider := container.NewThemeOverride(t.slider, firmTrack{theme.Current()})
	row := container.NewBorder(nil, nil, t.play, look.AtLeast(118, 0, t.time), slider)
	t.box = container.New(layout.NewCustomPaddedLayout(0, 2, 6, 6), row)
	return t
}

// firmTrack darkens the slider's track, which would have the faint colour of an entry's background.
type firmTrack struct{ fyne.Theme }

func (firmTrack) Color(name fyne.ThemeColorName, variant fyne.ThemeVariant) color.Color {
	if name == theme.ColorNameInputBackground {
		name = theme.ColorNameInputBorder
	}
	return fyne.CurrentApp().Settings().Theme().Color(name, variant)
}

func (t *timeline) update() {
	p := t.panel
	runs := p.scene != nil && p.scene.Clock.Runs()
	if look.Visible(t.box, runs) {
		p.Refresh()
	}
	if shown := p.view.Time; p.host.OnTime != nil {
		if !runs || p.scene.Clock.Phase || p.scene.Clock.Labels {
			shown = math.NaN()
		}
		p.host.OnTime(shown)
	}
	if !runs {
		return
	}
	c, icon := p.scene.Clock, theme.MediaPlayIcon()
	if p.playing() {
		icon = theme.MediaPauseIcon()
	}
	if t.play.Icon.Name() != icon.Name() {
		t.play.SetIcon(icon)
	}
	t.slider.Value = (p.view.Time - c.Start) / (c.End - c.Start) // SetValue would call back
	t.slider.Refresh()
	if !t.time.typing {
		t.time.SetText(c.Text(p.view.Time))
	}
}

// player is the state of the animation.
type player struct {
	stop      context.CancelFunc // nil unless it plays
	scrubbing bool               // the slider is held
}

func (p *player) playing() bool { return p.stop != nil }

func (p *player) pause() {
	if p.playing() {
		p.stop()
		p.stop = nil
	}
}

// TogglePlay starts or pauses the animation.
func (p *Panel) TogglePlay() {
	if p.playing() {
		p.pause()
	} else if p.Animated() {
		var ctx context.Context
		ctx, p.stop = context.WithCancel(context.Background())
		p.tick(ctx, time.Now())
	}
	p.update()
}

// tick moves the time on by the wall clock, so that a slow machine drops frames and keeps the pace.
func (p *Panel) tick(ctx context.Context, last time.Time) {
	const frame, cycle = time.Second / 40, 3 * time.Second
	p.work.Go(func() {
		select {
		case <-ctx.Done():
		case <-time.After(frame):
			doUnless(ctx, func() {
				now := time.Now()
				p.view.Time = p.scene.Clock.Advance(p.view.Time, now.Sub(last).Seconds()/cycle.Seconds())
				p.timeline.update()
				p.redraw()
				p.tick(ctx, now)
			})
		}
	})
}
