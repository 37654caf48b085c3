// Package ingest brings measurements and other solvers' runs to a project's mesh: their units, their
// placement, and what looks wrong with them. It reads files, and stores nothing.
package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"rodas/app/internal/option"
	"rodas/io/piv"
)

// The keys of the options of Measurements. A run shares the interval, the plane and the units of length and velocity.
const (
	KeyInterval     = "frame_interval"
	KeyDecimal      = "decimal_mark"
	KeyLengthUnit   = "length_unit"
	KeyVelocityUnit = "velocity_unit"
	KeyTimeUnit     = "time_unit"
	KeyTimeFactor   = "time_factor"
	KeyUntimed      = "untimed"
	KeyScale        = "scale"
	KeyPulseGap     = "pulse_gap"
	KeyPositions    = "positions"
	KeyFlipV        = "flip_v"
	KeyMirrorX      = "mirror_x"
	KeyMirrorY      = "mirror_y"
	KeyRotation     = "rotation"
	KeyOrigin       = "data_origin"
	KeySensors      = "sensors"
	KeyColumns      = "columns"
	KeyInvalid      = "invalid"
	KeyPlane        = "plane"
	KeyCrop         = "crop"
	KeyBin          = "bin"
	KeyMask         = "mask"
	KeyCalibration  = "calibration"

	keyYDown = "y_points_down"
)

// Measurements says which files to import as measurements, and how to read them.
type Measurements struct {
	Name    string
	Files   []string // files or folders, which make one series
	Replace bool     // a measurement of that name may be overwritten
	InForm  bool     // messages name an option by its label, and not by its flag

	Reading
	Interval   float64 // between frames, in s
	Untimed    bool    // the frames are independent snapshots, which their times or numbers only label
	TimeFactor float64 // on the times that the files carry; zero for one
	Sensors    string  // "pixels" or "probes"; by default pixels if the points lie on a grid
	Placement  Placement
	Selection  Selection

	// Speeds are the lowest and the highest inflow speed of the case's runs, to which the data's are compared.
	// They may be zero.
	Speeds [2]float64

	known *known // nil unless the data are those of an earlier import
}

// Reading holds the options that a frame's values depend on. They are explained at piv.Settings.
type Reading struct {
	Decimal                            string // "point" or "comma"
	LengthUnit, VelocityUnit, TimeUnit string
	Scale, PulseGap                    float64
	Positions                          string
	Columns, Invalid, Plane            string
}

var decimalMarks = map[string]rune{"point": '.', "comma": ','}

// Options declares those of an import.
func (o *Measurements) Options() []option.Option {
	own := []option.Option{
		intervalOption(&o.Interval),
		lengthUnitOption(&o.LengthUnit),
		velocityUnitOption(&o.VelocityUnit),
		{
			Key: KeyUntimed, Label: "Untimed",
			Help:  "the frames are independent snapshots, which their times or numbers only label",
			Value: option.Switch{To: &o.Untimed},
		},
		{
			Key: KeyTimeFactor, Label: "Time factor", Help: "multiply the times that the files carry",
			Value: positive(&o.TimeFactor),
		},
		{
			Key: KeyDecimal, Flag: "decimal", Label: "Decimal mark",
			Help:  "the decimal mark, where the file leaves it open",
			Value: option.Choice{To: &o.Decimal, Words: []string{"point", "comma"}},
		},
		{
			Key: KeyPositions, Label: "Probe positions",
			Help:  "a table of the probes' names, x and y, for a file with columns for each probe",
			Value: option.Text{To: &o.Positions},
		},
		{
			Key: KeyColumns, Label: "Columns", Unset: "by their names", Value: option.Text{To: &o.Columns},
			Help: "what columns or variables are, by name or number, as t=NAME,x=NAME,y=NAME,u=NAME,v=NAME; " +
				"also z, w, frame, probe, valid and bad",
		},
		{
			Key: KeyInvalid, Label: "Bad vectors", Help: "further values that mark a bad vector, or none to keep all",
			Unset: "the usual marks", Value: option.Text{To: &o.Invalid},
		},
		planeOption(&o.Plane),
		{
			Key: KeyTimeUnit, Label: "Time unit", Help: "of a column of times, such as s or ms", Unset: "the file's",
			Value: option.Text{To: &o.TimeUnit},
		},
		{
			Key: KeyScale, Label: "Scale", Help: "metres a pixel, for files in pixels",
			Unit: "m a pixel", Value: positive(&o.Scale),
		},
		{
			Key: KeyPulseGap, Label: "Pulse gap", Help: "seconds between the two images of a pair, for displacements",
			Unit: "s", Value: positive(&o.PulseGap),
		},
	}
	sensors := option.Option{
		Key: KeySensors, Label: "Sensors", Help: "what the points are", Unset: "pixels if they lie on a grid",
		Value: option.Choice{To: &o.Sensors, Words: []string{pixels, probes}},
	}
	return slices.Concat(own, o.Placement.options(), o.Selection.options(), []option.Option{sensors})
}

