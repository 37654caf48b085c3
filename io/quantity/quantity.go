// Package quantity reads numbers that are typed with a unit, such as "9.5 mm" or "1.2 cP".
package quantity

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"rodas/io/internal/units"
)

var numberAndUnit = regexp.MustCompile(`^\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(\pL.*?|°|%)\s*$`)

// Split parts a text into its number and the unit after it, which is empty if there is none.
func Split(text string) (number, unit string) {
	if _, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err != nil {
		if match := numberAndUnit.FindStringSubmatch(text); match != nil {
			return match[1], match[2]
		}
	}
	return strings.TrimSpace(text), ""
}

// Convert returns a value in another unit. It fails unless both units are known, and measure the same thing.
// Units of length, time, frequency, speed, angle, density and viscosity are known, and a length a pixel.
func Convert(value float64, from, to string) (float64, error) {
	given, wanted := units.Named(from), units.Named(to)
	switch {
	case from == to:
		return value, nil
	case wanted.Measures == "":
		return 0, fmt.Errorf("it takes a number without the unit %.20q", from)
	case given.Measures != wanted.Measures:
		return 0, fmt.Errorf("%.20q is not a unit of %s", from, wanted.Measures)
	}
	// Fifteen digits hide the rounding of the factors, so that 9.5 mm is 0.0095 m.
	converted, err := strconv.ParseFloat(strconv.FormatFloat(value*given.Size/wanted.Size, 'g', 15, 64), 64)
	if err != nil || math.IsInf(converted, 0) {
		return 0, fmt.Errorf("%g %s is too large", value, from)
	}
	return converted, nil
}
