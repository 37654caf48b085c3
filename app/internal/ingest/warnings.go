package ingest

import (
	"fmt"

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
	const text = "Most sensors lie outside the fluid, and would lie in it if their positions were 1000 times %s. Check %s."
	switch {
	case reach > 3*domainSize && !mostlyOutside(1e-3):
		return []string{fmt.Sprintf(text, "smaller, as when millimetres are read as metres", suspect)}
	case !mostlyOutside(1e3):
		return []string{fmt.Sprintf(text, "larger, as when metres are read as millimetres", suspect)}
	}
	return nil
}
