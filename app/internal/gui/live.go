package gui

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"sync"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/describe"
	"rodas/app/internal/figure"
	"rodas/app/internal/flows"
	"rodas/app/internal/live"
	"rodas/app/internal/scene"
	"rodas/app/internal/workflow"
)

// liveView shows frames as they arrive. Those that come faster than they can be drawn only add to the chart.
type liveView struct {
	mu                sync.Mutex
	scene             *scene.Live // nil before the first frame
	times, drag, lift []float64   // of the last frames
	newest            live.Frame
	due               bool // a redrawing is on its way
}

// showFrame may be called from any one goroutine.
func (w *Workbench) showFrame(p *workflow.Project, v *liveView, f live.Frame) {
	const chartedFrames, pause = 300, 30 * time.Millisecond
	shown := v.scene
	if shown == nil || !shown.Show(f) {
		var err error
		if shown, err = scene.NewLive(context.Background(), p, f); err != nil {
			return // the task reports a project that cannot be read
		}
		fyne.Do(func() {
			if w.project == p && w.tasks.busy() {
				w.liveScene = shown.Scene
				w.showLive()
			}
		})
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	v.scene, v.newest = shown, f
	if n := len(v.times); !math.IsNaN(float64(f.Drag)) && (n == 0 || f.Time > v.times[n-1]) {
		first := max(n+1-chartedFrames, 0)
		v.times = append(v.times[first:], f.Time)
		v.drag = append(v.drag[first:], float64(f.Drag))
		v.lift = append(v.lift[first:], float64(f.Lift))
	}
	if !v.due {
		v.due = true
		time.AfterFunc(pause, func() { fyne.Do(func() { w.redrawLive(p, v) }) })
	}
}

// showLive turns from the selected item to the frames that are arriving.
func (w *Workbench) showLive() {
	w.tree.deselect()
	w.show(workflow.Item{})
	w.field.ShowScene(w.liveScene)
}

func (w *Workbench) redrawLive(p *workflow.Project, v *liveView) {
	v.mu.Lock()
	newest := v.newest
	times := slices.Clone(v.times)
	drag := slices.Clone(v.drag)
	lift := slices.Clone(v.lift)
	v.due = false
	v.mu.Unlock()
	c, err := p.Case()
	if w.project != p || w.liveScene == nil || err != nil {
		return
	}
	unit := flows.ForceUnit(c.Case)
	if w.field.Scene() == w.liveScene {
		w.field.Redraw()
		w.inspector.setLive(liveFacts(newest, unit))
	}
	if len(times) > 1 {
		w.pin(forcesTab, figure.Chart{
			Name: "live", Title: "Forces", X: figure.Time, Y: figure.Axis{Title: "Force (" + unit + ")"},
			Series: []figure.Series{{Label: "Drag", X: times, Y: drag}, {Label: "Lift", X: times, Y: lift, Colour: 1}},
		})
	}
}

// liveFacts describes a frame, whose forces are in some unit.
func liveFacts(f live.Frame, unit string) []describe.Fact {
	facts := []describe.Fact{
		{Label: "Frame", Value: strconv.Itoa(f.Number)},
		{Label: "Time", Value: fmt.Sprintf("%.6g s", f.Time)},
		{Label: "Misfit", Value: workflow.Percent(f.Misfit)},
	}
	if !math.IsNaN(float64(f.Drag)) {
		facts = append(facts,
			describe.Fact{Label: "Drag", Value: fmt.Sprintf("%.4g %s", f.Drag, unit)},
			describe.Fact{Label: "Lift", Value: fmt.Sprintf("%.4g %s", f.Lift, unit)})
	}
	return facts
}

// warn shows a warning of the running task. It may be called from any goroutine.
func (w *Workbench) warn(sentence string) {
	fyne.Do(func() { w.banner.show(widget.WarningImportance, []string{sentence}, "", nil) })
}
