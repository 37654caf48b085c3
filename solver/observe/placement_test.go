package observe

import (
	"math"
	"testing"

	"rodas/solver/mesh"
)

// A camera that is turned a quarter, with half the true scale, on the field u = (x, 2y).
func TestMisplacedSensorsReadInTheirOwnAxes(t *testing.T) {
	m := mesh.Rectangle(mesh.Box{Max: mesh.Point{X: 4, Y: 4}}, 8, 8)
	var field []float64
	for _, p := range m.Nodes {
		field = append(field, p.X, 2*p.Y)
	}
	stated := Window(mesh.Box{Min: mesh.Point{X: 1, Y: 1.75}, Max: mesh.Point{X: 2, Y: 2.25}}, 2, 1)
	placement := Placement{Shift: mesh.Point{X: 0.5}, Degrees: 90, Stretch: 1}
	op, err := placement.Operator(mesh.NewLocator(m), stated)
	if err != nil {
		t.Fatal(err)
	}
	// The pixels lie at (2, 1.5) and (2, 2.5), and the camera's x points along the mesh's y.
	got, want := op.Measure(field), []float64{1.5, -1, 2.5, -1}
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= 1e-12) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
	if u, v := placement.TrueVelocity(got[0], got[1]); !(math.Hypot(u-2, v-3) <= 1e-12) {
		t.Errorf("the true velocity is (%g, %g)", u, v)
	}
}
