// Package geometry describes a channel with shapes in it: a rectangle, or any closed outline.
// The flow runs along x. Lengths may be in any one unit.
package geometry

import (
	"cmp"
	"math"
	"slices"

	"rodas/solver/mesh"
)

// Channel is a region of fluid, less its shapes.
type Channel struct {
	Box    mesh.Box // the region or, if it has an Outline, the least box around that
	Shapes []Shape

	Outline []Stretch // joined end to end, either way round
	// Smooth names the stretches of an outline that have no boundary layer: inlets, outlets, slip walls and the axis.
	Smooth []string
	// Axisymmetric makes y the radius. A shape may then reach across the axis, which cuts it.
	Axisymmetric bool
}

// Kind is a kind of shape.
type Kind string

// The kinds of shape.
const (
	Circle    Kind = "circle"
	Ellipse   Kind = "ellipse"
	Rectangle Kind = "rectangle"
	Polygon   Kind = "polygon"
	NACA      Kind = "naca"  // a four-digit section
	Table     Kind = "table" // a section that is given by its points
)

// Kinds lists the kinds of shape.
func Kinds() []Kind { return []Kind{Circle, Ellipse, Rectangle, Polygon, NACA, Table} }

// Shape is a solid body. The fields that its kind does not use are zero.
type Shape struct {
	Kind     Kind
	Centre   mesh.Point   // of all but a polygon; the nose of a section
	Diameter float64      // of a circle
	Size     mesh.Point   // of an ellipse or a rectangle: its whole extent along x and y, before it is turned
	Angle    float64      // by which those are turned about the centre: degrees, anticlockwise
	Points   []mesh.Point // the corners of a polygon, either way round; a table's, in chords from its nose

	Code   string  // the four digits of a NACA section
	Chord  float64 // of a section
	Attack float64 // the angle by which it is turned about its nose: degrees, nose up

	Name string // of its boundary; empty for the usual one
}

// Group returns the name of the shape's boundary.
func (s Shape) Group() string { return cmp.Or(s.Name, ObstacleName) }

// Round reports whether the shape is a circle or an ellipse.
func (s Shape) Round() bool { return s.Kind == Circle || s.Kind == Ellipse }

// At returns the point at (u, v) in the frame of a shape that has a centre, in which it spans [-1, 1]².
func (s Shape) At(u, v float64) mesh.Point {
	size := s.Size
	if s.Kind == Circle {
		size = mesh.Point{X: s.Diameter, Y: s.Diameter}
	}
	sin, cos := math.Sincos(math.Mod(s.Angle, 360) * math.Pi / 180)
	x, y := u*size.X/2, v*size.Y/2
	return mesh.Point{X: s.Centre.X + x*cos - y*sin, Y: s.Centre.Y + x*sin + y*cos}
}

// Outline returns the shape's corners, or for a round one those of a polygon of 128 sides within it.
func (s Shape) Outline() Loop {
	switch s.Kind {
	case Polygon:
		return closed(s.Points)
	case NACA, Table:
		return s.sectionOutline()
	case Rectangle:
		return Loop{s.At(-1, -1), s.At(1, -1), s.At(1, 1), s.At(-1, 1)}
	}
	loop := make(Loop, 128)
	for k := range loop {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(len(loop)))
		loop[k] = s.At(cos, sin)
	}
	return loop
}

// Bounds returns the least box that holds the shape.
func (s Shape) Bounds() mesh.Box {
	if !s.Round() {
		return mesh.BoundsOf(s.Outline())
	}
	c := s.Centre
	s.Centre = mesh.Point{}
	a, b := s.At(1, 0), s.At(0, 1)
	x, y := math.Hypot(a.X, b.X), math.Hypot(a.Y, b.Y)
	return mesh.Box{Min: mesh.Point{X: c.X - x, Y: c.Y - y}, Max: mesh.Point{X: c.X + x, Y: c.Y + y}}
}

// Width returns the first shape's extent across the stream, or its chord if it is a section. Without shapes it
// is the inlet's length, or else the channel's height. What reaches the axis counts on both sides of it.
func (c Channel) Width() float64 {
	box := c.Box
	inlet := slices.IndexFunc(c.Outline, func(s Stretch) bool { return s.Name == InletName })
	switch {
	case len(c.Shapes) > 0 && c.Shapes[0].Section() && !c.Axisymmetric:
		return c.Shapes[0].Chord
	case len(c.Shapes) > 0:
		box = c.Shapes[0].Bounds()
	case inlet >= 0:
		box = mesh.BoundsOf(c.Outline[inlet].Points)
	}
	if c.Axisymmetric && box.Min.Y <= 0 {
		return 2 * box.Max.Y
	}
	along, across := box.Size()
	if len(c.Shapes) == 0 && inlet >= 0 {
		return math.Hypot(along, across)
	}
	return across
}

// Scaled returns the channel with each point p moved to (p − origin) × factor.
func (c Channel) Scaled(origin mesh.Point, factor float64) Channel {
	move := func(p mesh.Point) mesh.Point {
		return mesh.Point{X: (p.X - origin.X) * factor, Y: (p.Y - origin.Y) * factor}
	}
	out := Channel{
		Box: mesh.Box{Min: move(c.Box.Min), Max: move(c.Box.Max)}, Smooth: c.Smooth, Axisymmetric: c.Axisymmetric,
	}
	moved := func(points []mesh.Point) []mesh.Point {
		points = slices.Clone(points)
		for k, p := range points {
			points[k] = move(p)
		}
		return points
	}
	for _, s := range c.Outline {
		out.Outline = append(out.Outline, Stretch{s.Name, moved(s.Points)})
	}
	for _, s := range c.Shapes {
		if s.Kind != Polygon {
			s.Centre = move(s.Centre)
		}
		s.Diameter, s.Size = s.Diameter*factor, mesh.Point{X: s.Size.X * factor, Y: s.Size.Y * factor}
		s.Chord *= factor
		if !s.Section() {
			s.Points = moved(s.Points)
		}
		out.Shapes = append(out.Shapes, s)
	}
	return out
}

// Side is a side of a channel.
type Side int

// The sides, anticlockwise.
const (
	Bottom Side = iota
	Outlet
	Top
	Inlet
)

func (s Side) String() string {
	return [...]string{"the bottom wall", "the outlet", "the top wall", "the inlet"}[s]
}

// Depths returns how far inside each side a point lies, by Side. A depth within rounding of zero is zero.
func (c Channel) Depths(p mesh.Point) [4]float64 {
	length, height := c.Box.Size()
	depths := [4]float64{p.Y - c.Box.Min.Y, c.Box.Max.X - p.X, c.Box.Max.Y - p.Y, p.X - c.Box.Min.X}
	for i, d := range depths {
		if math.Abs(d) < 1e-8*min(length, height) {
			depths[i] = 0
		}
	}
	return depths
}

// SideOf returns the side along which a segment lies, if any.
func (c Channel) SideOf(a, b mesh.Point) (Side, bool) {
	from, to := c.Depths(a), c.Depths(b)
	for side := range from {
		if from[side] == 0 && to[side] == 0 {
			return Side(side), true
		}
	}
	return 0, false
}
