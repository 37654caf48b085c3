package h5

// #include <hdf5.h>
import "C"

import (
	"bytes"
	"compress/zlib"
	"errors"
	"fmt"
	"io"
	"slices"
)

// MemoryBudget returns the most memory that reading one thing from the object's file may take.
func (o *object) MemoryBudget() (bytes int64, err error) {
	err = call(func(s *session) { bytes = s.memoryBudget(o.id) })
	return bytes, err
}

func (s *session) memoryBudget(id C.hid_t) int64 { return 64<<20 + 8*s.fileSize(id) }

// elsewhere reports whether a dataset's values lie in other files. Even asking
// for the shape of such a dataset can open them.
func elsewhere(creation C.hid_t) bool {
	return C.H5Pget_layout(creation) == C.H5D_VIRTUAL || C.H5Pget_external_count(creation) != 0
}

// chunking is how a dataset's chunks are stored.
type chunking struct {
	grid
	stored, inflated int64 // the bytes of a chunk in the file, or else once it is inflated
	fletcher         bool
}

// Vet fails unless a dataset can be read safely and is all there. The library
// would make up fill values for a missing chunk, read past the end of a short
// one, and inflate a compressed one to any size.
func (a *Array) Vet() error {
	_, err := a.vet()
	return err
}

func (a *Array) vet() (c chunking, err error) {
	if a.attribute || count(a.shape) == 0 {
		return c, nil
	}
	var limit int64
	if err := call(func(s *session) { c, limit = s.chunking(a), s.fileSize(a.id) }); err != nil {
		return c, err
	}
	origin := make([]C.hsize_t, c.rank)
	for more := c.rank > 0; more; more = c.next(origin) {
		var packed []byte
		err := call(func(s *session) {
			var size C.hsize_t
			var skipped C.uint32_t
			switch {
			case C.H5Dget_chunk_storage_size(a.id, &origin[0], &size) < 0 || size == 0:
				s.failf("lacks the chunk at row %d", origin[0])
			case size > C.hsize_t(limit) || c.inflated == 0 && int64(size) != c.stored:
				s.failf("has a chunk of the wrong size at row %d", origin[0])
			case c.inflated > 0:
				packed = make([]byte, size)
				if s.ok(C.H5Dread_chunk(a.id, C.H5P_DEFAULT, &origin[0], &skipped, pointer(packed))) && skipped != 0 {
					s.failf("has an unfiltered chunk at row %d", origin[0])
				}
			}
		})
		if err != nil {
			return c, err
		}
		if packed != nil && !inflatesTo(packed, c.inflated) {
			return c, fmt.Errorf("has a chunk that does not inflate to its size at row %d", origin[0])
		}
	}
	return c, nil
}

func inflatesTo(packed []byte, size int64) bool {
	r, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		return false
	}
	n, err := io.CopyN(io.Discard, r, size+1)
	return n == size && errors.Is(err, io.EOF)
}

// chunking checks a dataset's size and filters. The rank is zero if it has no chunks.
func (s *session) chunking(a *Array) (c chunking) {
	creation := s.temp(C.H5Dget_create_plist(a.id))
	datatype := s.temp(C.H5Dget_type(a.id))
	allowed := float64(s.memoryBudget(a.id))
	size := float64(count(a.shape) * a.stored.size)
	if size > allowed || !selfContained(datatype) && size > maxHeapReferences {
		s.failf("has the shape %v, which is too large for a file of this size", a.shape)
	}
	if s.err != nil || C.H5Pget_layout(creation) != C.H5D_CHUNKED {
		return c
	}
	var full bool
	c.grid, full = s.fullGrid(a.id, s.temp(C.H5Dget_space(a.id)), creation)
	if !full {
		s.failf("lacks some of its chunks")
	}
	chunk := float64(a.stored.size)
	if !selfContained(datatype) {
		chunk = 16 // a length, an address and an index
	}
	for _, n := range c.chunk[:c.rank] {
		chunk *= float64(n)
	}
	if chunk == 0 || chunk > allowed {
		s.failf("has chunks of %v, which do not suit a file of this size", c.chunk[:c.rank])
	}
	c.stored = int64(chunk)
	var filters []C.H5Z_filter_t
	for i := range C.H5Pget_nfilters(creation) {
		filter := C.H5Pget_filter2(creation, C.uint(i), nil, nil, nil, 0, nil, nil)
		switch {
		case slices.Contains(filters, filter) || filter == C.H5Z_FILTER_SHUFFLE && c.inflated > 0:
			s.failf("applies the filter %d out of turn", filter)
		case filter == C.H5Z_FILTER_FLETCHER32:
			c.stored, c.fletcher = c.stored+4, true
		case filter == C.H5Z_FILTER_DEFLATE:
			c.inflated = c.stored
		case filter != C.H5Z_FILTER_SHUFFLE:
			s.failf("needs the filter %d; only gzip, shuffle and Fletcher32 are read", filter)
		}
		filters = append(filters, filter)
	}
	return c
}

// regular reports whether the bits of a number lie within its bytes. The
// library's conversions take that on trust.
func regular(id C.hid_t) bool {
	bits := 8 * C.H5Tget_size(id)
	if bits > 128 || C.size_t(C.H5Tget_offset(id))+C.H5Tget_precision(id) > bits {
		return false
	}
	if C.H5Tget_class(id) != C.H5T_FLOAT {
		return true
	}
	var sign, exponent, exponentBits, mantissa, mantissaBits C.size_t
	if C.H5Tget_fields(id, &sign, &exponent, &exponentBits, &mantissa, &mantissaBits) < 0 {
		return false
	}
	return sign < bits && exponent+exponentBits <= bits && mantissa+mantissaBits <= bits
}

// regularPart is regular for a floating-point member of a compound.
func (s *session) regularPart(id C.hid_t, i C.uint) bool {
	part := s.temp(C.H5Tget_member_type(id, i))
	if C.H5Tget_class(part) != C.H5T_FLOAT || !regular(part) {
		return false
	}
	end := C.H5Tget_member_offset(id, i) + C.H5Tget_size(part)
	return end <= C.H5Tget_size(id)
}
