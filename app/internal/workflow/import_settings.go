package workflow

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"strconv"

	"rodas/io/piv"
)

// ImportSetting is a setting of an import that a message may name. Its value is its flag's name.
type ImportSetting string

// The settings that messages name.
const (
	SetInterval     ImportSetting = "dt"
	SetUntimed      ImportSetting = "untimed"
	SetDecimal      ImportSetting = "decimal"
	SetLengthUnit   ImportSetting = "length-unit"
	SetVelocityUnit ImportSetting = "velocity-unit"
	SetTimeUnit     ImportSetting = "time-unit"
	SetScale        ImportSetting = "scale"
	SetPulseGap     ImportSetting = "pulse-gap"
	SetPositions    ImportSetting = "positions"
	SetSensors      ImportSetting = "sensors"
	SetMirrorY      ImportSetting = "mirror-y"
	SetFlipV        ImportSetting = "flip-v"
	SetOrigin       ImportSetting = "origin"
)

// Labels holds a form's names for the settings. Without one, a setting goes by its flag.
type Labels map[ImportSetting]string

func (l Labels) of(s ImportSetting) string {
	if label, ok := l[s]; ok {
		return "“" + label + "”"
	}
	return "--" + string(s)
}

// remedies lists the errors that settings settle, and how.
var remedies = []struct {
	err      error
	advice   string
	settings []ImportSetting
}{
	{piv.ErrNoInterval, "give it in seconds with %s or, for independent snapshots, use %s", []ImportSetting{SetInterval, SetUntimed}},
	{piv.ErrDecimal, "set %s to point or comma", []ImportSetting{SetDecimal}},
	{piv.ErrNoScale, "give the metres a pixel with %s", []ImportSetting{SetScale}},
	{piv.ErrNoPulseGap, "give it in seconds with %s", []ImportSetting{SetPulseGap}},
	{piv.ErrNoPositions, "give a table of them with %s", []ImportSetting{SetPositions}},
	{piv.ErrNoUnits, "give them with %s and %s", []ImportSetting{SetLengthUnit, SetVelocityUnit}},
}

// Settling returns the settings that would settle an error, if any would.
func Settling(err error) []ImportSetting {
	for _, r := range remedies {
		if errors.Is(err, r.err) {
			return r.settings
		}
	}
	return nil
}

// advise adds to a reader's error the names of the settings that would settle it.
func (l Labels) advise(err error) error {
	for _, r := range remedies {
		if errors.Is(err, r.err) {
			var names []any
			for _, s := range r.settings {
				names = append(names, l.of(s))
			}
			return fmt.Errorf("%w; %s", err, fmt.Sprintf(r.advice, names...))
		}
	}
	return err
}

// settings lists, as keys and values, what an import read and how. Empty values are not stored.
func (o ImportOptions) settings(s *piv.Series) []string {
	given := func(set bool, value string) string {
		if !set {
			return ""
		}
		return value
	}
	nonZero := func(x float64) string { return given(x != 0, number(x)) }
	flag := func(on bool) string { return given(on, strconv.FormatBool(on)) }
	r, pl := o.Reading, o.Placement
	return []string{
		"origin", filesTitle(o.Files), "format", s.Format, "frame_interval", nonZero(r.Interval),
		"decimal_mark", map[rune]string{'.': "point", ',': "comma"}[r.Decimal],
		"length_unit", cmp.Or(r.LengthUnit, s.LengthUnit), "velocity_unit", cmp.Or(r.VelocityUnit, s.VelocityUnit), "time_unit", r.TimeUnit,
		"time_factor", nonZero(o.TimeFactor), "untimed", flag(o.Untimed),
		"scale", nonZero(r.Scale), "pulse_gap", nonZero(r.PulseGap), "positions", given(r.Positions != "", filepath.Base(r.Positions)),
		"flip_v", flag(pl.FlipV), "mirror_x", flag(pl.MirrorX), "mirror_y", flag(pl.MirrorY),
		"rotation", nonZero(pl.Rotate), "origin_x", nonZero(pl.Origin.X), "origin_y", nonZero(pl.Origin.Y),
	}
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
