package units

import (
	"math"
	"strings"
)

// Measure is a unit of any quantity that people type. The zero Measure stands for one that is unknown.
type Measure struct {
	Measures string  // such as "length"
	Size     float64 // in the SI unit or, of an angle, in degrees
}

var others = map[string]Measure{
	"hz": {"frequency", 1}, "khz": {"frequency", 1e3}, "1/s": {"frequency", 1}, "fps": {"frequency", 1},
	"rpm": {"frequency", 1.0 / 60}, "bpm": {"frequency", 1.0 / 60},
	"°": {"angle", 1}, "deg": {"angle", 1}, "degrees": {"angle", 1}, "rad": {"angle", 180 / math.Pi},
	"kg/m3": {"density", 1}, "g/l": {"density", 1}, "g/cm3": {"density", 1e3}, "g/ml": {"density", 1e3},
	"pas": {"viscosity", 1}, "mpas": {"viscosity", 1e-3}, "cp": {"viscosity", 1e-3},
	"%": {"share", 0.01}, "fraction": {"share", 1},
}

var spelling = strings.NewReplacer(" a pixel", "/px", "frames a second",
	"hz", " ", "", "·", "", "*", "", "^", "", "³", "3")

// Named returns the unit with a name, in any case of letters.
func Named(name string) Measure {
	name = spelling.Replace(strings.ToLower(name))
	above, below, isRatio := strings.Cut(name, "/")
	length := Length(above).Size
	switch {
	case length > 0 && !isRatio:
		return Measure{"length", length}
	case length > 0 && IsPixel(below):
		return Measure{"length a pixel", length}
	case length > 0 && Duration(below).Size > 0:
		return Measure{"speed", length / Duration(below).Size}
	case Duration(name).Size > 0:
		return Measure{"time", Duration(name).Size}
	}
	return others[name]
}
