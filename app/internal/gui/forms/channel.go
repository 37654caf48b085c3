package forms

import (
	"cmp"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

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
		units = append(units, casefile.Unit(name))
		if casefile.Unit(name).Metres() == unit.Metres() && *unit != "" {
			*unit = casefile.Unit(name)
		}
	}
	if *unit == "" {
		units[0] = ""
	}
	symbol := func(u casefile.Unit) string { return strings.Replace(cmp.Or(string(u), "m"), "um", "µm", 1) }
	return kit.Choice("Unit", unit, units, symbol)
}

// outlineKind is how a channel's outline is given.
type outlineKind string

const (
	rectangular outlineKind = "Rectangle"
	walled      outlineKind = "A wall's outline"
	sided       outlineKind = "Named sides"
)

// channelDraft is a channel being edited. It keeps the values of every kind of outline.
type channelDraft struct {
	casefile.Geometry
	kind outlineKind
}

func newChannelDraft(g casefile.Geometry) *channelDraft {
	d := &channelDraft{g, rectangular}
	box := casefile.Geometry{
		Origin: g.Origin, Length: g.Length, Height: g.Height, Wall: g.Wall, Sides: g.Sides,
	}.Channel().Box
	length, height := box.Size()
	switch {
	case g.Sides != nil:
		d.kind = sided
	case g.Wall != nil:
		d.kind = walled
	}
	d.Length, d.Height = cmp.Or(g.Length, length), cmp.Or(g.Height, height)
	if d.Wall == nil {
		d.Wall = []mesh.Point{{X: box.Min.X, Y: box.Max.Y}, box.Max}
	}
	if d.Sides == nil {
		d.Sides = geometry.Channel{Box: box}.Stretches()
	}
	return d
}

func (d *channelDraft) result() casefile.Geometry {
	g := casefile.Geometry{Unit: d.Unit, ElementSize: d.ElementSize, Axisymmetric: d.Axisymmetric}
	switch d.kind {
	case walled:
		g.Wall, g.LowerWall = d.Wall, d.LowerWall
	case sided:
		g.Sides = d.Sides
	default:
		g.Length, g.Height, g.Origin = d.Length, d.Height, d.Origin
	}
	return g
}

func axisymmetricField(on *bool) *kit.Field {
	return kit.Flag("Axisymmetric", "x is the axis, and y the radius", on).Key("axisymmetric")
}

func (d *channelDraft) fields() []*kit.Field {
	is := func(kind outlineKind) func() bool { return func() bool { return d.kind == kind } }
	return []*kit.Field{
		lengthUnitField(&d.Unit).Hint("Of every length here and under Shapes."),
		axisymmetricField(&d.Axisymmetric),
		kit.Choice("Outline", &d.kind, []outlineKind{rectangular, walled, sided},
			func(k outlineKind) string { return string(k) }),
		kit.Number("Length", &d.Length).Positive().Key("geometry").When(is(rectangular)).
			Hint("Along the stream. Leave about 15 widths behind a shape."),
		kit.Number("Height", &d.Height).Positive().When(is(rectangular)).Hint("Across the stream, from wall to wall."),
		kit.Point("Origin", &d.Origin.X, &d.Origin.Y).When(is(rectangular)).Hint("x and y of the inlet's lower end."),
		tableField("Upper wall", &d.Wall).Key("geometry.wall").When(is(walled)).
			Hint("x and y, a point a line, from inlet to outlet."),
		tableField("Lower wall", &d.LowerWall).Optional("y = 0").When(is(walled)),
		kit.Typed("Sides", formatSides, parseSides, &d.Sides).Lines(8).When(is(sided)).
			Hint("In order round the fluid: a name, then its points, a line each. " +
				"Inlets and outlets start with those words."),
		kit.Number("Element size", &d.ElementSize).Auto().Positive().
			Hint("At the first shape or the narrowest place, on the standard mesh. The rest follows."),
	}
}

func formatSides(sides []geometry.Stretch) string {
	var parts []string
	for _, s := range sides {
		parts = append(parts, s.Name, formatPoints(s.Points))
	}
	return strings.Join(parts, "\n")
}

func parseSides(text string) (sides []geometry.Stretch, err error) {
	for i, line := range strings.Split(text, "\n") {
		line = strings.TrimSpace(line)
		first, _ := utf8.DecodeRuneInString(line)
		points, err := parsePoints(line)
		switch {
		case line == "":
		case unicode.IsLetter(first):
			sides = append(sides, geometry.Stretch{Name: line})
		case err != nil || sides == nil:
			return nil, fmt.Errorf("line %d: give a side's name, and then x and y of each point", i+1)
		default:
			sides[len(sides)-1].Points = append(sides[len(sides)-1].Points, points...)
		}
	}
	return sides, nil
}
