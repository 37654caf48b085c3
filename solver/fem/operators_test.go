package fem

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rodas/solver/mesh"
)

func TestOperatorsOnSolidRotation(t *testing.T) {
	m := mesh.Rectangle(mesh.Box{Max: mesh.Point{X: 2, Y: 1}}, 5, 4)
	var velocity []float64
	for _, p := range m.Nodes {
		velocity = append(velocity, -p.Y, p.X)
	}
	vorticity, weighted := make([]float64, len(m.Nodes)), make([]float64, len(velocity))
	Curl(m).MulVecTo(vorticity, velocity)
	if floats.HasNaN(vorticity) || math.Abs(floats.Min(vorticity)-2) > 1e-12 ||
		math.Abs(floats.Max(vorticity)-2) > 1e-12 {
		t.Errorf("the vorticity is %v, not 2", vorticity)
	}
	VelocityMass(m).MulVecTo(weighted, velocity)
	if got, want := floats.Dot(velocity, weighted), 8.0/3+2.0/3; !(math.Abs(got-want) <= 1e-12) {
		t.Errorf("∫ x² + y² is %g, not %g", got, want)
	}
}
