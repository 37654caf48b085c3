package option

import (
	"strings"
	"testing"
)

func TestATupleIsOneFlagAndSeveralSettings(t *testing.T) {
	var v [2]float64
	part := func(key string, x *float64) Option { return Option{Key: key, Value: Number{To: x, Limit: Any}} }
	o := Option{Key: "at", Value: Tuple{
		Least: 1, Most: 2,
		Take:  func(given []float64) error { copy(v[:], given); return nil },
		Give:  func() []float64 { return v[:] },
		Parts: []Option{{Value: Pair{First: part("x", &v[0]), Second: part("y", &v[1])}}},
	}}
	if o.Value.Set("1,2,3") == nil || o.Value.Set("1,two") == nil {
		t.Error("bad numbers were taken")
	}
	if err := o.Value.Set("0.5, -2"); err != nil || strings.Join(Settings(o), " ") != "x 0.5 y -2" {
		t.Errorf("stored %v, %v", Settings(o), err)
	}
	Restore(func(key string) (string, bool) { return "7", key == "y" }, o)
	if got := o.Value.String(); got != "0.5,7" {
		t.Errorf("restored %s", got)
	}
}
