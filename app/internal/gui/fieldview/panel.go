// Package fieldview is the workbench's field panel. It turns the user's gestures into views
// of a scene, which package scene evaluates and draws off the UI goroutine.
//
// Methods are for the UI goroutine, unless they say otherwise.
package fieldview

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/figure"
	"rodas/app/internal/scene"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// Host is what the panel tells its window, on the UI goroutine. Any callback may be nil.
type Host struct {
	OnSensorWindow     func(mesh.Box)          // a rectangle was dragged with the window tool
	OnProfile          func(figure.Chart)      // a line was dragged, or its values changed; no Series once it is gone
	OnScene            func()                  // what is shown has changed: loaded, failed or cleared
	OnPoint            func(mesh.Point)        // a point was clicked, for its history
	OnTime             func(t float64)         // the time that is shown has changed; NaN if there is none
	OnMoved            func(observe.Placement) // the sensors were dragged or turned
	OnAlign, OnColours func()                  // their buttons were pressed
}

// Panel shows an item's fields.
type Panel struct {
	widget.BaseWidget
	host Host

	toolbar  *toolbar
	surface  *surface
	timeline *timeline
	notice   *notice

	scene    *scene.Scene // nil while the panel is empty
	view     scene.View
	tool     Tool
	movable  bool   // the sensors are those of a measurement that can be corrected
	quantity string // the key of the user's last choice, which carries over to the next scene

	cancel context.CancelFunc // of the load under way, if there is one
	work   sync.WaitGroup     // the goroutines; only tests wait for them
	drawer
	player
	picture atomic.Pointer[scene.Picture] // for exports
}

// New returns an empty panel.
func New(host Host) *Panel {
	p := &Panel{host: host, notice: newNotice()}
	p.toolbar, p.surface, p.timeline = newToolbar(p), newSurface(p), newTimeline(p)
	p.ExtendBaseWidget(p)
	p.notice.say(emptyText, false)
	p.update()
	return p
}

const emptyText = "Select an item to see its fields."

// CreateRenderer implements fyne.Widget.
func (p *Panel) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewBorder(p.toolbar.box,
		p.timeline.box, nil, nil, p.surface, p.notice.box))
}

// CanShow reports whether ShowItem has a picture for an item: all but a study have one.
func CanShow(item workflow.Item) bool { return slices.Contains(scene.Kinds, item.Kind) }

// ShowItem loads an item in the background. (Show belongs to fyne.CanvasObject.)
func (p *Panel) ShowItem(project *workflow.Project, item workflow.Item) {
	movable := item.Kind == record.Measurements && workflow.IsImported(item)
	p.load("Loading "+item.Name+"…", movable, func(ctx context.Context) (*scene.Scene, error) {
		return scene.Load(ctx, project, item)
	})
}

// ShowCase loads one run of a study in the background.
func (p *Panel) ShowCase(project *workflow.Project, study workflow.Item, run string) {
	loadCase := func(ctx context.Context) (*scene.Scene, error) { return scene.LoadCase(ctx, project, study, run) }
	p.load("Reconstructing "+run+"…", false, loadCase)
}

// ShowPair loads two flows and their difference in the background.
func (p *Panel) ShowPair(project *workflow.Project, first, second workflow.Item) {
	loadPair := func(ctx context.Context) (*scene.Scene, error) { return scene.LoadPair(ctx, project, first, second) }
	p.load("Loading "+second.Name+"…", false, loadPair)
}

// ShowCycle loads a flow's phase-averaged cycle in the background.
func (p *Panel) ShowCycle(project *workflow.Project, item workflow.Item) {
	loadCycle := func(ctx context.Context) (*scene.Scene, error) { return scene.LoadCycle(ctx, project, item) }
	p.load("Averaging by phase…", false, loadCycle)
}

// ShowScene shows one that is at hand.
func (p *Panel) ShowScene(s *scene.Scene) {
	p.abandon()
	p.movable = false
	p.setScene(s)
}

// Redraw draws a scene again, whose content has changed.
func (p *Panel) Redraw() { p.redraw() }

// load replaces the scene. The old one stays in view for a moment, so that a quick load does not flash.
func (p *Panel) load(doing string, movable bool, load func(context.Context) (*scene.Scene, error)) {
	const noticeDelay = 150 * time.Millisecond
	p.abandon()
	ctx, cancel := context.WithCancel(context.Background())
	p.cancel = cancel
	p.picture.Store(nil)
	if p.scene == nil {
		p.notice.say(doing, false)
	}
	p.update()
	p.work.Go(func() {
		var s *scene.Scene
		var err error
		done := make(chan struct{})
		go func() {
			defer close(done)
			s, err = load(ctx)
		}()
		select {
		case <-done:
		case <-time.After(noticeDelay):
			doUnless(ctx, func() {
				p.surface.present(nil)
				p.notice.say(doing, false)
			})
			<-done
		}
		doUnless(ctx, func() {
			p.abandon()
			if err != nil {
				p.notice.say(err.Error(), true)
			}
			p.movable = movable
			p.setScene(s)
		})
	})
}

