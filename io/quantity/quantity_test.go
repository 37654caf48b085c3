package quantity

import (
	"strconv"
	"testing"
)

func TestTypedQuantities(t *testing.T) {
	for _, c := range []struct {
		text, to string
		want     float64
	}{
		{"9.5 mm", "m", 0.0095}, {"2in", "mm", 50.8}, {"1e-3 m", "µm", 1000},
		{"80ms", "s", 0.08}, {"12 cm/s", "m/s", 0.12},
		{"1.2 cP", "Pa s", 0.0012}, {"3.5 mPa·s", "Pa s", 0.0035}, {"0.998 g/cm³", "kg/m³", 998}, {"90 rpm", "Hz", 1.5},
		{"0.05 mm/px", "m a pixel", 5e-5}, {"5 %", "fraction", 0.05},
		{"-1.5°", "°", -1.5}, {"2 kHz", "frames a second", 2000},
	} {
		number, unit := Split(c.text)
		value, _ := strconv.ParseFloat(number, 64)
		if got, err := Convert(value, unit, c.to); got != c.want {
			t.Errorf("%s is %g %s, want %g: %v", c.text, got, c.to, c.want, err)
		}
	}
	for _, text := range []string{"1e5", "0x1p-2", "Inf", "mm", ""} {
		if number, unit := Split(text); number != text || unit != "" {
			t.Errorf("%q is taken for %q of %q", text, number, unit)
		}
	}
	for _, pair := range [][2]string{{"Hz", "s"}, {"mm", "m/s"}, {"mm", ""}, {"furlong", "m"}, {"px", "m"}} {
		if got, err := Convert(1, pair[0], pair[1]); err == nil {
			t.Errorf("1 %s is %g %s", pair[0], got, pair[1])
		}
	}
}
