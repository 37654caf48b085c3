package gui

import (
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/figure"
	"rodas/app/internal/live"
	"rodas/app/internal/scene"
	"rodas/app/internal/workflow"
)

// liveView shows frames as they arrive. Those that come faster than they can be drawn only add to the chart.
type liveView struct {
	mu                sync.Mutex
	scene             *scene.Live // nil before the first frame
	times, drag, lift []float64   // of the last frames
	due               bool        // a redrawing is on its way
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
			if w.project == p {
				w.tree.UnselectAll()
				w.show(workflow.Item{})
				w.field.ShowScene(shown.Scene)
			}
		})
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	v.scene = shown
	if n := len(v.times); !math.IsNaN(float64(f.Drag)) && (n == 0 || f.Time > v.times[n-1]) {
		first := max(n+1-chartedFrames, 0)
		v.times = append(v.times[first:], f.Time)
		v.drag, v.lift = append(v.drag[first:], float64(f.Drag)), append(v.lift[first:], float64(f.Lift))
	}
	if !v.due {
		v.due = true
		time.AfterFunc(pause, func() { fyne.Do(func() { w.redrawLive(p, v) }) })
	}
}

func (w *Workbench) redrawLive(p *workflow.Project, v *liveView) {
	v.mu.Lock()
	shown, times, drag, lift := v.scene, slices.Clone(v.times), slices.Clone(v.drag), slices.Clone(v.lift)
	v.due = false
	v.mu.Unlock()
	if w.project != p || !w.tasks.busy() {
		return
	}
	if w.selected.ID == "" && w.field.Scene() == shown.Scene {
		w.field.Redraw()
	}
	if c, err := p.Case(); err == nil && len(times) > 1 {
		unit := "N/m"
		if c.Axisymmetric() {
			unit = "N"
		}
		w.pin(forcesTab, figure.Chart{
			Name: "live", Title: "Forces", X: figure.Axis{Title: "Time (s)"}, Y: figure.Axis{Title: "Force (" + unit + ")"},
			Series: []figure.Series{{Label: "Drag", X: times, Y: drag}, {Label: "Lift", X: times, Y: lift, Colour: 1}},
		})
	}
}

// warn shows a warning of the running task. It may be called from any goroutine.
func (w *Workbench) warn(sentence string) {
	fyne.Do(func() { w.banner.show(widget.WarningImportance, []string{sentence}, "", nil) })
}
