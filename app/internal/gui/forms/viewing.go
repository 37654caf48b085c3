package forms

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/option"
	"rodas/app/internal/scene"
	"rodas/app/internal/workflow"
	"rodas/solver/mesh"
)

// The forms here change only what is shown.

// Colours asks for the map and the range of a view's colours.
func Colours(h Host, s *scene.Scene, v scene.View, then func(scene.Colours)) {
	const digits = 3
	chosen, fixed := v.Colours, v.Colours.Min < v.Colours.Max
	if low, high := s.Range(v); !fixed {
		chosen.Min, chosen.Max = option.Rounded(low, digits), option.Rounded(high, digits)
	}
	maps, automatic := []kit.Option[string]{{Title: "Automatic"}}, chosen
	for _, name := range scene.ColourMaps {
		maps = append(maps, kit.Option[string]{Value: name, Title: capitalised(name)})
	}
	reset := false
	differ := func() error {
		if chosen.Min == chosen.Max {
			return errors.New("must have two different ends")
		}
		return nil
	}
	kit.Show(h.Window, kit.Form{
		Title: "Colours", Verb: "Apply",
		About: "They hold for “" + v.Quantity.Name + "”, in other items and in figures too.",
		Fields: []*kit.Field{
			kit.Flag("Automatic", "Let the data set the range again", &reset).When(func() bool { return fixed }),
			kit.Range("Range", &chosen.Min, &chosen.Max).Unit(v.Quantity.Unit).When(func() bool {
				return !reset
			}).Check(
				differ),
			kit.Options("Map", &chosen.Map, maps),
		},
		Confirm: func() {
			if reset || !fixed && chosen.Min == automatic.Min && chosen.Max == automatic.Max {
				chosen.Min, chosen.Max = 0, 0
			}
			then(chosen)
		},
	})
}

// placeField is a point, which is typed in the scene's unit.
func placeField(label string, s *scene.Scene, at *mesh.Point) *kit.Field {
	const digits = 5
	unit, metres := s.Unit()
	x, y := option.Rounded(at.X/metres, digits), option.Rounded(at.Y/metres, digits)
	return kit.Point(label, &x, &y).Unit(unit).Check(func() error {
		*at = mesh.Point{X: x * metres, Y: y * metres}
		return nil
	})
}

// middle returns the sensor that is nearest to the middle of them all or, without any, the middle of the scene.
func middle(s *scene.Scene) mesh.Point {
	if len(s.Sensors.Points) == 0 {
		box := s.Bounds()
		return mesh.Point{X: (box.Min.X + box.Max.X) / 2, Y: (box.Min.Y + box.Max.Y) / 2}
	}
	centre := s.Sensors.Centre()
	distance := func(p mesh.Point) float64 { return math.Hypot(p.X-centre.X, p.Y-centre.Y) }
	return slices.MinFunc(s.Sensors.Points, func(a, b mesh.Point) int { return cmp.Compare(distance(a), distance(b)) })
}

// Profile asks for the ends of a line.
func Profile(h Host, s *scene.Scene, line scene.Segment, then func(scene.Segment)) {
	if x, box := middle(s).X, s.Bounds(); line == (scene.Segment{}) {
		line = scene.Segment{From: mesh.Point{X: x, Y: box.Min.Y}, To: mesh.Point{X: x, Y: box.Max.Y}}
	}
	kit.Show(h.Window, kit.Form{
		Title: "Profile", Verb: "Plot", About: "Plots the field that is shown along a line.",
		Fields: []*kit.Field{placeField("From", s, &line.From), placeField("To", s, &line.To).Check(func() error {
			if line.From == line.To {
				return errors.New("must differ from the start")
			}
			return nil
		})},
		Confirm: func() { then(line) },
	})
}

// Point asks where to chart a history.
func Point(h Host, s *scene.Scene, last *mesh.Point, then func(mesh.Point)) {
	at := middle(s)
	if last != nil {
		at = *last
	}
	kit.Show(h.Window, kit.Form{
		Title: "History at a point", Verb: "Plot", About: "Charts the flow there over time, and its spectrum.",
		Fields:  []*kit.Field{placeField("Point", s, &at).Hint("A click on the field does the same.")},
		Confirm: func() { then(at) },
	})
}

// Compare asks for two flows. The project must have two.
func Compare(h Host, then func(first, second workflow.Item)) {
	all := h.items(workflow.FlowKinds...)
	first := all[max(slices.IndexFunc(all, func(it workflow.Item) bool { return it.ID == h.Selected.ID }), 0)]
	second := all[slices.IndexFunc(all, func(it workflow.Item) bool { return it.ID != first.ID })]
	kit.Show(h.Window, kit.Form{
		Title: "Compare", Verb: "Compare",
		About: "Shows two flows and their difference, at the same time and in the same colours.",
		Fields: []*kit.Field{
			h.itemField("First", &first, workflow.FlowKinds...).Wide(),
			h.itemField("Second", &second, workflow.FlowKinds...).Wide(),
		},
		Confirm: func() { then(first, second) },
	})
}
