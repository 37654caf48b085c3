package fieldview

import (
	"fmt"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"rodas/app/internal/scene"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// Tool is what dragging on the field does.
type Tool int

// The tools.
const (
	PanTool Tool = iota
	WindowTool
	ProfileTool
	MoveTool
)

// offers reports whether a tool is of use on the scene.
func (p *Panel) offers(tool Tool) bool {
	switch tool {
	case WindowTool:
		return !p.movable
	case ProfileTool:
		return p.view.Quantity != nil
	case MoveTool:
		return p.movable
	}
	return true
}

// SetTool chooses what dragging does.
func (p *Panel) SetTool(tool Tool) {
	p.tool, p.surface.drag, p.view.Window, p.view.Moved = tool, nil, mesh.Box{}, observe.Placement{}
	p.update()
}

const zoomStep = 1.5

// ZoomIn magnifies the view.
func (p *Panel) ZoomIn() { p.zoomMiddle(zoomStep) }

// ZoomOut shrinks the view.
func (p *Panel) ZoomOut() { p.zoomMiddle(1 / zoomStep) }

// Fit shows the whole domain.
func (p *Panel) Fit() { p.setCamera(scene.Camera{}) }

func (p *Panel) zoomMiddle(factor float64) {
	if p.scene != nil {
		p.setCamera(p.view.Camera.Magnified(factor))
	}
}

func (p *Panel) setCamera(c scene.Camera) {
	p.view.Camera = c
	p.toolbar.fit.set(false, c != scene.Camera{})
	p.redraw()
}

// drag is where a drag began.
type drag struct {
	pane  int
	start fyne.Position
	from  mesh.Point
	far   bool // it has gone far enough to be meant
}

func (s *surface) Scrolled(e *fyne.ScrollEvent) {
	const perNotch, notch = 1.25, 10
	if p := s.panel; p.scene != nil && s.drag == nil {
		x, y := s.pixel(e.Position)
		notches := min(max(float64(e.Scrolled.DY)/notch, -1), 1) // Fyne's notch is 10 or 25, by platform
		p.setCamera(p.scene.Zoomed(p.drawnView(), s.page(), math.Pow(perNotch, notches), x, y))
	}
}

func (s *surface) Dragged(e *fyne.DragEvent) {
	const slip = 5 // points
	p, page, at := s.panel, s.page(), e.Position
	if p.scene == nil {
		return
	}
	layout := p.scene.Layout(p.drawnView(), page)
	if s.drag == nil || s.drag.pane >= len(layout.Panes) {
		s.drag = &drag{start: at.Subtract(e.Dragged)}
		x, y := s.pixel(s.drag.start)
		s.drag.pane, _ = layout.Pane(x, y)
		s.drag.from = layout.Within(s.drag.pane, x, y)
	}
	x, y := s.pixel(at)
	d, to := s.drag, layout.Within(s.drag.pane, x, y)
	least := slip * page.Scale * layout.Viewport.PixelSize
	wide, high := math.Abs(to.X-d.from.X) > least, math.Abs(to.Y-d.from.Y) > least
	s.cursor = &at
	switch p.tool {
	case PanTool:
		p.setCamera(p.scene.Panned(p.drawnView(), page,
			float64(e.Dragged.DX)*page.Scale, float64(e.Dragged.DY)*page.Scale))
		return
	case WindowTool:
		p.view.Window, d.far = mesh.BoundsOf([]mesh.Point{d.from, to}), wide && high
	case MoveTool:
		to = layout.World(d.pane, x, y)
		p.view.Moved, d.far = moved(p.scene.Sensors, d.from, to), wide || high
	case ProfileTool:
		if !wide { // a line that is nearly upright or level is meant to be
			to.X = d.from.X
		} else if !high {
			to.Y = d.from.Y
		}
		p.view.Line, d.far = scene.Segment{From: d.from, To: to}, wide || high
	}
	p.redraw()
}

// moved returns what a drag does to some sensors: one that begins among them shifts them, and any other turns them.
func moved(sensors observe.Sensors, from, to mesh.Point) observe.Placement {
	width, height := mesh.BoundsOf(sensors.Points).Size()
	centre := sensors.Centre()
	margin := 0.1 * max(width, height)
	if math.Abs(from.X-centre.X) <= width/2+margin && math.Abs(from.Y-centre.Y) <= height/2+margin || margin == 0 {
		return observe.Placement{Shift: mesh.Point{X: to.X - from.X, Y: to.Y - from.Y}}
	}
	turn := math.Atan2(to.Y-centre.Y, to.X-centre.X) - math.Atan2(from.Y-centre.Y, from.X-centre.X)
	return observe.Placement{Degrees: math.Round(math.Remainder(turn, 2*math.Pi)*1800/math.Pi) / 10}
}

func (s *surface) DragEnd() {
	p, d := s.panel, s.drag
	if d == nil {
		return
	}
	window, by := p.view.Window, p.view.Moved
	s.drag, p.view.Window, p.view.Moved = nil, mesh.Box{}, observe.Placement{}
	if p.tool == MoveTool && d.far && p.host.OnMoved != nil {
		p.host.OnMoved(by)
	}
	if p.tool == ProfileTool && !d.far {
		p.dropProfile()
	}
	if p.tool != WindowTool || !d.far {
		p.redraw()
		return
	}
	p.SetTool(PanTool)
	if p.host.OnSensorWindow != nil {
		p.host.OnSensorWindow(window)
	}
}

// Tapped removes the profile's line if its tool is in hand, and with Pan asks for a point's history.
func (s *surface) Tapped(e *fyne.PointEvent) {
	p := s.panel
	if p.tool == ProfileTool {
		p.dropProfile()
		p.redraw()
	}
	if p.tool != PanTool || s.frame == nil || p.scene == nil || !p.scene.HasHistory() || p.host.OnPoint == nil {
		return
	}
	if r, inside := s.frame.Read(s.pixel(e.Position)); inside && !math.IsNaN(r.Value) {
		p.host.OnPoint(s.frame.Snapped(r.At))
	}
}

// hint says what the tool in hand does, until that is plain.
func (s *surface) hint() string {
	p := s.panel
	if p.scene == nil {
		return ""
	}
	unit, metres := p.scene.Unit()
	by := p.view.Moved
	switch {
	case by.Degrees != 0:
		return fmt.Sprintf("Turned by %.1f°", by.Degrees)
	case p.tool == MoveTool && s.drag != nil:
		return fmt.Sprintf("Moved by (%.3g, %.3g) %s", by.Shift.X/metres, by.Shift.Y/metres, unit)
	case p.tool == MoveTool:
		return "Drag the sensors to move them, or beside them to turn them"
	case p.tool == WindowTool && s.drag != nil:
		w, h := p.view.Window.Size()
		return fmt.Sprintf("%.3g × %.3g %s", w/metres, h/metres, unit)
	case p.tool == WindowTool:
		return "Drag a rectangle for the sensor window"
	case p.tool == ProfileTool && p.view.Line == scene.Segment{}:
		return "Drag a line to plot a profile"
	}
	return ""
}

func (s *surface) Cursor() desktop.Cursor {
	if s.frame != nil && s.panel.tool != PanTool {
		return desktop.CrosshairCursor
	}
	return desktop.DefaultCursor
}

func (s *surface) MouseIn(e *desktop.MouseEvent) { s.MouseMoved(e) }

func (s *surface) MouseMoved(e *desktop.MouseEvent) {
	at := e.Position
	s.cursor = &at
	s.updatePlate()
}

func (s *surface) MouseOut() {
	s.cursor = nil
	s.updatePlate()
}
