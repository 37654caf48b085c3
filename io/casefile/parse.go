package casefile

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"rodas/io/internal/bounded"
	"rodas/io/internal/text"
	"rodas/solver/flow"
	"rodas/solver/geometry"
)

const maxFileSize = 1 << 20

func tooLarge(name string) error {
	return &Error{File: name, Cause: fmt.Sprintf("a case file may have at most %d MiB", maxFileSize>>20)}
}

// ReadFile parses the case file at path. In place of a list of points, it may name a file of them, which is read in.
func ReadFile(path string) (*Case, error) {
	data, err := bounded.ReadFile(path, maxFileSize, tooLarge(path))
	if err != nil {
		return nil, err
	}
	return parse(path, filepath.Dir(path), data)
}

// Parse reads and validates a case file of at most 1 MiB. The file's name
// appears in errors, and names a case that gives no name itself.
func Parse(name string, data []byte) (*Case, error) { return parse(name, "", data) }

// parse takes the folder in which to look for files of points. Without one it reads no file.
func parse(name, folder string, data []byte) (*Case, error) {
	if len(data) > maxFileSize {
		return nil, tooLarge(name)
	}
	data, err := decodeText(name, data)
	if err != nil {
		return nil, err
	}
	var tree map[string]any
	if err = toml.Unmarshal(data, &tree); err != nil { // Text pasted from a web page has no-break spaces.
		tree, data = nil, bytes.ReplaceAll(data, []byte("\u00a0"), []byte(" "))
		err = toml.Unmarshal(data, &tree)
	}
	if err != nil {
		return nil, syntaxError(name, data, err)
	}
	if len(tree) == 0 {
		return nil, &Error{File: name, Cause: "the case file is empty"}
	}

	c := Defaults()
	c.Name = string(text.UTF8([]byte(strings.TrimSuffix(filepath.Base(name), filepath.Ext(name)))))
	d := &decoder{given: map[string]bool{}, folder: folder}
	d.declare(c, tree[parametersKey])
	if len(d.faults) == 0 {
		d.keys = c.keys()
		d.table("", tree)
	}
	if len(d.faults) == 0 { // a misspelt key would also count as missing
		d.complete(c)
	}
	if len(d.faults) == 0 {
		d.faults = c.check()
	}
	if len(d.faults) == 0 {
		return c, nil
	}
	lines := keyLines(data)
	for _, e := range d.faults {
		e.File = name
		for path := e.Key; e.Line == 0 && path != ""; path = path[:max(strings.LastIndexAny(path, ".["), 0)] {
			e.Line = lines[path]
		}
	}
	slices.SortStableFunc(d.faults, func(a, b *Error) int { return a.Line - b.Line })
	return nil, d.join()
}

// decoder lays a decoded TOML tree over a Case.
type decoder struct {
	faults
	keys   []key
	given  map[string]bool
	folder string
}

// assign sets a key from what the TOML library decoded.
func (d *decoder) assign(k key, raw any) {
	if k.value.decode != nil {
		k.value.decode(d, k.path, raw)
		return
	}
	if name, isText := raw.(string); isText && k.value.fromFile {
		points, err := readPoints(d.folder, name)
		if err != nil {
			d.add(k.path, "must be %s, or the name of a file of them: %v", k.value.want, err)
			return
		}
		var rows []any
		for _, p := range points {
			rows = append(rows, []any{p.X, p.Y})
		}
		raw = rows
	}
	if !k.value.set(raw) {
		d.add(k.path, "must be %s, not %s", k.value.want, describe(raw))
	}
}

func (d *decoder) table(section string, table map[string]any) {
	for _, name := range slices.Sorted(maps.Keys(table)) {
		path, raw := strings.TrimPrefix(section+"."+name, "."), table[name]
		at := slices.IndexFunc(d.keys, func(k key) bool { return k.path == path })
		inner, isTable := raw.(map[string]any)
		switch {
		case at >= 0:
			d.given[path] = true
			d.assign(d.keys[at], raw)
		case section != "" || !slices.Contains(d.names(""), name):
			d.unknown(path, section, name, isTable)
		case isTable:
			d.given[path] = true
			d.table(name, inner)
		default:
			d.add(path, "must be a section, headed [%s]", name)
		}
	}
}

// names returns the keys of a section. Those of the top level include the sections.
func (d *decoder) names(section string) []string {
	var names []string
	for _, k := range d.keys {
		if s, name := split(k.path); s == section {
			names = append(names, name)
		} else if section == "" {
			names = append(names, s)
		}
	}
	if section == "" && !slices.Contains(names, parametersKey) { // it has no key of its own
		names = append(names, parametersKey)
	}
	return slices.Compact(names)
}

