// Package vc7 reads the vector files of LaVision's DaVis 7 and 8.
//
// A file has a header of 256 bytes, planes of float32, and a list of attributes. In the extended kinds, the first
// plane says which of four candidate vectors holds at each node, or 0 for none.
package vc7

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"rodas/io/internal/packed"
	"rodas/io/internal/text"
)

const (
	headerSize = 256
	// MaxNodes bounds a field.
	MaxNodes = 10_000_000

	export = "; in DaVis, export the vectors as text or as Tecplot .dat"
)

// kind is the layout of a field's planes.
type kind struct {
	planes, components int
	extended           bool
}

var kinds = map[int]kind{1: {9, 2, true}, 2: {2, 2, false}, 3: {10, 2, true}, 4: {3, 3, false}, 5: {14, 3, true}}

type header struct {
	Version, Packing, Kind, Sparse int16
	NX, NY, NZ, Frames             int32
	Scalars, Spacing               int16
}

func headerOf(data []byte) (h header, plausible bool) {
	const mostExtent, mostPacking, leastKind = 1 << 16, 32, -32
	if _, err := binary.Decode(data, binary.LittleEndian, &h); err != nil || len(data) < headerSize {
		return h, false
	}
	sized := min(h.NX, h.NY, h.NZ, h.Frames) > 0 && max(h.NX, h.NY, h.NZ, h.Frames) <= mostExtent
	typed := h.Kind >= leastKind && int(h.Kind) <= len(kinds) && h.Packing >= 0 && h.Packing <= mostPacking
	return h, h.Version&^1 == 0 && h.Sparse&^1 == 0 && sized && typed
}

// Recognise reports whether a file that starts so is one of DaVis's, of vectors or of images. They have no signature.
func Recognise(start []byte) bool {
	_, plausible := headerOf(start)
	return plausible
}

// ErrImage says that a file holds no vectors.
var ErrImage = errors.New("this is an image of DaVis's (.im7), and holds no vectors; give the .vc7 files")

// Field is one frame, in the file's own units.
type Field struct {
	X, Y                     []float64 // the centres of the columns and of the rows
	U, V                     []float64 // row by row, along X and Y; NaN where there is no vector
	LengthUnit, VelocityUnit string
	YDown                    bool
	PulseGap                 float64 // in s; zero if it is not known
	Time                     float64 // since the recording began, in s; NaN if it is not known
}

// Parse reads a file for which Recognise holds. It asks before it takes so many bytes.
func Parse(data []byte, reserve func(bytes int) error) (*Field, error) {
	h, _ := headerOf(data)
	k, nodes := kinds[int(h.Kind)], int(h.NX)*int(h.NY)
	switch {
	case k.planes == 0:
		return nil, ErrImage
	case h.Sparse != 0 || h.NZ > 1 || h.Frames > 1:
		return nil, errors.New("this DaVis file is sparse, or holds several planes or frames" + export)
	case nodes > MaxNodes:
		return nil, fmt.Errorf("the header claims %d × %d vectors, and a frame may have at most %d",
			h.NX, h.NY, MaxNodes)
	}
	c := &packed.Cursor{Rest: data[headerSize:], Order: binary.LittleEndian}
	raw := planes(c, int(h.Packing), 4*k.planes*nodes, reserve)
	scales, attributes := readAttributes(c)
	if c.Err != nil {
		return nil, c.Err
	}
	x, y, speed := scales[xScale], scales[yScale], scales[valueScale]
	spacing := float64(max(h.Spacing, 1))
	f := &Field{
		X: x.centres(int(h.NX), spacing), Y: y.centres(int(h.NY), spacing),
		LengthUnit: x.unit, VelocityUnit: speed.unit,
		YDown: y.factor > 0, Time: seconds(attributes["AcqTimeSeries0"]),
	}
	if gap := seconds(attributes["FrameDt0"]); gap > 0 {
		f.PulseGap = gap
	}
	f.U, f.V = k.vectors(raw, nodes)
	for i := range f.U { // they are stored along the columns and the rows
		f.U[i] = math.Copysign(1, x.factor) * (speed.factor*f.U[i] + speed.offset)
		f.V[i] = math.Copysign(1, y.factor) * (speed.factor*f.V[i] + speed.offset)
	}
	return f, nil
}

