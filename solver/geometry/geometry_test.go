package geometry

import (
	"errors"
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"rodas/solver/mesh"
)

var box = mesh.Box{Max: at(10, 4)}

func at(x, y float64) mesh.Point { return mesh.Point{X: x, Y: y} }

func circle(x, y, diameter float64) Shape {
	return Shape{Kind: Circle, Centre: at(x, y), Diameter: diameter}
}

func rectangle(x, y, width, height float64) Shape {
	return Shape{Kind: Rectangle, Centre: at(x, y), Size: at(width, height)}
}

func polygon(corners ...mesh.Point) Shape { return Shape{Kind: Polygon, Points: corners} }

func TestDistanceFromATurnedRectangle(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := rectangle(1, -2, 4, 2)
		s.Angle = rapid.Float64Range(-720, 720).Draw(t, "angle")
		u := rapid.Float64Range(-3, 3).Draw(t, "u")
		v := rapid.Float64Range(-3, 3).Draw(t, "v")
		dx, dy := 2*(math.Abs(u)-1), math.Abs(v)-1 // beyond the sides, in the rectangle's own frame
		want := math.Hypot(max(dx, 0), max(dy, 0)) + min(max(dx, dy), 0)
		if got := s.Outline().Distance(s.At(u, v)); !(math.Abs(got-want) < 1e-12) {
			t.Fatalf("got %g, want %g", got, want)
		}
	})
}

func TestBoundsOfATurnedEllipse(t *testing.T) {
	s := Shape{Kind: Ellipse, Centre: at(5, 2), Size: at(4, 2), Angle: 30}
	if tip := s.At(1, 0); !(math.Hypot(tip.X-5-math.Sqrt(3), tip.Y-3) < 1e-14) {
		t.Errorf("the tip is at %v", tip)
	}
	width, height := s.Bounds().Size()
	if !(math.Hypot(width-math.Sqrt(13), height-math.Sqrt(7)) < 1e-14) {
		t.Errorf("the bounds are %g × %g, want √13 × √7", width, height)
	}
	if got := (Channel{Box: box, Shapes: []Shape{s}}).Width(); got != height {
		t.Errorf("the width across the stream is %g, want %g", got, height)
	}
}

func TestCirclesOverlapWhenCloserThanTheirRadii(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sin, cos := math.Sincos(rapid.Float64Range(0, 2*math.Pi).Draw(t, "bearing"))
		distance := rapid.OneOf(rapid.Float64Range(0, 0.749), rapid.Float64Range(0.752, 1.5)).Draw(t, "distance")
		err := Channel{Box: box, Shapes: []Shape{circle(5, 2, 1), circle(5+distance*cos, 2+distance*sin, 0.5)}}.Check()
		fault, refused := errors.AsType[*ShapeError](err)
		if refused != (distance < 0.75) || refused && fault.Shape != 1 {
			t.Fatalf("got %v", err)
		}
	})
}

func TestCheckGivesOneVerdictInAnyUnit(t *testing.T) {
	for _, c := range []struct {
		shape Shape
		want  string // empty for a sound shape
	}{
		{circle(2, 2, 1), ""},
		{rectangle(5, 0.5, 1, 1), ""},   // a rib
		{rectangle(0.5, 0.5, 1, 1), ""}, // a step
		{polygon(at(1, 1), at(2, 1), at(2, 2), at(1, 1)), ""},
		{circle(2, 3.8, 1), "leaves the channel through the top wall"},
		{circle(2, 0.5, 1), "grazes the bottom wall"},
		{circle(2, 2, 1e-6), "too small"},
		{circle(2, 2, math.NaN()), "finite numbers"},
		{rectangle(5, 2, 1, 1e-7), "too thin"},
		{rectangle(5, 2, 1, 4), "blocks the channel"},
		{polygon(at(1, 1), at(2, 2)), "different corners"},
		{polygon(at(1, 1), at(2, 2), at(2, 1), at(1, 2)), "crosses or touches itself"},
		{polygon(at(2, 0), at(3, 1), at(1, 1)), "single point"},
		{polygon(at(1, 0), at(2, 0), at(3, 1), at(4, 0), at(5, 0), at(3, 2)), "shuts some fluid in"},
	} {
		for _, factor := range []float64{1, 1e-3, 25.4} {
			err := Channel{Box: box, Shapes: []Shape{c.shape}}.Scaled(at(-3, 7), factor).Check()
			if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
				t.Errorf("%+v times %g: got %v, want %q", c.shape, factor, err, c.want)
			}
		}
	}
}
