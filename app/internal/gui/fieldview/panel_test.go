package fieldview

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/theme"

	"rodas/app/internal/figure"
	"rodas/app/internal/gui/forms/formtest"
	"rodas/app/internal/render"
	"rodas/app/internal/scene"
	"rodas/app/internal/scene/scenetest"
	"rodas/app/internal/workflow"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

func TestMain(m *testing.M) { scenetest.Main(m) }

// user works a panel in a window, and keeps what the panel tells its host.
type user struct {
	*Panel
	t        *testing.T
	queue    chan func()
	windows  []mesh.Box
	profiles []figure.Chart
}

func open(t *testing.T, name string) *user {
	u, app := &user{t: t, queue: make(chan func(), 1000)}, test.NewTempApp(t)
	app.Settings().SetTheme(theme.DefaultTheme())
	u.Panel = New(Host{
		OnSensorWindow: func(b mesh.Box) { u.windows = append(u.windows, b) },
		OnProfile:      func(c figure.Chart) { u.profiles = append(u.profiles, c) },
	})
	w := test.NewTempWindow(t, u.Panel)
	w.SetPadded(false)
	w.Resize(fyne.NewSize(1040, 400))
	formtest.Queued(app, u.queue)
	t.Cleanup(func() {
		u.Clear()
		u.work.Wait()
		fyne.SetCurrentApp(app)
	})
	u.show(name)
	return u
}

func (u *user) until(done func() bool) {
	u.t.Helper()
	for !done() {
		select {
		case f := <-u.queue:
			f()
		case <-time.After(time.Minute):
			u.t.Fatal("the panel has stalled")
		}
	}
}

func (u *user) settle() *scene.Frame {
	u.until(func() bool { return !u.Busy() })
	return u.surface.frame
}

func (u *user) show(name string) *scene.Frame {
	u.ShowItem(scenetest.Project, scenetest.Item(u.t, name))
	return u.settle()
}

// at returns where the first pane shows a point.
func (u *user) at(x, y float64) fyne.Position {
	l := u.settle().Layout
	x, y = l.Viewport.Pixel(mesh.Point{X: x, Y: y})
	return fyne.NewPos(float32(x)+float32(l.Panes[0].Min.X), float32(y)+float32(l.Panes[0].Min.Y))
}

func (u *user) drag(from, to fyne.Position) {
	delta := fyne.NewDelta(to.X-from.X, to.Y-from.Y)
	u.surface.Dragged(&fyne.DragEvent{PointEvent: fyne.PointEvent{Position: to}, Dragged: delta})
	u.surface.DragEnd()
	u.settle()
}

func TestControlsChooseTheView(t *testing.T) {
	u := open(t, "flow")
	if n := len(u.settle().Layout.Panes); n != 4 || u.notice.box.Visible() {
		t.Fatalf("a reconstruction of a run has %d panes", n)
	}
	u.toolbar.quantity.SetSelected("Vorticity")
	u.toolbar.layerMenu().Items[3].Action()
	u.toolbar.overlayMenu().Items[2].Action()
	if f := u.settle(); len(f.Layout.Panes) != 2 || !f.View.Overlays.Vectors {
		t.Errorf("vorticity without the error has %d panes, and the overlays %+v", len(f.Layout.Panes), f.View.Overlays)
	}
	u.surface.MouseMoved(&desktop.MouseEvent{PointEvent: fyne.PointEvent{Position: u.at(0.5, 0.25)}})
	value, place := u.surface.lines[0].Text, u.surface.lines[1].Text
	if !strings.HasPrefix(value, "ω = ") || place != "x = 0.500 m, y = 0.250 m" {
		t.Errorf("the cursor reads %q at %q", value, place)
	}
	if width := u.MinSize().Width; width > 760 {
		t.Errorf("a stack needs a width of %g", width)
	}
	u.show("basis")
	u.toolbar.mode.SetSelected("Mode 3")
	v := u.settle().View
	if v.Mode != 2 || v.Quantity.Key != "vorticity" || u.timeline.box.Visible() || u.MinSize().Width > 760 {
		t.Errorf("the basis has the view %+v, and needs %v", v, u.MinSize())
	}
}

