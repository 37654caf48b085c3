package workflow

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"rodas/io/piv"
	"rodas/io/project/record"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// ImportOptions say what to import, and how to read it.
type ImportOptions struct {
	Name    string
	Files   []string // files or folders, which make one series
	Replace bool     // a measurement of that name may be overwritten
	Sensors string   // "pixels" or "probes"; by default pixels if the points lie on a grid
	Reading piv.Settings

	Untimed    bool    // the frames are independent snapshots, which their times or numbers only label
	TimeFactor float64 // on the times that the files carry; zero for one

	Placement Placement
	Labels    Labels // how messages name the settings
}

// ErrMeshFile, wrapped, says that a file holds a mesh where measurements were expected.
var ErrMeshFile = errors.New("this is a mesh, not a measurement")

// Measured describes a new measurement.
type Measured struct {
	Name     string   `json:"name"`
	Sensors  string   `json:"sensors"` // "pixels" or "probes"
	Points   int      `json:"points"`
	Frames   int      `json:"frames"`
	Missing  int      `json:"missing"` // vectors, over all frames
	Outside  int      `json:"outside"` // sensors that are not in the fluid
	Warnings []string `json:"warnings"`
}

// Import stores measurements from files, or from a folder of them. It keeps every sensor, wherever it lies.
func (p *Project) Import(ctx context.Context, o ImportOptions, progress Progress) (Measured, error) {
	if err := p.canMeasure(o.Name, o.Replace); err != nil {
		return Measured{}, err
	}
	d, err := p.Domain()
	if err != nil {
		return Measured{}, err
	}
	o.Reading.Progress = progress.Bytes("Reading")
	series, err := o.readTimed(ctx)
	if err != nil {
		return Measured{}, err
	}
	sensors, warnings, err := o.place(d, series, stretchingOf(series.Points, series.Values))
	if err != nil {
		return Measured{}, err
	}
	o.Placement.turn(series.Values)
	progress.Stage("Storing")
	m := record.NewMeasurement(sensors, series.Times, series.Values)
	m.Untimed = o.Untimed
	result, err := p.storeMeasurement(o.Name, m, nil, o.settings(series)...)
	result.Warnings = append(warnings, result.Warnings...)
	return result, err
}

// readTimed is read, with the times as they are to be stored. Untimed frames that carry none are numbered from zero.
func (o ImportOptions) readTimed(ctx context.Context) (*piv.Series, error) {
	o.Reading.Untimed = o.Untimed
	series, err := o.read(ctx)
	if err != nil || o.TimeFactor == 0 {
		return series, err
	}
	for j := range series.Times {
		if series.Times[j] *= o.TimeFactor; math.IsInf(series.Times[j], 0) || j > 0 && series.Times[j] <= series.Times[j-1] {
			return nil, fmt.Errorf("%s: a factor of %g on the times takes them beyond what can be stored", o.Files[0], o.TimeFactor)
		}
	}
	return series, nil
}

// read returns the series in the files' own axes.
func (o ImportOptions) read(ctx context.Context) (*piv.Series, error) {
	if len(o.Files) == 0 {
		return nil, errors.New("there are no files to read")
	}
	if IsMeshFile(o.Files[0]) {
		return nil, fmt.Errorf("%s: %w; another solver's results are imported as snapshots (--as snapshots)", o.Files[0], ErrMeshFile)
	}
	o.Reading.Reserve = reserveForReading
	series, err := piv.ReadFiles(ctx, o.Files, o.Reading)
	return series, o.Labels.advise(err)
}

// place returns a series' sensors in the mesh's axes, and what looks wrong. It leaves the series as it is.
func (o ImportOptions) place(d *Domain, s *piv.Series, stretch stretching) (observe.Sensors, []string, error) {
	if err := o.Placement.check(); err != nil {
		return observe.Sensors{}, nil, err
	}
	sensors := observe.Sensors{Points: o.Placement.points(s.Points)}
	if o.Sensors != "probes" {
		var grid bool
		if sensors.Cell, grid = observe.DetectGrid(sensors.Points); !grid && o.Sensors == "pixels" {
			return sensors, nil, fmt.Errorf("%s: the points lie on no regular grid of at least 3 × 3, so they cannot be pixels; set %s to probes",
				o.Files[0], o.Labels.of(SetSensors))
		}
	}
	return sensors, slices.Concat(s.Warnings, o.axisWarnings(s, stretch), o.sizeWarnings(d, s)), nil
}

// canMeasure refuses a name that imported data bear: those cannot be made again from the project.
func (p *Project) canMeasure(name string, replace bool) error {
	if old, ok := p.store.Find(Ref{Kind: record.Measurements, Name: name}); ok && IsImported(old) && !replace {
		return fmt.Errorf("%s already has imported measurements named %q; choose another name, or replace them (--replace)", p.Path(), name)
	}
	return p.canStore(name)
}

func (p *Project) storeMeasurement(name string, m *record.Measurement, sources []Item, settings ...string) (Measured, error) {
	d, err := p.Domain()
	if err != nil {
		return Measured{}, err
	}
	result := d.describe(m)
	result.Name = name
	_, err = p.writer.Put(meta(record.Measurements, name, sources, append(settings, "sensors", result.Sensors)...), m)
	return result, err
}

// describe counts a measurement's sensors and gaps.
func (d *Domain) describe(m *record.Measurement) Measured {
	sensors := m.Sensors()
	result := Measured{Sensors: sensorKind(sensors), Points: len(m.Points), Frames: len(m.Times)}
	for _, frame := range m.Velocity {
		for i := 0; i < len(frame); i += 2 {
			if math.IsNaN(frame[i]) && math.IsNaN(frame[i+1]) {
				result.Missing++
			}
		}
	}
	if _, result.Outside = d.outside(sensors.Points); result.Outside > 0 {
		result.Warnings = []string{fmt.Sprintf("%d of the %d sensors lie outside the fluid; a reconstruction cannot use them.", result.Outside, result.Points)}
	}
	return result
}

// outside marks and counts the points that are not in the fluid.
func (d *Domain) outside(points []mesh.Point) (marks []bool, count int) {
	marks = make([]bool, len(points))
	for i, point := range points {
		if _, inside := d.Locator.Locate(point); !inside {
			marks[i] = true
			count++
		}
	}
	return marks, count
}

func sensorKind(s observe.Sensors) string {
	if s.Pixels() {
		return "pixels"
	}
	return "probes"
}
