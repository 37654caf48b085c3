// Package record is the layout of a project's items: one struct for each kind, whose
// tags name the HDF5 attributes and datasets. docs/format.md describes it for readers
// in other languages. A field may be added; none may change its name or meaning.
//
// Loading a record calls its Check, which tests all that needs no other item.
package record

import (
	"cmp"
	"errors"
	"fmt"
	"math"
)

// The kinds of item, which are the groups at the root of the file.
const (
	Cases           = "case"
	Meshes          = "meshes"
	Runs            = "runs"
	Bases           = "bases"
	Layouts         = "layouts"
	Measurements    = "measurements"
	DMDs            = "dmd"
	Reconstructions = "reconstructions"
	Studies         = "studies"
)

// Case is the case file, as its author wrote it.
type Case struct {
	TOML string `h5:"toml,required"`
}

// shape checks that a table has so many rows and columns.
func shape[T float32 | float64 | complex128](name string, table [][]T, rows, cols int) error {
	width := cols
	if len(table) > 0 {
		width = len(table[0])
	}
	if len(table) != rows || width != cols {
		return fmt.Errorf("%s is %d × %d, but must be %d × %d", name, len(table), width, rows, cols)
	}
	return nil
}

// table checks a table's shape and its numbers.
func table[T float32 | float64](name string, rows [][]T, count, cols int) error {
	return cmp.Or(shape(name, rows, count, cols), finiteRows(name, rows))
}

// largest bounds a stored number, so that products of a few cannot overflow.
const largest = 1e60

// finite checks that a list holds only numbers of a sane size.
func finite[T float32 | float64](name string, values ...T) error {
	for _, x := range values {
		if !(math.Abs(float64(x)) <= largest) {
			return fmt.Errorf("%s holds %g", name, x)
		}
	}
	return nil
}

// finiteRows is finite for a table.
func finiteRows[T float32 | float64](name string, table [][]T) error {
	for _, row := range table {
		if err := finite(name, row...); err != nil {
			return err
		}
	}
	return nil
}

// finiteComplex is finite for rows of complex numbers.
func finiteComplex(name string, rows ...[]complex128) error {
	for _, row := range rows {
		for _, z := range row {
			if err := finite(name, real(z), imag(z)); err != nil {
				return err
			}
		}
	}
	return nil
}

// finiteOrMissing is finite for numbers among which NaN marks a gap.
func finiteOrMissing(name string, values ...float64) error {
	for _, x := range values {
		if math.Abs(x) > largest {
			return fmt.Errorf("%s holds %g", name, x)
		}
	}
	return nil
}

func finitePoints(name string, rows [][2]float64) error {
	for _, row := range rows {
		if err := finite(name, row[:]...); err != nil {
			return err
		}
	}
	return nil
}

// rising checks that there are times, and that each is later than the last.
func rising(times []float64) error {
	if len(times) == 0 {
		return errors.New("there are no times")
	}
	for i := 1; i < len(times); i++ {
		if !(times[i] > times[i-1]) {
			return fmt.Errorf("time %d is not later than the one before", i)
		}
	}
	return finite("times", times...)
}
