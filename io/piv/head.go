package piv

import (
	"bytes"
	"errors"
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
	whole     io.Reader // the file again, from its first byte
	lines     []line    // those with text
	row       line      // the first of numbers alone; its number is zero if there is none
	cells     int       // of that row
	separator byte      // of that row
	rows      []line    // that one, and the next few

	chosen choices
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
		h.rows = append(h.rows, l)
		if rows == 1 {
			h.row, h.cells, h.separator = l, n, separator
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
		if len(cells) > 1 && !isClockCell(cells[len(cells)-1]) && !slices.ContainsFunc(cells, func(cell []byte) bool {
			_, err := strconv.ParseFloat(spellings.Replace(strings.Replace(string(cell), ",", ".", 1)), 64)
			return err != nil && len(cell) > 0 && !isClockCell(cell)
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
