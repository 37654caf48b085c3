package live

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"slices"
)

// spool keeps the frames on disk, so that memory does not grow with them. A row is a time, the values and the state.
type spool struct {
	file          *os.File
	frames        int
	values, state int     // in a row
	unit          float64 // of the times in the file, in seconds
	buffer        []byte
}

// newSpool makes one in a folder. It has no name there, and so leaves nothing behind.
func newSpool(dir string) (*spool, error) {
	file, err := os.CreateTemp(dir, ".rodas-live-*")
	if err != nil {
		return nil, fmt.Errorf("the frames cannot be kept beside the project: %w", err)
	}
	_ = os.Remove(file.Name()) // where that fails, close tries again
	return &spool{file: file, unit: 1}, nil
}

func (s *spool) close() {
	_ = s.file.Close()
	_ = os.Remove(s.file.Name())
}

func (s *spool) clear() error {
	s.frames, s.unit = 0, 1
	return s.file.Truncate(0)
}

// stretch multiplies the times so far.
func (s *spool) stretch(factor float64) { s.unit *= factor }

func (s *spool) rowBytes() int64 { return 8 * int64(1+s.values+s.state) }

func (s *spool) add(t float64, values, state []float64) (err error) {
	s.values, s.state = len(values), len(state)
	if s.buffer, err = binary.Append(s.buffer[:0], binary.NativeEndian,
		slices.Concat([]float64{t / s.unit}, values, state)); err != nil {
		return err
	}
	if _, err := s.file.WriteAt(s.buffer, int64(s.frames)*s.rowBytes()); err != nil {
		return fmt.Errorf("keeping the frame at t = %g s: %w", t, err)
	}
	s.frames++
	return nil
}

// read returns the last so many frames, by rising time. Of several at one time, it keeps the first.
func (s *spool) read(frames int) (times []float64, values, states [][]float64, err error) {
	in := bufio.NewReader(io.NewSectionReader(s.file, int64(s.frames-frames)*s.rowBytes(), int64(frames)*s.rowBytes()))
	rows := make([][]float64, frames)
	for j := range rows {
		rows[j] = make([]float64, 1+s.values+s.state)
		if err := binary.Read(in, binary.NativeEndian, rows[j]); err != nil {
			return nil, nil, nil, fmt.Errorf("reading the frames back: %w", err)
		}
		rows[j][0] *= s.unit
	}
	slices.SortStableFunc(rows, func(a, b []float64) int { return cmp.Compare(a[0], b[0]) })
	for _, row := range slices.CompactFunc(rows, func(a, b []float64) bool { return a[0] == b[0] }) {
		times = append(times, row[0])
		states = append(states, row[1+s.values:])
		values = append(values, row[1:1+s.values:1+s.values])
	}
	return times, values, states, nil
}
