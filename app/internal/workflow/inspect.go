package workflow

import (
	"context"
	"errors"
	"math"

	"rodas/io/piv"
	"rodas/io/project"
	"rodas/solver/mesh"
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

// Inspect reads files, or folders of them, as one series of measurements. It needs no units and no interval.
func Inspect(ctx context.Context, files []string, reading piv.Settings, progress Progress) (Inspection, error) {
	o := ImportOptions{Files: files, Reading: reading}
	o.Reading.Raw, o.Reading.Progress = true, progress.Bytes("Reading")
	s, err := o.read(ctx)
	if err != nil {
		return Inspection{}, err
	}
	result := inspection(s)
	result.Warnings = append(s.Warnings, o.axisWarnings(s, stretchingOf(s.Points, s.Values))...)
	return result, nil
}

func inspection(s *piv.Series) Inspection {
	box := mesh.BoundsOf(s.Points)
	r := Inspection{Format: s.Format, Frames: s.Frames, NX: s.NX, NY: s.NY, Points: len(s.Points),
		LengthUnit: s.LengthUnit, VelocityUnit: s.VelocityUnit, Timed: s.Timed, YDown: s.YDown,
		X: [2]float64{box.Min.X, box.Max.X}, Y: [2]float64{box.Min.Y, box.Max.Y}}
	var us, vs float64 // how many: a probe may give one component only
	for _, f := range s.Values {
		for i := 0; i < len(f); i += 2 {
			hasU, hasV := !math.IsNaN(f[i]), !math.IsNaN(f[i+1])
			if hasU {
				r.MeanU, us = r.MeanU+f[i], us+1
			}
			if hasV {
				r.MeanV, vs = r.MeanV+f[i+1], vs+1
			}
			if !hasU && !hasV {
				r.Invalid++
			}
		}
	}
	r.MeanU, r.MeanV = r.MeanU/max(us, 1), r.MeanV/max(vs, 1)
	return r
}

// IsData reports whether a path is of a file or folder that is no project, whole or damaged.
func IsData(path string) bool {
	p, err := project.Open(path)
	if err == nil {
		_ = p.Close() // it was only read
	}
	return errors.Is(err, project.ErrNotProject)
}
