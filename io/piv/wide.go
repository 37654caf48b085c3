package piv

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"rodas/solver/mesh"
)

// wide reads a table with one instant a row, and columns for each probe.
type wide struct {
	*table
	*reader
	record *record
	probes []*probe
	timer  *column

	// rules are the rows of x and y that stand above the data.
	rules  [colY + 1]*rule
	points []mesh.Point
}

// rule is a row that gives one coordinate of each probe.
type rule struct {
	label  column
	cells  []string
	listed []string // its values, if they stand side by side, one a probe, wherever the probes' columns are
	line   int
}

func (rd *reader) readWide(h *head, names *header, r *record) error {
	w := &wide{reader: rd, record: r}
	r.Format, r.si = "probes", true
	columns, err := w.chooseColumns(names)
	if err != nil {
		return fmt.Errorf("line %d: %w", names.number, err)
	}
	w.table = rd.newTable(h, names, columns)
	for _, l := range h.lines {
		if l.number < names.number {
			w.takeRule(headerCells(l.text, names.separator), l.number)
		}
	}
	w.aside = w.takeRule
	w.prepare = func() error {
		if err := r.setDivisors(columns, rd.settings); err != nil {
			return err
		}
		return w.place()
	}
	c := newCollector(nil, rd.meter)
	c.probes = true
	if err := w.each(rd.ctx, func(line int) error { return w.addRow(c, line) }); err != nil {
		return err
	}
	r.epoch = w.clock.epoch
	return c.fill(rd.ctx, r)
}

func (w *wide) chooseColumns(names *header) (columns []*column, err error) {
	var twice *column
	w.probes, twice = names.probes()
	if twice != nil {
		return nil, fmt.Errorf("column %d (%.40q) repeats an earlier one: rename it", twice.index+1, twice.label)
	}
	var want layout
	if names.found.has(colT) {
		want.needed, w.record.clock = []quantity{colT}, names.found[colT][0].clock(w.settings)
	} else if names.found.has(colFrame) {
		want.needed, w.record.clock = []quantity{colFrame}, numbered
	}
	columns, err = want.choose(&names.found)
	if len(columns) > 0 {
		w.timer = columns[0]
	}
	var single []string
	for _, p := range w.probes {
		if p.columns[colU] == nil || p.columns[colV] == nil {
			single = append(single, fmt.Sprintf("%.40q", p.velocity().label))
		}
		for _, c := range p.columns {
			if c != nil {
				columns = append(columns, c)
			}
		}
	}
	if len(single) > 0 && len(single) < len(w.probes) {
		w.record.warn("These probes have one component only: %s.", some(single))
	}
	used := make([]bool, len(names.cells))
	for _, c := range columns {
		used[c.index] = true
	}
	var unused []string
	for i, cell := range names.cells {
		if !used[i] && len(cell) > 0 && !isCounter(string(cell)) && !w.record.computed {
			unused = append(unused, fmt.Sprintf("%.40q", cell))
		}
	}
	if len(unused) > 0 {
		w.record.warn("These columns are no probe's u or v, and are not used: %s.", some(unused))
	}
	return columns, err
}

// takeRule keeps a row that starts with the label x or y, and reports whether it is one.
func (w *wide) takeRule(cells [][]byte, line int) bool {
	i := slices.IndexFunc(cells, func(cell []byte) bool { return len(cell) > 0 })
	if i < 0 {
		return false
	}
	label, ok := recognise(strings.TrimRight(string(cells[i]), ":= "))
	if !ok || !label.quantity.isLength() {
		return false
	}
	r := &rule{label: label, line: line}
	for _, cell := range cells {
		r.cells = append(r.cells, string(cell))
	}
	if n := len(trimEmpty(cells)); i == 0 && n == len(w.probes)+1 && n < w.named {
		r.listed = r.cells[1:n]
	}
	r.cells[i], w.rules[label.quantity] = "", r
	return true
}

