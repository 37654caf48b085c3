package forms

import (
	"cmp"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/gui/pick"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

var importLabels = workflow.Labels{
	workflow.SetInterval: "Frame interval", workflow.SetDecimal: "Decimal mark", workflow.SetPositions: "Probe positions",
	workflow.SetLengthUnit: "Length unit", workflow.SetVelocityUnit: "Velocity unit", workflow.SetTimeUnit: "Time unit",
	workflow.SetScale: "Scale", workflow.SetPulseGap: "Pulse gap", workflow.SetSensors: "Sensors",
	workflow.SetMirrorY: "Mirror y", workflow.SetFlipV: "Flip v", workflow.SetOrigin: "Origin", workflow.SetUntimed: "Untimed",
}

func (m *importer) dataFields() []*kit.Field {
	h, r := m.host, &m.options.Reading
	asked := func(s workflow.ImportSetting) func() bool { return func() bool { return m.shows(s) } }
	return []*kit.Field{
		pathField("File or folder", &m.path, func(then func(string)) { pick.FileOrFolder(h.Window, "Choose the measurements", then) }).
			Check(func() error { return pick.CheckExists(m.path) }).HintFrom(m.recognised),
		m.decimalField().When(asked(workflow.SetDecimal)),
		h.fileField(importLabels[workflow.SetPositions], &r.Positions, "Choose the probes' positions").When(asked(workflow.SetPositions)).
			Hint("A table with each probe's name, x and y."),
		unitField(workflow.SetLengthUnit, &r.LengthUnit, "m", "cm", "mm", "µm", "in", "px").When(m.known).
			HintFrom(func() string { return m.unitHint(workflow.SetLengthUnit, m.excerpt.Found.LengthUnit) }),
		unitField(workflow.SetVelocityUnit, &r.VelocityUnit, "m/s", "cm/s", "mm/s", "px/s", "px", "mm", "m").When(m.known).
			HintFrom(func() string { return m.unitHint(workflow.SetVelocityUnit, m.excerpt.Found.VelocityUnit) }),
		neededField(workflow.SetScale, &r.Scale, "m a pixel").When(asked(workflow.SetScale)),
		neededField(workflow.SetPulseGap, &r.PulseGap, "s").When(asked(workflow.SetPulseGap)).Hint("Between the two images of a pair."),
		kit.Flag(importLabels[workflow.SetUntimed], "The frames are independent snapshots", &m.options.Untimed).When(m.known),
		neededField(workflow.SetInterval, &r.Interval, "s").When(func() bool { return m.untimed() && !m.options.Untimed }).
			Hint("From one field to the next; not the gap between laser pulses."),
		h.nameField(&m.options.Name, record.Measurements, m.suggestedName),
	}
}

// neededField is a positive number that starts empty, and is never guessed.
func neededField(s workflow.ImportSetting, x *float64, unit string) *kit.Field {
	return kit.Number(importLabels[s], x).Unit(unit).Positive().Blank()
}

func (m *importer) placementFields() []*kit.Field {
	p := &m.options.Placement
	return []*kit.Field{
		kit.Flag(importLabels[workflow.SetFlipV], "Negate v alone, where it runs against y", &p.FlipV),
		kit.Flag("Mirror x", "Negate x and u", &p.MirrorX),
		kit.Flag(importLabels[workflow.SetMirrorY], "Negate y and v, as for an image's rows", &p.MirrorY),
		kit.Number("Rotation", &p.Rotate).Unit("°").Optional("none").Hint("Counter-clockwise about the data's origin, after mirroring."),
		kit.Point(importLabels[workflow.SetOrigin], &p.Origin.X, &p.Origin.Y).Unit("m").Optional("0").Hint("Where the data's origin lies in the mesh."),
	}
}

func (m *importer) moreFields() []*kit.Field {
	o := &m.options
	return []*kit.Field{
		kit.Options(importLabels[workflow.SetSensors], &o.Sensors, []kit.Option[string]{{Title: "Automatic"}, {Value: "pixels", Title: "Pixels"}, {Value: "probes", Title: "Probes"}}).
			Hint("A pixel is the mean over its cell, and a probe a point. A regular grid is taken as pixels."),
		m.decimalField().When(func() bool { return !m.shows(workflow.SetDecimal) }),
		kit.Number(importLabels[workflow.SetPulseGap], &o.Reading.PulseGap).Unit("s").Optional("as in the file").Positive().When(m.ownPulseGap),
		unitField(workflow.SetTimeUnit, &o.Reading.TimeUnit, "s", "ms", "µs", "min").When(m.timed),
		kit.Number("Time factor", &o.TimeFactor).Optional("none").Positive().When(m.timed).Hint("Multiplies the times that the files carry."),
	}
}

func (m *importer) decimalField() *kit.Field {
	return kit.Options(importLabels[workflow.SetDecimal], &m.options.Reading.Decimal,
		[]kit.Option[rune]{{Title: "Automatic"}, {Value: '.', Title: "Point (1.5)"}, {Value: ',', Title: "Comma (1,5)"}})
}

// unitField chooses a unit, or leaves it to the file.
func unitField(s workflow.ImportSetting, unit *string, units ...string) *kit.Field {
	return kit.Choice(importLabels[s], unit, append([]string{""}, units...), func(u string) string { return cmp.Or(u, "Automatic") })
}

// unitHint says which unit the file gives.
func (m *importer) unitHint(s workflow.ImportSetting, own string) string {
	switch {
	case own != "":
		return "The file says " + own + "."
	case m.shows(s):
		return "The file does not say, so it has to be chosen."
	}
	return "The file does not say. Automatic is then SI."
}
