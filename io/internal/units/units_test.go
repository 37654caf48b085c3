package units

import (
	"math"
	"slices"
	"testing"
)

func TestTablesAreConsistent(t *testing.T) {
	all := slices.Concat(lengths, durations, pressures)
	for _, unit := range all {
		if math.Abs(unit.Size*unit.PerSI-1) > 1e-15 {
			t.Errorf("%s: %g is not the inverse of %g", unit.Symbol, unit.PerSI, unit.Size)
		}
		for _, name := range append([]string{unit.Symbol}, unit.aliases...) {
			if found := find(all, name); found.Size != unit.Size || IsPixel(name) {
				t.Errorf("%q names two units", name)
			}
		}
	}
}

func TestSizes(t *testing.T) {
	for _, c := range []struct {
		unit Unit
		size float64
	}{
		{Length("mm"), 1e-3}, {Length("µm"), 1e-6}, {Length("μm"), 1e-6},
		{Length("inch"), 0.0254}, {Length("ft"), 0.3048},
		{Duration("msec"), 1e-3}, {Duration("min"), 60}, {Pressure("bar"), 1e5},
		{Length(""), 0}, {Length("s"), 0}, {Length("px"), 0}, {Duration("m"), 0},
	} {
		if c.unit.Size != c.size {
			t.Errorf("got %+v, want the size %g", c.unit, c.size)
		}
	}
}
