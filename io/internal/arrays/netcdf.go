package arrays

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strings"

	"rodas/io/internal/packed"
)

// IsNetCDF reports whether a file that starts so is netCDF-3, in any of its three variants.
func IsNetCDF(start []byte) bool {
	return len(start) > 3 && bytes.HasPrefix(start, []byte("CDF")) && bytes.IndexByte([]byte{1, 2, 5}, start[3]) >= 0
}

const netCDFText = 2

var netCDFTypes = map[int]packed.Type{
	1: packed.Int8, netCDFText: packed.Uint8, 3: packed.Int16, 4: packed.Int32, 5: packed.Float32, 6: packed.Float64,
	7: packed.Uint8, 8: packed.Uint16, 9: packed.Uint32, 10: packed.Int64, 11: packed.Uint64,
}

// netCDF reads a header.
type netCDF struct {
	packed.Cursor
	countType, offsetType packed.Type
	dimensions            []dimension
	room                  budget
}

// dimension has the length zero if it counts the records.
type dimension struct {
	name   string
	length int
}

// placed is a variable with its place in the file.
type placed struct {
	*Variable
	kind, begin int
	record      bool
}

// ParseNetCDF reads a file for which IsNetCDF holds.
func ParseNetCDF(data []byte) (*File, error) {
	h := &netCDF{Cursor: packed.Cursor{Rest: data[4:], Order: binary.BigEndian}, countType: packed.Uint32,
		offsetType: packed.Int64}
	version := data[3]
	switch version {
	case 1:
		h.offsetType = packed.Uint32
	case 5:
		h.countType = packed.Int64
	}
	records := h.Int(h.countType)
	h.list(func() { h.dimensions = append(h.dimensions, dimension{h.name(), h.Int(h.countType)}) })
	f := &File{Format: "netcdf", Attributes: h.attributes()}
	var variables []placed
	h.list(func() { variables = append(variables, h.variable(len(data))) })
	if h.Err != nil {
		return nil, h.Err
	}
	stride := recordSize(variables)
	for _, v := range variables {
		if v.begin < 0 || v.begin > len(data) {
			v.begin = len(data)
		}
		if v.record && stride > 0 && (records == math.MaxUint32 || records < 0) { // the file is still being written
			records = (len(data) - v.begin) / stride
		}
		v.locate(data[v.begin:], records, stride)
		f.Variables = append(f.Variables, v.Variable)
	}
	return f, nil
}

// list reads a tag and a count, and then each element.
func (h *netCDF) list(element func()) {
	h.Int(packed.Int32)
	for n := h.Int(h.countType); n > 0 && h.Err == nil; n-- {
		if err := h.room.count(0); err != nil {
			h.Fail(err)
		}
		element()
	}
}

func (h *netCDF) name() string { return string(h.Padded(h.Int(h.countType), 4)) }

func (h *netCDF) kind() int {
	kind := h.Int(packed.Int32)
	if netCDFTypes[kind].Size == 0 {
		h.Fail(fmt.Errorf("the header is damaged: %d is no type of netCDF's", kind))
		return netCDFText
	}
	return kind
}

func (h *netCDF) attributes() (a Attributes) {
	h.list(func() {
		name, kind := h.name(), h.kind()
		t := netCDFTypes[kind]
		raw := h.Padded(t.Size*h.Int(h.countType), 4)
		if kind == netCDFText {
			a.setText(name, strings.TrimRight(string(raw), "\x00"))
		} else {
			a.setNumbers(name, t.Decode(raw, h.Order))
		}
	})
	return a
}

func (h *netCDF) variable(fileSize int) placed {
	v := placed{Variable: &Variable{Name: h.name()}}
	for rank := h.Int(h.countType); rank > 0 && h.Err == nil; rank-- {
		id := h.Int(h.countType)
		if id < 0 || id >= len(h.dimensions) || rank > maxRank {
			h.Fail(fmt.Errorf("the header is damaged: %.40q has a dimension that the file lacks", v.Name))
			break
		}
		d := h.dimensions[id]
		v.record = v.record || d.length == 0 && v.Shape == nil
		v.Shape = append(v.Shape, d.length)
		v.Axes = append(v.Axes, []string{d.name})
	}
	v.Attributes, v.kind = h.attributes(), h.kind()
	h.Int(h.countType) // its size, which the shape gives too
	v.begin = h.Int(h.offsetType)
	if _, fits := packed.Count(v.Shape, math.MaxInt32+fileSize); !fits {
		h.Fail(packed.ErrShort)
	}
	return v
}

// recordSize returns the bytes from one record to the next. Its parts are padded unless there is only one.
func recordSize(variables []placed) int {
	var plain, padded, parts int
	for _, v := range variables {
		if v.record {
			plain = v.RowSize() * netCDFTypes[v.kind].Size
			padded, parts = padded+(plain+3)&^3, parts+1
		}
	}
	if parts == 1 {
		return plain
	}
	return padded
}

// locate lets the variable read its values, which start at raw.
func (v placed) locate(raw []byte, records, stride int) {
	t := netCDFTypes[v.kind]
	if !v.record {
		v.stored(raw, t, binary.BigEndian)
	} else {
		v.Shape[0] = max(records, 0)
		row := v.RowSize()
		if float64(records-1)*float64(stride)+float64(row*t.Size) > float64(len(raw)) || row == 0 {
			v.Shape[0], v.Err = 0, errors.New("lacks some of its records: the file is cut short")
		}
		v.rows = func(first, n int, dst []float64) error {
			for k := range n {
				t.DecodeTo(dst[k*row:][:row], raw[(first+k)*stride:], binary.BigEndian)
			}
			return nil
		}
	}
	if v.kind == netCDFText {
		v.rows = nil
	}
}
