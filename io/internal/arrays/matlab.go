package arrays

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"rodas/io/internal/packed"
)

const matlabHeader = 128 // bytes

// IsMATLAB reports whether a file that starts so is of MATLAB's versions 5 to 7. Version 7.3 is HDF5.
func IsMATLAB(start []byte) bool {
	if len(start) < matlabHeader {
		return false
	}
	version := string(start[matlabHeader-4 : matlabHeader])
	return version == "\x00\x01IM" || version == "\x01\x00MI"
}

// The types of data elements that are no plain numbers, and the classes of arrays.
const (
	matrixElement, compressedElement, utf8Element = 14, 15, 16

	cellClass   = 1
	structClass = 2
	charClass   = 4
	doubleClass = 6
	uint64Class = 15
	opaqueClass = 17

	complexFlag = 0x800
)

var matlabTypes = map[int]packed.Type{
	1: packed.Int8, 2: packed.Uint8, 3: packed.Int16, 4: packed.Uint16,
	5: packed.Int32, 6: packed.Uint32, 7: packed.Float32,
	9: packed.Float64, 12: packed.Int64, 13: packed.Uint64,
	utf8Element: packed.Uint8, 17: packed.Uint16, 18: packed.Uint32,
}

type matlab struct {
	order binary.ByteOrder
	room  budget
}

// ParseMATLAB reads a file for which IsMATLAB holds. A structure's fields become variables of their own: cells,
// if it is an array of structures.
func ParseMATLAB(data []byte, reserve Reserve) (*File, error) {
	m := &matlab{order: binary.LittleEndian, room: budget{reserve: reserve}}
	if data[matlabHeader-1] == 'I' {
		m.order = binary.BigEndian
	}
	f := &File{Format: "matlab", Reversed: true}
	c := &packed.Cursor{Rest: data[matlabHeader:], Order: m.order}
	for len(c.Rest) > 0 {
		kind, content := element(c)
		if kind == compressedElement && c.Err == nil {
			kind, content = m.inflate(c, content)
		}
		if kind == matrixElement && c.Err == nil {
			f.Variables = append(f.Variables, m.matrix(c, content, "", 0)...)
		}
	}
	return f, c.Err
}

// element reads the next tag and its data. Up to four bytes may share the tag's eight.
func element(c *packed.Cursor) (kind int, data []byte) {
	kind = c.Int(packed.Uint32)
	if size := kind >> 16; size > 0 {
		data = c.Bytes(4)
		return kind & 0xffff, data[:min(size, len(data))]
	}
	size := c.Int(packed.Uint32)
	if kind == compressedElement {
		return kind, c.Bytes(size)
	}
	return kind, c.Padded(size, 8)
}

// numbers reads the next element as a few numbers.
func numbers(c *packed.Cursor) []float64 {
	kind, raw := element(c)
	t := matlabTypes[kind]
	if t.Size == 0 || t.Float || len(raw) < t.Size || len(raw) > 8*maxRank {
		c.Fail(errors.New("the head of an array is damaged"))
		return []float64{0}
	}
	return t.Decode(raw, c.Order)
}

func (m *matlab) inflate(outer *packed.Cursor, compressed []byte) (kind int, data []byte) {
	r, err := zlib.NewReader(bytes.NewReader(compressed))
	if err == nil {
		data, err = m.room.unpack(r)
	}
	if err != nil {
		outer.Fail(fmt.Errorf("a compressed variable cannot be unpacked: %w", err))
		return 0, nil
	}
	c := &packed.Cursor{Rest: data, Order: m.order}
	kind, data = element(c)
	if c.Err != nil {
		outer.Fail(c.Err)
	}
	return kind, data
}

// matrix returns an array, and after it the fields of a structure. Within another array it is given its name.
func (m *matlab) matrix(outer *packed.Cursor, data []byte, name string, depth int) []*Variable {
	v := &Variable{Name: name, Shape: []int{0}}
	if err := m.room.count(depth); err != nil {
		outer.Fail(err)
	}
	if len(data) == 0 || outer.Err != nil {
		return []*Variable{Of(name, nil, 0)}
	}
	c := &packed.Cursor{Rest: data, Order: m.order}
	flags := int(numbers(c)[0])
	class := flags & 0xff
	if class != opaqueClass {
		v.Shape = nil
		for _, extent := range slices.Backward(numbers(c)) {
			v.Shape = append(v.Shape, int(extent))
		}
	}
	if _, own := element(c); name == "" {
		v.Name = string(own)
	}
	found := []*Variable{v}
	_, fits := packed.Count(v.Shape, len(data))
	switch {
	case class >= doubleClass && class <= uint64Class && flags&complexFlag == 0:
		kind, raw := element(c)
		v.stored(raw, matlabTypes[kind], m.order)
	case class == charClass && fits:
		v.Words = []string{m.text(element(c))}
	case class == cellClass && fits:
		v.Cells = make([]*Variable, 0)
		for k := 0; k < v.Size() && c.Err == nil; k++ {
			_, content := element(c)
			v.Cells = append(v.Cells, m.matrix(c, content, fmt.Sprintf("%s{%d}", v.Name, k+1), depth+1)[0])
		}
	case class == structClass && fits:
		found = append(found, m.fields(c, v, depth)...)
	default:
		v.Shape, v.Err = []int{0},
			errors.New("is no real array, cell array or structure; save it as a matrix of doubles")
	}
	if c.Err != nil {
		outer.Fail(c.Err)
	}
	return found
}

func (m *matlab) text(kind int, raw []byte) string {
	const longest = 4096
	raw = raw[:min(len(raw), longest)]
	if t := matlabTypes[kind]; t.Size > 1 {
		return letters(t.Decode(raw, m.order))
	}
	return string(raw)
}

func letters(codes []float64) string {
	var text strings.Builder
	for _, code := range codes {
		text.WriteRune(rune(code))
	}
	return text.String()
}

func (m *matlab) fields(c *packed.Cursor, structure *Variable, depth int) (found []*Variable) {
	width := int(numbers(c)[0])
	_, list := element(c)
	if width < 1 || len(list) < width || len(list)/width > len(c.Rest) {
		return nil
	}
	var fields []*Variable
	for padded := range slices.Chunk(list, width) {
		name, _, _ := strings.Cut(string(padded), "\x00")
		fields = append(fields, &Variable{Name: path.Join(structure.Name, name), Shape: structure.Shape})
		if err := m.room.count(depth); err != nil {
			c.Fail(err)
			return nil
		}
	}
	for k := 0; k < structure.Size()*len(fields) && c.Err == nil; k++ {
		field := fields[k%len(fields)]
		_, content := element(c)
		members := m.matrix(c, content, field.Name, depth+1)
		field.Cells = append(field.Cells, members[0])
		found = append(found, members...)
	}
	if structure.Size() > 1 {
		return fields
	}
	return found
}
