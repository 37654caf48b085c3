package observe_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// The field u = x, v = y is its own mirror image, so any sensor must read its centre,
// on either side of the axis or across it.
func TestSensorsLieOnEitherSideOfTheAxis(t *testing.T) {
	m := mesh.Rectangle(mesh.Box{Max: mesh.Point{X: 4, Y: 2}}, 7, 5)
	m.Axisymmetric = true
	locator := mesh.NewLocator(m)
	var field []float64
	for _, p := range m.Nodes {
		field = append(field, p.X, p.Y)
	}
	rapid.Check(t, func(t *rapid.T) {
		at := mesh.Point{X: rapid.Float64Range(1, 3).Draw(t, "x"), Y: rapid.Float64Range(-1, 1).Draw(t, "y")}
		sensors := observe.Sensors{Points: []mesh.Point{at}}
		if rapid.Bool().Draw(t, "pixel") {
			sensors.Cell = observe.Cell{A: mesh.Point{X: 0.5, Y: 0.2}, B: mesh.Point{Y: 0.7}}
		}
		placement := observe.Placement{Degrees: rapid.SampledFrom([]float64{0, 20}).Draw(t, "degrees")}
		op, err := placement.Operator(locator, sensors)
		if err != nil {
			t.Fatal(err)
		}
		readings := op.Measure(field)
		if u, v := placement.TrueVelocity(readings[0], readings[1]); !(math.Hypot(u-at.X, v-at.Y) < 1e-9) {
			t.Fatalf("it reads (%g, %g)", u, v)
		}
	})
}
