package vtk

import (
	"encoding/binary"
	"fmt"
	"math"
	"strconv"

	"rodas/io/internal/packed"
)

// numberType is how a number is stored.
type numberType struct {
	size          int // in bytes
	float, signed bool
}

// numberTypes has the names of both formats, in lower case and without the prefix "vtktype".
var numberTypes = map[string]numberType{
	"int8": {1, false, true}, "uint8": {1, false, false}, "int16": {2, false, true}, "uint16": {2, false, false},
	"int32": {4, false, true}, "uint32": {4, false, false}, "int64": {8, false, true}, "uint64": {8, false, false},
	"float32": {4, true, true}, "float64": {8, true, true}, "float": {4, true, true}, "double": {8, true, true},
	"char": {1, false, true}, "signed_char": {1, false, true}, "unsigned_char": {1, false, false},
	"short": {2, false, true}, "unsigned_short": {2, false, false}, "int": {4, false, true}, "unsigned_int": {4, false, false},
	"long": {8, false, true}, "unsigned_long": {8, false, false}, "vtkidtype": {4, false, true},
}

func (t numberType) decode(raw []byte, order binary.ByteOrder) []float64 {
	return packed.Type{Size: t.size, Float: t.float, Signed: t.signed}.Decode(raw, order)
}

// scan reads so many numbers from text, and returns the rest. After an error the rest starts at the fault.
func (t numberType) scan(text []byte, count int) (values []float64, rest []byte, err error) {
	if count > (len(text)+1)/2 {
		return nil, text, fmt.Errorf("%d numbers are announced, but only %d bytes follow", count, len(text))
	}
	values = make([]float64, count)
	for i := range values {
		word, after := nextWord(text)
		if len(word) == 0 {
			return nil, after, fmt.Errorf("the data end after %d of %d numbers", i, count)
		}
		values[i], err = strconv.ParseFloat(string(word), 64)
		if err != nil {
			if string(word) != "-nan" && string(word) != "-nan(ind)" { // as C prints some
				return nil, after, fmt.Errorf("%.30q is not a number", word)
			}
			values[i] = math.NaN()
		}
		text = after
		if t.float && t.size == 4 {
			values[i] = float64(float32(values[i]))
		}
	}
	return values, text, nil
}

// nextWord returns the first word of text, which is empty at its end, and what follows.
func nextWord(text []byte) (word, rest []byte) {
	start := 0
	for start < len(text) && text[start] <= ' ' {
		start++
	}
	end := start
	for end < len(text) && text[end] > ' ' {
		end++
	}
	return text[start:end], text[end:]
}
