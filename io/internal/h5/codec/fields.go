// Package codec stores tagged structs in HDF5 groups and loads them again. The
// documentation of package project lists the tags and the types.
package codec

import (
	"fmt"
	"reflect"
	"strings"
	"unsafe"

	"rodas/io/internal/h5"
)

// form is how a field is stored.
type form int

const (
	unsupported form = iota
	text             // string
	number           // T or [N]T
	texts            // []string
	vector           // []T or [][N]T
	matrix           // [][]T
	group            // struct
	optional         // *struct
	list             // []struct
)

// maxDepth bounds the nesting of groups, which can be cyclic in a file.
const maxDepth = 32

var errTooDeep = fmt.Errorf("is nested more than %d deep", maxDepth)

var elementTypes = map[reflect.Kind]h5.Type{
	reflect.Bool: h5.Bool, reflect.Uint8: h5.Uint8, reflect.Uint64: h5.Uint64,
	reflect.Int: h5.Int64, reflect.Int32: h5.Int32, reflect.Int64: h5.Int64,
	reflect.Float32: h5.Float32, reflect.Float64: h5.Float64, reflect.Complex128: h5.Complex128,
}

// field is one tagged field of a struct.
type field struct {
	name, unit string
	required   bool
	value      reflect.Value
	form       form
	element    h5.Type // of a number, a vector or a matrix
	fixed      []int   // the N of [N]T, if any
}

// numeric reports whether t is T or [N]T, and notes which.
func (f *field) numeric(t reflect.Type) bool {
	f.fixed = nil
	if t.Kind() == reflect.Array {
		f.fixed, t = []int{t.Len()}, t.Elem()
	}
	var ok bool
	f.element, ok = elementTypes[t.Kind()]
	return ok && f.element.Size() == int(t.Size())
}

func (f *field) classify(t reflect.Type) form {
	kind := t.Kind()
	switch {
	case kind == reflect.String:
		return text
	case f.numeric(t):
		return number
	case kind == reflect.Struct:
		return group
	case kind == reflect.Pointer && t.Elem().Kind() == reflect.Struct:
		return optional
	case kind != reflect.Slice:
		return unsupported
	}
	t = t.Elem()
	switch {
	case t.Kind() == reflect.String:
		return texts
	case t.Kind() == reflect.Struct:
		return list
	case f.numeric(t):
		return vector
	case t.Kind() == reflect.Slice && f.numeric(t.Elem()) && f.fixed == nil:
		return matrix
	}
	return unsupported
}

// fields lists what is stored of an addressable struct. It refuses whatever
// would be dropped in silence.
func fields(v reflect.Value) ([]field, error) {
	var all []field
	t := v.Type()
	exported := t.NumField() == 0
	for i := range t.NumField() {
		declared := t.Field(i)
		tag := declared.Tag.Get("h5")
		if declared.Anonymous && tag == "" && declared.Type.Kind() == reflect.Struct {
			inner, err := fields(v.Field(i))
			if err != nil {
				return nil, err
			}
			all = append(all, inner...)
			exported = true
			continue
		}
		exported = exported || declared.IsExported()
		if !declared.IsExported() || tag == "-" {
			continue
		}
		name, option, _ := strings.Cut(tag, ",")
		if name == "" || strings.Contains(name, "/") || option != "" && option != "required" {
			return nil, fmt.Errorf(`%v.%s needs a tag h5:"name", h5:"name,required" or h5:"-"`, t, declared.Name)
		}
		f := field{name: name, unit: declared.Tag.Get("unit"), required: option != "", value: v.Field(i)}
		f.form = f.classify(declared.Type)
		if f.form == unsupported {
			return nil, fmt.Errorf("%v.%s: a %v cannot be stored", t, declared.Name, declared.Type)
		}
		all = append(all, f)
	}
	if !exported {
		return nil, fmt.Errorf("%v has no exported field to store", t)
	}
	seen := map[string]bool{}
	for _, f := range all {
		if seen[f.name] {
			return nil, fmt.Errorf("%v has two fields tagged %q", t, f.name)
		}
		seen[f.name] = true
	}
	return all, nil
}

// memory returns the bytes of a slice of numbers, or of an addressable number.
func memory(v reflect.Value) []byte {
	if v.Kind() == reflect.Slice {
		return unsafe.Slice((*byte)(v.UnsafePointer()), v.Len()*int(v.Type().Elem().Size()))
	}
	return unsafe.Slice((*byte)(v.Addr().UnsafePointer()), v.Type().Size())
}

// Elements returns the type and the bytes of a slice of numbers.
func Elements[T float32 | float64 | complex128](values []T) (h5.Type, []byte) {
	return elementTypes[reflect.TypeFor[T]().Kind()], memory(reflect.ValueOf(values))
}
