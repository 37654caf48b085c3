package ingest

import (
	"context"
	"errors"
	"math"
	"slices"

	"rodas/io/piv"
	"rodas/io/project/record"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// excerptFrames is how many frames a preview reads. It shows one; the divergence needs more.
const excerptFrames = 8

// Excerpt is the start of a series, read once for any number of previews. It never changes.
type Excerpt struct {
	Found Inspection // counts and means are those of the frames read; zero if nothing was recognised
	Err   error      // why there can be no preview, which Settling may explain

	// Columns are those of the first file, whether or not it could be read.
	Columns []piv.Column

	series     *piv.Series
	divergence observe.Divergence
}

// ReadExcerpt reads the first frames of an import. It does not need the interval between them.
func ReadExcerpt(ctx context.Context, o Measurements) *Excerpt {
	settings := o.rawSettings()
	settings.MostFrames, settings.Reserve = excerptFrames, reserveForReading
	columns, _ := piv.ListColumns(ctx, o.Files, settings) // the reading says what is wrong
	settings.Plane = ""
	raw, err := o.readSeries(ctx, settings)
	if errors.Is(err, piv.ErrNoPlane) && o.Plane != "" { // which is in metres, and so needs the units
		settings = o.readerSettings()
		settings.MostFrames, settings.Untimed = excerptFrames, true
		raw, err = o.readSeries(ctx, settings)
	}
	if err != nil {
		return &Excerpt{Err: err, Columns: columns}
	}
	e := &Excerpt{Found: inspection(raw), Columns: columns, divergence: observe.CheckDivergence(raw.Points, raw.Values)}

	settings = o.readerSettings()
	settings.MostFrames = excerptFrames
	if !raw.Timed {
		settings.Interval = 1 // no time is shown or stored
	}
	e.series, e.Err = o.readSeries(ctx, settings)
	return e
}

// Preview is the first frame of an import, as it would be stored.
type Preview struct {
	Sensors  observe.Sensors
	Velocity []float64 // NaN where invalid
	Outside  []bool    // for each sensor
	Speed    float64   // the mean of the valid vectors
	Counts   Measured  // of this frame, with the warnings of the import
	Usable   bool      // one of the first frames has a valid vector in the fluid
}

// Preview places an excerpt as the options say, whose files and reading must be the excerpt's.
func (e *Excerpt) Preview(domain *mesh.Locator, o Measurements) (Preview, error) {
	if e.Err != nil {
		return Preview{}, e.Err
	}
	p, err := o.place(domain, e.series, e.divergence)
	if err != nil {
		return Preview{}, err
	}
	return o.preview(domain, p, e.series), nil
}

func (o Measurements) preview(domain *mesh.Locator, p placed, s *piv.Series) Preview {
	frames := p.frames(cloned(s.Values[:min(len(s.Values), excerptFrames)]))
	counts := Count(domain, record.NewMeasurement(p.Sensors, s.Times[:1], frames[:1]))
	// The sensors outside are shown, and need no sentence.
	counts.Warnings = slices.Concat(p.warnings, o.speedWarnings(frames))
	marks, _ := outside(domain, p.Points)
	preview := Preview{
		Sensors: p.Sensors, Velocity: frames[0], Outside: marks, Speed: meanSpeed(frames[0]), Counts: counts,
	}
	for _, frame := range frames {
		for i, value := range frame {
			preview.Usable = preview.Usable || !math.IsNaN(value) && !marks[i/2]
		}
	}
	return preview
}

func cloned(frames [][]float64) (copies [][]float64) {
	for _, frame := range frames {
		copies = append(copies, slices.Clone(frame))
	}
	return copies
}

// meanSpeed is that of the valid vectors, or zero if there are none.
func meanSpeed(velocity []float64) float64 {
	var speeds mean
	for uv := range slices.Chunk(velocity, 2) {
		speeds.add(math.Hypot(uv[0], uv[1]))
	}
	return speeds.value()
}
