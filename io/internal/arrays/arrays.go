// Package arrays reads files of named arrays into one form: HDF5 (and so netCDF-4 and MATLAB 7.3), netCDF-3,
// MATLAB 5 to 7, and NumPy's npy and npz.
//
// No count in a file is trusted: each is held to the bytes that are there before anything is allocated by it.
package arrays

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"

	"rodas/io/internal/packed"
)

const (
	// MaxBytes bounds a file that is read whole, and what it unpacks to. HDF5 is not read whole.
	MaxBytes = 4 << 30

	maxVariables = 1_000_000 // with the cells and fields within them
	maxDepth     = 32
	maxRank      = 32
)

var (
	// ErrTooLarge says that a file is beyond MaxBytes.
	ErrTooLarge = fmt.Errorf("such a file may have at most %d GiB, unpacked", MaxBytes>>30)

	errTooMany    = fmt.Errorf("a file may have at most %d arrays, nested at most %d deep", maxVariables, maxDepth)
	errNotNumbers = errors.New("holds neither integers nor floating-point numbers")
)

// Reserve asks whether so many more bytes of memory can be had.
type Reserve func(bytes int) error

// File is the arrays of one file.
type File struct {
	Format string
	// Reversed says that the file's program counts the axes from the other end, as MATLAB does.
	Reversed  bool
	Variables []*Variable
	Attributes
	release func()
}

// Close ends the reading of the variables.
func (f *File) Close() {
	if f.release != nil {
		f.release()
	}
}

// Named returns the first variable whose name, or the last part of it, is the given one; or nil.
func (f *File) Named(name string) *Variable {
	for _, matches := range []func(*Variable) bool{
		func(v *Variable) bool { return v.Name == name },
		func(v *Variable) bool { return v.Base() == name },
	} {
		if i := slices.IndexFunc(f.Variables, matches); i >= 0 {
			return f.Variables[i]
		}
	}
	return nil
}

// Attributes describe a file or a variable.
type Attributes struct {
	Texts   map[string]string
	Numbers map[string][]float64
}

func (a *Attributes) setText(name, text string) {
	if a.Texts == nil {
		a.Texts = map[string]string{}
	}
	a.Texts[name] = text
}

func (a *Attributes) setNumbers(name string, numbers []float64) {
	if a.Numbers == nil {
		a.Numbers = map[string][]float64{}
	}
	a.Numbers[name] = numbers
}

// Variable is an array of numbers, of texts or of other arrays.
type Variable struct {
	Name  string // with those of its groups or structures before it, parted by slashes
	Shape []int  // slowest first
	// Axes, if it is not nil, names for each extent the dimension and the variables that label it.
	Axes [][]string
	Attributes

	Words []string    // of an array of texts
	Cells []*Variable // of an array of arrays

	Err  error // why its values cannot be read; it continues a sentence that starts with the name
	rows func(first, n int, dst []float64) error
}

// Of returns a variable with the given values.
func Of(name string, values []float64, shape ...int) *Variable {
	v := &Variable{Name: name, Shape: shape}
	v.rows = func(first, _ int, dst []float64) error {
		copy(dst, values[first*v.RowSize():])
		return nil
	}
	return v
}

// WithUnit sets the attribute "units".
func (v *Variable) WithUnit(unit string) *Variable {
	v.setText("units", unit)
	return v
}

// stored lets a variable read numbers that lie end to end.
func (v *Variable) stored(raw []byte, t packed.Type, order binary.ByteOrder) {
	if t.Size == 0 {
		v.Err = errNotNumbers
	} else if _, fits := packed.Count(v.Shape, len(raw)/t.Size); !fits {
		v.Err = fmt.Errorf("has the shape %v, but the file does not hold that much data", v.Shape)
	}
	v.rows = func(first, _ int, dst []float64) error {
		t.DecodeTo(dst, raw[first*v.RowSize()*t.Size:], order)
		return nil
	}
}

