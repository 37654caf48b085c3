package forms

import (
	"cmp"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/gui/pick"
	"rodas/app/internal/ingest"
	"rodas/app/internal/option"
	"rodas/io/project/record"
)

// The units that measurements are offered.
var (
	lengthUnits   = []string{"m", "cm", "mm", "µm", "in", "px"}
	velocityUnits = []string{"m/s", "cm/s", "mm/s", "px/s", "px", "mm", "m"}
)

// importField returns an option's field without a hint, since its help is worded for the command line.
func importField(o option.Option) *kit.Field {
	return optionField(o).Hint("")
}

func (m *importer) field(key string) *kit.Field { return importField(m.options.Option(key)) }
func (m *importer) label(key string) string     { return m.options.Option(key).Label }

// askedFor returns the condition that the file has asked for an option.
func (m *importer) askedFor(key string) func() bool { return func() bool { return m.shows(key) } }

func (m *importer) dataFields() []*kit.Field {
	h, o := m.host, &m.options
	browse := func(then func(string)) { pick.FileOrFolder(h.Window, "Choose the measurements", then) }
	needsInterval := func() bool { return m.untimed() && !o.Untimed }
	return []*kit.Field{
		pathField("File or folder", &m.path, browse).Check(func() error { return pick.CheckExists(m.path) }).
			HintFrom(m.recognised),
		m.decimalField().When(m.askedFor(ingest.KeyDecimal)),
		h.fileField(m.label(ingest.KeyPositions), &o.Positions, "Choose the probes' positions").
			When(m.askedFor(ingest.KeyPositions)).Hint("A table with each probe's name, x and y."),
		m.field(ingest.KeyPlane).Optional("needed").When(m.askedFor(ingest.KeyPlane)).Hint("Such as z=0.005, " +
			"in metres."),
		m.unitField(ingest.KeyLengthUnit, lengthUnits...).When(m.known).
			HintFrom(func() string { return m.unitHint(ingest.KeyLengthUnit, m.excerpt.Found.LengthUnit) }),
		m.unitField(ingest.KeyVelocityUnit, velocityUnits...).When(m.known).
			HintFrom(func() string { return m.unitHint(ingest.KeyVelocityUnit, m.excerpt.Found.VelocityUnit) }),
		// These numbers start empty, and are never guessed.
		m.field(ingest.KeyScale).Blank().When(m.askedFor(ingest.KeyScale)),
		m.field(ingest.KeyPulseGap).Blank().When(m.askedFor(ingest.KeyPulseGap)).Hint(
			"Between the two images of a pair."),
		kit.Flag(m.label(ingest.KeyUntimed), "The frames are independent snapshots", &o.Untimed).When(m.known),
		m.field(ingest.KeyInterval).Blank().When(needsInterval).
			Hint("From one field to the next; not the gap between laser pulses."),
		h.nameField(&o.Name, record.Measurements, m.suggestedName),
	}
}

var columnRoles = []kit.Option[string]{
	{Title: "Automatic"}, {Value: "t", Title: "Time"}, {Value: "frame", Title: "Frame"},
	{Value: "x", Title: "x"}, {Value: "y", Title: "y"}, {Value: "z", Title: "z"},
	{Value: "u", Title: "u"}, {Value: "v", Title: "v"}, {Value: "w", Title: "w"},
	{Value: "probe", Title: "Probe"}, {Value: "valid", Title: "0 is bad"}, {Value: "bad", Title: "0 is good"},
}

func (m *importer) columnFields() []*kit.Field {
	candidates := func() (rows []kit.Candidate) {
		for _, c := range m.excerpt.Columns {
			rows = append(rows, kit.Candidate(c))
		}
		return rows
	}
	hint := func() string {
		if len(m.excerpt.Columns) == 0 {
			return "The file's columns or variables appear here."
		}
		return "Say what a column or variable is, where its name does not, or where the preview looks wrong."
	}
	return []*kit.Field{
		kit.Roles(m.label(ingest.KeyColumns), &m.options.Columns, candidates, columnRoles).HintFrom(hint),
	}
}

const maskHint = "Leaves out a polygon, given as a table of x and y in the mesh, or the bright part of an image."

func cropFields(o *ingest.Measurements) []*kit.Field {
	return []*kit.Field{
		importField(o.Option(ingest.KeyCrop)).Hint("What to keep, in the mesh: x from, x to, y from, y to."),
		importField(o.Option(ingest.KeyBin)).Hint("So many vectors each way are averaged into one."),
	}
}

func (h Host) selectionFields(o *ingest.Measurements) []*kit.Field {
	return append(cropFields(o),
		h.fileField(o.Option(ingest.KeyMask).Label, &o.Selection.Mask, "Choose the mask").Optional("none").Hint(
			maskHint),
		importField(o.Option(ingest.KeyInvalid)).Hint("Further values that mark one, or “none” to keep every vector."))
}

func placementFields(o *ingest.Measurements) []*kit.Field {
	return []*kit.Field{
		importField(o.Option(ingest.KeyFlipV)),
		importField(o.Option(ingest.KeyMirrorX)),
		kit.Flag(o.Option(ingest.KeyMirrorY).Label, "Negate y and v, as for an image's rows", &o.Placement.MirrorY),
		importField(o.Option(ingest.KeyRotation)).Optional("none").
			Hint("Counter-clockwise about the data's origin, after mirroring."),
		importField(o.Option(ingest.KeyOrigin)).Optional("0").Hint("Where the data's origin lies in the mesh."),
	}
}

func (m *importer) moreFields() []*kit.Field {
	kinds := []kit.Option[string]{
		{Title: "Automatic"}, {Value: "pixels", Title: "Pixels"}, {Value: "probes", Title: "Probes"},
	}
	return []*kit.Field{
		kit.Options(m.label(ingest.KeySensors), &m.options.Sensors, kinds).
			Hint("A pixel is the mean over its cell, and a probe a point. A regular grid is taken as pixels."),
		m.decimalField().When(func() bool { return !m.shows(ingest.KeyDecimal) }),
		m.field(ingest.KeyPulseGap).Optional("as in the file").When(m.ownPulseGap),
		m.unitField(ingest.KeyTimeUnit, "s", "ms", "µs", "min").When(m.timed),
		m.field(ingest.KeyTimeFactor).Optional("none").When(m.timed).Hint("Multiplies the times that the files carry."),
	}
}

func (m *importer) decimalField() *kit.Field {
	marks := []kit.Option[string]{
		{Title: "Automatic"}, {Value: "point", Title: "Point (1.5)"}, {Value: "comma", Title: "Comma (1,5)"},
	}
	return kit.Options(m.label(ingest.KeyDecimal), &m.options.Decimal, marks)
}

func (m *importer) unitField(key string, units ...string) *kit.Field {
	return unitChoice(m.options.Option(key), "Automatic", units)
}

// unitChoice offers some units for an option that is a text. The first choice leaves the unit to the file.
func unitChoice(o option.Option, first string, units []string) *kit.Field {
	chosen := o.Value.(option.Text).To
	title := func(unit string) string { return cmp.Or(unit, first) }
	return kit.Choice(o.Label, chosen, append([]string{""}, units...), title)
}

// unitHint says which unit the file gives.
func (m *importer) unitHint(key, own string) string {
	switch {
	case own != "":
		return "The file says " + own + "."
	case m.shows(key):
		return "The file does not say, so it has to be chosen."
	}
	return "The file does not say. Automatic is then SI."
}
