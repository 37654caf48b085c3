package geometry

import (
	"math"
	"testing"

	"rodas/solver/mesh"
)

// Abbott and von Doenhoff's ordinates, in chords. Closing the trailing edge moves them by less than the tolerance.
func TestNACASectionsPassThroughThePublishedOrdinates(t *testing.T) {
	for code, points := range map[string][]mesh.Point{
		"0012": {{X: 0.05, Y: 0.03555}, {X: 0.3, Y: 0.06002}, {X: 0.5, Y: -0.05294}},
		"2412": {{X: 0.3, Y: 0.0788}, {X: 0.3, Y: -0.0412}, {X: 0.1, Y: 0.0563}},
	} {
		loop := Shape{Kind: NACA, Code: code, Chord: 1}.Outline()
		for _, p := range points {
			if d := loop.Distance(p); math.Abs(d) > 3e-4 {
				t.Errorf("NACA %s passes %g from %v", code, d, p)
			}
		}
	}
	tail := Shape{Kind: NACA, Code: "0012", Centre: mesh.Point{X: 1, Y: 1}, Chord: 2, Attack: 30}.Outline()[0]
	if math.Hypot(tail.X-1-math.Sqrt(3), tail.Y) > 1e-12 {
		t.Errorf("at 30° the tail is at %v", tail)
	}
}
