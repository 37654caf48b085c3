package casefile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"rodas/io/internal/units"
	"rodas/solver/geometry"
	"rodas/solver/mesh"
)

// Unit names a unit of length. The empty one is the metre.
type Unit string

// Units lists the units of length.
func Units() []string { return []string{"m", "cm", "mm", "um", "km", "in"} }

// Metres returns the unit's length in metres, or zero if it is unknown.
func (u Unit) Metres() float64 {
	if u == "" {
		return 1
	}
	unit := units.Length(string(u))
	if !slices.Contains(Units(), unit.Symbol) {
		return 0
	}
	return unit.Size
}

// Geometry describes a channel to be meshed. Unlike the rest of a case, its lengths are in its own unit.
type Geometry struct {
	Unit           Unit
	Length, Height float64    // along the stream, and across it
	Origin         mesh.Point // the lower end of the inlet
	ElementSize    float64    // at the first shape; zero for the usual one
	Shapes         []geometry.Shape

	// In place of a length and a height, the channel may lie between walls that are listed from the inlet to the
	// outlet; the lower one is by default y = 0. Or it may be any loop of named sides.
	Wall, LowerWall []mesh.Point
	Sides           []geometry.Stretch

	// Axisymmetric makes x the axis and y the radius, also of a mesh that comes from a file.
	Axisymmetric bool
}

// Given reports whether the case has a geometry.
func (g Geometry) Given() bool {
	rectangle := g.Length != 0 || g.Height != 0 || g.Origin != mesh.Point{}
	return rectangle || g.Outlined() || g.Unit != "" || g.ElementSize != 0 || len(g.Shapes) > 0
}

// Outlined reports whether the channel has walls or sides of its own, and is no plain rectangle.
func (g Geometry) Outlined() bool { return len(g.Wall) > 0 || len(g.LowerWall) > 0 || len(g.Sides) > 0 }

func (g Geometry) unscaled() geometry.Channel {
	farCorner := mesh.Point{X: g.Origin.X + g.Length, Y: g.Origin.Y + g.Height}
	c := geometry.Channel{Box: mesh.Box{Min: g.Origin, Max: farCorner}, Shapes: g.Shapes, Axisymmetric: g.Axisymmetric}
	c.Outline = g.Sides
	if len(g.Wall) > 0 {
		lower := g.LowerWall
		if len(lower) == 0 {
			lower = []mesh.Point{{X: g.Wall[0].X}, {X: g.Wall[len(g.Wall)-1].X}}
		}
		c.Outline = geometry.Between(lower, g.Wall, g.Axisymmetric)
	}
	if c.Outline != nil {
		c.Box = mesh.BoundsOf(c.Loop())
	}
	return c
}

// Roles returns those that the names of the geometry's boundaries suggest. A side whose name starts with
// "inlet" or "outlet" is one, "axis" is the axis, any other is a wall, and the shapes are the obstacle.
func (g Geometry) Roles() (b Boundaries) {
	add := func(role *[]string, name string) {
		if !slices.Contains(*role, name) {
			*role = append(*role, name)
		}
	}
	for _, side := range g.unscaled().Stretches() {
		name := strings.ToLower(side.Name)
		switch {
		case strings.HasPrefix(name, geometry.InletName):
			add(&b.Inlet, side.Name)
		case strings.HasPrefix(name, geometry.OutletName):
			add(&b.Outlet, side.Name)
		case name == geometry.AxisName && g.Axisymmetric:
			add(&b.Axis, side.Name)
		default:
			add(&b.Walls, side.Name)
		}
	}
	for _, s := range g.Shapes {
		if !slices.Contains(b.Walls, s.Group()) {
			add(&b.Obstacle, s.Group())
		}
	}
	return b
}

// Channel returns the geometry in metres.
func (g Geometry) Channel() geometry.Channel {
	return g.unscaled().Scaled(mesh.Point{}, g.Unit.Metres())
}

// Width returns the default reference length, in metres: the first shape's extent across
// the stream, or else the channel's.
func (g Geometry) Width() float64 { return rounded(g.Channel().Width(), 10) }

// Window returns the default sensors of a valid geometry: 20 × 14 pixels over 4 × 2.8 widths of
// the first shape, from half a width behind it, as far as the channel has room.
func (g Geometry) Window() Sensors {
	c := g.Channel()
	length, height := c.Box.Size()
	d, x, y := height/4, c.Box.Min.X+length/2, c.Box.Min.Y+height/2
	if len(c.Shapes) > 0 {
		box := c.Shapes[0].Bounds()
		along, across := box.Size()
		d = max(across, along/4)
		x, y = box.Max.X+d/2, box.Min.Y+across/2
	}
	w, h := min(4*d, length/2), min(2.8*d, 0.9*height)
	if room := c.Box.Max.X - 0.02*length - x; room > w/4 {
		w = min(w, room)
	} else {
		x += room - w
	}
	y = min(max(y-h/2, c.Box.Min.Y+0.05*height), c.Box.Max.Y-0.05*height-h)
	at := func(x, y float64) mesh.Point { return mesh.Point{X: rounded(x, 14), Y: rounded(y, 14)} }
	return Sensors{Window: mesh.Box{Min: at(x, y), Max: at(x+w, y+h)}, NX: 20, NY: 14}
}

