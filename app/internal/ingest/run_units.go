package ingest

import (
	"slices"
	"strings"

	"rodas/io/casefile"
)

// SnapshotLengthUnits and SnapshotVelocityUnits are those that another solver's files may be in.
var (
	SnapshotLengthUnits   = []string{"m", "cm", "mm", "um", "in"}
	SnapshotVelocityUnits = []string{"m/s", "cm/s", "mm/s", "um/s", "in/s"}
)

var pressureScales = map[string]float64{"pa": 1, "kpa": 1e3, "bar": 1e5, "m2/s2": 1}

// resultScale returns the size of a unit in SI, which no unit at all stands for.
func resultScale(unit string) (float64, bool) {
	unit = strings.NewReplacer("µ", "u", "μ", "u", " s^-1", "/s", " s-1", "/s", "^", "", " ", "").Replace(strings.ToLower(unit))
	if length := strings.TrimSuffix(unit, "/s"); unit == "" || slices.Contains(SnapshotLengthUnits, length) {
		return casefile.Unit(length).Metres(), true
	}
	scale, known := pressureScales[unit]
	return scale, known
}
