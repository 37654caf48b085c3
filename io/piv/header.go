package piv

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// header is a line that names columns.
type header struct {
	line
	separator byte
	cells     [][]byte
	found     candidates
}

// syntheticHeader returns one with labels that the line does not give as they stand.
func syntheticHeader(l line, separator byte, labels []string) *header {
	names := &header{line: l, separator: separator, found: findColumns(labels)}
	for _, label := range labels {
		names.cells = append(names.cells, []byte(label))
	}
	return names
}

func (h *header) labels() []string {
	labels := make([]string, len(h.cells))
	for i, cell := range h.cells {
		labels[i] = string(cell)
	}
	return labels
}

// find recognises the header's columns, and fails if it lacks one that the user has chosen.
func (h *header) find(chosen *choices) error {
	labels := h.labels()
	h.found = findColumns(labels)
	err := chosen.apply(&h.found, labels)
	found := &h.found
	if !found.has(colY) && found.has(colZ) && found.has(colW) && chosen[colV] == "" { // a plane of x and z
		found.move(colZ, colY)
		found.move(colW, colV)
	}
	if chosen[colT] == "" {
		h.found.guessClock(labels)
	}
	return err
}

// find returns the first line that, split by some separator, is accepted as the header.
// Columns that are chosen by number can only be those of the plain header.
func (h *head) find(accept func(*header) bool) *header {
	if h.chosen.byNumber() {
		if names := h.plainHeader(); names != nil && names.find(&h.chosen) == nil && accept(names) {
			return names
		}
		return nil
	}
	for _, l := range h.lines {
		for _, separator := range separators {
			if separator != blanks && bytes.IndexByte(l.text, separator) < 0 {
				continue
			}
			candidate := &header{line: l, separator: separator, cells: headerCells(l.text, separator)}
			if !candidate.looksLikeProse() && candidate.find(&h.chosen) == nil && accept(candidate) {
				return candidate
			}
		}
	}
	return nil
}

// plainHeader returns the line above the numbers that has a cell for each of theirs, whatever it says.
// Without one, the labels are the columns' numbers. It returns nil if there is no table at all.
func (h *head) plainHeader() *header {
	above := h.above()
	if h.row.number == 0 { // as when each row names its probe
		for _, separator := range separators {
			cells := headerCells(above[0].text, separator)
			if len(cells) > 2 && len(above) > 1 && separator != blanks {
				return &header{line: above[0], separator: separator, cells: cells}
			}
		}
		return nil
	}
	var best *header
	for _, l := range above[max(len(above)-2, 0):] { // the last may hold the units
		if cells := headerCells(l.text, h.separator); len(trimEmpty(cells)) == h.cells && best == nil {
			best = &header{line: l, separator: h.separator, cells: cells}
		}
	}
	if best != nil {
		return best
	}
	numbers := make([]string, h.cells)
	for i := range numbers {
		numbers[i] = strconv.Itoa(i + 1)
	}
	return syntheticHeader(line{number: h.row.number - 1}, h.separator, numbers)
}

// firstRows returns the cells of the first few lines below a header.
func (h *head) firstRows(names *header) (rows [][][]byte) {
	lines := slices.DeleteFunc(slices.Concat(h.lines, h.rows), func(l line) bool { return l.number <= names.number })
	slices.SortFunc(lines, func(a, b line) int { return a.number - b.number })
	for _, l := range lines[:min(len(lines), maxHeadRows)] {
		cells, _ := splitCells(nil, l.text, names.separator)
		rows = append(rows, cells)
	}
	return rows
}

func (l layout) accepts(h *header) bool { return len(l.missing(&h.found)) == 0 }

// nearMiss returns an error for the line that has most of the needed columns, if one has any.
func (h *head) nearMiss(want layout) (err error) {
	fewest := len(want.needed)
	h.find(func(candidate *header) bool {
		if missing := want.missing(&candidate.found); len(missing) < fewest {
			fewest = len(missing)
			absent := strings.Join(missing, " and no ")
			err = fmt.Errorf("line %d: the header %.80q has no column %s", candidate.number, candidate.text, absent)
			if candidate.text == nil {
				err = fmt.Errorf("no column is given for %s", absent)
			}
		}
		return false
	})
	return err
}

var errNoRows = errors.New("it holds no table of numbers")

// noHeader explains why no line has the needed columns.
func (h *head) noHeader(want layout, example string) error {
	names, wayOut := h.plainHeader(), func(err error) error { return foreign{err} }
	if slices.Contains(want.needed, colU) {
		wayOut = func(err error) error { return foreign{fmt.Errorf("%w, so %w", err, ErrColumns)} }
	}
	if slices.ContainsFunc(h.lines, func(l line) bool { return bytes.Contains(l.text, []byte(nortekVelocity)) }) &&
		h.cells < 4 {
		return foreign{errors.New("this describes a recording of Nortek's; give the .dat file beside it")}
	}
	if names != nil {
		if err := names.find(&h.chosen); err != nil {
			return foreign{fmt.Errorf("line %d: %w", max(names.number, 1), err)}
		}
	}
	if err := h.nearMiss(want); err != nil {
		return wayOut(err)
	}
	above := h.above()
	switch {
	case names == nil:
		return foreign{errNoRows}
	case names.text != nil:
		return wayOut(fmt.Errorf("line %d: the header names %s, and none of them is known as one of %s",
			names.number, someQuoted(names.labels()), example))
	case len(above) > 0:
		last := above[len(above)-1]
		return wayOut(fmt.Errorf("line %d: %.80q does not give a name to each of the %d columns",
			last.number, last.text,
			h.cells))
	}
	return wayOut(fmt.Errorf("no line names the columns, as a header such as %s would", example))
}

// headerCells splits a line that may be a header, which NumPy and others write as a comment.
func headerCells(line []byte, separator byte) [][]byte {
	line = bytes.TrimLeft(line, "#% ")
	// as Fluent writes it
	end := len(bytes.TrimRight(line, " ")) - 1
	if bytes.HasPrefix(line, []byte(`("`)) && line[end] == ')' {
		line = line[1:end]
	}
	cells, _ := splitCells(nil, line, separator)
	return joinBrackets(cells, separator)
}

// looksLikeProse tells a title such as "u and v against x and y" from a header.
func (h *header) looksLikeProse() bool {
	return h.separator == blanks && slices.ContainsFunc(h.cells, func(cell []byte) bool {
		return slices.Contains([]string{"and", "of", "the", "at", "against", "in"}, strings.ToLower(string(cell))) ||
			bytes.HasSuffix(cell, []byte(":"))
	})
}

// joinWords serves a header between blanks whose every name ends in a unit,
// and so may hold blanks itself: "v [m/s] Vector type [-]".
func (h *header) joinWords(chosen *choices) *header {
	if h.separator != blanks || len(h.cells) == 0 || !bytes.HasSuffix(h.cells[len(h.cells)-1], []byte("]")) {
		return h
	}
	var cells [][]byte
	start := 0
	for i, cell := range h.cells {
		if bytes.HasSuffix(cell, []byte("]")) {
			cells = append(cells, bytes.Join(h.cells[start:i+1], []byte(" ")))
			start = i + 1
		}
	}
	joined := &header{line: h.line, separator: blanks, cells: cells}
	if joined.find(chosen) != nil {
		return h
	}
	return joined
}
