package ingest

import (
	"context"
	"errors"
	"math"

	"rodas/app/internal/task"
	"rodas/io/piv"
	"rodas/io/project"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// Inspection says what an import of measurements would read, in the files' own units and axes.
type Inspection struct {
	Format  string  `json:"format"`
	Frames  int     `json:"frames"`
	NX      int     `json:"nx"` // zero, like NY, for points on no grid
	NY      int     `json:"ny"`
	Points  int     `json:"points"`
	Invalid int     `json:"invalid"` // vectors, over all frames
	MeanU   float64 `json:"mean_u"`  // over the valid vectors; zero if there are none
	MeanV   float64 `json:"mean_v"`

	LengthUnit   string     `json:"length_unit"` // empty, like VelocityUnit, if the files do not say
	VelocityUnit string     `json:"velocity_unit"`
	X            [2]float64 `json:"x_range"`
	Y            [2]float64 `json:"y_range"`
	Timed        bool       `json:"timed"` // the files carry their times
	YDown        bool       `json:"y_down"`
	Warnings     []string   `json:"warnings"`
}

// Inspect reads the files as one series of measurements. Of the other options it needs only the decimal mark,
// the probes' positions, the columns, the marks of bad vectors and the plane.
func (o Measurements) Inspect(ctx context.Context, progress task.Progress) (Inspection, error) {
	settings := o.rawSettings()
	settings.Progress = progress.Bytes("Reading")
	s, err := o.readSeries(ctx, settings)
	if err != nil {
		return Inspection{}, err
	}
	result := inspection(s)
	divergence := observe.CheckDivergence(s.Points, s.Values)
	result.Warnings = append(s.Warnings, o.axisWarnings(s, divergence)...)
	return result, nil
}

func inspection(s *piv.Series) Inspection {
	var u, v mean // apart, since a probe may give one component only
	invalid := 0
	for _, frame := range s.Values {
		for i := 0; i < len(frame); i += 2 {
			u.add(frame[i])
			v.add(frame[i+1])
			if math.IsNaN(frame[i]) && math.IsNaN(frame[i+1]) {
				invalid++
			}
		}
	}
	box := mesh.BoundsOf(s.Points)
	return Inspection{
		Format: s.Format, Frames: s.Frames, NX: s.NX, NY: s.NY, Points: len(s.Points),
		Invalid: invalid, MeanU: u.value(), MeanV: v.value(),
		LengthUnit: s.LengthUnit, VelocityUnit: s.VelocityUnit, Timed: s.Timed, YDown: s.YDown,
		X: [2]float64{box.Min.X, box.Max.X}, Y: [2]float64{box.Min.Y, box.Max.Y},
	}
}

// mean is that of the values that are not NaN, or zero if there are none.
type mean struct{ sum, count float64 }

func (m *mean) add(x float64) {
	if !math.IsNaN(x) {
		m.sum += x
		m.count++
	}
}

func (m *mean) value() float64 { return m.sum / max(m.count, 1) }

// IsData reports whether a path is of a file or folder that is no project, whole or damaged.
func IsData(path string) bool {
	p, err := project.Open(path)
	if err == nil {
		_ = p.Close() // it was only read
	}
	return errors.Is(err, project.ErrNotProject)
}
