package piv

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"rodas/io/internal/text"
)

// table streams the rows below a header.
type table struct {
	lines      *text.Scanner
	numbers    numberReader
	separator  byte
	header     []byte
	headerLine int
	start      int // the last line that is no row
	width      int // the header's cells
	named      int // those up to the last that is not empty
	columns    []*column
	cells      [][]byte
	rows       int
	clock      wallClock

	// aside may claim a row above the first of data. prepare is called before
	// that one, when the columns' units are known.
	aside   func(cells [][]byte, line int) bool
	prepare func() error
}

func (rd *reader) newTable(h *head, names *header, columns []*column) *table {
	return &table{
		lines: text.NewScanner(h.whole), numbers: newNumberReader(rd.settings), columns: columns,
		separator: names.separator, header: names.text, headerLine: names.number, start: names.number,
		width: len(names.cells), named: len(trimEmpty(names.cells)),
	}
}

// openTable finds the first line that names all needed columns.
func (rd *reader) openTable(in io.Reader, want layout, example string) (*table, *header, error) {
	h, err := readHead(in)
	if err != nil {
		return nil, nil, err
	}
	h.chosen = rd.settings.choices()
	names := h.find(want.accepts)
	if names == nil {
		return nil, nil, h.noHeader(want, example)
	}
	columns, err := want.choose(&names.found)
	if err != nil {
		return nil, nil, fmt.Errorf("line %d: %w", names.number, err)
	}
	return rd.newTable(h, names, columns), names, nil
}

// each calls visit for every row, whose cells are then t.cells, and fails if there is none.
func (t *table) each(ctx context.Context, visit func(line int) error) error {
	for n := 0; t.lines.Scan(); n++ {
		if n%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		line := t.lines.Line()
		if line <= t.start {
			continue
		}
		ok, err := t.next(line)
		if ok && t.rows == 0 && t.prepare != nil {
			if err := t.prepare(); err != nil {
				return fmt.Errorf("line %d: %w", t.headerLine, err)
			}
		}
		if ok {
			t.rows++
			err = visit(line)
		}
		if err != nil {
			return fmt.Errorf("line %d: %w", line, err)
		}
	}
	if err := t.lines.Err(); err != nil {
		return err
	}
	if t.rows == 0 {
		return fmt.Errorf("the table is empty: no row follows the header on line %d", t.headerLine)
	}
	return t.numbers.finish()
}

// next splits the current line, and reports whether that is a row of data.
func (t *table) next(number int) (bool, error) {
	line := t.lines.Bytes()
	if t.rows == 0 && t.aside != nil && t.aside(headerCells(line, t.separator), number) || t.isFiller(line) {
		return false, nil
	}
	if t.rows == 0 {
		t.adoptSeparator(line)
	}
	if err := t.split(line); err != nil {
		return false, err
	}
	if t.separator == blanks && len(t.cells) == t.width+1 {
		t.joinDate()
	}
	filled := len(trimEmpty(t.cells))
	if filled == 0 {
		return false, nil
	}
	if len(t.cells) < t.named || filled > t.width {
		return false, t.ragged()
	}
	if t.rows == 0 {
		if is, err := t.unitsRow(); is {
			return false, err
		}
	}
	return true, nil
}

// joinDate makes one cell of a date and the time of day after it.
func (t *table) joinDate() {
	i := slices.IndexFunc(t.cells, dateCell.Match)
	if i >= 0 && i+1 < len(t.cells) && clockCell.Match(t.cells[i+1]) {
		t.cells = slices.Replace(t.cells, i, i+2, bytes.Join(t.cells[i:i+2], []byte(" ")))
	}
}

