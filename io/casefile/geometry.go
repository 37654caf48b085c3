package casefile

import (
	"errors"
	"fmt"
	"maps"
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
}

// Given reports whether the case has a geometry.
func (g Geometry) Given() bool {
	return g.Unit != "" || g.Length != 0 || g.Height != 0 || g.Origin != mesh.Point{} || g.ElementSize != 0 || len(g.Shapes) > 0
}

func (g Geometry) unscaled() geometry.Channel {
	farCorner := mesh.Point{X: g.Origin.X + g.Length, Y: g.Origin.Y + g.Height}
	return geometry.Channel{Box: mesh.Box{Min: g.Origin, Max: farCorner}, Shapes: g.Shapes}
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

const shapesKey = "geometry.shape"

// shapeKey returns the path of a shape's table. Shapes count from one in paths.
func shapeKey(i int) string { return fmt.Sprintf("%s[%d]", shapesKey, i+1) }

// shapeKeys lists the keys of a shape's kind, under a path.
func shapeKeys(path string, s *geometry.Shape) []key {
	kind := key{path + ".type", required, choice(&s.Kind), ""}
	centre := key{path + ".centre", required, pair(&s.Centre, "[x, y]"), ""}
	switch s.Kind {
	case geometry.Circle:
		return []key{kind, centre, {path + ".diameter", required, number(&s.Diameter), ""}}
	case geometry.Ellipse, geometry.Rectangle:
		size := key{path + ".size", required, pair(&s.Size, "[along x, along y]"), ""}
		angle := key{path + ".angle", optional, number(&s.Angle), "degrees"}
		return []key{kind, centre, size, angle}
	case geometry.Polygon:
		return []key{kind, {path + ".points", required, points(&s.Points), ""}}
	}
	return []key{kind}
}

func (f *faults) shapeKind(path string, kind geometry.Kind) {
	if kind == "square" || kind == "cylinder" {
		f.add(path+".type", `cannot be %q: a square is a "rectangle", and a cylinder a "circle"`, kind)
		return
	}
	kinds := []string{string(geometry.Circle), string(geometry.Ellipse), string(geometry.Rectangle), string(geometry.Polygon)}
	f.oneOf(path+".type", string(kind), kinds...)
}

// shapes decodes the tables headed [[geometry.shape]].
func (d *decoder) shapes(raw any) (shapes []geometry.Shape) {
	tables, isList := raw.([]any)
	if !isList {
		tables = []any{raw}
	}
	if len(tables) > geometry.MaxShapes {
		d.add(shapesKey, "is given %d times; the limit is %d", len(tables), geometry.MaxShapes)
		return nil
	}
	for i, raw := range tables {
		table, ok := raw.(map[string]any)
		if !ok {
			d.add(shapesKey, "must be a section for each shape, headed [[%s]], not %s", shapesKey, describe(raw))
			return nil
		}
		shapes = append(shapes, d.shape(shapeKey(i), table))
	}
	return shapes
}

func (d *decoder) shape(path string, table map[string]any) (s geometry.Shape) {
	before := len(d.faults)
	if !choice(&s.Kind).set(table["type"]) {
		d.add(path, `needs type = "circle", "ellipse", "rectangle" or "polygon"`)
	} else {
		d.shapeKind(path, s.Kind)
	}
	if len(d.faults) > before {
		return s
	}
	if _, both := table["centre"]; !both && table["center"] != nil {
		table["centre"] = table["center"]
		delete(table, "center")
	}
	keys := shapeKeys(path, &s)
	var names []string
	for _, k := range keys {
		names = append(names, strings.TrimPrefix(k.path, path+"."))
	}
	for _, name := range slices.Sorted(maps.Keys(table)) {
		if at := slices.Index(names, name); at < 0 {
			d.add(path+"."+name, "is an unknown key; this %s takes %s", s.Kind, strings.Join(names, ", "))
		} else if v := keys[at].value; !v.set(table[name]) {
			d.add(path+"."+name, "must be %s, not %s", v.want, describe(table[name]))
		}
	}
	for at, k := range keys {
		if len(d.faults) == before && k.presence == required && table[names[at]] == nil {
			d.add(k.path, "is missing: set %s to %s", names[at], k.value.want)
		}
	}
	return s
}

// Validate returns the faults of a geometry, each an *Error, joined.
func (g Geometry) Validate() error { return g.check().join() }

func (g Geometry) check() (f faults) {
	if g.Unit.Metres() == 0 {
		f.oneOf("geometry.unit", string(g.Unit), Units()...)
	}
	f.positive("geometry.length", g.Length)
	f.positive("geometry.height", g.Height)
	if !finite(math.Hypot(g.Origin.X, g.Origin.Y)) {
		f.add("geometry.origin", "must be finite")
	}
	if g.ElementSize != 0 {
		f.positive("geometry.element_size", g.ElementSize)
	}
	for i, s := range g.Shapes {
		f.shapeKind(shapeKey(i), s.Kind)
		switch s.Kind {
		case geometry.Circle:
			f.positive(shapeKey(i)+".diameter", s.Diameter)
		case geometry.Ellipse, geometry.Rectangle:
			f.positive(shapeKey(i)+".size", s.Size.X, s.Size.Y)
		}
	}
	if len(f) > 0 {
		return f
	}
	var fault *geometry.ShapeError
	if err := g.unscaled().Check(); errors.As(err, &fault) {
		f.add(shapeKey(fault.Shape), "%s", fault.Cause)
	} else if err != nil {
		f.add("geometry", "%s", err)
	}
	return f
}

// completeGeometry sets the defaults that follow from a geometry.
func (d *decoder) completeGeometry(c *Case) {
	for _, path := range []string{"geometry.length", "geometry.height"} {
		if !d.given[path] {
			d.add(path, "is missing: under [geometry], set the channel's length along the stream and its height across it")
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
	if !d.given["boundaries.obstacle"] && len(c.Geometry.Shapes) == 0 {
		c.Boundaries.Obstacle = nil
	}
}
