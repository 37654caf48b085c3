package ingest

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"rodas/app/internal/option"
	"rodas/io/piv"
	"rodas/io/project/record"
	"rodas/io/quantity"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// known is what an earlier import has settled about a series.
type known struct {
	cell   observe.Cell // in the data's own axes
	masked []bool       // nil unless the mask stays as it was
	whole  bool         // no point was left out
}

// Apply returns the corrected measurement, and its settings as keys and values.
func (c Correction) Apply(domain *mesh.Locator) (*record.Corrected, []string, error) {
	s, p, err := c.placed(domain, len(c.imported.Times))
	if err != nil {
		return nil, nil, err
	}
	m := record.NewMeasurement(p.Sensors, s.Times, p.frames(s.Values))
	m.Untimed, m.Warnings = c.Untimed, append(p.warnings, c.speedWarnings(m.Velocity)...)
	imported := *c.imported
	imported.Masked = nil
	for i, masked := range p.masked {
		if masked {
			imported.Masked = append(imported.Masked, int32(i))
		}
	}
	if err := cmp.Or(c.checkValid(m.Velocity), m.Check()); err != nil {
		return nil, nil, err
	}
	return &record.Corrected{Measurement: *m, Imported: &imported}, c.settings(), nil
}

// Preview returns the first frame as it would be stored.
func (c Correction) Preview(domain *mesh.Locator) (Preview, error) {
	s, p, err := c.placed(domain, excerptFrames)
	if err != nil {
		return Preview{}, err
	}
	return c.preview(domain, p, s), nil
}

// placed returns the first frames in the data's own axes and corrected units, and where they go.
func (c *Correction) placed(domain *mesh.Locator, frames int) (*piv.Series, placed, error) {
	length, velocity, err := c.factors()
	if err != nil {
		return nil, placed{}, err
	}
	s := &piv.Series{Values: cloned(c.imported.Velocity[:min(frames, len(c.imported.Velocity))])}
	if s.Times, err = c.times(); err != nil {
		return nil, placed{}, err
	}
	_, s.YDown = c.importedSetting(keyYDown)
	positions, vectors := c.first.Placement.maps()
	back := positions.transposed().scaled(length)
	origin := c.first.Placement.Origin
	sensors := c.imported.Sensors()
	for _, p := range sensors.Points {
		s.Points = append(s.Points, back.point(mesh.Point{X: p.X - origin.X, Y: p.Y - origin.Y}))
	}
	vectors.transposed().scaled(velocity).turn(s.Values)
	s.NX, s.NY = gridShape(s.Points)

	cut := c.first.Selection
	c.known = &known{whole: cut.Crop == mesh.Box{} && cut.Bin <= 1}
	c.known.cell = observe.Cell{A: back.point(sensors.Cell.A), B: back.point(sensors.Cell.B)}
	switch c.Selection.Mask {
	case NoMask:
		c.Selection.Mask = ""
	case c.mask:
		c.known.masked = make([]bool, len(s.Points))
		for _, i := range c.imported.Masked {
			if i >= 0 && int(i) < len(s.Points) {
				c.known.masked[i] = true
			}
		}
	}
	p, err := c.place(domain, s, observe.CheckDivergence(s.Points, s.Values))
	return s, p, err
}

// gridShape returns the size of the grid that points fill row by row, or zeros.
func gridShape(points []mesh.Point) (nx, ny int) {
	rounding := 1e-6 * max(mesh.BoundsOf(points).Size())
	for nx < len(points) && math.Abs(points[nx].Y-points[0].Y) <= rounding {
		nx++
	}
	if nx < 2 || len(points)%nx != 0 {
		return 0, 0
	}
	for i, p := range points {
		if math.Abs(p.X-points[i%nx].X) > rounding || math.Abs(p.Y-points[i-i%nx].Y) > rounding {
			return 0, 0
		}
	}
	return nx, len(points) / nx
}

// times stretches the imported ones, so that gaps between frames stay.
func (c *Correction) times() ([]float64, error) {
	old := c.imported.Times
	was := usualInterval(old)
	if c.imported.Untimed && !c.Untimed && c.Interval == 0 && len(old) > 1 {
		return nil, fmt.Errorf("%s: the frames were imported without times; give %s", c.Name, c.nameOf(KeyInterval))
	} else if c.Untimed || c.Interval == 0 || was == 0 || c.Interval == was {
		return old, nil
	}
	times := make([]float64, len(old))
	for j, t := range old {
		times[j] = t / was * c.Interval
	}
	return times, nil
}

// factors returns by what the imported positions and velocities are to be multiplied.
func (c *Correction) factors() (length, velocity float64, err error) {
	was, now := c.first.Reading, c.Reading
	length, err = c.ratio(KeyLengthUnit, func(r Reading) (string, float64) {
		return cmp.Or(r.LengthUnit, "m"), 1
	}, was, now)
	if err != nil {
		return 0, 0, err
	}
	velocity, err = c.ratio(KeyVelocityUnit, func(r Reading) (string, float64) {
		distance, duration, isSpeed := strings.Cut(cmp.Or(r.VelocityUnit, "m/s"), "/")
		seconds, err := quantity.Convert(1, duration, "s")
		if !isSpeed || err != nil { // a displacement, or one a frame
			seconds = r.PulseGap
		}
		return distance, seconds
	}, was, now)
	calibration := cmp.Or(c.Calibration, 1)
	return calibration * length, calibration * velocity, err
}

// ratio compares two readings of a unit, which is a length over so many seconds. A scale or a pulse gap that came from
// the files is not known, and cancels unless it is changed.
func (c *Correction) ratio(key string, unit func(Reading) (string, float64), was, now Reading) (float64, error) {
	oldLength, oldSeconds := unit(was)
	newLength, newSeconds := unit(now)
	metres := func(name string, r Reading) float64 {
		if size, err := quantity.Convert(1, name, "m"); err == nil {
			return size
		} else if _, err := quantity.Convert(1, "m/"+name, "m a pixel"); err == nil {
			return r.Scale
		}
		return 0
	}
	over := func(a, b float64, same bool) float64 {
		if same && a == b {
			return 1
		}
		return a / b
	}
	ratio := over(metres(newLength, now), metres(oldLength, was),
		newLength == oldLength) * over(oldSeconds, newSeconds, true)
	if option.Positive.Check(ratio) != nil || math.IsNaN(ratio) || math.IsInf(ratio, 0) {
		const text = "%s: %s cannot be changed so: the unit must be known, pixels need %s, and displacements %s; " +
			"if the files gave either of those, use %s"
		return 0, fmt.Errorf(text, c.Name, c.nameOf(key), c.nameOf(KeyScale), c.nameOf(KeyPulseGap),
			nameOf(c.Option(KeyCalibration), c.InForm))
	}
	return ratio, nil
}
