// Package units holds the units that files and options may name, and their sizes in SI units.
package units

import (
	"slices"
	"strings"
)

// Unit is a unit of some quantity. The zero Unit stands for one that is unknown.
//
// Size and PerSI are each other's inverse. Both are kept, each correctly rounded, so that neither
// multiplying by one nor dividing by the other suffers the rounding of a computed inverse.
type Unit struct {
	Symbol  string
	Size    float64 // in the SI unit
	PerSI   float64 // how many make the SI unit
	aliases []string
}

const inch, foot = 0.0254, 0.3048

// The prefix micro is written u, with the micro sign, or with the Greek letter.
var (
	lengths = []Unit{
		{"m", 1, 1, []string{"meter", "metre"}},
		{"cm", 1e-2, 1e2, []string{"centimeter", "centimetre"}},
		{"mm", 1e-3, 1e3, []string{"millimeter", "millimetre"}},
		{"um", 1e-6, 1e6, []string{"\u00b5m", "\u03bcm", "micrometer", "micrometre", "micron"}},
		{"km", 1e3, 1e-3, []string{"kilometer", "kilometre"}},
		{"in", inch, 1 / inch, []string{"inch", "inches"}},
		{"ft", foot, 1 / foot, []string{"foot", "feet"}},
	}
	durations = []Unit{
		{"s", 1, 1, []string{"sec", "second"}},
		{"ms", 1e-3, 1e3, []string{"msec", "millisecond"}},
		{"us", 1e-6, 1e6, []string{"\u00b5s", "\u03bcs", "microsecond"}},
		{"ns", 1e-9, 1e9, []string{"nanosecond"}},
		{"min", 60, 1.0 / 60, []string{"minute"}},
		{"h", 3600, 1.0 / 3600, []string{"hour"}},
		{"day", 86400, 1.0 / 86400, []string{"day"}},
	}
	pressures = []Unit{
		{"pa", 1, 1, nil},
		{"kpa", 1e3, 1e-3, nil},
		{"bar", 1e5, 1e-5, nil},
		{"m2/s2", 1, 1, nil}, // kinematic: the pressure over the density
	}
	pixels = []string{"px", "pix", "pixel", "pixels"}
)

// Length returns the unit of length with that name, in lower case.
func Length(name string) Unit { return find(lengths, name) }

// Duration returns the unit of time with that name, in lower case.
func Duration(name string) Unit { return find(durations, name) }

// Pressure returns the unit of pressure with that name, in lower case.
func Pressure(name string) Unit { return find(pressures, name) }

// IsPixel reports whether the name, in lower case, is that of a camera's pixel, which has no size of its own.
func IsPixel(name string) bool { return slices.Contains(pixels, name) }

func find(table []Unit, name string) Unit {
	const longestSymbol = 3
	singular := name
	if len(name) > longestSymbol {
		singular = strings.TrimSuffix(name, "s")
	}
	for _, unit := range table {
		if unit.Symbol == name || slices.Contains(unit.aliases, name) || slices.Contains(unit.aliases, singular) {
			return unit
		}
	}
	return Unit{}
}
