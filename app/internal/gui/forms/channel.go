package forms

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"rodas/app/internal/gui/forms/kit"
	"rodas/io/casefile"
	"rodas/solver/geometry"
	"rodas/solver/mesh"
)

// startingChannel is that of the open project, or else a cylinder of 10 mm.
func startingChannel(h Host) casefile.Geometry {
	if h.Project != nil {
		if c, err := h.Project.Case(); err == nil && c.Geometry.Given() {
			return c.Geometry
		}
	}
	cylinder := geometry.Shape{Kind: geometry.Circle, Centre: mesh.Point{X: 40, Y: 25}, Diameter: 10}
	return casefile.Geometry{Unit: "mm", Length: 200, Height: 50, Shapes: []geometry.Shape{cylinder}}
}

func lengthUnitField(unit *casefile.Unit) *kit.Field {
	var units []casefile.Unit
	for _, name := range casefile.Units() {
		if units = append(units, casefile.Unit(name)); casefile.Unit(name).Metres() == unit.Metres() && *unit != "" {
			*unit = casefile.Unit(name)
		}
	}
	if *unit == "" {
		units[0] = ""
	}
	symbol := func(u casefile.Unit) string { return strings.Replace(cmp.Or(string(u), "m"), "um", "µm", 1) }
	return kit.Choice("Unit", unit, units, symbol)
}

func channelFields(g *casefile.Geometry) []*kit.Field {
	return []*kit.Field{
		lengthUnitField(&g.Unit).Hint("Of every length here and under Shapes."),
		kit.Number("Length", &g.Length).Positive().Key("geometry").
			Hint("Along the stream. Leave about 15 widths behind a shape."),
		kit.Number("Height", &g.Height).Positive().Hint("Across the stream, from wall to wall."),
		kit.Point("Origin", &g.Origin.X, &g.Origin.Y).Hint("x and y of the inlet's lower end."),
		kit.Number("Element size", &g.ElementSize).Auto().Positive().
			Hint("At the first shape, on the standard mesh. The rest follows."),
	}
}

// shapeList holds shapes being edited, one in view at a time. Each keeps the values of every kind.
type shapeList struct {
	all          []geometry.Shape
	count, shown int // shown counts from one
}

// newShapeList has spare shapes in a row behind the first.
func newShapeList(shapes []geometry.Shape) shapeList {
	l := shapeList{all: make([]geometry.Shape, max(len(shapes)+4, 8)), count: len(shapes), shown: 1}
	copy(l.all, shapes)
	first := mesh.Box{Min: mesh.Point{X: 35, Y: 20}, Max: mesh.Point{X: 45, Y: 30}}
	if len(shapes) > 0 {
		first = shapes[0].Bounds()
	}
	_, d := first.Size()
	neat := func(x float64) float64 {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 4, 64), 64) // what was just written reads back
		return x
	}
	for i := range l.all {
		s := &l.all[i]
		at := func(x, y float64) mesh.Point {
			return mesh.Point{X: neat((first.Min.X+first.Max.X)/2 + (2*float64(i)+x)*d), Y: neat(first.Min.Y + (0.5+y)*d)}
		}
		if s.Kind == "" || s.Kind == geometry.Polygon {
			s.Centre = at(0, 0)
		}
		if s.Points == nil {
			s.Points = []mesh.Point{at(-0.5, -0.5), at(0.5, 0), at(-0.5, 0.5)}
		}
		s.Kind = cmp.Or(s.Kind, geometry.Circle)
		s.Diameter = cmp.Or(s.Diameter, neat(d))
		s.Size = cmp.Or(s.Size, mesh.Point{X: neat(d), Y: neat(d)})
	}
	return l
}

func (l *shapeList) result() (shapes []geometry.Shape) {
	for _, s := range l.all[:l.count] {
		switch s.Kind {
		case geometry.Circle:
			s = geometry.Shape{Kind: s.Kind, Centre: s.Centre, Diameter: s.Diameter}
		case geometry.Polygon:
			s = geometry.Shape{Kind: s.Kind, Points: slices.Clone(s.Points)}
		default:
			s.Diameter, s.Points = 0, nil
		}
		shapes = append(shapes, s)
	}
	return shapes
}

func (l *shapeList) fields() []*kit.Field {
	numbers := make([]int, len(l.all)+1)
	for i := range numbers {
		numbers[i] = i
	}
	fields := []*kit.Field{
		kit.Choice("Number of shapes", &l.count, numbers, strconv.Itoa),
		kit.Choice("Edit shape", &l.shown, numbers[1:], strconv.Itoa).When(l.several).Check(func() error {
			if l.shown > l.count {
				return fmt.Errorf("there are only %d shapes", l.count)
			}
			return nil
		}),
	}
	kinds := []geometry.Kind{geometry.Circle, geometry.Ellipse, geometry.Rectangle, geometry.Polygon}
	for i := range l.all {
		s, key := &l.all[i], fmt.Sprintf("geometry.shape[%d]", i+1)
		when := func(kinds ...geometry.Kind) func() bool {
			return func() bool { return min(l.shown, l.count) == i+1 && slices.Contains(kinds, s.Kind) }
		}
		fields = append(fields,
			kit.Choice("Type", &s.Kind, kinds, func(k geometry.Kind) string { return capitalised(string(k)) }).
				When(when(kinds...)),
			kit.Point("Centre", &s.Centre.X, &s.Centre.Y).When(when(kinds[:3]...)).Key(key).Hint("x and y."),
			kit.Number("Diameter", &s.Diameter).Positive().When(when(geometry.Circle)),
			kit.Point("Size", &s.Size.X, &s.Size.Y).Positive().When(when(kinds[1:3]...)).
				Hint("Along x and along y, before it is turned."),
			kit.Number("Angle", &s.Angle).Unit("°").Optional("0").When(when(kinds[1:3]...)).Hint("Anticlockwise."),
			kit.Typed("Corners", formatPoints, parseCorners, &s.Points).Lines(6).When(when(geometry.Polygon)).Key(key).
				Hint("One a line, x and y, in order round the outline. A side may lie on a wall."))
	}
	return fields
}

func parseCorners(text string) ([]mesh.Point, error) {
	points, err := parsePoints(text)
	if err != nil {
		err = errors.New(strings.Replace(err.Error(), "a probe", "a corner", 1))
	}
	return points, err
}

// explain names the shape of a fault by its number, whether or not it is in view.
func (l *shapeList) explain(err error) error {
	var fault *kit.Fault
	var n int
	if !errors.As(err, &fault) {
		return err
	}
	if _, other := fmt.Sscanf(fault.Key, "geometry.shape[%d]", &n); other != nil {
		return err
	}
	_, field, _ := strings.Cut(fault.Key, "].")
	text := strings.Join(strings.Fields(fmt.Sprintf("shape %d %s %s", n, field, fault.Cause)), " ")
	if n != min(l.shown, l.count) || field != "" {
		return errors.New(text)
	}
	return &kit.Fault{Key: fault.Key, Cause: text}
}

func (l *shapeList) several() bool { return l.count > 1 }