// read fills r from the current row. Times and positions must have a value.
func (t *table) read(r *row, line int) (err error) {
	for _, c := range t.columns {
		if q := c.quantity; q <= colY || q == colFrame {
			r.at[q], err = t.needed(c, line)
		} else {
			r.at[q], err = t.value(c, line)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// value returns a cell of the current row, converted, or NaN if it is missing.
func (t *table) value(c *column, line int) (float64, error) {
	cell := t.cells[c.index]
	x, err := t.numbers.read(cell, line)
	if err == nil {
		return x / c.divisor, nil
	}
	if c.quantity == colT {
		if seconds := t.clock.read(cell); !math.IsNaN(seconds) {
			return seconds, nil
		}
	}
	if c.quantity == colZ || c.quantity == colW { // which may not be needed
		return math.NaN(), nil
	}
	if word := strings.ToLower(string(cell)); c.quantity >= colFlag && errors.Is(err, errNotNumber) {
		if word == "false" || c.quantity == colStatus && word == "valid" {
			return 0, nil
		} else if word == "true" || c.quantity == colStatus {
			return 1, nil
		} else if c.quantity <= colMask {
			return math.NaN(), nil
		}
	}
	return 0, fmt.Errorf("%.40q, in column %s, %w", cell, c.quantity, err)
}

func (t *table) needed(c *column, line int) (float64, error) {
	x, err := t.value(c, line)
	if math.IsNaN(x) {
		return 0, fmt.Errorf("column %s has no value; only u and v may be missing", c.quantity)
	}
	return x, err
}

// unitsRow takes the units from a row such as "s, mm, mm, m/s, m/s", and
// reports whether the row is one: it has no number, and some unit that we know.
func (t *table) unitsRow() (bool, error) {
	known := false
	for _, c := range t.columns {
		unit := cleanUnit(string(t.cells[c.index]))
		if strings.IndexAny(unit, "0123456789") == 0 {
			return false, nil
		}
		known = known || c.quantity.knows(unit)
	}
	for i := 0; known && i < len(t.columns); i++ {
		c := t.columns[i]
		if unit := cleanUnit(string(t.cells[c.index])); unit != "" && unit != "-" {
			if c.unit != "" && c.quantity.measure(c.unit) != c.quantity.measure(unit) {
				return true, fmt.Errorf("column %s has the unit %q here, but %q above", c.quantity, unit, c.unit)
			}
			c.unit = unit
		}
	}
	return known, nil
}

// isFiller reports whether a line is empty, a comment, a rule or the header again.
func (t *table) isFiller(line []byte) bool {
	if len(line) > 0 && line[0] >= '0' && line[0] <= '9' {
		return false
	}
	rest := bytes.TrimLeft(line, " \t")
	if len(rest) > 0 && (rest[0] == '#' || rest[0] == '%') {
		return !bytes.HasPrefix(rest, []byte("#N/A")) && !bytes.HasPrefix(rest, []byte("#NV")) && !isSheetError(rest)
	}
	return len(bytes.TrimLeft(rest, " \t,;-=+|:`")) == 0 || bytes.Equal(line, t.header)
}

// isSheetError reports whether a line starts with a spreadsheet's #DIV/0!, #NAME? or the like.
func isSheetError(line []byte) bool {
	rest := bytes.TrimLeft(line[1:], "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0")
	return len(rest) > 0 && len(rest) < len(line)-1 && (rest[0] == '!' || rest[0] == '?')
}

// adoptSeparator serves a header that was typed with another separator than its rows have.
func (t *table) adoptSeparator(line []byte) {
	t.cells, _ = splitCells(t.cells[:0], line, t.separator)
	if len(t.cells) != 1 {
		return
	}
	for _, separator := range separators {
		t.cells, _ = splitCells(t.cells[:0], line, separator)
		if len(t.cells) == t.width {
			t.separator = separator
			return
		}
	}
}

// split fills t.cells, and reads on while a quoted cell runs over lines.
func (t *table) split(line []byte) error {
	const maxLines = 100
	var open bool
	t.cells, open = splitCells(t.cells[:0], line, t.separator)
	if !open {
		return nil
	}
	record := bytes.Clone(line)
	for n := 1; n < maxLines && len(record) < text.MaxLine && t.lines.Scan(); n++ {
		record = append(append(record, '\n'), t.lines.Bytes()...)
		t.cells, open = splitCells(t.cells[:0], record, t.separator)
		if !open {
			return nil
		}
	}
	return errors.New("a quote is opened and never closed")
}

func (t *table) ragged() error {
	hint := ""
	if t.separator == ',' && len(t.cells) > t.width {
		hint = "; if the numbers have decimal commas, part the cells with semicolons"
	} else if t.separator == blanks && len(t.cells) < t.named {
		hint = "; between blanks, a missing value must be written NaN"
	}
	first := "header"
	if t.header == nil {
		first = "row"
	}
	return fmt.Errorf("the %s on line %d has %d cells, but this row has %d%s",
		first, t.headerLine, t.named, len(t.cells), hint)
}
