package casefile

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// tableDecoder reads one table of a repeated section.
type tableDecoder[T any] func(d *decoder, path string, table map[string]any) T

// repeated is the value of a section that may be given many times, each headed [[path]].
// A file's tables are read by decode, and rows returns the keys to write.
func repeated[T any](p *[]T, limit int, decode tableDecoder[T], keys func(string, *T) []key) value {
	v := value{zero: true}
	v.decode = func(d *decoder, path string, raw any) {
		tables, isList := raw.([]any)
		if !isList {
			tables = []any{raw}
		}
		if len(tables) > limit {
			d.add(path, "is given %d times; the limit is %d", len(tables), limit)
			return
		}
		for i, raw := range tables {
			table, ok := raw.(map[string]any)
			if !ok {
				noun := path[strings.LastIndex(path, ".")+1:]
				d.add(path, "must be a section for each %s, headed [[%s]], not %s", noun, path, describe(raw))
				return
			}
			*p = append(*p, decode(d, fmt.Sprintf("%s[%d]", path, i+1), table))
		}
	}
	for i := range *p {
		v.rows = append(v.rows, keys("", &(*p)[i]))
	}
	return v
}

// filled returns the decode of a repeated section whose keys are always the same.
func filled[T any](noun string, keys func(string, *T) []key) tableDecoder[T] {
	return func(d *decoder, path string, table map[string]any) (item T) {
		d.fill(path, noun, keys(path, &item), table)
		return item
	}
}

// fill sets some keys from one table of a repeated section, and asks for the required ones.
func (d *decoder) fill(path, noun string, keys []key, table map[string]any) {
	before := len(d.faults)
	var names []string
	for _, k := range keys {
		names = append(names, strings.TrimPrefix(k.path, path+"."))
	}
	for _, name := range slices.Sorted(maps.Keys(table)) {
		if at := slices.Index(names, name); at >= 0 {
			d.assign(keys[at], table[name])
		} else {
			d.add(path+"."+name, "is an unknown key; this %s takes %s", noun, strings.Join(names, ", "))
		}
	}
	for at, k := range keys {
		if len(d.faults) == before && k.presence == required && table[names[at]] == nil {
			d.add(k.path, "is missing: set %s to %s", names[at], k.value.want)
		}
	}
}