// doUnless runs f on the UI goroutine, unless the context has ended by then.
func doUnless(ctx context.Context, f func()) {
	fyne.Do(func() {
		if ctx.Err() == nil {
			f()
		}
	})
}

// abandon ends the load and the animation that are under way.
func (p *Panel) abandon() {
	if p.cancel != nil {
		p.cancel()
		p.cancel = nil
	}
	p.pause()
}

// setScene carries over as much of the view as suits the new scene, which may be nil.
func (p *Panel) setScene(s *scene.Scene) {
	old, was := p.scene, p.view
	p.scene, p.view, p.canvas = s, scene.View{}, nil
	if s == nil {
		p.surface.present(nil)
	} else {
		p.view, p.canvas = s.Initial, scene.NewCanvas(s)
		if q := s.Quantity(p.quantity); q != nil {
			p.view.Quantity = q
		}
		if old != nil && old.Bounds() == s.Bounds() {
			p.view.Camera = was.Camera
		}
		if was.Quantity != nil && p.view.Quantity != nil {
			p.view.Overlays.Mesh, p.view.Overlays.Vectors = was.Overlays.Mesh, was.Overlays.Vectors
			p.view.Overlays.Streamlines = was.Overlays.Streamlines
		}
		if was.Quantity == p.view.Quantity && len(s.Modes) == 0 { // so that two results can be told apart
			p.view.Colours = was.Colours
		}
		c := s.Clock
		if old != nil && old.Clock.Phase == c.Phase && was.Time > c.Start && was.Time <= c.End {
			p.view.Time = was.Time
		}
		if !p.offers(p.tool) {
			p.tool = PanTool
		}
	}
	p.surface.drag = nil
	p.dropProfile()
	p.update()
	if p.host.OnScene != nil {
		p.host.OnScene()
	}
}

// update brings the controls and the picture into line with the view.
func (p *Panel) update() {
	p.toolbar.update()
	p.timeline.update()
	p.surface.updatePlate()
	p.redraw()
}

// Clear empties the panel. It does not wait for a load, whose result is dropped: the project may be closed at once.
func (p *Panel) Clear() {
	p.abandon()
	p.notice.say(emptyText, false)
	p.setScene(nil)
}

// Scene returns what is shown, or nil.
func (p *Panel) Scene() *scene.Scene { return p.scene }

// Busy reports whether a load or a picture is on its way.
func (p *Panel) Busy() bool { return p.cancel != nil || p.drawing }

// View returns how the scene is shown.
func (p *Panel) View() scene.View { return p.view }

// SetColours chooses the map and its range, until another quantity is shown.
func (p *Panel) SetColours(c scene.Colours) {
	p.view.Colours = c
	p.update()
}

// SetTime shows an instant, or the nearest that the scene has.
func (p *Panel) SetTime(t float64) {
	if p.scene == nil || !p.scene.Clock.Runs() {
		return
	}
	c := p.scene.Clock
	if span := c.End - c.Start; c.Repeats && (t < c.Start || t > c.End) {
		t = c.Start + math.Mod(math.Mod(t-c.Start, span)+span, span)
	}
	p.pause()
	p.view.Time = min(max(t, c.Start), c.End)
	p.update()
}

// SetLine plots a profile along a line.
func (p *Panel) SetLine(line scene.Segment) {
	p.view.Line = line
	p.update()
}

// SetPoint marks the point whose history is shown, or for nil none.
func (p *Panel) SetPoint(at *mesh.Point) {
	p.view.Point = at
	p.redraw()
}

// Use returns, for a height of the panel, how much of that its fields would use, and their size in points a metre.
func (p *Panel) Use(height float32) (used float32, size float64) {
	if p.scene == nil {
		return height, 0
	}
	controls := p.toolbar.box.MinSize().Height
	if p.scene.Clock.Runs() {
		controls += p.timeline.box.MinSize().Height
	}
	v := p.view
	page := scene.Page{Width: int(p.Size().Width), Height: int(height - controls), Scale: 1}
	v.Camera = scene.Camera{}
	return float32(p.scene.Height(v, page)) + controls, 1 / p.scene.Layout(v, page).Viewport.PixelSize
}

// SetMode shows a mode of a basis or of a DMD result, counted from zero, if there is such a one.
func (p *Panel) SetMode(k int) {
	if p.scene != nil && k >= 0 && k < len(p.scene.Modes) {
		p.view.Mode = k
		p.update()
	}
}
