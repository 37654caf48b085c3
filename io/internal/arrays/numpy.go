package arrays

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"rodas/io/internal/packed"
)

const npySignature = "\x93NUMPY"

// IsNumPy reports whether data are an npy file, or a zip archive of such files.
func IsNumPy(data []byte) bool {
	if bytes.HasPrefix(data, []byte(npySignature)) {
		return true
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	return err == nil && slices.ContainsFunc(archive.File, isNPY)
}

func isNPY(f *zip.File) bool { return strings.HasSuffix(f.Name, ".npy") }

// ParseNumPy reads an npz archive, or one array, which it names "array".
func ParseNumPy(data []byte, reserve Reserve) (*File, error) {
	f, room := &File{Format: "numpy"}, &budget{reserve: reserve}
	if bytes.HasPrefix(data, []byte(npySignature)) {
		v, err := parseNPY("array", data)
		f.Variables = []*Variable{v}
		return f, err
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	for _, member := range archive.File {
		if !isNPY(member) {
			continue
		}
		v, err := readMember(member, room)
		if err != nil {
			return nil, fmt.Errorf("%.60q: %w", member.Name, err)
		}
		f.Variables = append(f.Variables, v)
	}
	return f, nil
}

func readMember(member *zip.File, room *budget) (*Variable, error) {
	if err := room.count(0); err != nil {
		return nil, err
	}
	r, err := member.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = r.Close() }()
	data, err := room.unpack(r)
	if err != nil {
		return nil, err
	}
	return parseNPY(strings.TrimSuffix(member.Name, ".npy"), data)
}

var (
	npyType  = regexp.MustCompile(`'descr':\s*'([<>|=])([fiubMm])([1248])(?:\[(\w+)\])?'`)
	npyShape = regexp.MustCompile(`'shape':\s*\(([\dL,\s]*)\)`)
	npyOrder = regexp.MustCompile(`'fortran_order':\s*True`)
	digits   = regexp.MustCompile(`\d+`)
)

func parseNPY(name string, data []byte) (*Variable, error) {
	c := &packed.Cursor{Rest: data, Order: binary.LittleEndian}
	c.Bytes(len(npySignature))
	major, lengthType := c.Int(packed.Uint8), packed.Uint32
	c.Bytes(1)
	if major == 1 {
		lengthType = packed.Uint16
	}
	header := string(c.Bytes(c.Int(lengthType)))
	if c.Err != nil {
		return nil, c.Err
	}
	shape := npyShape.FindStringSubmatch(header)
	if shape == nil || strings.Count(shape[1], ",") > maxRank {
		return nil, errors.New("the array's header gives no shape")
	}
	v := &Variable{Name: name}
	for _, word := range digits.FindAllString(shape[1], -1) {
		extent, _ := strconv.Atoi(word) // the largest, if it is too long
		v.Shape = append(v.Shape, extent)
	}
	m := npyType.FindStringSubmatch(header)
	if m == nil || m[2] == "f" && m[3] < "4" {
		v.Shape, v.Err = nil,
			errors.New("is of a type that is not read, such as objects or records; save it as float64")
		return v, nil
	}
	var order binary.ByteOrder = binary.LittleEndian
	if m[1] == ">" {
		order = binary.BigEndian
	}
	t := packed.Type{Size: int(m[3][0] - '0'), Float: m[2] == "f", Signed: m[2] != "u" && m[2] != "b"}
	switch m[2] {
	case "M":
		v.WithUnit(m[4] + " since 1970-01-01")
	case "m":
		v.WithUnit(m[4])
	}
	v.stored(c.Rest, t, order)
	if v.Err == nil && npyOrder.MatchString(header) {
		v.stored(lastAxisFastest(c.Rest, v.Shape, t.Size), t, order)
	}
	return v, nil
}

// lastAxisFastest reorders elements of some size, of which the first axis runs fastest.
func lastAxisFastest(raw []byte, shape []int, size int) []byte {
	ordered := make([]byte, size*product(shape))
	for k := range product(shape) {
		place, rest := 0, k
		for _, extent := range shape {
			place, rest = place*extent+rest%extent, rest/extent
		}
		copy(ordered[place*size:][:size], raw[k*size:])
	}
	return ordered
}