func TestLatestRequestWins(t *testing.T) {
	u := open(t, "coarse")
	u.ShowCase(scenetest.Project, scenetest.Item(t, "study"), "test-002")
	u.show("test-001")
	u.work.Wait()
	u.until(func() bool { return len(u.queue) == 0 })
	for i := range 100 {
		u.timeline.slider.SetValue(float64(i+1) / 100)
	}
	u.work.Wait()
	if len(u.queue) != 1 {
		t.Errorf("%d frames were drawn at once", len(u.queue))
	}
	if got, s := u.settle().View.Time, u.Scene(); s.Title != "test-001" || math.Abs(got-s.Clock.End) > 1e-12 {
		t.Errorf("%s is shown at %g s", s.Title, got)
	}
}

func TestCaseAndFailure(t *testing.T) {
	u, study := open(t, "coarse"), scenetest.Item(t, "study")
	u.ShowCase(scenetest.Project, study, "test-002")
	if n := len(u.settle().Layout.Panes); n != 4 {
		t.Errorf("a study's case has %d panes", n)
	}
	u.ShowCase(scenetest.Project, study, "absent")
	if u.settle() != nil || !u.notice.box.Visible() || !strings.Contains(u.notice.text.String(), `"absent"`) {
		t.Errorf("a failure says %q", u.notice.text.String())
	}
	if _, err := u.Picture(); !errors.Is(err, errEmpty) {
		t.Errorf("an export of nothing gave %v", err)
	}
}

func TestZoomPanAndWindow(t *testing.T) {
	u := open(t, "test-001")
	near := func(a, b fyne.Position) bool { return math.Hypot(float64(a.X-b.X), float64(a.Y-b.Y)) < 0.01 }
	start := u.at(0.4, 0.2)
	u.surface.Scrolled(&fyne.ScrollEvent{PointEvent: fyne.PointEvent{Position: start}, Scrolled: fyne.NewDelta(0, 25)})
	u.drag(start, start.AddXY(30, -10))
	if got := u.at(0.4, 0.2); u.view.Camera.Zoom <= 0 || !near(got, start.AddXY(30, -10)) {
		t.Errorf("the point at %v has gone to %v", start, got)
	}
	test.Tap(u.toolbar.tools[WindowTool])
	u.drag(start, start.AddXY(2, 1)) // a slip of the hand
	u.drag(u.at(0.7, 0.3), u.at(0.3, 0.1))
	if len(u.windows) != 1 || math.Abs(u.windows[0].Min.X-0.3)+math.Abs(u.windows[0].Max.Y-0.3) > 1e-5 {
		t.Errorf("the windows are %v", u.windows)
	}
	test.Tap(u.toolbar.fit)
	if !near(u.at(0.4, 0.2), start) {
		t.Error("Fit did not restore the view")
	}
}

func TestProfileFollowsTime(t *testing.T) {
	u := open(t, "flow")
	test.Tap(u.toolbar.tools[ProfileTool])
	u.drag(u.at(0.51, 0.05), u.at(0.515, 0.35))
	if len(u.profiles) != 1 || len(u.profiles[0].Series) != 3 || len(u.profiles[0].Series[1].X) != 14 {
		t.Fatalf("want one chart of two flows and a column of 14 pixels, got %+v", u.profiles)
	}
	test.Tap(u.timeline.play)
	u.until(func() bool { return len(u.profiles) > 1 })
	test.Tap(u.timeline.play)
	when := u.Scene().Clock.Text(u.settle().View.Time)
	last := u.profiles[len(u.profiles)-1]
	if !strings.HasSuffix(last.Title, when) || last.Series[0].Y[150] == u.profiles[0].Series[0].Y[150] {
		t.Errorf("paused at %s, the chart is %q", when, last.Title)
	}
	u.Clear()
	if u.profiles[len(u.profiles)-1].Series != nil {
		t.Error("the chart outlives its line")
	}
}