// place finds where each probe stands, if its columns do not say so row by row.
func (w *wide) place() error {
	var table *positions
	if w.settings.Positions != "" || slices.ContainsFunc(w.probes, func(p *probe) bool { return !w.placesItself(p) }) {
		var err error
		if table, err = w.positions(w.record); err != nil {
			return err
		}
	}
	w.points = make([]mesh.Point, len(w.probes))
	for i, p := range w.probes {
		var err error
		switch {
		case table != nil:
			p.columns[colX], p.columns[colY] = nil, nil
			w.points[i], err = w.lookUp(table, i)
		case !w.placesItself(p):
			err = fmt.Errorf("nothing says where the probe of column %.40q stands, so %w",
				p.velocity().label, ErrNoPositions)
		case p.columns[colX] == nil || p.columns[colY] == nil:
			p.columns[colX], p.columns[colY] = nil, nil
			w.points[i].X, err = w.coordinate(i, colX)
			if err == nil {
				w.points[i].Y, err = w.coordinate(i, colY)
			}
		default:
			w.points[i] = point(math.NaN(), math.NaN())
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *wide) placesItself(p *probe) bool {
	return p.written != nil || p.columns[colX] != nil && p.columns[colY] != nil ||
		w.rules[colX] != nil && w.rules[colY] != nil
}

// lookUp finds the i-th probe in a table: by name if both have names, and else by order.
func (w *wide) lookUp(table *positions, i int) (mesh.Point, error) {
	if name := w.probes[i].name; name != "" && len(table.byName) > 0 {
		return table.named(name)
	}
	if len(table.points) != len(w.probes) {
		const format = "%s has %d positions for %d probes, so %w"
		return mesh.Point{}, fmt.Errorf(format, table.source, len(table.points), len(w.probes), ErrNoPositions)
	}
	return table.points[i], nil
}

// coordinate reads the x or y of the i-th probe from its label or from a rule.
func (w *wide) coordinate(i int, q quantity) (float64, error) {
	p, c := w.probes[i], &column{quantity: q}
	var cells []string
	numbers, line := &w.numbers, w.headerLine
	if at := 2 * int(q-colX); p.written != nil {
		cells, c.unit = p.written[at:at+1], cleanUnit(cmp.Or(p.written[at+1], p.written[3]))
		numbers = &numberReader{ungrouped: true} // A label keeps its own decimal mark.
	} else {
		r := w.rules[q]
		for _, own := range p.columns[colU:] {
			if own != nil && own.index < len(r.cells) && r.cells[own.index] != "" {
				cells = append(cells, r.cells[own.index])
			}
		}
		if r.listed != nil {
			cells = r.listed[i : i+1]
		}
		c.unit, line = r.label.unit, r.line
	}
	if len(cells) == 0 || len(slices.Compact(cells)) > 1 {
		const format = "line %d gives the probe of column %.40q no single %s, so %w"
		return 0, fmt.Errorf(format, line, p.velocity().label, q, ErrNoPositions)
	}
	x, err := numbers.read([]byte(cells[0]), line)
	if err != nil {
		return 0, fmt.Errorf("%.40q, the %s on line %d, %w", cells[0], q, line, err)
	}
	// A raw reading keeps the unit of the first coordinate.
	lead := &column{quantity: q, label: "x", unit: cmp.Or(w.record.LengthUnit, c.unit)}
	c.label = q.String()
	err = w.record.setDivisors([]*column{lead, c}, w.settings)
	return x / c.divisor, err
}

func (w *wide) addRow(c *collector, line int) (err error) {
	time := float64(w.rows - 1)
	if w.timer != nil {
		time, err = w.needed(w.timer, line)
		if err == nil && w.timer.quantity == colFrame {
			time, err = frameNumber(time)
		}
		if err != nil {
			return err
		}
	}
	for i, p := range w.probes {
		at := [colV + 1]float64{colX: w.points[i].X, colY: w.points[i].Y, colU: math.NaN(), colV: math.NaN()}
		for q, own := range p.columns {
			if own == nil {
				continue
			}
			x, err := w.value(own, line)
			if err != nil {
				return err
			}
			if !math.IsNaN(x) { // A position may stand in the first row alone.
				at[q] = x
			}
		}
		w.points[i] = point(at[colX], at[colY])
		if math.IsNaN(at[colX] + at[colY]) {
			return fmt.Errorf("the probe of column %.40q has no position", p.velocity().label)
		}
		if err := c.add(time, w.points[i], at[colU], at[colV], line); err != nil {
			return err
		}
		if w.rows == 1 && len(c.points) <= i {
			const format = "the probe of column %.40q stands where another does, at (%g, %g)"
			return fmt.Errorf(format, p.velocity().label, at[colX], at[colY])
		}
	}
	return nil
}
