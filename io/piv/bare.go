package piv

import (
	"fmt"
	"math"
	"regexp"
	"slices"
)

var openPIVChecks = []check{{column: colFlag, invalid: notZero}, {column: colMask, invalid: notZero}}

var otherProgram = regexp.MustCompile(`(?i)variables|zone|davis|\*header\*`)

// isBare reports whether the numbers have no header, not even one that we cannot read.
func (h *head) isBare() bool {
	if h.cells < 4 || h.nearMiss(layout{needed: vectorColumns}) != nil {
		return false
	}
	return h.isPIVlab() || !slices.ContainsFunc(h.above(), func(l line) bool {
		return len(trimEmpty(headerCells(l.text, h.separator))) == h.cells || otherProgram.Match(l.text)
	})
}

// readBare reads x, y, u and v without a header, as OpenPIV and PIVlab write
// them. Only their values tell what the next two columns are.
func (rd *reader) readBare(h *head, r *record) error {
	names := &header{
		line: line{number: h.row.number - 1}, separator: h.separator, cells: slices.Repeat([][]byte{{'?'}}, h.cells),
	}
	columns := make([]*column, min(h.cells, 6))
	for i := range columns {
		columns[i] = &column{quantity: colFlag, index: i, divisor: 1}
		if i < len(vectorColumns) {
			columns[i].quantity, columns[i].label = vectorColumns[i], vectorColumns[i].String()
		}
	}
	t := rd.newTable(h, names, columns)
	t.headerLine, t.numbers.ungrouped = h.row.number, true
	values, lines := make([][]float64, len(columns)), []int(nil)
	err := t.each(rd.ctx, func(line int) error {
		lines = append(lines, line)
		if len(lines) > maxPoints {
			return errTooManyPoints
		}
		for i, c := range columns {
			x, err := t.value(c, line)
			if err != nil && i < len(vectorColumns) {
				return err
			} else if err != nil {
				x = math.NaN() // A ratio of signal to noise may be infinite.
			}
			values[i] = append(values[i], x)
		}
		return nil
	})
	if err != nil {
		return err
	}
	if !h.isPIVlab() && !rd.isField(values[0], values[1]) {
		return foreign{fmt.Errorf("no line names the columns, and the first two are not the x and y of a grid, so %w",
			ErrColumns)}
	}
	if !h.isPIVlab() && len(values) > len(vectorColumns) && follows(values[2], values[1]) {
		if !areCodes(values[4], 3) {
			return foreign{fmt.Errorf("no line names the columns, which could be t, x, y, u and v of a row of probes, "+
				"or x, y, u and v of a grid, so %w", ErrColumns)}
		}
		r.warn("The columns are taken as x, y, u, v and flags, though the first three could be t, " +
			"x and y of a row of probes. If they are, put the header t,x,y,u,v above them.")
	}
	return rd.fromColumns(r, h.interpret(r, columns, values), values, lines)
}

// isField reports whether x and y list the nodes of a grid once each.
func (rd *reader) isField(x, y []float64) bool {
	c := newCollector(rd.model, rd.meter.scratch())
	for i := range x {
		if c.add(0, point(x[i], y[i]), 0, 0, i) != nil {
			return false
		}
	}
	return len(c.points) == len(x) && c.arrange().nx > 0
}

// follows reports whether rows with the same x have the same y. So it is for a row of
// probes, whose t and x form a grid too.
func follows(y, x []float64) bool {
	seen := map[float64]float64{}
	for i := range x {
		if first, again := seen[x[i]]; again && first != y[i] {
			return false
		}
		seen[x[i]] = y[i]
	}
	return true
}

// areCodes reports whether all values are whole numbers from zero to most.
func areCodes(values []float64, most float64) bool {
	return !slices.ContainsFunc(values, func(x float64) bool { return x != math.Trunc(x) || x < 0 || x > most })
}

// interpret decides who wrote bare columns, and returns those to use.
func (h *head) interpret(r *record, columns []*column, values [][]float64) []*column {
	codes := func(i int, most float64) bool { return i < len(values) && areCodes(values[i], most) }
	used := slices.Clone(columns[:len(vectorColumns)])
	use := func(i int, q quantity, checks []check) {
		columns[i].quantity, used = q, append(used, columns[i])
		r.checks = append(r.checks, checkFor(q, checks))
	}
	x := values[0]
	yFastest := len(x) > 1 && x[0] == x[1]
	typeAt := 4
	if !codes(typeAt, 3) && h.cells > 5 {
		typeAt++ // after the w of a stereo field
	}
	types := codes(typeAt, 3) && mostlySet(values[typeAt], values[2])
	if h.isPIVlab() || yFastest && (types || h.cells > 6) {
		r.Format, r.flagged = "pivlab", types
		h.setPIVlabUnits(used)
		if types {
			use(typeAt, colType, plainChecks)
		}
		return used
	}
	r.Format = "openpiv"
	if len(h.above()) > 0 {
		r.warn("No line above the numbers names the columns, so they are taken as x, y, u and v.")
	}
	if yFastest {
		r.warn("The columns are taken as x, y, u and v, with y running fastest as in PIVlab, where it points down. " +
			"If they are t, x, y, u and v, put that header above them.")
	}
	if h.cells == 5 && codes(4, 1) || h.cells == 6 && codes(4, 3) {
		use(4, colFlag, openPIVChecks)
		r.flagged = true
	} else if h.cells == 5 && areFlagsIfNegative(values[4]) { // as JPIV writes them
		use(4, colFlag, []check{negativeFlag})
	}
	if h.cells == 6 && codes(5, 1) {
		use(5, colMask, openPIVChecks)
		r.flagged = true
	}
	return used
}

// mostlySet reports whether most vectors that have a value have a code other than zero.
func mostlySet(codes, u []float64) bool {
	lead := 0
	for i, code := range codes {
		if math.IsNaN(u[i]) {
			continue
		} else if code == 0 {
			lead--
		} else {
			lead++
		}
	}
	return lead > 0
}

// areFlagsIfNegative reports whether all negative values are whole, which those of a measured quantity are not.
func areFlagsIfNegative(values []float64) bool {
	return !slices.ContainsFunc(values, func(x float64) bool { return x < 0 && x != math.Trunc(x) })
}

// setPIVlabUnits gives x, y, u and v the units that the conversion factors imply.
func (h *head) setPIVlabUnits(columns []*column) {
	var found candidates
	for _, c := range columns {
		found[c.quantity] = []column{*c}
	}
	factors, _, _ := h.starting("FRAME:")
	setPIVlabUnits(string(factors.text), &found)
	for _, c := range columns {
		c.unit = found[c.quantity][0].unit
	}
}
