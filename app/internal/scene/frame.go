package scene

import (
	"fmt"
	"image"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rodas/app/internal/figure"
	"rodas/solver/mesh"
)

// Frame is a drawn view, with the values in it.
type Frame struct {
	Image  *image.RGBA
	Layout Layout
	View   View

	scene  *Scene
	scale  float64
	fields []*field
}

// Reading is what a frame shows at a pixel.
type Reading struct {
	At    mesh.Point
	Value float64 // NaN where there is none
	Place string  // At, for people
	Text  string  // Value with its symbol and unit; empty where there is none
}

// Read returns what is shown at a pixel, and false outside the panes.
func (f *Frame) Read(x, y float64) (Reading, bool) {
	pane, inside := f.Layout.Pane(x, y)
	if !inside {
		return Reading{}, false
	}
	r, field := Reading{At: f.Layout.World(pane, x, y), Value: math.NaN()}, f.fields[pane]
	unit, metres := f.scene.Unit()
	digits := int(min(max(math.Ceil(-math.Log10(f.Layout.Viewport.PixelSize/metres)), 0), 12))
	r.Place = minus(fmt.Sprintf("x = %.*f %s, y = %.*f %s", digits, r.At.X/metres, unit, digits, r.At.Y/metres, unit))
	if field.layer.atSensors {
		if i := f.scene.sensorAt(r.At, f.reach()); i >= 0 {
			r.Value = field.values[i]
		}
	} else if at, ok := f.scene.drawn.Locator.Locate(r.At); ok && field.values != nil {
		r.Value = at.Scalar(field.values)
	}
	if q := f.View.Quantity; !math.IsNaN(r.Value) {
		r.Text = field.layer.symbol(q) + " = " + number(r.Value)
		if !field.layer.unitless {
			r.Text += " " + q.Unit
		}
	}
	return r, true
}

// reach is how far from a probe, in metres, its disc is taken to extend.
func (f *Frame) reach() float64 { return 6 * f.scale * f.Layout.Viewport.PixelSize }

// Snapped returns the centre of the measurement's sensor that is drawn at a point or, if none is, the point.
func (f *Frame) Snapped(p mesh.Point) mesh.Point {
	if i := f.scene.sensorAt(p, f.reach()); i >= 0 && f.scene.measurements() != nil {
		return f.scene.Sensors.Points[i]
	}
	return p
}

// sensorAt returns the sensor that is drawn uppermost at a point, or −1. A probe has a reach, in metres.
func (s *Scene) sensorAt(p mesh.Point, reach float64) int {
	for i, at := range slices.Backward(s.Sensors.Points) {
		if s.Sensors.Pixels() {
			if a, b := inCells(s.Sensors.Cell, at, p); max(math.Abs(a), math.Abs(b)) <= 0.5 {
				return i
			}
		} else if math.Hypot(p.X-at.X, p.Y-at.Y) <= reach {
			return i
		}
	}
	return -1
}

// Profile charts the shown layers along the view's line: flows as curves, and the sensors that
// it crosses as points. The error, whose scale is another, is charted only if it is shown alone.
// The chart has no series if there is no line or no quantity.
func (s *Scene) Profile(v View) figure.Chart {
	const samples = 300
	f, _ := s.frame(v, PageOfWidth(DefaultWidth))
	line, q := f.View.Line, f.View.Quantity
	if line.From == line.To || q == nil {
		return figure.Chart{}
	}
	unit, metres := s.Unit()
	chart := figure.Chart{Name: "profile", Title: join(", ", "Profile", s.When(f.View)),
		Caption: fmt.Sprintf("From %s to %s.", s.place(line.From), s.place(line.To)),
		X:       figure.Axis{Title: "Distance along the line (" + unit + ")"},
		Y:       figure.Axis{Title: f.fields[0].layer.label(q)}}
	curves := 0
	for _, field := range f.fields {
		series := figure.Series{Label: field.layer.Name, Colour: slices.Index(s.Layers, field.layer)}
		switch {
		case field.layer.isError() && len(f.fields) > 1:
			continue
		case field.layer.atSensors:
			series.Style = figure.Rings
			series.X, series.Y = f.sensorsAlong(line, field.values)
			if series.X == nil && len(f.fields) > 1 {
				continue
			}
		default:
			series.X, series.Y = s.drawn.Profile(field.values, line.From, line.To, samples)
			curves++
			if curves > 1 { // so that it does not hide the first
				series.Style = figure.Dashed
			}
		}
		floats.Scale(1/metres, series.X)
		chart.Series = append(chart.Series, series)
	}
	return chart
}

// place shows a point in the case's unit.
func (s *Scene) place(p mesh.Point) string {
	unit, metres := s.Unit()
	return fmt.Sprintf("(%s, %s) %s", number(p.X/metres), number(p.Y/metres), unit)
}

// sensorsAlong returns the values of the sensors on a line, and how far along it they lie.
func (f *Frame) sensorsAlong(line Segment, values []float64) (distance, picked []float64) {
	s := f.scene.Sensors
	length := math.Hypot(line.To.X-line.From.X, line.To.Y-line.From.Y)
	tx := (line.To.X - line.From.X) / length
	ty := (line.To.Y - line.From.Y) / length
	reach := f.reach()
	if s.Pixels() {
		reach = max(math.Abs(tx*s.Cell.A.Y-ty*s.Cell.A.X), math.Abs(tx*s.Cell.B.Y-ty*s.Cell.B.X)) / 2
	}
	for i, at := range s.Points {
		dx, dy := at.X-line.From.X, at.Y-line.From.Y
		along, across := dx*tx+dy*ty, math.Abs(dy*tx-dx*ty)
		if along >= 0 && along <= length && across <= reach {
			distance = append(distance, along)
			picked = append(picked, values[i])
		}
	}
	return distance, picked
}
