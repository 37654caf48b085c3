package observe

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"rodas/solver/mesh"
	"rodas/testcases/shared"
)

func at(x, y float64) mesh.Point { return mesh.Point{X: x, Y: y} }

func square(n int) *mesh.Locator {
	return mesh.NewLocator(mesh.Rectangle(mesh.Box{Max: at(1, 1)}, n, n))
}

func read(t rapid.TB, loc *mesh.Locator, s Sensors, f func(mesh.Point) (u, v float64)) (*Operator, []float64) {
	t.Helper()
	var field []float64
	for _, p := range loc.Mesh().Nodes {
		u, v := f(p)
		field = append(field, u, v)
	}
	op, err := New(loc, s)
	if err != nil {
		t.Fatal(err)
	}
	return op, op.Measure(field)
}

func turned(angle, dx, dy float64) Cell {
	sin, cos := math.Sincos(angle)
	return Cell{at(dx*cos, dx*sin), at(-dy*sin, dy*cos)}
}

func TestLinearFieldsAreReadAtTheCentre(t *testing.T) {
	loc := square(9)
	rapid.Check(t, func(t *rapid.T) {
		place, size := rapid.Float64Range(0.3, 0.7), rapid.Float64Range(1e-4, 0.4)
		p := at(place.Draw(t, "x"), place.Draw(t, "y"))
		pixel := turned(rapid.Float64Range(0, 7).Draw(t, "angle"), size.Draw(t, "dx"), size.Draw(t, "dy"))
		linear := func(p mesh.Point) (u, v float64) { return 1 + 2*p.X - p.Y, 3 * p.Y }
		for _, cell := range []Cell{{}, pixel} {
			_, got := read(t, loc, Sensors{[]mesh.Point{p}, cell}, linear)
			if !(math.Abs(got[0]-(1+2*p.X-p.Y))+math.Abs(got[1]-3*p.Y) <= 1e-11) {
				t.Fatalf("cell %v reads %v", cell, got)
			}
		}
	})
}

// Over a rectangle with the edges A and B, the mean of x² exceeds its central value by (Aₓ² + Bₓ²)/12.
func TestAQuadraticMeshGivesExactMeansOfQuadratics(t *testing.T) {
	m := mesh.Rectangle(mesh.Box{Max: at(1, 1)}, 10, 10)
	m.Quadratic = true
	p, cell := at(0.47, 0.56), turned(0.4, 0.3, 0.17)
	_, got := read(t, mesh.NewLocator(m), Sensors{[]mesh.Point{p}, cell}, func(p mesh.Point) (u, v float64) {
		return p.X * p.X, p.X * p.Y
	})
	a, b := cell.A, cell.B
	wantU, wantV := p.X*p.X+(a.X*a.X+b.X*b.X)/12, p.X*p.Y+(a.X*a.Y+b.X*b.Y)/12
	if !(math.Hypot(got[0]-wantU, got[1]-wantV) < 1e-12) {
		t.Errorf("the pixel reads %v, want %g and %g", got, wantU, wantV)
	}
}

func TestPixelsAreExactMeansOverTheFluid(t *testing.T) {
	// |x − ½| is piecewise linear on this mesh, and its mean is not its central value.
	s := Sensors{[]mesh.Point{at(0.55, 0.43), at(0.05, 0.95), at(1.01, 0.5)}, turned(0, 0.3, 0.2)}
	op, got := read(t, square(8), s, func(p mesh.Point) (u, v float64) { return math.Abs(p.X - 0.5), p.Y })
	for i, want := range []float64{(0.1*0.1 + 0.2*0.2) / 2 / 0.3, 0.43, 0.4, 0.925} {
		if !(math.Abs(got[i]-want) <= 1e-14) {
			t.Errorf("reading %d is %v, want %v", i, got[i], want)
		}
	}
	if cols, _ := op.W.Row(4); !slices.Equal(op.Masked, []int{2}) || !math.IsNaN(got[4]) || len(cols) != 0 {
		t.Errorf("masked %v, reading %v", op.Masked, got[4])
	}
}

