package vtk

import (
	"encoding/xml"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// Series writes the frames NAME_0000.vtu, NAME_0001.vtu, … and the collection NAME.pvd.
type Series struct {
	// Source, if set, says what the series shows. Its files record that, for [OriginOf].
	Source string

	grid      *Grid
	dir, name string
	times     []float64
	encoder   encoder
}

// NewSeries starts a series in dir, which it creates. Characters of name that
// some system forbids in a file's name become underscores.
func NewSeries(dir, name string, grid *Grid) (*Series, error) {
	if name == "" {
		return nil, errors.New("a series needs a name")
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	return &Series{grid: grid, dir: dir, name: Stem(name)}, nil
}

// Add writes the next frame, whose time must be later than the last. The first
// frame removes an older collection of this name, which would list a mixture of
// old and new files until Finish.
func (s *Series) Add(frame Frame) error {
	n := len(s.times)
	if n > 0 && frame.Time <= s.times[n-1] {
		return fmt.Errorf("%s: the time %g does not follow %g", s.collection(), frame.Time, s.times[n-1])
	}
	if err := s.grid.write(&s.encoder, filepath.Join(s.dir, s.file(n)), s.Source, frame); err != nil {
		return err
	}
	s.times = append(s.times, frame.Time)
	if n == 0 {
		if err := os.Remove(s.collection()); !errors.Is(err, os.ErrNotExist) {
			return err
		}
	}
	return nil
}

// Finish writes the collection of the frames so far, and returns its path.
func (s *Series) Finish() (string, error) {
	var e encoder
	e.printf("%s%s%s", xml.Header, sourceComment(s.Source), collectionOpening)
	for n, time := range s.times {
		e.printf("<DataSet timestep=\"%g\" part=\"0\" file=\"%s\"/>\n", time, escape(s.file(n)))
	}
	e.printf("</Collection>\n</VTKFile>\n")
	return s.collection(), writeWhole(s.collection(), e.xml)
}

func (s *Series) file(n int) string  { return fmt.Sprintf("%s_%04d.vtu", s.name, n) }
func (s *Series) collection() string { return filepath.Join(s.dir, s.name+".pvd") }
