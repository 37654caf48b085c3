// Package gridded writes fields on a regular grid as an HDF5 file that is also netCDF-4, which MATLAB's
// h5read and ncread, xarray and h5py all read.
package gridded

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"unsafe"

	"rodas/io/internal/h5"
)

// Grid is fields over x and y, in metres, and over time, in seconds, unless Times is empty.
type Grid struct {
	Title, Comment string
	X, Y, Times    []float64
	Variables      []Variable
}

// Variable is one field. Its values run through x fastest, then y, then time. NaN is missing.
type Variable struct {
	Name, Title, Unit string
	Values            []float32
}

const source = "RODAS, on a regular grid"

// IsOwn reports whether a file that begins so was written by [Grid.Write].
func IsOwn(head []byte) bool {
	return bytes.HasPrefix(head, []byte("\x89HDF")) && bytes.Contains(head, []byte(source))
}

// Write writes the file, by way of a temporary one.
func (g Grid) Write(w io.Writer) (err error) {
	draft, err := os.CreateTemp("", "rodas-grid-*.h5")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, draft.Close(), os.Remove(draft.Name())) }()
	f, err := h5.CreateForOthers(draft.Name())
	if err != nil {
		return err
	}
	if err := errors.Join(g.fill(f), f.Close()); err != nil {
		return err
	}
	_, err = io.Copy(w, draft)
	return err
}

func (g Grid) fill(f *h5.File) error {
	for _, text := range [][2]string{{"source", source}, {"title", g.Title}, {"comment", g.Comment}} {
		if text[1] == "" {
			continue
		} else if err := f.SetStrings(text[0], nil, text[1]); err != nil {
			return err
		}
	}
	var axes, names []string
	var shape []int
	for _, axis := range []struct {
		name, unit string
		values     []float64
	}{{"t", "s", g.Times}, {"y", "m", g.Y}, {"x", "m", g.X}} {
		if len(axis.values) == 0 {
			continue
		}
		axes = append(axes, axis.name)
		shape = append(shape, len(axis.values))
		err := f.WriteDataset(axis.name, dataset(h5.Float64, shape[len(shape)-1:], axis.unit, axis.values))
		if err != nil {
			return err
		}
	}
	for _, v := range g.Variables {
		if size := max(len(g.Times), 1) * len(g.Y) * len(g.X); len(v.Values) != size || size == 0 {
			return fmt.Errorf("%s has %d values, for a grid of %d", v.Name, len(v.Values), size)
		} else if err := writeVariable(f, v, shape); err != nil {
			return err
		}
		names = append(names, v.Name)
	}
	return f.AttachScales(names, axes)
}

func writeVariable(f *h5.File, v Variable, shape []int) error {
	if err := f.WriteDataset(v.Name, dataset(h5.Float32, shape, v.Unit, v.Values)); err != nil {
		return err
	}
	set, err := f.OpenDataset(v.Name)
	if err != nil {
		return err
	}
	return errors.Join(set.SetStrings("long_name", nil, v.Title), set.Close())
}

func dataset[T float32 | float64](t h5.Type, shape []int, unit string, values []T) h5.Dataset {
	all := unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), len(values)*t.Size())
	row := len(all) / shape[0]
	rows := func(first, n int) []byte { return all[first*row : (first+n)*row] }
	return h5.Dataset{Type: t, Shape: shape, Units: unit, Rows: rows, Plain: true}
}
