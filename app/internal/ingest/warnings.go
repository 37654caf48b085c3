package ingest

import (
	"fmt"
	"math"
	"slices"

	"rodas/io/casefile"
	"rodas/io/piv"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// axisWarnings doubts the direction of y and the sign of v.
func (o Measurements) axisWarnings(s *piv.Series, divergence observe.Divergence) (warnings []string) {
	pl := o.Placement
	if s.YDown && pl.MirrorX == pl.MirrorY { // two mirrors make a half turn
		const text = "In this format y points down, and in the mesh it points up. " +
			"Unless the picture should be upside down, use %s, and place it with %s."
		warnings = append(warnings, fmt.Sprintf(text, o.nameOf(KeyMirrorY), o.nameOf(KeyOrigin)))
	}
	if divergence.WrongSign(pl.FlipV) {
		const text = "The divergence suggests that v has the wrong sign: it would be smaller with v negated. %s %s."
		advice := "Try"
		if pl.FlipV {
			advice = "Try without"
		}
		warnings = append(warnings, fmt.Sprintf(text, advice, o.nameOf(KeyFlipV)))
	}
	return warnings
}

// sizeWarnings suspects the unit of length when most sensors are outside the fluid, and would be
// in it were they a thousand times nearer to their origin, or further. Anything shrinks into the
// fluid round an origin that lies in it, so the sensors must also be of the wrong size for the mesh.
func (o Measurements) sizeWarnings(domain *mesh.Locator, s *piv.Series) []string {
	mostlyOutside := func(factor float64) bool {
		scaled := make([]mesh.Point, len(s.Points))
		for i, p := range s.Points {
			scaled[i] = mesh.Point{X: factor * p.X, Y: factor * p.Y}
		}
		_, count := outside(domain, o.Placement.points(scaled))
		return 2*count > len(scaled)
	}
	if !mostlyOutside(1) {
		return nil
	}
	withOrigin := append([]mesh.Point{{}}, s.Points...)
	reach := max(mesh.BoundsOf(withOrigin).Size())
	domainSize := max(domain.Mesh().Bounds().Size())
	suspect := o.nameOf(KeyLengthUnit)
	if o.Scale != 0 {
		suspect = o.nameOf(KeyScale) + ", which is in metres a pixel"
	}
	const text = "Most sensors lie outside the fluid, and would lie in it if their positions were 1000 times %s. " +
		"Check %s."
	switch {
	case reach > 3*domainSize && !mostlyOutside(1e-3):
		return []string{fmt.Sprintf(text, "smaller, as when millimetres are read as metres", suspect)}
	case !mostlyOutside(1e3):
		return []string{fmt.Sprintf(text, "larger, as when metres are read as millimetres", suspect)}
	}
	return nil
}

// speedWarnings compares the faster vectors with the case's inflow.
// A wake is slow and a jet fast, so the limits are wide.
func (o Measurements) speedWarnings(frames [][]float64) []string {
	const (
		mostFrames = 16
		share      = 0.9
		slower     = 5
		faster     = 5
	)
	var speeds []float64
	for j := 0; j < len(frames); j += len(frames)/mostFrames + 1 {
		for uv := range slices.Chunk(frames[j], 2) {
			if speed := math.Hypot(uv[0], uv[1]); !math.IsNaN(speed) {
				speeds = append(speeds, speed)
			}
		}
	}
	low, high := o.Speeds[0], o.Speeds[1]
	if len(speeds) == 0 || !(high > 0) {
		return nil
	}
	slices.Sort(speeds)
	if fast := speeds[int(share*float64(len(speeds)-1))]; fast < low/slower || fast > faster*high {
		const text = "The data reach about %.3g m/s, which is far from the case's inflow of %.3g to %.3g m/s. " +
			"Check %s, and the case's range."
		return []string{fmt.Sprintf(text, fast, low, high, o.nameOf(KeyVelocityUnit))}
	}
	return nil
}

// checkValid refuses frames in which every value is missing.
func (o Measurements) checkValid(frames [][]float64) error {
	for _, frame := range frames {
		if slices.ContainsFunc(frame, func(x float64) bool { return !math.IsNaN(x) }) {
			return nil
		}
	}
	return fmt.Errorf("%s: no vector is valid; if good ones were taken for bad, set %s to none",
		o.Files[0], o.nameOf(KeyInvalid))
}

// SpeedsOf returns the lowest and the highest inflow speed of a case's runs.
func SpeedsOf(c *casefile.Case) (speeds [2]float64) {
	for i, run := range c.Runs() {
		if speed := run.Parameters.Speed; i == 0 {
			speeds = [2]float64{speed, speed}
		} else {
			speeds = [2]float64{min(speeds[0], speed), max(speeds[1], speed)}
		}
	}
	return speeds
}
