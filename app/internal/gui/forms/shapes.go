package forms

import (
	"cmp"
	"fmt"
	"slices"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/option"
	"rodas/solver/geometry"
	"rodas/solver/mesh"
)

// shapeList holds shapes being edited, one in view at a time. Each keeps the values of every kind.
type shapeList struct {
	all    []geometry.Shape
	tables [][]mesh.Point // the points of each as a table, which are in chords
	pager
}

// newShapeList has spare shapes in a row behind the first.
func newShapeList(shapes []geometry.Shape) shapeList {
	l := shapeList{all: make([]geometry.Shape, max(len(shapes)+4, 8)), pager: pager{len(shapes), 1}}
	copy(l.all, shapes)
	first := mesh.Box{Min: mesh.Point{X: 35, Y: 20}, Max: mesh.Point{X: 45, Y: 30}}
	if len(shapes) > 0 {
		first = shapes[0].Bounds()
	}
	_, d := first.Size()
	l.tables = make([][]mesh.Point, len(l.all))
	for i := range l.all {
		s := &l.all[i]
		at := func(x, y float64) mesh.Point {
			return mesh.Point{
				X: fourDigits((first.Min.X+first.Max.X)/2 + (2*float64(i)+x)*d), Y: fourDigits(first.Min.Y + (0.5+y)*d),
			}
		}
		if s.Kind == "" || s.Kind == geometry.Polygon {
			s.Centre = at(0, 0)
		}
		if s.Kind == geometry.Table {
			l.tables[i], s.Points = s.Points, nil
		}
		if s.Points == nil {
			s.Points = []mesh.Point{at(-0.5, -0.5), at(0.5, 0), at(-0.5, 0.5)}
		}
		s.Kind = cmp.Or(s.Kind, geometry.Circle)
		s.Diameter = cmp.Or(s.Diameter, fourDigits(d))
		s.Code, s.Chord = cmp.Or(s.Code, "0012"), cmp.Or(s.Chord, fourDigits(2*d))
		s.Size = cmp.Or(s.Size, mesh.Point{X: fourDigits(d), Y: fourDigits(d)})
	}
	return l
}

// fourDigits rounds to so many significant ones.
func fourDigits(x float64) float64 { return option.Rounded(x, 4) }

func (l *shapeList) result() (shapes []geometry.Shape) {
	for i, s := range l.all[:l.count] {
		own := geometry.Shape{Kind: s.Kind, Name: s.Name, Centre: s.Centre}
		switch s.Kind {
		case geometry.Circle:
			own.Diameter = s.Diameter
		case geometry.Polygon:
			own.Centre, own.Points = mesh.Point{}, slices.Clone(s.Points)
		case geometry.NACA:
			own.Code, own.Chord, own.Attack = s.Code, s.Chord, s.Attack
		case geometry.Table:
			own.Points = slices.Clone(l.tables[i])
			own.Chord = s.Chord
			own.Attack = s.Attack
		default:
			own.Size, own.Angle = s.Size, s.Angle
		}
		shapes = append(shapes, own)
	}
	return shapes
}

func kindTitle(k geometry.Kind) string {
	if k == geometry.NACA {
		return "NACA section"
	}
	return capitalised(string(k))
}

func (l *shapeList) fields() []*kit.Field {
	fields := l.pager.fields("shape", len(l.all))
	kinds := geometry.Kinds()
	sized := []geometry.Kind{geometry.Ellipse, geometry.Rectangle}
	centred := append([]geometry.Kind{geometry.Circle}, sized...)
	sections := []geometry.Kind{geometry.NACA, geometry.Table}
	for i := range l.all {
		s, key := &l.all[i], fmt.Sprintf("geometry.shape[%d]", i+1)
		when := func(kinds ...geometry.Kind) func() bool {
			return func() bool { return l.shows(i) && slices.Contains(kinds, s.Kind) }
		}
		fields = append(fields,
			kit.Choice("Type", &s.Kind, kinds, kindTitle).When(when(kinds...)),
			kit.Point("Centre", &s.Centre.X, &s.Centre.Y).When(when(centred...)).Key(key).Hint("x and y."),
			kit.Number("Diameter", &s.Diameter).Positive().When(when(geometry.Circle)),
			kit.Point("Size", &s.Size.X, &s.Size.Y).Positive().When(when(sized...)).
				Hint("Along x and along y, before it is turned."),
			kit.Number("Angle", &s.Angle).Unit("°").Optional("0").When(when(sized...)).Hint("Anticlockwise."),
			kit.Typed("Corners", formatPoints, parseCorners, &s.Points).Lines(6).When(when(geometry.Polygon)).Key(key).
				Hint("One a line, x and y, in order round the outline. A side may lie on a wall."),
			kit.Text("Digits", &s.Code).When(when(geometry.NACA)).Hint("Four, such as 0012 or 2412."),
			tableField("Points", &l.tables[i]).When(when(geometry.Table)).
				Hint("One a line, x and y in chords from the nose, in order round the outline."),
			kit.Point("Nose", &s.Centre.X, &s.Centre.Y).When(when(sections...)).Key(key).Hint("x and y."),
			kit.Number("Chord", &s.Chord).Positive().When(when(sections...)),
			kit.Number("Angle of attack", &s.Attack).Unit("°").Optional("0").When(when(sections...)),
			kit.Text("Boundary name", &s.Name).Optional(geometry.ObstacleName).When(when(kinds...)).
				Hint("A name of its own lets it have a condition of its own."))
	}
	return fields
}

func parseCorners(text string) ([]mesh.Point, error) {
	return parsePairs(text, "a corner needs two numbers, x and y")
}

// explain names the shape of a fault by its number, whether or not it is in view.
func (l *shapeList) explain(err error) error {
	return l.pager.explain(err, "geometry.shape", "shape", func(key string) bool { return key == "" })
}
