// Package piv reads velocity measurements: the files of PIV programs, tables of vectors or of probes
// as text or xlsx, and arrays in HDF5, netCDF, MATLAB's and NumPy's formats. Any may be gzipped.
//
// Content tells the format, never the name. [ReadFiles] takes files and folders
// of numbered frames. Nothing that a file leaves open is guessed: an error wraps
// [ErrNoInterval] or one of its kind, which says what [Settings] must supply.
//
// docs/formats.md lists the formats and the size limits.
package piv

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"rodas/io/surface"
	"rodas/solver/mesh"
)

// Series is a sequence of velocity measurements at fixed points. It is in SI
// units, unless it was read with [Settings.Raw].
type Series struct {
	// Format is "table", "probes", "hdf5", "openpiv", "tsi", "davis", "pivlab",
	// "dantec", "pivview", "tecplot", "netcdf", "matlab", "numpy", "openfoam", "comsol" or "vtk".
	Format   string
	Points   []mesh.Point // by rising y, then by rising x
	Times    []float64    // rising
	Values   [][]float64  // [frame][u₀, v₀, u₁, v₁, …]; NaN where missing
	Warnings []string     // sentences for the user

	NX, NY int // the grid that the points form, with x running fastest; zero if none
	Frames int // found in all: more than len(Times) if Settings.MostFrames cut the reading short

	LengthUnit, VelocityUnit string // the file's own; empty if it names none

	Timed bool // the files carry times
	YDown bool // the format's y is known to point down; nothing has been mirrored
}

// Settings supply what a file does not say. The zero value serves most files.
type Settings struct {
	// Interval is the time between frames, in seconds, for files without times.
	// It overrides a program's time stamps, but not a column t. A single frame
	// needs none.
	Interval float64
	// Untimed says that no interval is needed. Without one, frames that carry no times are numbered from zero.
	Untimed bool

	// Decimal is the decimal mark, '.' or ','. The other one may then group
	// thousands. If it is zero, the file's numbers decide.
	Decimal rune

	// These supply or override the file's units: "mm" or "px"; "mm/s" or "px/s",
	// or "px" or "mm" for a displacement between the two exposures; "ms".
	LengthUnit, VelocityUnit, TimeUnit string

	// Scale is the size of a pixel, in metres.
	Scale float64

	// PulseGap is the time between the two exposures, in seconds, which makes
	// displacements velocities. A TSI file's own is its default.
	PulseGap float64

	// Positions is the path of a table of x and y, with a row for each probe of a wide table.
	Positions string

	// Columns says what some columns or variables are, as "t=Zeit,u=3,v=velocity:1": by name, by number from one, or as
	// a component from zero. The keys are t, x, y, z, u, v, w, frame, probe, valid (0 is bad) and bad (0 is good).
	// The name none leaves a quantity without a column.
	Columns string

	// Invalid lists further values that mark a bad vector, parted by commas.
	// With the word none among them, only those do.
	Invalid string

	// Plane, such as "z=0.005", chooses the layer of a volume that lies nearest to it.
	// It is in metres, unless Raw is set.
	Plane string

	// Raw keeps the file's own lengths and velocities, and asks for no unit,
	// scale, pulse gap or interval. Without one, Times counts frames.
	Raw bool

	// MostFrames, unless it is zero, keeps only so many frames from the start.
	MostFrames int

	// Progress, if set, is told how many bytes of all files have been read.
	// Calls come from any goroutine, but one at a time.
	Progress func(done, total int64)

	// Reserve, if set, is asked now and then whether about so many more bytes of
	// memory can be had, before they are taken. An error ends the reading. Calls
	// come from any goroutine, but one at a time.
	Reserve func(bytes int64) error
}

// These errors, wrapped, say that a setting would make the file readable.
var (
	ErrNoInterval  = errors.New("the interval between frames is needed")
	ErrDecimal     = errors.New("the decimal mark is needed")
	ErrNoUnits     = errors.New("the units of length and velocity are needed")
	ErrNoScale     = errors.New("the size of a pixel is needed")
	ErrNoPulseGap  = errors.New("the time between the two exposures is needed")
	ErrNoPositions = errors.New("the probes' positions are needed")
)

func (s Settings) check() error {
	for _, n := range []struct {
		name  string
		value float64
	}{
		{"the interval between frames", s.Interval}, {"the size of a pixel", s.Scale},
		{"the time between exposures", s.PulseGap},
	} {
		if n.value < 0 || math.IsNaN(0*n.value) {
			return fmt.Errorf("%s must be finite and above zero, not %g", n.name, n.value)
		}
	}
	for _, q := range []quantity{colT, colX, colU} {
		if unit := s.unitOf(q); unit != "" && !q.knows(unit) {
			return fmt.Errorf("the unit of %s must be %s, not %.20q", q, q.knownUnits(), unit)
		}
	}
	if s.Decimal != 0 && s.Decimal != '.' && s.Decimal != ',' {
		return fmt.Errorf("the decimal mark must be a point or a comma, not %q", s.Decimal)
	}
	_, columnsErr := parseChoices(s.Columns)
	_, marksErr := parseMarks(s.Invalid)
	if s.Plane != "" {
		if _, err := surface.ParseCut(s.Plane); err != nil {
			return err
		}
	}
	return errors.Join(columnsErr, marksErr)
}

// reviewGaps refuses a series with no values, and warns of one with few, unless they are particles.
func (s *Series) reviewGaps(particles bool) error {
	valid, total, seen := 0, len(s.Times)*len(s.Points), [2]bool{}
	for _, frame := range s.Values {
		for i := 0; i < len(frame); i += 2 {
			if u, v := !math.IsNaN(frame[i]), !math.IsNaN(frame[i+1]); u || v {
				valid++
				seen = [2]bool{seen[0] || u, seen[1] || v}
			}
		}
	}
	if valid == 0 {
		return errors.New("every vector is missing")
	}
	if k := slices.Index(seen[:], false); k >= 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("No vector has a value for %s.", colU+quantity(k)))
	}
	if 2*valid < total && !particles {
		s.Warnings = append(s.Warnings, fmt.Sprintf("Only %d of %d vectors (%d frames of %d points) have a value.",
			valid, total, len(s.Times), len(s.Points)))
	}
	return nil
}
