package ingest

import (
	"fmt"
	"math"
	"slices"

	"rodas/io/project/record"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// The kinds of sensors.
const (
	pixels = "pixels"
	probes = "probes"
)

// SensorKind returns "pixels" or "probes".
func SensorKind(s observe.Sensors) string {
	if s.Pixels() {
		return pixels
	}
	return probes
}

// Measured describes a new measurement.
type Measured struct {
	Name     string   `json:"name"`
	Sensors  string   `json:"sensors"` // "pixels" or "probes"
	Points   int      `json:"points"`
	Frames   int      `json:"frames"`
	Missing  int      `json:"missing"` // vectors, over all frames
	Outside  int      `json:"outside"` // sensors that are not in the fluid
	Warnings []string `json:"warnings"`
}

// Count counts a measurement's sensors and gaps. It leaves the name empty.
func Count(domain *mesh.Locator, m *record.Measurement) Measured {
	sensors := m.Sensors()
	result := Measured{Sensors: SensorKind(sensors), Points: len(m.Points), Frames: len(m.Times)}
	result.Warnings = slices.Clone(m.Warnings)
	for _, frame := range m.Velocity {
		for i := 0; i < len(frame); i += 2 {
			if math.IsNaN(frame[i]) && math.IsNaN(frame[i+1]) {
				result.Missing++
			}
		}
	}
	_, result.Outside = outside(domain, sensors.Points)
	if result.Outside > 0 {
		const text = "%d of the %d sensors lie outside the fluid; a reconstruction cannot use them."
		result.Warnings = append(result.Warnings, fmt.Sprintf(text, result.Outside, result.Points))
	}
	return result
}

// outside marks and counts the points that are not in the fluid.
func outside(domain *mesh.Locator, points []mesh.Point) (marks []bool, count int) {
	marks = make([]bool, len(points))
	for i, point := range points {
		if _, inside := domain.Locate(point); !inside {
			marks[i] = true
			count++
		}
	}
	return marks, count
}
