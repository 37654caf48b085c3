package option

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

type example struct {
	rate, noise float64
	modes       int
	align       bool
	method      string
}

func (e *example) options() []Option {
	return []Option{
		{Key: "per_cycle", Value: Number{&e.rate, Positive}},
		{Key: "noise", KeepZero: true, Value: Share{Number{&e.noise, UnderOne}}},
		{Key: "modes", KeepZero: true, Unset: Automatic, Value: Count{&e.modes, 1, MostCount}},
		{Key: "align", Value: Switch{&e.align}},
		{Key: "method", Value: Choice{To: &e.method, Words: []string{"auto", "rodas"}}},
	}
}

func TestStoredSettingsReadBackExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := example{
			rapid.Float64Range(0, 1e9).Draw(t, "rate"), rapid.Float64Range(0, 0.99).Draw(t, "noise"),
			rapid.IntRange(0, 300).Draw(t, "modes"), rapid.Bool().Draw(t, "align"),
			rapid.SampledFrom([]string{"", "auto", "rodas"}).Draw(t, "method"),
		}
		stored := map[string]string{}
		for pair := range slices.Chunk(Settings(want.options()...), 2) {
			stored[pair[0]] = pair[1]
		}
		var got example
		Restore(func(key string) (string, bool) { return stored[key], stored[key] != "" }, got.options()...)
		if got != want {
			t.Fatalf("%+v was stored as %v, and read as %+v", want, stored, got)
		}
	})
}

func TestZerosAndBadValues(t *testing.T) {
	var e example
	if got := Settings(e.options()...); !slices.Equal(got, []string{"noise", "0", "modes", "automatic"}) {
		t.Errorf("the zeros are stored as %q", got)
	}
	for i, bad := range []string{"0", "1", "0", "maybe", "other"} {
		if o := e.options()[i]; o.Value.Set(bad) == nil || e != (example{}) {
			t.Errorf("--%s took %q", o.FlagName(), bad)
		}
	}
}
