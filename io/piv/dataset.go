package piv

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"rodas/io/internal/h5"
)

// dataset is an open HDF5 dataset of one quantity, with what makes its numbers SI.
type dataset struct {
	*h5.Array
	*column
	scale, offset, fill float64
}

func openDataset(file *h5.File, c *column) (*dataset, error) {
	if member, err := file.Member(c.label); err == nil && member == h5.LinkMember {
		return nil, fmt.Errorf("%s is a link, which is not followed; store the data under that name", c.label)
	}
	array, err := file.OpenDataset(c.label)
	if err != nil {
		return nil, err
	}
	d := &dataset{Array: array, column: c, scale: 1, fill: math.NaN()}
	if err := d.readAttributes(); err != nil {
		array.Release()
		return nil, fmt.Errorf("%s: %w", c.label, err)
	}
	return d, nil
}

// readAttributes reads the unit, and the packing of the CF conventions.
func (d *dataset) readAttributes() error {
	if !d.IsNumeric() {
		return errors.New("holds neither integers nor floating-point numbers")
	}
	unit, err := textAttribute(d, "units")
	if err != nil {
		return err
	}
	if unit != "" {
		d.unit = cleanUnit(unit)
	}
	return errors.Join(d.number("scale_factor", &d.scale), d.number("add_offset", &d.offset), d.number("_FillValue", &d.fill))
}

type attributed interface {
	OpenAttribute(name string) (*h5.Array, error)
}

// single reads an attribute of one element, unless it is absent.
func single[T string | float64](o attributed, name string, read func(*h5.Array) ([]T, error), dst *T) error {
	a, err := o.OpenAttribute(name)
	if errors.Is(err, h5.ErrAbsent) {
		return nil
	} else if err != nil {
		return err
	}
	defer a.Release()
	if slices.ContainsFunc(a.Shape(), func(n int) bool { return n != 1 }) {
		return fmt.Errorf("%s has the shape %v, not one value", name, a.Shape())
	}
	values, err := read(a)
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	*dst = values[0]
	return nil
}

func textAttribute(o attributed, name string) (text string, err error) {
	err = single(o, name, (*h5.Array).Strings, &text)
	return text, err
}

func (d *dataset) number(name string, dst *float64) error {
	return single(d, name, (*h5.Array).Numbers, dst)
}

func (d *dataset) convert(stored float64) float64 {
	if stored == d.fill {
		return math.NaN()
	}
	return (stored*d.scale + d.offset) / d.divisor
}

// isAxis reports whether the dataset is a list, a row or a column of n values.
func (d *dataset) isAxis(n int) bool {
	long := slices.DeleteFunc(d.Shape(), func(extent int) bool { return extent == 1 })
	return slices.Equal(long, []int{n}) || n == 1 && len(long) == 0
}

// coordinates reads the whole dataset, which must be finite.
func (d *dataset) coordinates() ([]float64, error) {
	values, err := d.Numbers()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", d.label, err)
	}
	for i, stored := range values {
		values[i] = d.convert(stored)
		if math.IsNaN(values[i] - values[i]) {
			return nil, fmt.Errorf("value %d of %s is %g", i+1, d.label, values[i])
		}
	}
	return values, nil
}
