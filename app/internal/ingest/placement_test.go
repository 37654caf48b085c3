package ingest

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// Solid rotation about the origin stays so about the new one, and each mirror reverses it.
func TestPlacementCarriesSolidRotation(t *testing.T) {
	points := observe.Window(mesh.Box{Min: mesh.Point{X: -1, Y: -1}, Max: mesh.Point{X: 1, Y: 1}}, 3, 3).Points
	rapid.Check(t, func(t *rapid.T) {
		pl := Placement{
			MirrorX: rapid.Bool().Draw(t, "x"),
			MirrorY: rapid.Bool().Draw(t, "y"),
			Rotate:  7.5 * float64(rapid.IntRange(-100, 100).Draw(t, "angle")),
			Origin:  mesh.Point{X: rapid.Float64Range(-5, 5).Draw(t, "x0"), Y: rapid.Float64Range(-5, 5).Draw(t, "y0")},
		}
		var frame []float64
		for _, p := range points {
			frame = append(frame, -p.Y, p.X)
		}
		pl.turn([][]float64{frame})
		sense := sign(pl.MirrorX != pl.MirrorY)
		for i, p := range pl.points(points) {
			u, v := pl.Origin.Y-p.Y, p.X-pl.Origin.X
			if !(math.Hypot(frame[2*i]-sense*u, frame[2*i+1]-sense*v) < 1e-12) {
				t.Fatalf("the vector at %v is %v", p, frame[2*i:2*i+2])
			}
		}
	})
}