// planes returns so many bytes of them, unpacked.
func planes(c *packed.Cursor, packing, size int, reserve func(int) error) []byte {
	const plain, deflated = 0, 2
	if packing == plain {
		return c.Bytes(size)
	} else if packing != deflated {
		c.Fail(fmt.Errorf("this DaVis file is packed by method %d, which is not read"+export, packing))
		return nil
	}
	if err := reserve(size); err != nil {
		c.Fail(err)
		return nil
	}
	var raw []byte
	r, err := zlib.NewReader(bytes.NewReader(c.Bytes(c.Int(packed.Int32))))
	if err == nil {
		raw, err = io.ReadAll(io.LimitReader(r, int64(size)+1))
	}
	if err != nil || len(raw) != size {
		c.Fail(errors.New("its packed vectors are damaged"))
	}
	return raw
}

// vectors picks the one that holds at each node.
func (k kind) vectors(raw []byte, nodes int) (u, v []float64) {
	const lastCandidate = 4 // which also holds a vector that was smoothed or filled in
	at := func(plane, node int) float64 {
		return float64(math.Float32frombits(binary.LittleEndian.Uint32(raw[4*(plane*nodes+node):])))
	}
	u, v = make([]float64, nodes), make([]float64, nodes)
	for i := range nodes {
		first, valid := 0, at(0, i) != 0 || at(1, i) != 0
		if k.extended {
			choice := at(0, i)
			valid = choice >= 1
			if valid {
				first = 1 + k.components*(int(min(choice, lastCandidate))-1)
			}
		}
		u[i], v[i] = at(first, i), at(first+1, i)
		if !valid {
			u[i], v[i] = math.NaN(), math.NaN()
		}
	}
	return u, v
}

// The types of attributes.
const (
	endOfList  = 0
	xScale     = 1
	yScale     = 2
	valueScale = 4
	namedText  = 6
)

// scale takes pixels to a unit.
type scale struct {
	factor, offset float64
	unit           string
}

func (s scale) centres(n int, spacing float64) []float64 {
	centres := make([]float64, n)
	for i := range centres {
		centres[i] = s.offset + s.factor*spacing*(float64(i)+0.5)
	}
	return centres
}

// readAttributes reads up to the end of the list, whose absence shows a file that is still being written.
func readAttributes(c *packed.Cursor) (scales map[int]scale, texts map[string]string) {
	pixels := scale{factor: 1, unit: "pixel"}
	scales, texts = map[int]scale{xScale: pixels, yScale: pixels, valueScale: pixels}, map[string]string{}
	for {
		kind := c.Int(packed.Int32)
		if kind == endOfList {
			return scales, texts
		}
		content := string(text.UTF8(c.Bytes(c.Int(packed.Int32))))
		switch kind {
		case xScale, yScale, valueScale:
			parts := append(strings.Split(content, "\x00"), "")
			s := scale{unit: strings.TrimSpace(parts[1])}
			if _, err := fmt.Sscan(parts[0], &s.factor, &s.offset); err != nil || s.factor == 0 {
				c.Fail(fmt.Errorf("its scale %.40q is damaged", parts[0]))
			}
			scales[kind] = s
		case namedText:
			name, value, _ := strings.Cut(content, "=")
			texts[name] = value
		}
	}
}

// seconds reads a time such as "40 µs", or returns NaN.
func seconds(words string) float64 {
	number, unit, _ := strings.Cut(strings.Trim(words, " \x00"), " ")
	x, err := strconv.ParseFloat(number, 64)
	if err != nil || math.IsInf(x, 0) || unit != "us" && unit != "µs" {
		return math.NaN()
	}
	return x / 1e6
}
