package forms

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
	"rodas/io/casefile"
	"rodas/solver/mesh"
)

type sensorLayout string

const (
	windowLayout sensorLayout = "Window of pixels"
	probeLayout  sensorLayout = "Probes"
	noSensors    sensorLayout = "None"
)

// SensorWindow confirms a rectangle as the case's sensor window, with pixels that are nearly square.
func SensorWindow(h Host, box mesh.Box) {
	open(h, workflow.EditCase, func(h Host, current *workflow.Case) (kit.Form, error) {
		d, err := newDraft(h, current)
		if err != nil {
			return kit.Form{}, err
		}
		d.layout = windowLayout
		d.setWindow(box)
		return kit.Form{
			Title: "Sensor window", Verb: "Set window",
			About:  "Synthetic measurements and studies see the flow through this window, as a PIV camera would.",
			Fields: d.windowFields(),
			Review: func() ([]kit.Note, error) {
				if _, err := d.review(); err != nil {
					return nil, err
				}
				notes := []kit.Note{kit.Info("Runs, and the measurements that you already have, stay as they are.")}
				if n := len(current.Sensors.Probes); n > 0 {
					notes = append(notes, kit.Warning("This replaces the case's %s.", words.Counted(n, "probe")))
				}
				return notes, nil
			},
			Confirm: h.start("Setting the sensor window",
				func(ctx context.Context, progress workflow.Progress) (Outcome, error) {
					_, err := d.store(ctx, progress)
					const format = "The sensor window has %d × %d pixels. Measure a run to use it."
					return Outcome{Message: fmt.Sprintf(format, d.Sensors.NX, d.Sensors.NY)}, err
				}),
		}, nil
	})
}

// startSensors finds the case's layout, and offers a window to a case that has none.
func (d *draft) startSensors() error {
	d.layout = windowLayout
	if d.Sensors.HasWindow() {
		return nil
	}
	d.layout = noSensors
	if len(d.Sensors.Probes) > 0 {
		d.layout = probeLayout
	}
	domain, err := d.host.Project.Domain()
	if err == nil {
		d.setWindow(domain.Bounds())
	}
	return err
}

// setWindow rounds a rectangle to about a hundredth of its size, and keeps the number of pixels.
func (d *draft) setWindow(box mesh.Box) {
	box = mesh.BoundsOf([]mesh.Point{box.Min, box.Max})
	s := &d.Sensors
	pixels := float64(s.NX * s.NY)
	if pixels == 0 {
		pixels = 300
	}
	s.Window, s.NX, s.NY = box, 3, 3
	width, height := box.Size()
	if !(width > 0 && height > 0) {
		return
	}
	digits := max(int(math.Ceil(2-math.Log10(min(width, height)))), 0)
	for _, x := range []*float64{&s.Window.Min.X, &s.Window.Max.X, &s.Window.Min.Y, &s.Window.Max.Y} {
		*x, _ = strconv.ParseFloat(strconv.FormatFloat(*x, 'f', digits, 64), 64) // what was just written reads back
	}
	along := func(ratio float64) int { return int(max(min(math.Round(math.Sqrt(pixels*ratio)), pixels/3), 3)) }
	s.NX, s.NY = along(width/height), along(height/width)
}

func (d *draft) sensors() casefile.Sensors {
	s := d.Sensors
	switch d.layout {
	case windowLayout:
		return casefile.Sensors{Window: s.Window, NX: s.NX, NY: s.NY}
	case probeLayout:
		return casefile.Sensors{Probes: s.Probes}
	}
	return casefile.Sensors{}
}

func (d *draft) sensorFields() []*kit.Field {
	layouts := []sensorLayout{windowLayout, probeLayout, noSensors}
	if d.Geometry.Given() { // which always has sensors
		layouts = layouts[:2]
	}
	fields := []*kit.Field{
		kit.Choice("Sensors", &d.layout, layouts, func(l sensorLayout) string { return string(l) }).
			Hint("For synthetic measurements and studies. Imported data bring their own."),
		kit.Typed("Probes", formatPoints, parsePoints, &d.Sensors.Probes).Lines(8).Unit("m").Key("sensors.probes").
			When(func() bool { return d.layout == probeLayout }).
			Hint("One a line: x and y. Two columns can be pasted from a spreadsheet."),
	}
	return append(fields, d.windowFields()...)
}

func (d *draft) windowFields() []*kit.Field {
	s, shown := &d.Sensors, func() bool { return d.layout == windowLayout }
	return []*kit.Field{
		kit.Range("Window, x", &s.Window.Min.X, &s.Window.Max.X).Unit("m").Key("sensors.x").When(shown),
		kit.Range("Window, y", &s.Window.Min.Y, &s.Window.Max.Y).Unit("m").Key("sensors.y").When(shown).Check(
			d.overlapsMesh),
		kit.Grid("Pixels", &s.NX, &s.NY).Positive().Key("sensors.nx", "sensors.ny").When(shown).HintFrom(func() string {
			width, height := s.Window.Size()
			if width <= 0 || height <= 0 {
				return "Along x and along y."
			}
			const format = "Along x and along y. Each gives the mean velocity over %.3g × %.3g m."
			return fmt.Sprintf(format, width/float64(s.NX), height/float64(s.NY))
		}),
	}
}

// overlapsMesh catches a window that was given in the wrong unit.
func (d *draft) overlapsMesh() error {
	domain, err := d.host.Project.Domain()
	if err != nil {
		return err
	}
	w, b := d.Sensors.Window, domain.Extent()
	if w.Min.X >= b.Max.X || w.Max.X <= b.Min.X || w.Min.Y >= b.Max.Y || w.Max.Y <= b.Min.Y {
		const format = "the window lies outside the mesh, which spans x from %g to %g m and y from %g to %g m"
		return fmt.Errorf(format, b.Min.X, b.Max.X, b.Min.Y, b.Max.Y)
	}
	return nil
}

func formatPoints(points []mesh.Point) string {
	lines := make([]string, len(points))
	for i, p := range points {
		lines[i] = kit.FormatNumbers([]float64{p.X, p.Y})
	}
	return strings.Join(lines, "\n")
}

func parsePoints(text string) ([]mesh.Point, error) {
	return parsePairs(text, "a probe needs two numbers, x and y")
}

// parsePairs reads two numbers from each line that is not empty, and says so of one that has another count.
func parsePairs(text, complaint string) (points []mesh.Point, err error) {
	for i, line := range strings.Split(text, "\n") {
		xy, err := kit.ParseNumbers(line)
		if err == nil && len(xy) != 0 && len(xy) != 2 {
			err = errors.New(complaint)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", i+1, err)
		}
		if len(xy) == 2 {
			points = append(points, mesh.Point{X: xy[0], Y: xy[1]})
		}
	}
	return points, nil
}
