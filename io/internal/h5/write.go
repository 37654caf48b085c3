package h5

/*
#include <hdf5.h>

// These take bytes, not void *, for which cgo would refuse a number that lies
// in a struct beside pointers.
static herr_t write_attribute(hid_t a, hid_t type, const uint8_t *src) { return H5Awrite(a, type, src); }
static herr_t write_dataset(hid_t d, hid_t type, hid_t memory, hid_t file, const uint8_t *src) {
	return H5Dwrite(d, type, memory, file, H5P_DEFAULT, src);
}
*/
import "C"

import (
	"errors"
	"fmt"
)

// chunkBytes is the size that a chunk of several short rows aims for.
const chunkBytes = 64 << 10

// SetAttribute writes an attribute, replacing any of that name. An empty shape
// is a scalar.
func (o *object) SetAttribute(name string, t Type, shape []int, data []byte) error {
	if len(data) != count(shape)*t.size {
		return fmt.Errorf("%s: %d bytes do not fill the shape %v", name, len(data), shape)
	}
	if err := o.sealAttribute(name, data); err != nil {
		return err
	}
	return call(func(s *session) {
		if C.H5Aexists(o.id, text(name)) > 0 {
			s.ok(C.H5Adelete(o.id, text(name)))
		}
		datatype := s.datatype(t)
		id := s.temp(C.H5Acreate2(o.id, text(name), datatype, s.dataspace(shape), C.H5P_DEFAULT, C.H5P_DEFAULT))
		s.ok(C.write_attribute(id, datatype, (*C.uint8_t)(pointer(data))))
	})
}

// SetStrings writes an attribute of text.
func (o *object) SetStrings(name string, shape []int, values ...string) error {
	t, data, err := PackStrings(values)
	if err != nil {
		return err
	}
	return o.SetAttribute(name, t, shape, data)
}

// Dataset describes a dataset to write.
type Dataset struct {
	Type  Type
	Shape []int  // at least one extent
	Units string // becomes the attribute "units" unless empty
	// Rows returns the bytes of n rows from row first on. They need to last
	// only until the next call.
	Rows func(first, n int) []byte
	// Plain leaves out the attributes with the CRC-32s, which only our own reader tests.
	Plain bool
}

// WriteDataset stores d in chunks of whole rows, each with a Fletcher32
// checksum and a CRC-32.
func (g *Group) WriteDataset(name string, d Dataset) (err error) {
	total, row := d.Shape[0], count(d.Shape[1:])*d.Type.size
	// Chunks are stored whole, so the rows are shared out evenly among them.
	chunks := max(1, ceilDiv(total, max(1, chunkBytes/max(row, 1))))
	step := ceilDiv(total, chunks)
	var set object
	err = call(func(s *session) {
		creation := s.temp(C.H5Pcreate(C.H5P_CLS_DATASET_CREATE_ID_g))
		if total*row > 0 {
			chunk := append([]int{step}, d.Shape[1:]...)
			s.ok(C.H5Pset_chunk(creation, C.int(len(chunk)), &extents(chunk)[0]))
			s.ok(C.H5Pset_fletcher32(creation))
		}
		set.id = s.keep(s.temp(C.H5Dcreate2(g.id, text(name), s.datatype(d.Type), s.dataspace(d.Shape),
			s.utf8Link(), creation, C.H5P_DEFAULT)))
	})
	if err != nil {
		return err
	}
	defer func() {
		if closing := set.Close(); err == nil {
			err = closing
		}
	}()
	var sums []byte
	for first := 0; first < total && row > 0; first += step {
		n := min(step, total-first)
		data := d.Rows(first, n)
		if len(data) != n*row {
			return errors.New("the rows do not fill the shape")
		}
		sums = appendSum(sums, data)
		err := call(func(s *session) {
			memory, file := s.selectRows(set.id, d.Shape, first, n)
			s.ok(C.write_dataset(set.id, s.datatype(d.Type), memory, file, (*C.uint8_t)(pointer(data))))
		})
		if err != nil {
			return err
		}
	}
	if !d.Plain {
		err = set.sealDataset(sums, step)
	}
	if err != nil || d.Units == "" {
		return err
	}
	return set.SetStrings("units", nil, d.Units)
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
