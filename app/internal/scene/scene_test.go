package scene

import (
	"bytes"
	"context"
	"errors"
	"image"
	"image/gif"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"rodas/app/internal/render"
	"rodas/app/internal/scene/scenetest"
	"rodas/app/internal/whole"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

func TestMain(m *testing.M) { scenetest.Main(m) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func load(t *testing.T, name string) *Scene {
	return must(Load(t.Context(), scenetest.Project, scenetest.Item(t, name)))
}

var screen = Page{Width: 1040, Height: 330, Scale: 1, Theme: render.Light}

// pixelOf returns where a pane shows a point.
func pixelOf(l Layout, pane int, at mesh.Point) (x, y float64) {
	x, y = l.Viewport.Pixel(at)
	return x + float64(l.Panes[pane].Min.X), y + float64(l.Panes[pane].Min.Y)
}

// A canvas that has drawn other views must give what a new one gives.
func TestEveryItemDrawsItsQuantities(t *testing.T) {
	for name, want := range map[string]string{
		"flow": "truth measurements reconstruction error residual: " +
			"u v speed vorticity q pressure deviation error u_mean v_mean u_rms v_rms uv",
		"test-001": "run: u v speed vorticity q pressure u_mean v_mean u_rms v_rms uv",
		"window":   "measurements: u v speed u_mean v_mean u_rms v_rms uv",
		"basis":    "mode: u v speed vorticity",
		"spectrum": "mode: u v speed",
		"coarse":   "mesh: ",
		"demo":     "mesh: ",
	} {
		s := load(t, name)
		var layers, keys []string
		for _, l := range s.Layers {
			layers = append(layers, l.Key)
		}
		canvas, v := NewCanvas(s), s.Initial
		last := canvas.Draw(v, screen, nil).Image
		for i, q := range s.Quantities {
			keys = append(keys, q.Key)
			v.Quantity, v.Overlays = q, Overlays{i%2 == 0, i%3 == 0, true, i%2 == 1}
			got := canvas.Draw(v, screen, nil).Image
			if bytes.Equal(got.Pix, last.Pix) || !bytes.Equal(got.Pix, NewCanvas(s).Draw(v, screen, nil).Image.Pix) {
				t.Errorf("%s, %s: the picture keeps something of the one before", name, q.Key)
			}
			last = got
		}
		if got := strings.Join(layers, " ") + ": " + strings.Join(keys, " "); got != want {
			t.Errorf("%s shows %q, want %q", name, got, want)
		}
	}
}

func TestStackShowsTheFlowsOnOneScale(t *testing.T) {
	s, p := load(t, "flow"), scenetest.Project
	v, at := s.Initial, mesh.Point{X: 0.51, Y: 0.23}
	v.Quantity, v.Time, v.Overlays = s.Quantity("v"), s.Clock.Start+0.37, Overlays{}
	place, _ := s.domain.Locator.Locate(at)
	_, truth := place.Velocity(must(p.Flow(scenetest.Item(t, "test-001"))).Velocity(v.Time))
	_, estimate := place.Velocity(must(p.Flow(scenetest.Item(t, "flow"))).Velocity(v.Time))
	f := NewCanvas(s).Draw(v, Page{Width: 3000, Height: 2400, Scale: 1, Theme: render.Dark}, nil)
	for pane, want := range map[int]float64{0: truth, 2: estimate} {
		x, y := pixelOf(f.Layout, pane, at)
		if r, _ := f.Read(x, y); math.Abs(r.Value-want) > 1e-9 || !strings.HasSuffix(r.Text, " m/s") {
			t.Errorf("pane %d reads %+v, want %g", pane, r, want)
		}
		got, colour := f.Image.RGBAAt(int(x), int(y)), s.scale(v, s.Layers[1]).bar.Colours.At(want)
		if math.Abs(float64(got.G)-float64(colour.G)) > 4 {
			t.Errorf("pane %d is %v, and the bar says %v", pane, got, colour)
		}
	}
	c, ofError := s.scale(v, s.Layers[0]).bar.Colours, s.scale(v, s.Layers[3]).bar.Colours
	if c.Map != render.Diverging || c.Min != -c.Max || ofError.Max > c.Max/5 {
		t.Errorf("v has the colours %+v, and its error %+v", c, ofError)
	}
	if r, inside := f.Read(pixelOf(f.Layout, 0, mesh.Point{X: 0.2, Y: 0.2})); !inside || r.Text != "" {
		t.Errorf("the cylinder reads %+v", r)
	}
	table := Picture{Scene: s, View: v}.Table()
	for _, row := range table.Rows {
		if row[4] != math.Abs(row[3]-row[2]) {
			t.Fatalf("the row %v of %v has another error", row, table.Columns)
		}
	}
	if len(table.Rows) != len(s.domain.Nodes) {
		t.Errorf("the table has %d rows", len(table.Rows))
	}
}

func TestMeasurementOutsideTheMesh(t *testing.T) {
	s := must(begin(t.Context(), scenetest.Project, "far"))
	sensors := observe.Window(mesh.Box{Min: mesh.Point{X: 3, Y: 1}, Max: mesh.Point{X: 4, Y: 2}}, 2, 1)
	frames := [][]float64{{3, 4, 0, 0}, {5, 12, math.NaN(), math.NaN()}}
	s.Layers = []*Layer{s.measured(record.NewMeasurement(sensors, []float64{0, 1}, frames), observe.Placement{})}
	v := s.finish().Initial
	for time, want := range map[float64]float64{-1: 5, 0.49: 5, 0.51: 13, 9: 13} {
		v.Time = time
		f := NewCanvas(s).Draw(v, screen, nil)
		if r, _ := f.Read(pixelOf(f.Layout, 0, mesh.Point{X: 3.1, Y: 1.9})); r.Value != want {
			t.Errorf("at %g s the pixel reads %g, want %g", time, r.Value, want)
		}
	}
}

func TestLayoutFitsAndZoomKeepsItsPoint(t *testing.T) {
	s := load(t, "flow")
	wide, tall := s.Layout(s.Initial, screen), s.Layout(s.Initial, PageOfWidth(1000))
	if wide.rows != 2 || tall.rows != 4 {
		t.Errorf("a wide page has %d rows, and a tall one %d", wide.rows, tall.rows)
	}
	rapid.Check(t, func(t *rapid.T) {
		v, p := s.Initial, screen
		p.Width, p.Height = rapid.IntRange(500, 2000).Draw(t, "width"), rapid.IntRange(250, 1200).Draw(t, "height")
		v.Hidden = LayerSet(rapid.IntRange(0, 15).Draw(t, "hidden"))
		at := mesh.Point{X: rapid.Float64Range(0.1, 2.1).Draw(t, "x"), Y: rapid.Float64Range(0.1, 0.3).Draw(t, "y")}
		x, y := pixelOf(s.Layout(v, p), 0, at)
		v.Camera = s.Zoomed(v, p, rapid.Float64Range(1.01, 1.3).Draw(t, "factor"), x, y)
		l := s.Layout(v, p)
		if got := l.World(0, x, y); !(math.Hypot(got.X-at.X, got.Y-at.Y) <= 1e-9) {
			t.Fatalf("%v has become %v", at, got)
		}
		for i, pane := range l.Panes {
			if !pane.In(image.Rect(0, 0, p.Width, p.Height)) || slices.ContainsFunc(l.Panes[:i], pane.Overlaps) {
				t.Fatalf("the panes are %v", l.Panes)
			}
		}
	})
}

func TestDMDModeTurnsOverInHalfACycle(t *testing.T) {
	s := load(t, "spectrum")
	v := s.Initial
	first := Picture{Scene: s, View: v}.Table()
	if len(first.Rows) == 0 {
		t.Fatal("the table is empty")
	}
	v.Time = 180
	for i, row := range (Picture{Scene: s, View: v}).Table().Rows {
		if row[2] == 0 || !(math.Abs(row[2]+first.Rows[i][2]) <= 1e-12) {
			t.Fatalf("%g has become %g in mode %s", first.Rows[i][2], row[2], s.Modes[v.Mode])
		}
	}
}

func TestAnimation(t *testing.T) {
	s, path := load(t, "flow"), filepath.Join(t.TempDir(), "flow.gif")
	p := Picture{s, s.Initial, PageOfWidth(500)}
	must(p.SaveAnimation(t.Context(), whole.Output{Path: path}, 2, nil))
	content := must(os.ReadFile(path))
	movie := must(gif.DecodeAll(bytes.NewReader(content)))
	if len(movie.Image) != 2*framesPerCycle || bytes.Equal(movie.Image[0].Pix, movie.Image[7].Pix) {
		t.Errorf("there are %d frames, or they stand still", len(movie.Image))
	}
	exact, sum := NewCanvas(s).Draw(p.View, p.Page.standalone(), nil).Image, 0.0
	for i, place := range movie.Image[0].Pix {
		_, green, _, _ := movie.Image[0].Palette[place].RGBA()
		sum += math.Abs(float64(green>>8) - float64(exact.Pix[4*i+1]))
	}
	if mean := sum / float64(len(movie.Image[0].Pix)); mean > 1.5 {
		t.Errorf("the palette is off by %g levels", mean)
	}

	ctx, cancel := context.WithCancel(t.Context())
	_, err := p.SaveAnimation(ctx, whole.Output{Path: path}, 1, func(workflow.Status) { cancel() })
	if !errors.Is(err, context.Canceled) || !bytes.Equal(content, must(os.ReadFile(path))) {
		t.Errorf("a cancelled animation gave %v, or touched the older file", err)
	}
	if _, err := p.SaveAnimation(t.Context(), whole.Output{Path: path}, 1e6, nil); err == nil {
		t.Error("a million cycles were accepted")
	}
}
