package h5

// #include <hdf5.h>
import "C"

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"unsafe"
)

// ErrReferences is the failure to carry references over to a copy: they are of
// an unknown sort, or lie in a dataset that is not to be read.
var ErrReferences = errors.New("its object references cannot be copied")

// mostReferenceBytes bounds a dataset with references, which is held whole.
const mostReferenceBytes = 256 << 20

// relink points the copy's references at the copies of their objects. They are
// addresses, which mean nothing in another file. One to an object that was left
// out becomes null.
func (c *Copier) relink(dst, src *Group) error {
	for _, path := range slices.Sorted(maps.Values(c.copied)) {
		err := call(func(s *session) {
			from := s.temp(C.H5Oopen(src.id, text(path), C.H5P_DEFAULT))
			target := func() C.hid_t { return s.temp(C.H5Oopen(dst.id, text(path), C.H5P_DEFAULT)) }
			for _, name := range s.names(from, true) {
				a := s.temp(C.H5Aopen(from, text(name), C.H5P_DEFAULT))
				datatype := s.portable(C.H5Aget_type(a))
				if fix := c.fixer(s, datatype, src.id); fix != nil {
					to := s.temp(C.H5Aopen(target(), text(name), C.H5P_DEFAULT))
					s.rewrite(datatype, s.temp(C.H5Aget_space(a)), fix,
						func(p unsafe.Pointer) C.herr_t { return C.H5Aread(a, datatype, p) },
						func(p unsafe.Pointer) C.herr_t { return C.H5Awrite(to, datatype, p) })
				}
			}
			if s.err == nil && C.H5Iget_type(from) == C.H5I_DATASET {
				datatype := s.portable(C.H5Dget_type(from))
				if fix := c.fixer(s, datatype, src.id); fix != nil {
					s.relinkDataset(target(), from, datatype, fix)
				}
			}
		})
		if err != nil {
			return fmt.Errorf("/%s: %w", path, err)
		}
	}
	return nil
}

func (s *session) relinkDataset(to, from, datatype C.hid_t, fix func(unsafe.Pointer)) {
	creation := s.temp(C.H5Dget_create_plist(from))
	if elsewhere(creation) || C.H5Pall_filters_avail(creation) <= 0 {
		s.failf("%w", ErrReferences)
	}
	s.rewrite(datatype, s.temp(C.H5Dget_space(from)), fix,
		func(p unsafe.Pointer) C.herr_t {
			return C.H5Dread(from, datatype, C.H5S_ALL, C.H5S_ALL, C.H5P_DEFAULT, p)
		},
		func(p unsafe.Pointer) C.herr_t {
			return C.H5Dwrite(to, datatype, C.H5S_ALL, C.H5S_ALL, C.H5P_DEFAULT, p)
		})
}

// rewrite reads an array, fixes each element and writes it.
func (s *session) rewrite(
	datatype, space C.hid_t, fix func(unsafe.Pointer), read, write func(unsafe.Pointer) C.herr_t,
) {
	n := int(C.H5Sget_simple_extent_npoints(space))
	size := int(C.H5Tget_size(datatype))
	if n < 0 || size <= 0 || n > mostReferenceBytes/size {
		s.failf("%w", ErrReferences)
	}
	if s.err != nil || n == 0 {
		return
	}
	data := pointer(make([]byte, n*size))
	if s.ok(read(data)) {
		each(data, n, size, fix)
		s.ok(write(data))
		s.ok(C.H5Dvlen_reclaim(datatype, space, C.H5P_DEFAULT, data))
	}
}

func each(first unsafe.Pointer, n, size int, visit func(unsafe.Pointer)) {
	for i := range n {
		visit(unsafe.Add(first, i*size))
	}
}

// fixer returns a function that translates the references in one value of a
// type, in memory. It returns nil if the type holds none.
func (c *Copier) fixer(s *session, datatype, src C.hid_t) func(unsafe.Pointer) {
	class := C.H5Tget_class(datatype)
	switch class {
	case C.H5T_REFERENCE:
		if C.H5Tequal(datatype, C.H5T_STD_REF_OBJ_g) > 0 {
			return func(p unsafe.Pointer) { c.fixObject(s, p) }
		} else if C.H5Tequal(datatype, C.H5T_STD_REF_DSETREG_g) > 0 {
			return func(p unsafe.Pointer) { c.fixRegion(s, p, src) }
		}
		s.failf("%w", ErrReferences)
	case C.H5T_ARRAY, C.H5T_VLEN:
		base := s.temp(C.H5Tget_super(datatype))
		fix, size := c.fixer(s, base, src), int(C.H5Tget_size(base))
		if fix != nil && class == C.H5T_VLEN {
			return func(p unsafe.Pointer) { each((*C.hvl_t)(p).p, int((*C.hvl_t)(p).len), size, fix) }
		} else if fix != nil {
			return func(p unsafe.Pointer) { each(p, int(C.H5Tget_size(datatype))/size, size, fix) }
		}
	case C.H5T_COMPOUND:
		return c.compoundFixer(s, datatype, src)
	}
	return nil
}

func (c *Copier) compoundFixer(s *session, datatype, src C.hid_t) func(unsafe.Pointer) {
	fixes := map[C.size_t]func(unsafe.Pointer){} // by offset
	for i := range C.uint(max(C.H5Tget_nmembers(datatype), 0)) {
		member := s.temp(C.H5Tget_member_type(datatype, i))
		offset := C.H5Tget_member_offset(datatype, i)
		if offset+C.H5Tget_size(member) > C.H5Tget_size(datatype) {
			s.failf("a field lies outside its record")
		} else if fix := c.fixer(s, member, src); fix != nil {
			fixes[offset] = fix
		}
	}
	if len(fixes) == 0 {
		return nil
	}
	return func(p unsafe.Pointer) {
		for offset, fix := range fixes {
			fix(unsafe.Add(p, offset))
		}
	}
}

func (c *Copier) fixObject(s *session, p unsafe.Pointer) {
	path, kept := c.copied[*(*C.haddr_t)(p)]
	*(*C.haddr_t)(p) = 0
	if kept {
		s.ok(C.H5Rcreate(p, c.top.id, text(path), C.H5R_OBJECT, -1))
	}
}

func (c *Copier) fixRegion(s *session, p unsafe.Pointer, src C.hid_t) {
	reference := unsafe.Slice((*byte)(p), C.sizeof_hdset_reg_ref_t)
	old := pointer(slices.Clone(reference))
	clear(reference)
	if *(*C.haddr_t)(old) == 0 {
		return
	}
	object := C.H5Rdereference2(src, C.H5P_DEFAULT, C.H5R_DATASET_REGION, old)
	if object < 0 {
		return // it led nowhere before, either
	}
	var info C.H5O_info_t
	s.ok(C.H5Oget_info2(s.temp(object), &info, C.H5O_INFO_BASIC))
	if path, kept := c.copied[info.addr]; kept {
		s.ok(C.H5Rcreate(p, c.top.id, text(path), C.H5R_DATASET_REGION,
			s.temp(C.H5Rget_region(src, C.H5R_DATASET_REGION, old))))
	}
}
