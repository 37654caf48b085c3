package ingest

import (
	"cmp"
	"math"
	"path/filepath"
	"slices"

	"rodas/app/internal/option"
	"rodas/io/project"
	"rodas/io/project/record"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// Correction changes how an imported measurement was read and placed, without its files. It always starts from the
// data as they were first stored, so a crop or a mask can be taken off again.
// What the import itself left out stays out.
type Correction struct {
	Measurements
	Calibration float64 // a factor on positions and velocities; zero for one

	imported *record.Imported
	first    Measurements // the import's options
	mask     string       // the name of the mask that imported.Masked stands for
}

// NoMask takes a correction's mask off.
const NoMask = "none"

// NewCorrection returns the options that a stored measurement stands at.
func NewCorrection(item project.Item, stored *record.Corrected) (*Correction, error) {
	c := &Correction{imported: stored.Imported}
	c.restore(item.Setting)
	option.Restore(item.Setting, c.Option(KeyCalibration))
	if c.imported == nil {
		c.imported, c.Selection = &record.Imported{Measurement: stored.Measurement}, Selection{}
		for _, s := range item.Settings {
			c.imported.Options = append(c.imported.Options, s.Key, s.Value)
		}
	}
	c.first.restore(c.importedSetting)
	c.Name, c.Files, c.mask, c.Untimed = item.Name, []string{item.Name}, c.Selection.Mask, stored.Untimed
	if !stored.Untimed {
		c.Interval = usualInterval(stored.Times)
	}
	return c, c.imported.Check()
}

func (o *Measurements) restore(setting func(key string) (string, bool)) {
	option.Restore(setting, append(o.Options(), o.Placement.originOptions()...)...)
}

func (c *Correction) importedSetting(key string) (string, bool) {
	for pair := range slices.Chunk(c.imported.Options, 2) {
		if len(pair) == 2 && pair[0] == key {
			return pair[1], true
		}
	}
	return "", false
}

// usualInterval returns the median time between frames, to twelve digits, or zero for one frame.
func usualInterval(times []float64) float64 {
	var intervals []float64
	for j := 1; j < len(times); j++ {
		intervals = append(intervals, times[j]-times[j-1])
	}
	if intervals == nil {
		return 0
	}
	slices.Sort(intervals)
	return option.Rounded(intervals[len(intervals)/2], 12)
}

// correctable are the keys of the import's options that need no files.
var correctable = []string{
	KeyInterval, KeyUntimed, KeyLengthUnit, KeyVelocityUnit, KeyScale, KeyPulseGap,
	KeyFlipV, KeyMirrorX, KeyMirrorY, KeyRotation, KeyOrigin, KeyCrop, KeyBin, KeyMask,
}

// Options declares those of a correction.
func (c *Correction) Options() (options []option.Option) {
	for _, key := range correctable {
		options = append(options, c.Measurements.Option(key))
	}
	return append(options, option.Option{
		Key: KeyCalibration, Label: "Calibration",
		Help:  "a factor on positions and velocities, for a camera's wrong scale",
		Unset: "1", Value: positive(&c.Calibration),
	})
}

// Option returns the one with a key.
func (c *Correction) Option(key string) option.Option {
	found, _ := option.Find(c.Options(), key)
	return found
}

// Move shifts, turns and scales the sensors, which lie as the options now say, about their centre.
func (c *Correction) Move(sensors observe.Sensors, by observe.Placement) {
	const digits = 6
	bounds := mesh.BoundsOf(sensors.Points)
	centre := mesh.Point{X: (bounds.Min.X + bounds.Max.X) / 2, Y: (bounds.Min.Y + bounds.Max.Y) / 2}
	turn, _ := Placement{Rotate: by.Degrees}.maps()
	origin := &c.Placement.Origin
	arm := turn.scaled(by.Scale()).point(mesh.Point{X: origin.X - centre.X, Y: origin.Y - centre.Y})
	moved := mesh.Point{X: centre.X + by.Shift.X + arm.X, Y: centre.Y + by.Shift.Y + arm.Y}
	if box := &c.Selection.Crop; *box != (mesh.Box{}) { // it goes along, as far as an upright box can
		width, height := box.Size()
		middle := mesh.Point{X: box.Min.X + width/2 + by.Shift.X, Y: box.Min.Y + height/2 + by.Shift.Y}
		if math.Mod(math.Round(by.Degrees/90), 2) != 0 {
			width, height = height, width
		}
		width, height = by.Scale()*width, by.Scale()*height
		box.Min = mesh.Point{X: option.Rounded(middle.X-width/2, digits), Y: option.Rounded(middle.Y-height/2, digits)}
		box.Max = mesh.Point{X: option.Rounded(middle.X+width/2, digits), Y: option.Rounded(middle.Y+height/2, digits)}
	}
	origin.X, origin.Y = option.Rounded(moved.X, digits), option.Rounded(moved.Y, digits)
	c.Placement.Rotate = option.Rounded(c.Placement.Rotate+by.Degrees, digits)
	if by.Stretch != 0 {
		c.Calibration = option.Rounded(cmp.Or(c.Calibration, 1)*by.Scale(), digits)
	}
}

// settings returns the import's, with the corrected ones in their place.
func (c Correction) settings() (pairs []string) {
	if c.Selection.Mask != "" {
		c.Selection.Mask = filepath.Base(c.Selection.Mask)
	}
	own := slices.DeleteFunc(c.Options(), func(o option.Option) bool { return o.Key == KeyOrigin })
	own = append(own, c.Placement.originOptions()...)
	for pair := range slices.Chunk(c.imported.Options, 2) {
		if len(pair) < 2 || pair[0] == KeySensors || pair[0] == KeyTimeFactor {
			continue
		}
		if slices.Contains([]string{KeyCrop, KeyBin, KeyMask}, pair[0]) {
			pairs = append(pairs, pair[0]+"_at_import", pair[1])
		} else if _, corrected := option.Find(own, pair[0]); !corrected {
			pairs = append(pairs, pair...)
		}
	}
	return append(pairs, option.Settings(own...)...)
}
