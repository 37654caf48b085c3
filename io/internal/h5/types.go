package h5

// #include <hdf5.h>
import "C"

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unsafe"
)

type class int

const (
	other class = iota
	boolean
	signed
	unsigned
	float
	pair
	str
)

// Type is the type of an array's elements, laid out as Go lays them out.
type Type struct {
	class class
	size  int
}

// The numeric types. Bool and Complex128 follow h5py: an enumeration of FALSE
// and TRUE, and a compound of r and i.
var (
	Bool       = Type{boolean, 1}
	Uint8      = Type{unsigned, 1}
	Uint64     = Type{unsigned, 8}
	Int32      = Type{signed, 4}
	Int64      = Type{signed, 8}
	Float32    = Type{float, 4}
	Float64    = Type{float, 8}
	Complex128 = Type{pair, 16}

	uint32Type = Type{unsigned, 4}
)

// Size returns the bytes in one element.
func (t Type) Size() int { return t.size }

// String names the type as Go would.
func (t Type) String() string {
	switch t.class {
	case other:
		return "an unknown type"
	case boolean:
		return "bool"
	case str:
		return "text"
	}
	prefix := map[class]string{signed: "int", unsigned: "uint", float: "float", pair: "complex"}
	return fmt.Sprint(prefix[t.class], 8*t.size)
}

// holds reports whether every value of type u is one of type t.
func (t Type) holds(u Type) bool { return t.class == u.class && t.size >= u.size }

// native reports whether the library can be asked for values as t.
func (t Type) native() bool {
	numbers := []Type{Bool, Uint8, uint32Type, Uint64, Int32, Int64, Float32, Float64, Complex128}
	return t.class == str || slices.Contains(numbers, t)
}

// PackStrings lays strings out as UTF-8 of one width, padded with NULs.
// Unlike strings of variable length, these fall under the file's checksums.
func PackStrings(values []string) (Type, []byte, error) {
	width := 1
	for _, v := range values {
		if strings.HasSuffix(v, "\x00") {
			return Type{}, nil, errors.New("text that ends in a NUL character cannot be stored")
		}
		width = max(width, len(v))
	}
	data := make([]byte, width*len(values))
	for i, v := range values {
		copy(data[i*width:], v)
	}
	return Type{str, width}, data, nil
}

// datatype returns the library's form of t, good for the session.
func (s *session) datatype(t Type) C.hid_t {
	switch t {
	case Uint8:
		return C.H5T_NATIVE_UINT8_g
	case uint32Type:
		return C.H5T_NATIVE_UINT32_g
	case Uint64:
		return C.H5T_NATIVE_UINT64_g
	case Int32:
		return C.H5T_NATIVE_INT32_g
	case Int64:
		return C.H5T_NATIVE_INT64_g
	case Float32:
		return C.H5T_NATIVE_FLOAT_g
	case Float64:
		return C.H5T_NATIVE_DOUBLE_g
	case Bool:
		id := s.temp(C.H5Tenum_create(C.H5T_NATIVE_INT8_g))
		for i, name := range []string{"FALSE", "TRUE"} {
			value := int8(i)
			s.ok(C.H5Tenum_insert(id, text(name), unsafe.Pointer(&value)))
		}
		return id
	case Complex128:
		id := s.temp(C.H5Tcreate(C.H5T_COMPOUND, 16))
		s.ok(C.H5Tinsert(id, text("r"), 0, C.H5T_NATIVE_DOUBLE_g))
		s.ok(C.H5Tinsert(id, text("i"), 8, C.H5T_NATIVE_DOUBLE_g))
		return id
	}
	id := s.temp(C.H5Tcopy(C.H5T_C_S1_g))
	s.ok(C.H5Tset_size(id, C.size_t(t.size)))
	s.ok(C.H5Tset_strpad(id, C.H5T_STR_NULLPAD))
	s.ok(C.H5Tset_cset(id, C.H5T_CSET_UTF8))
	return id
}

// classify is the inverse of datatype.
func (s *session) classify(id C.hid_t) Type {
	t := Type{other, int(C.H5Tget_size(id))}
	class := C.H5Tget_class(id)
	if (class == C.H5T_INTEGER || class == C.H5T_FLOAT) && !regular(id) {
		return t
	}
	switch class {
	case C.H5T_INTEGER:
		t.class = signed
		if C.H5Tget_sign(id) == C.H5T_SGN_NONE {
			t.class = unsigned
		}
	case C.H5T_FLOAT:
		t.class = float
	case C.H5T_STRING:
		t.class = str
	case C.H5T_ENUM:
		if C.H5Tequal(id, s.datatype(Bool)) > 0 {
			t.class = boolean
		}
	case C.H5T_COMPOUND:
		if C.H5Tget_nmembers(id) == 2 && C.H5Tget_member_index(id, text("r")) == 0 &&
			C.H5Tget_member_index(id, text("i")) == 1 && s.regularPart(id, 0) && s.regularPart(id, 1) {
			t.class = pair
		}
	}
	return t
}

// extents converts a shape. The result has a spare element, so that its
// address can be taken for a scalar too.
func extents(shape []int) []C.hsize_t {
	dims := make([]C.hsize_t, len(shape)+1)
	for i, n := range shape {
		dims[i] = C.hsize_t(n)
	}
	return dims
}

// dataspace returns a space of the given shape; an empty shape is a scalar.
func (s *session) dataspace(shape []int) C.hid_t {
	return s.temp(C.H5Screate_simple(C.int(len(shape)), &extents(shape)[0], nil))
}

// count returns the number of elements in a shape.
func count(shape []int) int {
	n := 1
	for _, d := range shape {
		n *= d
	}
	return n
}