func (d *decoder) unknown(path, section, name string, isTable bool) {
	kind := "key"
	if isTable {
		kind = "section"
	}
	names := d.names(section)
	if guess := nearest(name, names); guess != "" {
		d.add(path, "is an unknown %s; did you mean %s?", kind, guess)
		return
	}
	for _, k := range d.keys {
		if home, n := split(k.path); n == name && home != "" {
			d.add(path, "is an unknown %s; did you mean %s under [%s]?", kind, name, home)
			return
		}
	}
	d.add(path, "is an unknown %s; the known ones are %s", kind, strings.Join(names, ", "))
}

// complete asks for the required keys, and sets the defaults that depend on others.
func (d *decoder) complete(c *Case) {
	if d.given["geometry"] {
		d.completeGeometry(c)
	}
	if c.Axisymmetric() && !d.given["boundaries.axis"] {
		c.Boundaries.Axis = []string{geometry.AxisName}
	}
	if c.Fluid.Model == CarreauYasuda && !d.given["fluid.yasuda"] {
		c.Fluid.Yasuda = 2 // Carreau's own law
	}
	c.Fluid = c.middleFluid()
	d.completeSpeeds(c)
	for _, k := range d.keys {
		if k.presence == required && !d.given[k.path] {
			section, name := split(k.path)
			d.add(k.path, "is missing: under [%s], set %s to %s", section, name, k.value.want)
		}
	}
}

// middleFluid returns the fluid with each number that is a parameter at the middle of its range.
func (c *Case) middleFluid() Fluid {
	f := c.Fluid
	var middle flow.Fluid
	for _, s := range f.slots(&middle) {
		*s.to = c.span(s.number).middle()
	}
	f.Density, f.Viscosity, f.ViscosityInf = middle.Density, middle.Viscosity, middle.ViscosityInf
	f.Lambda, f.Yasuda = middle.Lambda, middle.Yasuda
	return f
}

// completeSpeeds derives the range of Reynolds numbers from that of the speeds, which stays only
// beside other parameters. An effective viscosity needs the speeds, and derives them in turn.
func (d *decoder) completeSpeeds(c *Case) {
	t := &c.Training
	unit := c.Fluid.Viscosity / (c.Fluid.Density * c.Reference.Length) // the speed at Re 1
	if !(unit > 0 && finite(unit)) {
		unit = 1 // the fluid or the length is at fault, and only that is said
	}
	switch {
	case d.given[speedsKey] && d.given[reynoldsKey]:
		d.add(speedsKey, "cannot stand beside training.reynolds_range: keep one")
	case d.given[speedsKey]:
		d.positiveRange(speedsKey, t.Speed)
		t.Reynolds = Range{rounded(t.Speed.Min/unit, 10), rounded(t.Speed.Max/unit, 10)}
		if !c.Effective() && len(c.Named) == 0 {
			t.Speed, c.Test.Reynolds = Range{}, d.testReynolds(c, unit)
		}
	case c.Effective() && d.given[reynoldsKey]:
		d.positiveRange(reynoldsKey, t.Reynolds)
		t.Speed = Range{rounded(t.Reynolds.Min*unit, 12), rounded(t.Reynolds.Max*unit, 12)}
	case c.Effective():
		d.add(speedsKey, "is missing: beside an effective viscosity, set speed_range to the inflow's, [from, "+
			"to] in m/s")
	default:
		return
	}
	d.given[reynoldsKey] = true
}

// testReynolds turns the test runs' speeds, if those are given, into Reynolds numbers.
func (d *decoder) testReynolds(c *Case, unit float64) []float64 {
	reynolds := c.Test.Reynolds
	if reynolds != nil {
		return reynolds
	}
	d.positive("test.speed", c.Test.Speed...)
	for _, speed := range c.Test.Speed {
		reynolds = append(reynolds, rounded(speed/unit, 10))
	}
	c.Test.Speed = nil
	return reynolds
}

// syntaxError shows the line that the TOML library stopped at.
func syntaxError(name string, data []byte, err error) error {
	e := &Error{File: name, Cause: "not valid TOML: " + strings.TrimPrefix(err.Error(), "toml: ")}
	var located *toml.DecodeError
	if !errors.As(err, &located) {
		return e
	}
	e.Line, _ = located.Position()
	if lines := bytes.Split(data, []byte("\n")); e.Line >= 1 && e.Line <= len(lines) {
		line := string(bytes.TrimSpace(lines[e.Line-1]))
		if line != "" {
			e.Cause += fmt.Sprintf(", in %.80q", line)
		}
		e.Cause += syntaxHint(line)
	}
	return e
}
