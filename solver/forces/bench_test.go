package forces_test

import (
	"testing"

	"rodas/assets"
	"rodas/io/gmsh"
	"rodas/solver/flow"
	"rodas/solver/forces"
)

// BenchmarkGauge times the force and the pressure of one instant, on the standard mesh.
func BenchmarkGauge(b *testing.B) {
	data, err := assets.Mesh("standard")
	if err != nil {
		b.Fatal(err)
	}
	file, err := gmsh.Parse("standard", data)
	if err != nil {
		b.Fatal(err)
	}
	file.Mesh.Quadratic = true
	p := flow.Problem{Mesh: file.Mesh, Length: 0.1,
		Inlet: []string{"inlet"}, Outlet: []string{"outlet"}, Walls: []string{"walls"}, Obstacle: []string{"obstacle"}}
	gauge, err := forces.NewGauge(b.Context(), p)
	if err != nil {
		b.Fatal(err)
	}
	barometer, err := forces.NewBarometer(b.Context(), p)
	if err != nil {
		b.Fatal(err)
	}
	fluid, field := flow.Fluid{Density: 1, Viscosity: 1e-3}, make([]float64, 2*len(p.Mesh.Nodes))
	b.Run("force", func(b *testing.B) {
		for b.Loop() {
			gauge.Force(fluid, field, field)
		}
	})
	b.Run("pressure", func(b *testing.B) {
		for b.Loop() {
			barometer.Pressure(fluid, field, field)
		}
	})
}