func TestBadSensors(t *testing.T) {
	for want, s := range map[string]Sensors{
		"all 6 sensors lie outside the fluid": Window(mesh.Box{Min: at(300, 60), Max: at(700, 340)}, 3, 2),
		"no sensors":                          Window(mesh.Box{Max: at(1, 1)}, 0, 2),
		"sensor 1":                            {Points: []mesh.Point{at(math.NaN(), 0)}},
		"area":                                {[]mesh.Point{at(0.5, 0.5)}, Cell{A: at(1, 0)}},
	} {
		if _, err := New(square(2), s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestDetectsRoundedGridsWithAbsentNodes(t *testing.T) {
	round := func(x float64) float64 {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 5, 64), 64)
		return x
	}
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		count, size := rapid.IntRange(3, 120), rapid.Float64Range(6e-4, 5e-3)
		nx, ny := count.Draw(t, "nx"), count.Draw(t, "ny")
		want := turned(rapid.Float64Range(-0.7, 0.7).Draw(t, "angle"), size.Draw(t, "dx"), size.Draw(t, "dy"))
		var points []mesh.Point
		for _, k := range rng.Perm(nx * ny) {
			p := want.point(at(0.123456, -0.0345678), float64(k%nx), float64(k/nx))
			points = append(points, at(round(p.X), round(p.Y)))
		}
		if len(points) > 50 {
			points = points[len(points)/5:]
		}
		got, ok := DetectGrid(points)
		if a, b := minus(got.A, want.A), minus(got.B, want.B); !ok || dot(a, a)+dot(b, b) > 1e-5*1e-5 {
			t.Fatalf("got %v, %v, want %v", got, ok, want)
		}
	})
}

func TestOtherLayoutsAreNoGrids(t *testing.T) {
	unit := mesh.Box{Max: at(1, 1)}
	grid := Window(unit, 4, 4).Points
	for name, points := range map[string][]mesh.Point{
		"a rake":      Window(unit, 1, 12).Points,
		"two rakes":   Window(unit, 2, 12).Points,
		"a stray":     append(slices.Clone(grid), at(0.51, 0.43)),
		"a duplicate": append(slices.Clone(grid), grid[3]),
		"a NaN":       append(slices.Clone(grid), at(math.NaN(), 0)),
	} {
		if cell, ok := DetectGrid(points); ok {
			t.Errorf("%s passed for a grid of %v", name, cell)
		}
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		var points []mesh.Point
		for _, k := range rng.Perm(20 * 8)[:8+rng.IntN(8)] {
			points = append(points, at(0.05*float64(k%20), 0.05*float64(k/20)))
		}
		if _, ok := DetectGrid(points); ok {
			t.Errorf("the scattered probes %v passed for a grid", points)
		}
	}
}

func TestReferenceLayouts(t *testing.T) {
	for name, want := range map[string]Cell{"probes.csv": {}, "piv-sparse.csv": turned(0, 0.02, 0.02)} {
		text, err := os.ReadFile(shared.Path(t, "data/wake/"+name))
		if err != nil {
			t.Fatal(err)
		}
		var points []mesh.Point
		for line := range strings.Lines(string(text)) {
			var time, x, y float64
			if _, err := fmt.Sscanf(line, "%g,%g,%g", &time, &x, &y); err == nil && time == 0 {
				points = append(points, at(x, y))
			}
		}
		got, _ := DetectGrid(points)
		if a, b := minus(got.A, want.A), minus(got.B, want.B); len(points) < 8 || dot(a, a)+dot(b, b) > 1e-24 {
			t.Errorf("%s: %d points with the cell %v, want %v", name, len(points), got, want)
		}
	}
}

func BenchmarkWindow(b *testing.B) {
	loc := mesh.NewLocator(mesh.Rectangle(mesh.Box{Max: at(2.2, 0.41)}, 250, 46))
	window := Window(mesh.Box{Min: at(0.3, 0.06), Max: at(0.7, 0.34)}, 20, 14)
	for b.Loop() {
		if _, err := New(loc, window); err != nil {
			b.Fatal(err)
		}
	}
}
