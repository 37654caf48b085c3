package codec

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"

	"rodas/io/internal/h5"
)

// Read fills the tagged fields of the struct that record points to, and calls its
// method Check() error, if it has one. After a failure the struct is as it was.
func Read(g *h5.Group, record any) error {
	v := reflect.ValueOf(record)
	if v.Kind() != reflect.Pointer || v.Elem().Kind() != reflect.Struct {
		return fmt.Errorf("a record is loaded through a pointer to a struct, not %T", record)
	}
	loaded := reflect.New(v.Elem().Type()).Elem()
	loaded.Set(v.Elem())
	budget, err := g.MemoryBudget()
	if err != nil {
		return err
	}
	if err := (&decoder{budget}).readStruct(g, loaded, 0); err != nil {
		return err
	}
	if c, ok := loaded.Addr().Interface().(interface{ Check() error }); ok {
		if err := c.Check(); err != nil {
			return err
		}
	}
	v.Elem().Set(loaded)
	return nil
}

// decoder reads one record. It counts the memory for all of it, since a file
// can link to one dataset or group any number of times.
type decoder struct{ bytesLeft int64 }

// What a group and the header of a slice or a string are charged, in bytes.
const groupCost, headerCost = 2048, 24

func (d *decoder) spend(bytes int64) error {
	d.bytesLeft -= bytes
	if d.bytesLeft < 0 {
		return errors.New("is too large for a file of this size")
	}
	return nil
}

func (d *decoder) readStruct(g *h5.Group, v reflect.Value, depth int) error {
	all, err := fields(v)
	if err != nil {
		return err
	}
	for _, f := range all {
		f.value.SetZero()
		if err := d.read(f, g, depth); err != nil {
			return err
		}
	}
	return nil
}

// unlessOptional drops the error of opening a field that is absent and need not be
// there.
func (f field) unlessOptional(err error) error {
	if !f.required && errors.Is(err, h5.ErrAbsent) {
		return nil
	}
	return err
}

func (d *decoder) read(f field, parent *h5.Group, depth int) error {
	open := parent.OpenDataset
	switch f.form {
	case text, number:
		open = parent.OpenAttribute
	case group, optional, list:
		g, err := parent.OpenGroup(f.name)
		if err != nil {
			return f.unlessOptional(err)
		}
		defer g.Release()
		if err := d.spend(groupCost); err != nil {
			return fmt.Errorf("%s: %w", f.name, err)
		}
		if err := d.readGroup(f, g, depth+1); err != nil {
			return fmt.Errorf("%s/%w", f.name, err)
		}
		return nil
	}
	a, err := open(f.name)
	if err != nil {
		return f.unlessOptional(err)
	}
	defer a.Release()
	if err := d.readArray(f, a); err != nil {
		return fmt.Errorf("%s: %w", f.name, err)
	}
	return nil
}

func (d *decoder) readGroup(f field, g *h5.Group, depth int) error {
	switch {
	case depth > maxDepth:
		return errTooDeep
	case f.form == group:
		return d.readStruct(g, f.value, depth)
	case f.form == optional:
		f.value.Set(reflect.New(f.value.Type().Elem()))
		return d.readStruct(g, f.value.Elem(), depth)
	}
	var header listHeader
	if err := Read(g, &header); err != nil {
		return err
	}
	// The slice grows as elements are found, whatever length the file claims.
	for i := range header.Length {
		f.value.Set(reflect.Append(f.value, reflect.Zero(f.value.Type().Elem())))
		element := field{name: strconv.Itoa(i), required: true, form: group, value: f.value.Index(i)}
		if err := d.read(element, g, depth); err != nil {
			return err
		}
	}
	return nil
}

// checkShape fails unless an array of that shape fits the field.
func (f field) checkShape(shape []int) error {
	free := map[form]int{texts: 1, vector: 1, matrix: 2}[f.form]
	if len(shape) != free+len(f.fixed) || !slices.Equal(shape[free:], f.fixed) {
		return fmt.Errorf("has the shape %v, which does not fit %v", shape, f.value.Type())
	}
	return nil
}

func (d *decoder) readArray(f field, a *h5.Array) error {
	shape := a.Shape()
	if err := f.checkShape(shape); err != nil {
		return err
	}
	cost := a.Bytes()
	if f.form == texts || f.form == matrix {
		cost += headerCost * int64(shape[0])
	}
	if err := d.spend(cost); err != nil {
		return err
	}
	if err := a.Vet(); err != nil {
		return err
	}
	if f.form == text || f.form == texts {
		return f.readStrings(a)
	}
	if f.form == number {
		return a.Read(f.element, memory(f.value))
	}
	if err := a.Check(f.element); err != nil || shape[0] == 0 {
		return err
	}
	rows := shape[0]
	f.value.Set(reflect.MakeSlice(f.value.Type(), rows, rows))
	if f.form == vector {
		return a.Read(f.element, memory(f.value))
	}
	columns := shape[1]
	backing := reflect.MakeSlice(f.value.Type().Elem(), rows*columns, rows*columns)
	f.value.Index(0).Set(backing.Slice(0, columns))
	for i := 1; i < rows; i++ {
		f.value.Index(i).Set(backing.Slice3(i*columns, (i+1)*columns, (i+1)*columns))
	}
	return a.Read(f.element, memory(backing))
}

func (f field) readStrings(a *h5.Array) error {
	values, err := a.Strings()
	if err != nil || len(values) == 0 {
		return err
	}
	if f.form == text {
		f.value.SetString(values[0])
		return nil
	}
	f.value.Set(reflect.MakeSlice(f.value.Type(), len(values), len(values)))
	for i, s := range values {
		f.value.Index(i).SetString(s)
	}
	return nil
}