// Option returns the one with a key.
func (o *Measurements) Option(key string) option.Option {
	found, _ := option.Find(o.Options(), key)
	return found
}

func positive(x *float64) option.Number { return option.Number{To: x, Limit: option.Positive} }

func intervalOption(interval *float64) option.Option {
	return option.Option{
		Key: KeyInterval, Flag: "dt", Label: "Frame interval", Help: "seconds between frames, or their rate as 24Hz",
		Unit: option.Interval, Value: positive(interval),
	}
}

func planeOption(plane *string) option.Option {
	return option.Option{
		Key: KeyPlane, Label: "Plane", Help: "the plane to take from a volume, such as z=0.005, in metres",
		Value: option.Text{To: plane}, Unset: "none",
	}
}

func lengthUnitOption(unit *string) option.Option {
	return option.Option{
		Key: KeyLengthUnit, Label: "Length unit", Help: "of positions, such as m, mm or px",
		Unset: "the file's", Value: option.Text{To: unit},
	}
}

func velocityUnitOption(unit *string) option.Option {
	return option.Option{
		Key: KeyVelocityUnit, Label: "Velocity unit", Help: "such as m/s, mm/s, or px for a displacement",
		Unset: "the file's", Value: option.Text{To: unit},
	}
}

// nameOf returns an option's name in a message.
func nameOf(o option.Option, inForm bool) string {
	if inForm {
		return "“" + o.Label + "”"
	}
	return "--" + o.FlagName()
}

func (o Measurements) nameOf(key string) string { return nameOf(o.Option(key), o.InForm) }

// remedy says how some options settle an error of the reader.
type remedy struct {
	err    error
	advice string
	keys   []string
}

var remedies = []remedy{
	{
		piv.ErrNoInterval, "give it in seconds with %s or, for independent snapshots, use %s",
		[]string{KeyInterval, KeyUntimed},
	},
	{piv.ErrDecimal, "set %s to point or comma", []string{KeyDecimal}},
	{piv.ErrNoScale, "give the metres a pixel with %s", []string{KeyScale}},
	{piv.ErrNoPulseGap, "give it in seconds with %s", []string{KeyPulseGap}},
	{piv.ErrNoPositions, "give a table of them with %s", []string{KeyPositions}},
	{piv.ErrColumns, "say what they are with %s", []string{KeyColumns}},
	{piv.ErrNoPlane, "give it with %s, such as z=0", []string{KeyPlane}},
	{piv.ErrNoUnits, "give them with %s and %s", []string{KeyLengthUnit, KeyVelocityUnit}},
}

func remedyFor(err error) (remedy, bool) {
	for _, r := range remedies {
		if errors.Is(err, r.err) {
			return r, true
		}
	}
	return remedy{}, false
}

// Settling returns the keys of the options that would settle an error, if any would.
func Settling(err error) []string {
	r, _ := remedyFor(err)
	return r.keys
}

// advise adds to a reader's error the names of the options that would settle it.
func (o Measurements) advise(err error) error {
	r, found := remedyFor(err)
	if !found {
		return err
	}
	var names []any
	for _, key := range r.keys {
		names = append(names, o.nameOf(key))
	}
	return fmt.Errorf("%w; %s", err, fmt.Sprintf(r.advice, names...))
}

// storedKeys are the options that are stored as they stand, in the order in which a measurement's details list them.
var storedKeys = []string{
	KeyInterval, KeyDecimal, KeyLengthUnit, KeyVelocityUnit, KeyTimeUnit, KeyTimeFactor, KeyUntimed,
	KeyScale, KeyPulseGap, KeyPositions, KeyColumns, KeyInvalid,
	KeyPlane, KeyFlipV, KeyMirrorX, KeyMirrorY, KeyRotation,
	KeyCrop, KeyBin, KeyMask,
}

// settings lists, as keys and values, what an import read and how. The kind of sensors is stored as it was found.
func (o Measurements) settings(s *piv.Series) []string {
	o.LengthUnit = cmp.Or(o.LengthUnit, s.LengthUnit)
	o.VelocityUnit = cmp.Or(o.VelocityUnit, s.VelocityUnit)
	for _, path := range []*string{&o.Positions, &o.Selection.Mask} {
		if *path != "" {
			*path = filepath.Base(*path)
		}
	}
	var stored []option.Option
	for _, key := range storedKeys {
		stored = append(stored, o.Option(key))
	}
	stored = append(stored, o.Placement.originOptions()...)
	stored = append(stored, option.Option{Key: keyYDown, Value: option.Switch{To: &s.YDown}})
	return append([]string{"origin", filesTitle(o.Files), "format", s.Format}, option.Settings(stored...)...)
}

// filesTitle names some files, of which there is at least one, in a few words.
func filesTitle(files []string) string {
	first := files[0]
	if absolute, err := filepath.Abs(first); err == nil { // "." has a name too
		first = absolute
	}
	if len(files) > 1 {
		return fmt.Sprintf("%s and %d more", filepath.Base(first), len(files)-1)
	}
	return filepath.Base(first)
}
