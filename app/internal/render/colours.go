package render

import (
	"image/color"
	"math"
	"slices"
)

// ColourMap names a sequence of colours.
type ColourMap int

// The colour maps.
const (
	Viridis   ColourMap = iota // for magnitudes
	Diverging                  // blue, white, red: for signed fields
	Inferno                    // for magnitudes that should stand apart, such as errors
	Grey                       // white to black, for print
)

// levels is the number of colours in a map. It is odd, so that one lies in the middle.
const levels = 511

// colourTable holds opaque pixels as little-endian words. Its length is a power of two.
type colourTable [levels + 1]uint32

// The maps interpolate even samples of viridis and inferno (van der Walt and Smith, CC0)
// and ColorBrewer's RdBu (Cynthia Brewer, Apache 2.0).
var colourTables = [...]*colourTable{
	Viridis: interpolated(0x440154, 0x482878, 0x3e4a89, 0x31688e,
		0x26828e, 0x1f9e89, 0x35b779, 0x6dcd59, 0xb4de2c, 0xfde725),
	Diverging: interpolated(
		0x053061, 0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, // blues
		0xf7f7f7,
		0xfddbc7, 0xf4a582, 0xd6604d, 0xb2182b, 0x67001f, // reds
	),
	Inferno: interpolated(0x000004, 0x1b0c42, 0x4b0c6b, 0x781c6d,
		0xa52c60, 0xcf4446, 0xed6925, 0xfb9a06, 0xf7d03c, 0xfcffa4),
	Grey: interpolated(0xffffff, 0x000000),
}

func interpolated(stops ...uint32) *colourTable {
	var table colourTable
	for i := range table {
		place := min(float64(i)/(levels-1), 1) * float64(len(stops)-1)
		k := min(int(place), len(stops)-2)
		a, b, t := rgb(stops[k]), rgb(stops[k+1]), place-float64(k)
		mix := func(a, b uint8) uint8 { return uint8(float64(a)*(1-t) + float64(b)*t + 0.5) }
		table[i] = word(color.NRGBA{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: 255})
	}
	return &table
}

// word packs a colour as an image.RGBA stores it.
func word(c color.NRGBA) uint32 {
	r, g, b, a := c.RGBA()
	return r>>8 | g>>8<<8 | b>>8<<16 | a>>8<<24
}

// missing is the colour of NaN. No map holds it.
var missing = rgb(0x9a9a9a)

// Colours maps values to colours. Values beyond its range take the colour at that end.
type Colours struct {
	Map      ColourMap
	Min, Max float64
}

// AutoColours returns colours that suit all the fields, over their Range: Diverging if they
// are signed, and otherwise Viridis.
func AutoColours(signed bool, clip float64, fields ...[]float64) Colours {
	var c Colours
	c.Min, c.Max = Range(signed, clip, fields...)
	if signed {
		c.Map = Diverging
	}
	return c
}

// Range returns an interval lo < hi that holds the finite values but for a fraction clip, such
// as 0.01, at each end. If signed, it is symmetric about zero, and clip is of the magnitudes.
// Otherwise it starts at zero if the values are positive and come near it.
func Range(signed bool, clip float64, fields ...[]float64) (lo, hi float64) {
	values := slices.DeleteFunc(slices.Concat(fields...), func(v float64) bool { return !drawable(v) })
	if signed {
		for i, v := range values {
			values[i] = math.Abs(v)
		}
	}
	if len(values) > 0 {
		slices.Sort(values)
		last, skip := len(values)-1, 0
		if clip > 0 {
			skip = int(min(clip, 0.49) * float64(last))
		}
		lo, hi = values[skip], values[last-skip]
		if lo == hi {
			lo, hi = values[0], values[last]
		}
	}
	constant := hi-lo <= 1e-12*math.Abs(hi)
	startsNearZero := lo > 0 && lo < 0.1*hi
	if signed {
		lo = -hi
	} else if constant || startsNearZero {
		lo, hi = min(lo, 0), max(hi, 0)
	}
	switch {
	case hi-lo > 1e-290:
		return lo, hi
	case signed:
		return -1, 1
	}
	return 0, 1
}

// usable returns c with a known map and a range that has a length.
func (c Colours) usable() Colours {
	if c.Map < 0 || int(c.Map) >= len(colourTables) {
		c.Map = Viridis
	}
	if !(drawable(c.Min) && drawable(c.Max) && c.Max-c.Min > 1e-290) {
		c.Min, c.Max = Range(c.Map == Diverging, 0, []float64{c.Min, c.Max})
	}
	return c
}

// level returns the place of a value in the table, before it is truncated and clamped.
func (c Colours) level(value float64) float64 {
	return (value-c.Min)*((levels-1)/(c.Max-c.Min)) + 0.5
}

// At returns the colour of a value, and grey for NaN.
func (c Colours) At(value float64) color.NRGBA {
	if math.IsNaN(value) {
		return missing
	}
	c = c.usable()
	w := colourTables[c.Map][int(min(max(c.level(value), 0), levels-1))]
	return color.NRGBA{R: uint8(w), G: uint8(w >> 8), B: uint8(w >> 16), A: 255}
}
