package h5

// #include <hdf5.h>
import "C"

import (
	"slices"
	"unsafe"
)

// AttributeNames lists the object's attributes in byte order.
func (o *object) AttributeNames() (names []string, err error) {
	err = call(func(s *session) { names = s.names(o.id, true) })
	return names, err
}

// Address returns where a member lies in its file, as references give it, or zero for a soft or external link.
func (g *Group) Address(name string) (address uint64, err error) {
	err = call(func(s *session) { address, _ = s.address(g.id, name) })
	return address, err
}

// References returns the addresses in each element of an array of object references, or of lists of them. It returns
// nil for any other array. No reference is followed.
func (a *Array) References() (lists [][]uint64, err error) {
	const mostReferences = 1 << 22
	n := count(a.shape)
	if a.stored.class != other || n == 0 || n > mostReferences {
		return nil, nil
	}
	err = call(func(s *session) {
		var stored C.hid_t
		if a.attribute {
			stored = s.temp(C.H5Aget_type(a.id))
		} else {
			stored = s.temp(C.H5Dget_type(a.id))
		}
		switch {
		case C.H5Tequal(stored, C.H5T_STD_REF_OBJ_g) > 0:
			addresses := make([]uint64, n)
			if s.readAll(a, C.H5T_STD_REF_OBJ_g, unsafe.Pointer(&addresses[0])) {
				lists = slices.Collect(slices.Chunk(addresses, 1))
			}
		case a.attribute && C.H5Tget_class(stored) == C.H5T_VLEN:
			if C.H5Tequal(s.temp(C.H5Tget_super(stored)), C.H5T_STD_REF_OBJ_g) > 0 {
				lists = s.referenceLists(a, n)
			}
		}
	})
	return lists, err
}

func (s *session) referenceLists(a *Array, n int) (lists [][]uint64) {
	read := make([]C.hvl_t, n)
	if !s.readAll(a, s.temp(C.H5Tvlen_create(C.H5T_STD_REF_OBJ_g)), unsafe.Pointer(&read[0])) {
		return nil
	}
	for _, list := range read {
		lists = append(lists, slices.Clone(unsafe.Slice((*uint64)(list.p), list.len)))
		C.H5free_memory(list.p)
	}
	return lists
}