// Base returns the last part of the name.
func (v *Variable) Base() string { return path.Base(v.Name) }

// IsNumeric reports whether the variable has numbers to read.
func (v *Variable) IsNumeric() bool { return v.Err == nil && v.rows != nil }

// Size returns the number of elements.
func (v *Variable) Size() int { return product(v.Shape) }

// RowSize returns the number of elements for each place along the first axis.
func (v *Variable) RowSize() int { return product(v.Shape[min(1, len(v.Shape)):]) }

func product(extents []int) int {
	n := 1
	for _, extent := range extents {
		n *= extent
	}
	return n
}

// Check reports a variable that has no numbers to read.
func (v *Variable) Check() error {
	if v.Err != nil {
		return fmt.Errorf("%s %w", v.Name, v.Err)
	} else if v.rows == nil {
		return fmt.Errorf("%s %w", v.Name, errNotNumbers)
	}
	return nil
}

// ReadRows fills dst with n places along the first axis.
func (v *Variable) ReadRows(first, n int, dst []float64) error {
	if err := v.Check(); err != nil || len(dst) == 0 {
		return err
	}
	if err := v.rows(first, n, dst); err != nil {
		return fmt.Errorf("%s: %w", v.Name, err)
	}
	return nil
}

// Read returns all values, the last axis running fastest. The caller has judged the Size.
func (v *Variable) Read() ([]float64, error) {
	if err := v.Check(); err != nil {
		return nil, err
	}
	values := make([]float64, v.Size())
	return values, v.ReadRows(0, len(values)/max(v.RowSize(), 1), values)
}

// Component returns the variable at one place along an axis, which it then lacks.
func (v *Variable) Component(axis, place int) *Variable {
	part := *v
	part.Name = fmt.Sprintf("%s:%d", v.Name, place)
	part.Shape = slices.Delete(slices.Clone(v.Shape), axis, axis+1)
	if v.Axes != nil {
		part.Axes = slices.Delete(slices.Clone(v.Axes), axis, axis+1)
	}
	if v.rows == nil {
		return &part
	}
	run := product(v.Shape[axis+1:])
	var row []float64 // the last one read, along the first axis
	part.rows = func(first, n int, dst []float64) error {
		if axis == 0 {
			if row == nil {
				row = make([]float64, run)
				if err := v.rows(place, 1, row); err != nil {
					return err
				}
			}
			copy(dst, row[first*part.RowSize():])
			return nil
		}
		whole := make([]float64, len(dst)*v.Shape[axis])
		err := v.rows(first, n, whole)
		for k := 0; k*run < len(dst); k++ {
			copy(dst[k*run:][:run], whole[(k*v.Shape[axis]+place)*run:])
		}
		return err
	}
	return &part
}

// budget is how much more a file may unpack to.
type budget struct {
	reserve   Reserve
	bytes     int
	variables int
}

// unpack reads all of r. It asks for the memory as it goes.
func (a *budget) unpack(r io.Reader) ([]byte, error) {
	const firstStep = 512
	var data []byte
	for {
		if len(data) == cap(data) {
			step := max(len(data), firstStep)
			if err := a.reserve(step); err != nil {
				return nil, err
			}
			data = slices.Grow(data, step)
		}
		n, err := r.Read(data[len(data):cap(data)])
		data = data[:len(data)+n]
		a.bytes += n
		if a.bytes > MaxBytes {
			return nil, ErrTooLarge
		} else if errors.Is(err, io.EOF) {
			return data, nil
		} else if err != nil {
			return nil, err
		}
	}
}

// ReadAll returns a file's content, up to MaxBytes.
func ReadAll(r io.Reader, reserve Reserve) ([]byte, error) {
	return (&budget{reserve: reserve}).unpack(r)
}

// count takes one more variable, at some depth.
func (a *budget) count(depth int) error {
	a.variables++
	if a.variables > maxVariables || depth > maxDepth {
		return errTooMany
	}
	return nil
}
