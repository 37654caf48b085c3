package render

import (
	"math"

	"rodas/solver/mesh"
)

// Lattice is evenly spaced places in the fluid, at which to draw arrows. It depends only on the viewport.
type Lattice struct {
	points    []mesh.Point
	locations []mesh.Location
	nodes     int
	spacing   float64 // in metres
}

// NewLattice spaces places some pixels apart, at least 4. They move with the flow when the view pans.
func NewLattice(loc *mesh.Locator, v Viewport, spacing float64) *Lattice {
	spacing = max(spacing, 4)
	l := &Lattice{nodes: len(loc.Mesh().Nodes), spacing: spacing * v.PixelSize}
	bounds := loc.Mesh().Bounds()
	anchor := v.at(mesh.Point{X: bounds.Min.X + l.spacing/2, Y: (bounds.Min.Y + bounds.Max.Y) / 2})
	size := v.Bounds().Max
	for y := math.Mod(anchor.y, spacing); y < float64(size.Y); y += spacing {
		for x := math.Mod(anchor.x, spacing); x < float64(size.X); x += spacing {
			if at, ok := loc.Locate(v.World(x, y)); ok {
				l.points = append(l.points, v.World(x, y))
				l.locations = append(l.locations, at)
			}
		}
	}
	return l
}

// Arrows draws a velocity field on a lattice. An arrow of the given speed nearly reaches the
// next, and none is drawn much longer. A field of another length draws nothing.
func (p Painter) Arrows(s Stroke, l *Lattice, velocity []float64, speed float64) {
	if len(velocity) != 2*l.nodes || !(speed > 0) {
		return
	}
	for i, at := range l.points {
		u, v := l.locations[i].Velocity(velocity)
		k := 0.45 * l.spacing / max(speed, math.Hypot(u, v)/1.2)
		p.Arrow(s, mesh.Point{X: at.X - k*u, Y: at.Y - k*v}, mesh.Point{X: at.X + k*u, Y: at.Y + k*v})
	}
}

// Arrow draws one arrow, unless it is shorter than a pixel.
func (p Painter) Arrow(s Stroke, from, to mesh.Point) {
	a, b := p.View.at(from), p.View.at(to)
	length := math.Hypot(b.x-a.x, b.y-a.y)
	if !(length >= 1) {
		return
	}
	k, width := min(0.35, p.pixels(5)/length), p.pixels(s.Width)
	dx, dy := k*(b.x-a.x), k*(b.y-a.y)
	p.segment(a, b, width, s.Colour)
	p.segment(b, xy{b.x - dx - dy/2, b.y - dy + dx/2}, width, s.Colour)
	p.segment(b, xy{b.x - dx + dy/2, b.y - dy - dx/2}, width, s.Colour)
}
