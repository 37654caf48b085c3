// Package packed decodes the numbers of binary files.
package packed

import (
	"encoding/binary"
	"math"
)

// Type is how a number is stored. The zero Type stands for one that is unknown.
type Type struct {
	Size          int // in bytes
	Float, Signed bool
}

// The types that files have.
var (
	Int8, Uint8      = Type{1, false, true}, Type{1, false, false}
	Int16, Uint16    = Type{2, false, true}, Type{2, false, false}
	Int32, Uint32    = Type{4, false, true}, Type{4, false, false}
	Int64, Uint64    = Type{8, false, true}, Type{8, false, false}
	Float32, Float64 = Type{4, true, true}, Type{8, true, true}
)

// Decode returns all the whole numbers that raw holds.
func (t Type) Decode(raw []byte, order binary.ByteOrder) []float64 {
	values := make([]float64, len(raw)/t.Size)
	t.DecodeTo(values, raw, order)
	return values
}

// DecodeTo fills dst from the start of raw, which must be long enough.
func (t Type) DecodeTo(dst []float64, raw []byte, order binary.ByteOrder) {
	spare := 64 - 8*t.Size
	for i := range dst {
		var bits uint64
		b := raw[i*t.Size:]
		switch t.Size {
		case 1:
			bits = uint64(b[0])
		case 2:
			bits = uint64(order.Uint16(b))
		case 4:
			bits = uint64(order.Uint32(b))
		default:
			bits = order.Uint64(b)
		}
		switch {
		case t == Float32:
			dst[i] = float64(math.Float32frombits(uint32(bits)))
		case t.Float:
			dst[i] = math.Float64frombits(bits)
		case t.Signed:
			dst[i] = float64(int64(bits<<spare) >> spare)
		default:
			dst[i] = float64(bits)
		}
	}
}

// Count returns the product of some extents, and false if one is negative or the product is above a limit.
// An empty array's other extents are held to the limit too.
func Count(shape []int, limit int) (int, bool) {
	product, empty := 1.0, false
	for _, n := range shape {
		if n < 0 {
			return 0, false
		}
		product *= float64(max(n, 1))
		empty = empty || n == 0
	}
	if empty {
		return 0, product <= math.MaxInt32
	}
	return int(min(product, float64(limit))), product <= float64(limit)
}
