package surface

import (
	"slices"
	"strings"

	"rodas/io/internal/units"
)

// LengthUnits lists the units that a result's coordinates may be in.
func LengthUnits() []string { return []string{"m", "cm", "mm", "um", "in"} }

// VelocityUnits lists the units that a result's velocity may be in.
func VelocityUnits() []string {
	names := LengthUnits()
	for i := range names {
		names[i] += "/s"
	}
	return names
}

var unitSpelling = strings.NewReplacer("µ", "u", "μ", "u", " s^-1", "/s", " s-1", "/s", "^", "", " ", "")

// UnitSize returns the size in SI units of a unit of length, velocity or pressure, as a result's
// file spells it. No unit at all stands for the SI unit.
func UnitSize(unit string) (size float64, known bool) {
	unit = unitSpelling.Replace(strings.ToLower(unit))
	if unit == "" {
		return 1, true
	}
	length := strings.TrimSuffix(unit, "/s")
	if slices.Contains(LengthUnits(), length) {
		return units.Length(length).Size, true
	}
	size = units.Pressure(unit).Size
	return size, size != 0
}