func TestThemeAndExport(t *testing.T) {
	u := open(t, "flow")
	fyne.CurrentApp().Settings().SetTheme(test.Theme())
	u.Refresh()
	if got, want := opaque(u.settle().Image.At(0, 0)), opaque(theme.Color(theme.ColorNameBackground)); got != want {
		t.Errorf("the picture lies on %v, and the window on %v", got, want)
	}
	picture, err := u.Picture()
	if err != nil {
		t.Fatal(err)
	}
	if got := opaque(picture.Image().At(0, 0)); got != render.Light.Background {
		t.Errorf("an export lies on %v", got)
	}
}

func TestClicksAndTypedTimes(t *testing.T) {
	u := open(t, "flow")
	var points []mesh.Point
	var cursor float64
	u.host.OnPoint = func(at mesh.Point) { points = append(points, at) }
	u.host.OnTime = func(t float64) { cursor = t }
	// a pixel, the cylinder, the wake
	for _, at := range []mesh.Point{{X: 0.513, Y: 0.234}, {X: 0.2, Y: 0.2}, {X: 1.5, Y: 0.3}} {
		u.surface.Tapped(&fyne.PointEvent{Position: u.at(at.X, at.Y)})
	}
	if len(points) != 2 || !slices.Contains(u.Scene().Sensors.Points, points[0]) || math.Abs(points[1].X-1.5) > 1e-3 {
		t.Errorf("the clicks gave %v", points)
	}
	start := u.Scene().Clock.Start
	u.timeline.time.OnSubmitted(fmt.Sprintf("%g ms", 1000*start+250))
	u.timeline.time.OnSubmitted("3 mm")
	if got := u.settle().View.Time; math.Abs(got-start-0.25) > 1e-9 || cursor != got {
		t.Errorf("the time is %g s after the start, and the cursor at %g s", got-start, cursor-start)
	}
}

func TestDragsShiftOrTurnTheSensors(t *testing.T) {
	sensors := observe.Window(mesh.Box{Min: mesh.Point{X: 1, Y: 1}, Max: mesh.Point{X: 3, Y: 3}}, 4, 4)
	if by := moved(sensors, mesh.Point{X: 2, Y: 2.5}, mesh.Point{X: 4, Y: 2}); by.Shift != (mesh.Point{X: 2, Y: -0.5}) {
		t.Errorf("a drag among them gives %+v", by)
	}
	if by := moved(sensors, mesh.Point{X: 5, Y: 2}, mesh.Point{X: 5, Y: 5}); by != (observe.Placement{Degrees: 45}) {
		t.Errorf("a drag beside them gives %+v", by)
	}
}

func TestAProjectClosesUnderALoad(t *testing.T) {
	u := open(t, workflow.DemoFlow)
	for _, name := range []string{workflow.DemoFlow, workflow.DemoMeasurement, "test-001", "basis", "spectrum"} {
		item := scenetest.Item(t, name)
		project, err := workflow.Open(scenetest.Project.Path())
		if err != nil {
			t.Fatal(err)
		}
		closed := make(chan struct{})
		u.load("Loading…", false, func(context.Context) (*scene.Scene, error) { // it ignores cancellation
			_, _ = scene.Load(t.Context(), project, item) // this races with the closing
			<-closed
			return scene.Load(t.Context(), project, item)
		})
		u.Clear()
		if err := project.Close(); err != nil {
			t.Error(err)
		}
		close(closed)
		u.work.Wait()
		for len(u.queue) > 0 {
			(<-u.queue)()
		}
		u.settle()
		if u.Scene() != nil || u.notice.segment.Text != emptyText {
			t.Errorf("%s: the panel says %q", name, u.notice.segment.Text)
		}
	}
}