// rounded keeps so many significant digits, which rids a converted length of its rounding error.
func rounded(x float64, digits int) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64) // what was just written reads back
	return x
}

const (
	sidesKey = "geometry.side"
	maxSides = 200
)

func sideKeys(path string, s *geometry.Stretch) []key {
	return []key{{path + ".name", required, word(&s.Name), ""}, {path + ".points", required, points(&s.Points), ""}}
}

// Validate returns the faults of a geometry, each an *Error, joined.
func (g Geometry) Validate() error { return g.check().join() }

func (g Geometry) check() (f faults) {
	if g.Unit.Metres() == 0 {
		f.oneOf("geometry.unit", string(g.Unit), Units()...)
	}
	if g.Outlined() {
		g.checkOutline(&f)
	} else {
		f.positive("geometry.length", g.Length)
		f.positive("geometry.height", g.Height)
	}
	if !finite(math.Hypot(g.Origin.X, g.Origin.Y)) {
		f.add("geometry.origin", "must be finite")
	}
	if g.ElementSize != 0 {
		f.positive("geometry.element_size", g.ElementSize)
	}
	for i, s := range g.Shapes {
		f.checkShape(shapeKey(i), s)
	}
	if len(f) > 0 {
		return f
	}
	err := g.unscaled().Check()
	if fault, ok := errors.AsType[*geometry.ShapeError](err); ok {
		f.add(shapeKey(fault.Shape), "%s", fault.Cause)
	} else if fault, ok := errors.AsType[*geometry.StretchError](err); ok && g.Sides != nil {
		f.add(fmt.Sprintf("%s[%d]", sidesKey, fault.Stretch+1), "%s", fault.Cause)
	} else if ok {
		f.add("geometry.wall", "must leave the inlet and the outlet open, and have at least two different points")
	} else if err != nil && g.Wall != nil {
		f.add("geometry.wall", "makes a channel that %s", err)
	} else if err != nil {
		f.add("geometry", "%s", err)
	}
	return f
}

func (g Geometry) checkOutline(f *faults) {
	f.refuse("geometry", "cannot stand beside a wall or sides, which give the whole outline",
		given{"length", g.Length != 0}, given{"height", g.Height != 0}, given{"origin", g.Origin != mesh.Point{}})
	f.refuse("geometry", "cannot stand beside [[geometry.side]]: keep one",
		given{"wall", g.Wall != nil && g.Sides != nil})
	f.refuse("geometry", "needs geometry.wall beside it", given{"lower_wall", g.LowerWall != nil && g.Wall == nil})
	for i, side := range g.Sides {
		if side.Name == "" {
			f.add(fmt.Sprintf("%s[%d].name", sidesKey, i+1), "must not be empty")
		}
	}
}

// completeGeometry sets the defaults that follow from a geometry.
func (d *decoder) completeGeometry(c *Case) {
	for _, path := range []string{"geometry.length", "geometry.height"} {
		if !d.given[path] && !c.Geometry.Outlined() {
			d.add(path, "is missing: under [geometry], set the channel's length along the stream and its height "+
				"across it")
		}
	}
	if d.given["geometry.unit"] && c.Geometry.Unit == "" {
		d.oneOf("geometry.unit", "", Units()...)
	}
	if len(d.faults) == 0 {
		d.faults = c.Geometry.check()
	}
	if !d.given["reference.length"] && len(d.faults) == 0 {
		c.Reference.Length = c.Geometry.Width()
	}
	d.given["reference.length"] = true
	if !c.Sensors.HasWindow() && len(c.Sensors.Probes) == 0 && len(d.faults) == 0 {
		c.Sensors = c.Geometry.Window()
	}
	if len(d.faults) == 0 {
		d.completeRoles(&c.Boundaries, c.Geometry.Roles())
	}
}

// completeRoles gives each role that the file leaves out its suggested groups,
// but for those that the file lists elsewhere.
func (d *decoder) completeRoles(b *Boundaries, suggested Boundaries) {
	var listed []string
	for _, role := range b.Roles() {
		if d.given["boundaries."+role.Name] {
			listed = append(listed, *role.Groups...)
		}
	}
	for i, role := range b.Roles() {
		if key := "boundaries." + role.Name; !d.given[key] {
			*role.Groups, d.given[key] = nil, true
			for _, name := range *suggested.Roles()[i].Groups {
				if !slices.Contains(listed, name) {
					*role.Groups = append(*role.Groups, name)
				}
			}
		}
	}
}
