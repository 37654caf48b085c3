package piv

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"rodas/io/internal/text"
)

// The head of a file ends at whichever of these comes first.
const (
	maxTitle    = 1000 // lines with text
	maxHeadRows = 20   // lines of numbers
	maxHead     = 4 * text.MaxLine
)

// head is the start of a text file, which tells its format.
type head struct {
	whole io.Reader // the file again, from its first byte
	lines []line    // those with text
	row   line      // the first of numbers alone; its number is zero if there is none
	cells int       // of that row
	comma byte      // its separator
}

type line struct {
	text   []byte
	number int
}

func readHead(r io.Reader) (*head, error) {
	var seen bytes.Buffer
	h := &head{}
	lines := text.NewScanner(io.TeeReader(io.LimitReader(r, maxHead), &seen))
	for rows := 0; rows < maxHeadRows && len(h.lines) < maxTitle && lines.Scan(); {
		if len(bytes.Trim(lines.Bytes(), " \t,;")) == 0 {
			continue
		}
		l := line{bytes.Clone(lines.Bytes()), lines.Line()}
		separator, n := numbersIn(l.text)
		if n == 0 {
			h.lines = append(h.lines, l)
			continue
		}
		rows++
		if rows == 1 {
			h.row, h.cells, h.comma = l, n, separator
		}
	}
	if err := lines.Err(); err != nil && h.row.number == 0 {
		return nil, foreign{err}
	} else if len(h.lines) == 0 && h.row.number == 0 {
		return nil, foreign{errors.New("the file is empty")}
	}
	h.whole = io.MultiReader(&seen, r)
	return h, nil
}

// numbersIn returns the separator and the cells of a line of two or more numbers, and else zeros.
func numbersIn(text []byte) (separator byte, n int) {
	for _, separator := range separators {
		cells, _ := splitCells(nil, text, separator)
		cells = trimEmpty(cells)
		if len(cells) > 1 && !slices.ContainsFunc(cells, func(cell []byte) bool {
			_, err := strconv.ParseFloat(spellings.Replace(strings.Replace(string(cell), ",", ".", 1)), 64)
			return err != nil && len(cell) > 0
		}) {
			return separator, len(cells)
		}
	}
	return 0, 0
}

// above returns the lines with text that stand before the numbers.
func (h *head) above() []line {
	i := slices.IndexFunc(h.lines, func(l line) bool { return l.number > h.row.number })
	if i >= 0 && h.row.number > 0 {
		return h.lines[:i]
	}
	return h.lines
}

// starting returns the first line that starts with a word, in any case, and what follows the word.
func (h *head) starting(word string) (l line, rest string, found bool) {
	for _, l := range h.above() {
		s := bytes.TrimLeft(l.text, "\" \t")
		if len(s) >= len(word) && strings.EqualFold(string(s[:len(word)]), word) {
			return l, string(s[len(word):]), true
		}
	}
	return line{}, "", false
}

// header is a line that names columns.
type header struct {
	line
	separator byte
	cells     [][]byte
	found     candidates
}

func newHeader(l line, separator byte) *header {
	cells := headerCells(l.text, separator)
	return &header{l, separator, cells, findColumns(cells)}
}

// find returns the first line that, split by some separator, is accepted as the header.
func (h *head) find(accept func(*header) bool) *header {
	for _, l := range h.lines {
		for _, separator := range separators {
			if separator != blanks && bytes.IndexByte(l.text, separator) < 0 {
				continue
			}
			if candidate := newHeader(l, separator); !candidate.looksLikeProse() && accept(candidate) {
				return candidate
			}
		}
	}
	return nil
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
		}
		return false
	})
	return err
}

// noHeader explains why no line has the needed columns.
func (h *head) noHeader(want layout, example string) error {
	if err := h.nearMiss(want); err != nil {
		return foreign{err}
	}
	return foreign{fmt.Errorf("no line names the columns: put a header such as %s above the numbers", example)}
}

// headerCells splits a line that may be a header, which NumPy and others write as a comment.
func headerCells(line []byte, separator byte) [][]byte {
	line = bytes.TrimLeft(line, "#% ")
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
func (h *header) joinWords() *header {
	if h.separator != blanks || len(h.cells) == 0 || !bytes.HasSuffix(h.cells[len(h.cells)-1], []byte("]")) {
		return h
	}
	var cells [][]byte
	start := 0
	for i, cell := range h.cells {
		if bytes.HasSuffix(cell, []byte("]")) {
			cells, start = append(cells, bytes.Join(h.cells[start:i+1], []byte(" "))), i+1
		}
	}
	return &header{h.line, blanks, cells, findColumns(cells)}
}
