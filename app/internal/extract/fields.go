package extract

import (
	"fmt"
	"slices"
	"strings"

	"rodas/app/internal/flows"
)

// field is a value of a flow at a place and a time.
type field struct {
	key, title, unit string
	needs            flows.Extras
	of               func(flows.Reading) float64
}

var fields = []field{
	{"u", "velocity along x", "m/s", flows.Extras{}, func(r flows.Reading) float64 { return r.U }},
	{"v", "velocity along y", "m/s", flows.Extras{}, func(r flows.Reading) float64 { return r.V }},
	{"p", "pressure", "Pa", flows.Extras{Pressure: true}, func(r flows.Reading) float64 { return r.Pressure }},
	{
		"u_sd", "deviation of u", "m/s", flows.Extras{Deviation: true},
		func(r flows.Reading) float64 { return r.DeviationU },
	},
	{
		"v_sd", "deviation of v", "m/s", flows.Extras{Deviation: true},
		func(r flows.Reading) float64 { return r.DeviationV },
	},
}

func keysOf(list []field) (keys []string) {
	for _, f := range list {
		keys = append(keys, f.key)
	}
	return keys
}

// ParseFields reads the keys of fields, parted by commas.
func ParseFields(text string) (keys []string, err error) {
	for key := range strings.SplitSeq(text, ",") {
		key = strings.TrimSpace(key)
		if !slices.Contains(keysOf(fields), key) || slices.Contains(keys, key) {
			return nil, fmt.Errorf("it must list some of %s, each once", strings.Join(keysOf(fields), ", "))
		}
		keys = append(keys, key)
	}
	return keys, nil
}

// choose returns the fields with some keys or, for none, all that the flow has, and what they need.
func (s source) choose(keys []string) (chosen []field, needs flows.Extras, err error) {
	var has flows.Extras
	if keys == nil || slices.ContainsFunc(keys, func(key string) bool { return key != "u" && key != "v" }) {
		has = flows.ExtrasOf(s.Flow) // which may be costly
	}
	known := slices.DeleteFunc(slices.Clone(fields), func(f field) bool {
		return f.needs.Pressure && !has.Pressure || f.needs.Deviation && !has.Deviation
	})
	if keys == nil {
		keys = keysOf(known)
	}
	for _, key := range keys {
		i := slices.Index(keysOf(known), key)
		if i < 0 {
			return nil, needs, fmt.Errorf("%q has no %s; it has %s",
				s.item.Name, key, strings.Join(keysOf(known), ", "))
		}
		f := known[i]
		chosen = append(chosen, f)
		needs = flows.Extras{
			Pressure: needs.Pressure || f.needs.Pressure, Deviation: needs.Deviation || f.needs.Deviation,
		}
	}
	return chosen, needs, nil
}
