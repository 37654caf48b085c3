package render

import (
	"errors"
	"fmt"
	"image"
	"image/draw"
	"math"

	"rodas/app/internal/figure"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// Panel is one picture of a Stack: a field, measurements, or measurements over a field.
type Panel struct {
	Title   string
	Bar     ColourBar       // if its colours have no range, they span the panel's values
	Field   []float64       // one value a node, or nil
	Sensors observe.Sensors // drawn if there are Values
	Values  []float64       // one a sensor; NaN is missing
	Overlay func(Painter)   // draws over the rest, if not nil
}

// StackOptions says how a Stack is drawn.
type StackOptions struct {
	Width int     // in pixels; 1000 points if zero
	Scale float64 // pixels a point
	Theme Theme
	Box   mesh.Box // the part to show; the whole mesh if zero
}

// Stack draws panels one above the other at true aspect, with colour bars and axes in metres.
// The height follows from the width. A panel is at most 420 points high, and the image is
// narrower than asked if that leaves room over.
func Stack(m *mesh.Mesh, panels []Panel, o StackOptions) (*image.RGBA, error) {
	bars, err := panelBars(m, panels)
	if err != nil {
		return nil, err
	}
	o.Scale, o.Theme = usableScale(o.Scale), o.Theme.orLight()
	if o.Box == (mesh.Box{}) {
		o.Box = m.Bounds()
	}
	if o.Width == 0 {
		o.Width = int(1000 * o.Scale)
	}
	l, err := layOutStack(bars, o)
	if err != nil {
		return nil, err
	}
	img, p := newImage(l.size.X, l.size.Y, o.Scale, o.Theme.Background)
	raster, outline := NewRaster(m, l.view), m.Outline()
	for i, panel := range panels {
		painter := Painter{raster.Draw(panel.Field, bars[i].Colours, o.Theme), l.view, o.Scale}
		if panel.Values != nil {
			painter.Measurements(panel.Sensors, panel.Values, bars[i].Colours, o.Theme)
		}
		painter.Edges(Stroke{o.Theme.Text, 0.9}, m, outline)
		if panel.Overlay != nil {
			panel.Overlay(painter)
		}
		a := l.axes
		a.frame.top, a.frame.bottom = a.frame.top+float64(i)*l.pitch, a.frame.bottom+float64(i)*l.pitch
		f := a.frame
		if i == len(panels)-1 {
			a.x.Title = "x (m)"
		}
		a.draw(p, o.Theme)
		corner := image.Pt(int(math.Round(f.left*o.Scale)), int(math.Round(f.top*o.Scale)))
		draw.Draw(img, l.view.Bounds().Add(corner), painter.Image, image.Point{}, draw.Src)
		p.text(panelType.fit(panel.Title, p.width-f.left), xy{f.left, f.top - 13}, alignLeft, panelType, o.Theme.Text)
		if panel.Field != nil || panel.Values != nil {
			bars[i].drawStanding(p, rect{f.right + barGap, f.top, p.width - chartMargin, f.top + l.barHeight}, o.Theme)
		}
	}
	return img, nil
}

// panelBars checks the panels and returns their bars, each with a range.
func panelBars(m *mesh.Mesh, panels []Panel) ([]ColourBar, error) {
	if len(panels) == 0 {
		return nil, errors.New("there are no panels to draw")
	}
	bars := make([]ColourBar, len(panels))
	for i, p := range panels {
		if p.Field != nil && len(p.Field) != len(m.Nodes) {
			return nil, fmt.Errorf("panel %q has %d values for %d nodes", p.Title, len(p.Field), len(m.Nodes))
		}
		if p.Values != nil && len(p.Values) != len(p.Sensors.Points) {
			return nil, fmt.Errorf("panel %q has %d values for %d sensors",
				p.Title, len(p.Values), len(p.Sensors.Points))
		}
		bars[i] = p.Bar
		if c := &bars[i].Colours; c.Min == c.Max {
			c.Min, c.Max = Range(c.Map == Diverging, 0, p.Field, p.Values)
		}
	}
	return bars, nil
}

const barGap = 16 // points between a panel and its bar

// stackLayout places the first panel; the others follow at a pitch. Lengths are in points.
type stackLayout struct {
	size             image.Point
	view             Viewport
	axes             axes
	pitch, barHeight float64
}

func layOutStack(bars []ColourBar, o StackOptions) (stackLayout, error) {
	const (
		above       = 30
		below       = 24
		tallest     = 420
		shortestBar = 80
		inset       = 1
	)
	w, h := o.Box.Size()
	if !(w > 0 && h > 0 && drawable(w+h)) {
		return stackLayout{}, fmt.Errorf("cannot draw a region of %g m × %g m", w, h)
	}
	pixels := func(points float64) int { return int(math.Round(points * o.Scale)) }
	points := func(pixels int) float64 { return float64(pixels) / o.Scale }
	var l stackLayout
	var left, right float64
	// The margins depend on the ticks, and those on the room that the margins leave.
	for pass := 0; ; pass++ {
		room := points(o.Width) - left - right
		if room < 40 {
			return l, fmt.Errorf("a width of %d pixels leaves no room for the panels", o.Width)
		}
		width := min(room, max(tallest*w/h, 40))
		l.view = Fit(o.Box, pixels(width), pixels(min(width*h/w, tallest)+2*inset), inset*o.Scale)
		box, height := l.view.Box(), points(l.view.Height)
		l.axes = axes{x: axis{lo: box.Min.X, hi: box.Max.X}, y: axis{figure.Axis{Title: "y (m)"}, box.Min.Y, box.Max.Y}}
		l.axes.xTicks, l.axes.yTicks = l.axes.x.ticksAlong(width), l.axes.y.ticks(height/26)
		l.barHeight = max(height, shortestBar)
		if pass == 2 {
			break
		}
		left = max(left, chartMargin+31+widest(l.axes.yTicks))
		for _, b := range bars {
			right = max(right, barGap+b.standingWidth(l.barHeight)+chartMargin)
		}
	}
	left, top := points(pixels(left)), points(pixels(above))
	l.axes.frame = rect{left, top, left + points(l.view.Width), top + points(l.view.Height)}
	l.pitch = points(pixels(above + l.barHeight + below))
	l.size = image.Pt(min(o.Width, pixels(l.axes.frame.right+right)), pixels(float64(len(bars))*l.pitch+26))
	if o.Width-l.size.X <= 2 { // rounding
		l.size.X = o.Width
	}
	if max(l.size.X, l.size.Y) > maxSide {
		return l, fmt.Errorf("a picture of %d × %d pixels is too large", l.size.X, l.size.Y)
	}
	return l, nil
}
