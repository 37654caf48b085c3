package surface_test

import (
	"slices"
	"testing"

	"rodas/io/surface"
)

func TestUnitSize(t *testing.T) {
	sizes := map[string]float64{
		"": 1, "MM": 1e-3, "µm/s": 1e-6, "cm s^-1": 1e-2, "in s-1": 0.0254, "kPa": 1e3, "m^2/s^2": 1, "/s": 0, "psi": 0,
	}
	for unit, want := range sizes {
		if got, known := surface.UnitSize(unit); got != want || known != (want != 0) {
			t.Errorf("%q: got %g, %v, want %g", unit, got, known, want)
		}
	}
	for _, unit := range slices.Concat(surface.LengthUnits(), surface.VelocityUnits()) {
		if size, _ := surface.UnitSize(unit); size == 0 {
			t.Errorf("%q is offered, but has no size", unit)
		}
	}
}
