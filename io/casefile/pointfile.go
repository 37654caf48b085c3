package casefile

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"rodas/io/internal/bounded"
	"rodas/io/internal/text"
	"rodas/solver/mesh"
)

// readPoints reads a file of two columns that a case file in a folder names. Lines before
// the first pair of numbers are its heading, and # starts a comment.
func readPoints(folder, name string) (points []mesh.Point, err error) {
	if folder == "" {
		return nil, errors.New("only a case that is read from a file can name another")
	}
	if !filepath.IsAbs(name) {
		name = filepath.Join(folder, name)
	}
	data, err := bounded.ReadFile(name, maxFileSize/4, fmt.Errorf("%s has more than %d KiB", name, maxFileSize/4>>10))
	if err != nil {
		return nil, err
	}
	lines := text.NewScanner(bytes.NewReader(data))
	for lines.Scan() {
		line := withoutComment(string(lines.Bytes()))
		row, numeric := numbersOf(line)
		switch {
		case numeric && len(row) == 0:
		case numeric && len(row) == 2:
			points = append(points, mesh.Point{X: row[0], Y: row[1]})
		case !numeric && lines.Line() == 1 && !strings.ContainsAny(line, ",;"): // a section's name may hold numbers
		case !numeric && points == nil && (len(row) == 0 || lines.Line() == 1) && !endsInNumber(line):
		default:
			return nil, fmt.Errorf("%s: line %d: %.60q is not two numbers", name, lines.Line(), strings.TrimSpace(line))
		}
	}
	if err := lines.Err(); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if points == nil {
		return nil, fmt.Errorf("%s has no line of two numbers", name)
	}
	return fromLednicer(points), nil
}

// spreadsheetError is what a spreadsheet writes for a cell that has no value. It starts no comment.
var spreadsheetError = regexp.MustCompile(`^#(N/A|DIV/0!|NAME\?|[A-Z]+!)`)

// withoutComment returns a line up to its #.
func withoutComment(line string) string {
	start := strings.Index(line, "#")
	if start < 0 || spreadsheetError.MatchString(line[start:]) {
		return line
	}
	return line[:start]
}

// plainNumber respells a number as strconv reads it.
var plainNumber = strings.NewReplacer(",", ".", "−", "-", `"`, "")

// numbersOf returns the numbers that a line starts with, and whether it holds nothing else.
// A comma parts them, unless something else does: then it is a decimal comma.
func numbersOf(line string) (row []float64, numeric bool) {
	parts := func(r rune) bool { return unicode.IsSpace(r) || r == ';' || r == '"' }
	fields := strings.FieldsFunc(line, parts)
	loneComma := func(field string) bool { return strings.HasPrefix(field, ",") || strings.HasSuffix(field, ",") }
	if len(fields) == 1 || slices.ContainsFunc(fields, loneComma) {
		fields = strings.FieldsFunc(line, func(r rune) bool { return parts(r) || r == ',' })
		if quoted := strings.Split(strings.TrimSpace(line), `","`); len(quoted) > 1 {
			fields = quoted
		}
	}
	for _, field := range fields {
		x, err := strconv.ParseFloat(plainNumber.Replace(field), 64)
		if err != nil || !finite(x) {
			return row, false
		}
		row = append(row, x)
	}
	return row, true
}

// endsInNumber tells a row whose first value is damaged from a line of the heading.
func endsInNumber(line string) bool {
	fields := strings.FieldsFunc(line, func(r rune) bool {
		return unicode.IsSpace(r) || strings.ContainsRune(`,;"`, r)
	})
	if len(fields) == 0 {
		return false
	}
	_, numeric := numbersOf(fields[len(fields)-1])
	return numeric
}

// fromLednicer puts an aerofoil of Lednicer's layout in order round its outline. That starts with the numbers
// of points on the upper and the lower side, and lists each from the nose. Any other table is returned as it is.
func fromLednicer(points []mesh.Point) []mesh.Point {
	upper, lower := points[0].X, points[0].Y
	if min(upper, lower) < 2 || upper != float64(int(upper)) || upper+lower != float64(len(points)-1) ||
		points[1] != points[1+int(upper)] {
		return points
	}
	slices.Reverse(points[1 : 1+int(upper)])
	return points[1:]
}
