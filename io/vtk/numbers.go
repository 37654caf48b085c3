package vtk

import (
	"fmt"
	"math"
	"strconv"

	"rodas/io/internal/packed"
)

// numberTypes has the names of both formats, in lower case and without the prefix "vtktype".
var numberTypes = map[string]packed.Type{
	"int8": packed.Int8, "char": packed.Int8, "signed_char": packed.Int8,
	"uint8": packed.Uint8, "unsigned_char": packed.Uint8,
	"int16": packed.Int16, "short": packed.Int16,
	"uint16": packed.Uint16, "unsigned_short": packed.Uint16,
	"int32": packed.Int32, "int": packed.Int32, "vtkidtype": packed.Int32,
	"uint32": packed.Uint32, "unsigned_int": packed.Uint32,
	"int64": packed.Int64, "long": packed.Int64,
	"uint64": packed.Uint64, "unsigned_long": packed.Uint64,
	"float32": packed.Float32, "float": packed.Float32,
	"float64": packed.Float64, "double": packed.Float64,
}

// scan reads so many numbers from text, and returns the rest. After an error the rest starts at the fault.
func scan(t packed.Type, text []byte, count int) (values []float64, rest []byte, err error) {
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
		if t == packed.Float32 {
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
