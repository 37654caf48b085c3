package ingest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"rodas/app/internal/memory"
	"rodas/app/internal/task"
	"rodas/io/piv"
	"rodas/io/project/record"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// ErrMeshFile, wrapped, says that a file holds a mesh where measurements were expected.
var ErrMeshFile = errors.New("this is a mesh, not a measurement")

// MemoryAdvice is the advice on a measurement that is too large for the memory.
const MemoryAdvice = "import fewer frames or a smaller window, or run it with more memory"

// Measurement is one that has been read and placed, and is ready to be stored.
type Measurement struct {
	Record   *record.Measurement
	Settings []string // keys and values in turn
}

// Read brings the files' measurements into SI units and a mesh's axes. It keeps every sensor, wherever it lies.
func (o Measurements) Read(ctx context.Context, domain *mesh.Locator, progress task.Progress) (Measurement, error) {
	settings := o.readerSettings()
	settings.Interval, settings.Untimed = o.Interval, o.Untimed
	settings.Progress = progress.Bytes("Reading")
	series, err := o.readSeries(ctx, settings)
	if err != nil {
		return Measurement{}, err
	}
	if err := o.scaleTimes(series.Times); err != nil {
		return Measurement{}, err
	}
	divergence := observe.CheckDivergence(series.Points, series.Values)
	placed, err := o.place(domain, series, divergence)
	if err != nil {
		return Measurement{}, err
	}
	m := record.NewMeasurement(placed.Sensors, series.Times, placed.frames(series.Values))
	m.Untimed, m.Warnings = o.Untimed, slices.Concat(placed.warnings, o.speedWarnings(m.Velocity))
	return Measurement{Record: m, Settings: o.settings(series)}, o.checkValid(m.Velocity)
}

// readerSettings read the frames in SI units.
func (r Reading) readerSettings() piv.Settings {
	s := r.rawSettings()
	s.Raw, s.Scale, s.PulseGap = false, r.Scale, r.PulseGap
	s.LengthUnit, s.VelocityUnit, s.TimeUnit = r.LengthUnit, r.VelocityUnit, r.TimeUnit
	return s
}

// rawSettings read the frames in the files' own units.
func (r Reading) rawSettings() piv.Settings {
	return piv.Settings{
		Raw: true, Decimal: decimalMarks[r.Decimal], Positions: r.Positions, Columns: r.Columns, Invalid: r.Invalid,
		Plane: r.Plane,
	}
}

// readSeries returns the series in the files' own axes.
func (o Measurements) readSeries(ctx context.Context, settings piv.Settings) (*piv.Series, error) {
	if len(o.Files) == 0 {
		return nil, errors.New("there are no files to read")
	}
	if IsMeshFile(o.Files[0]) && o.Columns == "" {
		const text = "%s: %w; another solver's results are imported as snapshots (--as snapshots). " +
			"For the vectors at the points of a VTK file, name them with %s, as u=U:0,v=U:1"
		return nil, fmt.Errorf(text, o.Files[0], ErrMeshFile, o.nameOf(KeyColumns))
	}
	settings.Reserve = reserveForReading
	series, err := piv.ReadFiles(ctx, o.Files, settings)
	return series, o.advise(err)
}

// reserveForReading refuses to read on in files of measurements once the rest cannot fit in memory.
func reserveForReading(bytes int64) error {
	const storing = 64e6 // the buffers that write them to the project
	return memory.Check(float64(bytes)+storing, "reading the rest of the measurements", MemoryAdvice)
}

// scaleTimes applies the time factor in place.
func (o Measurements) scaleTimes(times []float64) error {
	if o.TimeFactor == 0 {
		return nil
	}
	for j := range times {
		times[j] *= o.TimeFactor
		if math.IsInf(times[j], 0) || j > 0 && times[j] <= times[j-1] {
			return fmt.Errorf("%s: a factor of %g on the times takes them beyond what can be stored",
				o.Files[0], o.TimeFactor)
		}
	}
	return nil
}

// placed is a series' sensors in the mesh's axes, with the way from its frames to theirs.
type placed struct {
	observe.Sensors
	warnings  []string // on what looks wrong
	placement Placement
	groups    groups // nil if every point is a sensor
	masked    []bool // for each point; nil without a mask
}

// frames returns those of the sensors. It uses up those of the series.
func (p placed) frames(frames [][]float64) [][]float64 {
	p.placement.turn(frames)
	for j := 0; p.groups != nil && j < len(frames); j++ {
		frames[j] = p.groups.average(frames[j])
	}
	return frames
}

// place leaves the series as it is.
func (o Measurements) place(domain *mesh.Locator, s *piv.Series, d observe.Divergence) (p placed, err error) {
	if err := o.Placement.check(); err != nil {
		return p, err
	}
	p = placed{Sensors: observe.Sensors{Points: o.Placement.points(s.Points)}, placement: o.Placement}
	if o.known != nil {
		p.Cell = o.Placement.cell(o.known.cell)
	} else if o.Sensors != probes {
		cell, onGrid := observe.DetectGrid(p.Points)
		if !onGrid && o.Sensors == pixels {
			const text = "%s: the points lie on no regular grid of at least 3 × 3, so they cannot be pixels; " +
				"set %s to probes"
			return p, fmt.Errorf(text, o.Files[0], o.nameOf(KeySensors))
		}
		p.Cell = cell
	}
	p.warnings = slices.Concat(s.Warnings, o.axisWarnings(s, d), o.sizeWarnings(domain, s))
	return p, o.selectFrom(s, &p)
}
