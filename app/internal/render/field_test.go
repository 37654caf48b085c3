package render

import (
	"image"
	"image/color"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"rodas/assets"
	"rodas/io/gmsh"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

var box = mesh.Box{Max: mesh.Point{X: 2, Y: 1}}

func builtIn(t testing.TB, name string) *mesh.Mesh {
	data, err := assets.Mesh(name)
	if err != nil {
		t.Fatal(err)
	}
	f, err := gmsh.Parse(name, data)
	if err != nil {
		t.Fatal(err)
	}
	return f.Mesh
}

func nodal(m *mesh.Mesh, f func(mesh.Point) float64) (field []float64) {
	for _, p := range m.Nodes {
		field = append(field, f(p))
	}
	return field
}

func near(got color.RGBA, want color.NRGBA) bool {
	gap := func(a, b uint8) uint8 { return max(a, b) - min(a, b) }
	return max(gap(got.R, want.R), gap(got.G, want.G), gap(got.B, want.B), gap(got.A, want.A)) <= 2
}

func expect(t *testing.T, img *image.RGBA, x, y int, want color.NRGBA) {
	t.Helper()
	if got := img.RGBAAt(x, y); !near(got, want) {
		t.Errorf("pixel (%d, %d) is %v, want %v", x, y, got, want)
	}
}

// Every pixel is checked against the locator, so a crack between triangles shows too.
func TestLinearFieldInAnyView(t *testing.T) {
	m := builtIn(t, "coarse")
	linear := func(p mesh.Point) float64 { return p.X - 2*p.Y }
	field, colours, loc := nodal(m, linear), Colours{Viridis, -0.5, 1.5}, mesh.NewLocator(m)
	r := NewRaster(m, Viewport{})
	rapid.Check(t, func(t *rapid.T) {
		v := Fit(m.Bounds(), rapid.IntRange(60, 120).Draw(t, "width"), 40, 1.37)
		v = v.Zoom(rapid.Float64Range(0.5, 50).Draw(t, "zoom"), rapid.Float64Range(0, 60).Draw(t, "x"), 20).Pan(0.0123,
			0.0457)
		r.SetView(v)
		img := r.Draw(field, colours, Dark)
		for y := range v.Height {
			for x := range v.Width {
				p, want := v.World(float64(x)+0.5, float64(y)+0.5), Dark.Background
				if _, ok := loc.Locate(p); ok {
					want = colours.At(linear(p))
				} else if r.bounds.Contains(p) {
					want = Dark.Solid
				}
				if got := img.RGBAAt(x, y); !near(got, want) {
					t.Fatalf("pixel (%d, %d) is %v, want %v", x, y, got, want)
				}
			}
		}
	})
}

func TestAwkwardFields(t *testing.T) {
	m := mesh.Rectangle(box, 2, 1)
	r := NewRaster(m, Fit(box, 40, 20, 0))
	cases := map[float64]color.NRGBA{math.NaN(): missing, math.Inf(1): missing, 1e100: rgb(0xfde725), -5: rgb(0x440154)}
	for value, want := range cases {
		expect(t, r.Draw(nodal(m, func(mesh.Point) float64 { return value }), Colours{}, Light), 7, 9, want)
	}
	expect(t, r.Draw([]float64{1}, Colours{}, Light), 7, 9, missing)
	expect(t, r.Draw(make([]float64, len(m.Nodes)), Colours{Map: Diverging}, Light), 7, 9, rgb(0xf7f7f7))
	rapid.Check(t, func(t *rapid.T) {
		field := rapid.SliceOfN(awkward, len(m.Nodes), len(m.Nodes)).Draw(t, "field")
		c := AutoColours(rapid.Bool().Draw(t, "signed"), awkward.Draw(t, "clip"), field)
		if !(c.Min < c.Max) || c.Map == Diverging && c.Min != -c.Max {
			t.Fatalf("colours %v", c)
		}
		v := Viewport{20, 10, mesh.Point{X: awkward.Draw(t, "x")}, awkward.Draw(t, "size")}
		r.SetView(v)
		p := Painter{r.Draw(field, c, Light), v, 1}
		p.Edges(Stroke{Light.Text, 1}, m, MeshEdges(m))
		p.Measurements(observe.Window(box, 3, 2), field, c, Light)
		if !p.Image.Opaque() {
			t.Fatal("the frame has holes")
		}
	})
}

func TestRangeIgnoresOutliers(t *testing.T) {
	values := []float64{math.NaN(), -1e9, 1e9}
	for i := range 199 {
		values = append(values, float64(i-50))
	}
	if lo, hi := Range(false, 0.005, values); lo != -50 || hi != 148 {
		t.Errorf("range %g to %g", lo, hi)
	}
	if lo, hi := Range(true, 0.01, values); lo != -148 || hi != 148 {
		t.Errorf("signed range %g to %g", lo, hi)
	}
}

func TestViewport(t *testing.T) {
	v := Fit(box, 220, 220, 10)
	if x, y := v.Pixel(box.Max); !(math.Hypot(x-210, y-60) <= 1e-9) {
		t.Errorf("the upper right corner is at (%g, %g)", x, y)
	}
	if x, y := v.Zoom(4, 210, 60).Pan(3, 5).Pixel(mesh.Point{X: 1.9, Y: 1}); !(math.Hypot(x-173, y-65) <= 1e-9) {
		t.Errorf("after zoom and pan: (%g, %g)", x, y)
	}
}

func TestMeasurements(t *testing.T) {
	v, colours := Fit(box, 200, 100, 0), Colours{Viridis, 0, 1}
	p := Painter{image.NewRGBA(v.Bounds()), v, 1}
	window := observe.Window(box, 2, 2)
	p.Measurements(window, []float64{0, 0.5, 1, math.NaN()}, colours, Light)
	cells := map[float64]image.Rectangle{
		0:   image.Rect(0, 50, 100, 100),
		0.5: image.Rect(100, 50, 200, 100),
		1:   image.Rect(0, 0, 100, 50),
	}
	for value, want := range cells {
		if got := extent(p.Image, colours.At(value)); got != want {
			t.Errorf("%g covers %v, want %v", value, got, want)
		}
	}
	expect(t, p.Image, 150, 10, Light.Background)
	expect(t, p.Image, 152, 10, missing)
	p.Measurements(observe.Sensors{Points: window.Points[:2]}, []float64{1}, colours, Light)
	expect(t, p.Image, 50, 75, colours.At(1))
	expect(t, p.Image, 150, 75, missing)
}

func TestLayerOfLinesAndArrows(t *testing.T) {
	m, v, black := mesh.Rectangle(box, 4, 2), Fit(box, 200, 100, 0), Stroke{rgb(0), 2}
	if got, want := len(MeshEdges(m)), len(m.Nodes)+len(m.Triangles)-1; got != want {
		t.Errorf("%d edges, but Euler's formula gives %d", got, want)
	}
	r := NewRaster(m, v)
	var layer Layer
	layer.Paint(v, 1, func(p Painter) { p.Line(black, mesh.Point{X: -1e6, Y: 0.505}, mesh.Point{X: 1e6, Y: 0.505}) })
	img := r.Draw(nil, Colours{}, Light)
	layer.Draw(img)
	for i, want := range []uint32{0xffffff, 0x808080, 0, 0x808080, 0xffffff} {
		expect(t, img, 30, 47+i, rgb(want))
	}

	velocity := make([]float64, 2*len(m.Nodes))
	for i := range m.Nodes {
		velocity[2*i+1] = 3
	}
	Painter{r.Draw(nil, Colours{}, Light), v, 1}.Arrows(black, NewLattice(mesh.NewLocator(m), v, 100), velocity, 3)
	expect(t, img, 50, 90, black.Colour)
	expect(t, img, 52, 9, black.Colour) // the head is at the top
	expect(t, img, 52, 90, Light.Background)
}

func TestStack(t *testing.T) {
	m, window := mesh.Rectangle(box, 4, 2), observe.Window(mesh.Box{Max: mesh.Point{X: 1, Y: 1}}, 1, 1)
	red, mark := rgb(0xff0000), mesh.Box{Min: mesh.Point{X: 0.5, Y: 0.25}, Max: mesh.Point{X: 1, Y: 0.75}}
	drawMark := func(p Painter) { p.Rectangle(Stroke{red, 2}, mark) }
	panels := []Panel{
		{Field: nodal(m, func(p mesh.Point) float64 { return p.X }), Overlay: drawMark},
		{Title: "seen", Sensors: window, Values: []float64{1}, Bar: ColourBar{Colours: Colours{Inferno, 0, 1}}},
	}
	img, err := Stack(m, panels, StackOptions{Width: 600})
	if err != nil {
		t.Fatal(err)
	}
	square, seen := extent(img, red), extent(img, rgb(0xfcffa4))
	isSquare := square.Dx() >= 100 && math.Abs(float64(square.Dx()-square.Dy())) <= 2
	if img.Rect.Dx() != 600 || !isSquare || seen.Min.Y < square.Max.Y || seen.Dy() < 200 {
		t.Errorf("image %v, square %v, measurement %v", img.Rect, square, seen)
	}
	panels[1].Values = []float64{1, 2}
	_, err = Stack(m, panels, StackOptions{})
	if err == nil || !strings.Contains(err.Error(), `"seen" has 2 values for 1 sensors`) {
		t.Errorf("got %v", err)
	}
}

func TestColourBarRunsRightOrUp(t *testing.T) {
	bar := ColourBar{Colours: Colours{Diverging, -1, 1}}
	expect(t, bar.Image(249, 56, 1, Light), 174, 28, bar.Colours.At(0.5))
	expect(t, bar.Image(100, 221, 1, Light), 10, 60, bar.Colours.At(0.5))
}

func TestColourBarPointsWhereItClips(t *testing.T) {
	bar := ColourBar{Colours: Colours{Diverging, -1, 1}}.Spanning([]float64{-1, math.NaN()}, []float64{3})
	lying, standing := bar.Image(249, 56, 1, Light), bar.Image(100, 221, 1, Light)
	expect(t, lying, 226, 28, bar.Colours.At(1))
	expect(t, lying, 21, 28, Light.Background)
	expect(t, standing, 10, 8, bar.Colours.At(1))
	expect(t, standing, 10, 213, Light.Background)
	bar = bar.Spanning([]float64{-2})
	expect(t, bar.Image(249, 56, 1, Light), 22, 28, bar.Colours.At(-1))
	expect(t, bar.Image(100, 221, 1, Light), 10, 212, bar.Colours.At(-1))
}

func TestNumbersOfNearPointsStandApart(t *testing.T) {
	view := Fit(mesh.Box{Max: mesh.Point{X: 2.2, Y: 0.41}}, 710, 132, 0)
	points := []mesh.Point{
		{X: 0.46, Y: 0.26}, {X: 0.38, Y: 0.22}, {X: 2.18, Y: 0.4}, {X: 0.34, Y: 0.22}, {X: 0.42, Y: 0.2},
	}
	plates := Painter{image.NewRGBA(view.Bounds()), view, 1}.plates(append(points, mesh.Point{X: 9}))
	for i, plate := range plates {
		if plate.Empty() != (i == len(points)) || !plate.In(view.Bounds()) ||
			slices.ContainsFunc(plates[:i], plate.Overlaps) {
			t.Errorf("plate %d is misplaced among %v", i+1, plates)
		}
		for _, point := range points {
			if x, y := view.Pixel(point); image.Pt(int(x), int(y)).In(plate) {
				t.Errorf("plate %d hides %v", i+1, point)
			}
		}
	}
}

func BenchmarkField(b *testing.B) {
	for _, name := range []string{"standard", "fine"} {
		m := builtIn(b, name)
		field := nodal(m, func(p mesh.Point) float64 { return math.Sin(20*p.X) * math.Cos(20*p.Y) })
		velocity := append(field[:len(field):len(field)], field...)
		v, ink := Fit(m.Bounds(), 1600, 600, 8), Stroke{Light.Text, 1}
		r, edges, lattice := NewRaster(m, v), MeshEdges(m), NewLattice(mesh.NewLocator(m), v, 24)
		var outline, grid Layer
		outline.Paint(v, 1, func(p Painter) { p.Edges(ink, m, m.Outline()) })
		run := func(what string, f func()) {
			b.Run(name+"/"+what, func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					f()
				}
			})
		}
		instant := func() { outline.Draw(r.Draw(field, Colours{Diverging, -1, 1}, Light)) }
		run("instant", instant)
		run("view", func() { r.SetView(v) })
		run("arrows", func() { Painter{r.frame, v, 1}.Arrows(ink, lattice, velocity, 1) })
		run("paint-mesh", func() { grid.Paint(v, 1, func(p Painter) { p.Edges(ink, m, edges) }) })
		run("lay-mesh", func() { grid.Draw(r.frame) })
		r.SetView(v.Zoom(4, 300, 300))
		run("instant-zoomed", instant)
	}
}
