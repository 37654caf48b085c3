package piv

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// isCOMSOL knows the comments above an export of COMSOL's.
func (h *head) isCOMSOL() bool {
	return h.row.number > 0 && slices.ContainsFunc(h.above(), func(l line) bool { return comsolBanner.Match(l.text) })
}

var (
	comsolBanner = regexp.MustCompile(`^"?%\s*Version[:,;"\s]+COMSOL`)
	comsolUnit   = regexp.MustCompile(`^"?%\s*Length unit[:,;"\s]+([^\s",;]+)`)
	comsolTime   = regexp.MustCompile(`(?:^|[\s,;])t=([-+.\dEe]+)`)
	comsolGap    = regexp.MustCompile(`\s{2,}|\t`)
)

// comsolHeader splits the last comment. Its labels hold blanks, and a long one leaves only one before the next.
func (h *head) comsolHeader() *header {
	above := h.above()
	l := above[len(above)-1]
	if h.separator != blanks && bytes.IndexByte(l.text, h.separator) >= 0 {
		return &header{line: l, separator: h.separator, cells: headerCells(l.text, h.separator)}
	}
	text := strings.Trim(string(l.text), "% \t")
	labels := comsolGap.Split(text, -1)
	if len(labels) != h.cells {
		labels = nil
		for _, word := range strings.Fields(text) {
			n := len(labels)
			if n > 0 && (word[0] == '(' || word == "@" || strings.Contains(word, "=")) {
				labels[n-1] += " " + word
			} else {
				labels = append(labels, word)
			}
		}
	}
	return syntheticHeader(l, h.separator, labels)
}

// comsolFrame is the columns of one solution, which follow its labels after an @.
type comsolFrame struct {
	parameters string
	labels     []string // of all columns, empty for those of other solutions
}

func comsolFrames(labels []string) (frames []comsolFrame) {
	common := make([]string, len(labels))
	places := map[string]int{}
	for i, label := range labels {
		name, parameters, own := strings.Cut(label, "@")
		if !own {
			common[i] = label
			continue
		}
		if _, known := places[parameters]; !known {
			places[parameters] = len(frames)
			frames = append(frames, comsolFrame{strings.TrimSpace(parameters), slices.Clone(common)})
		}
		frames[places[parameters]].labels[i] = strings.TrimSpace(name)
	}
	if frames == nil {
		return []comsolFrame{{labels: common}}
	}
	return frames
}

// readCOMSOL reads a spreadsheet export, which has a row for each point, and columns for each time.
func (rd *reader) readCOMSOL(h *head) (records []*record, err error) {
	const mostColumns = 10_000
	names := h.comsolHeader()
	labels := names.labels()
	if len(labels) > mostColumns {
		return nil, fmt.Errorf("line %d: an export of COMSOL's may have at most %d columns", names.number, mostColumns)
	}
	frames := comsolFrames(labels)
	if u := h.chosen[colU]; strings.Contains(u, "@") { // the user has picked one solution
		frames = []comsolFrame{{labels: labels}}
	}
	values, lines, err := rd.readAllColumns(h, names)
	if err != nil {
		return nil, err
	}
	for _, f := range frames {
		r := &record{Series: Series{Format: "comsol"}, dialect: dialect{si: true, computed: true}}
		columns, err := h.comsolColumns(r, f.labels)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", names.number, err)
		}
		if err := rd.fromColumns(r, columns, values, lines); err != nil {
			return nil, err
		}
		if m := comsolTime.FindStringSubmatch(f.parameters); m != nil {
			time, err := strconv.ParseFloat(m[1], 64)
			if err != nil {
				return nil, fmt.Errorf("line %d: the time in %.40q is not a number", names.number, f.parameters)
			}
			r.stamp(time, rd.settings)
		} else if len(frames) > 1 {
			return nil, fmt.Errorf("line %d: the solutions at %.40q and %.40q differ in more than time, so %w",
				names.number, frames[0].parameters, frames[1].parameters, ErrColumns)
		}
		rd.model = r.arrangement
		records = append(records, r)
	}
	return records, nil
}

func (h *head) comsolColumns(r *record, labels []string) ([]*column, error) {
	found := findColumns(labels)
	if err := h.chosen.apply(&found, labels); err != nil {
		return nil, err
	}
	want := layout{needed: vectorColumns}
	if loose, ok := findLoosely(labels, found); ok {
		found = loose
	}
	if missing := want.missing(&found); missing != nil {
		labels = slices.DeleteFunc(slices.Clone(labels), func(label string) bool { return label == "" })
		return nil, fmt.Errorf("the columns %s have no %s, so %w",
			someQuoted(labels), strings.Join(missing, " and no "),
			ErrColumns)
	}
	columns, err := r.adopt(&found, want)
	for _, l := range h.above() {
		for _, c := range columns {
			m := comsolUnit.FindSubmatch(l.text)
			if m != nil && c.unit == "" && c.quantity.like().isLength() {
				c.unit = cleanUnit(string(m[1]))
			}
		}
	}
	return columns, err
}

// readAllColumns returns the numbers of every column, NaN for any that is none, and the lines that they stand on.
func (rd *reader) readAllColumns(h *head, names *header) (values [][]float64, lines []int, err error) {
	t := rd.newTable(h, names, nil)
	t.numbers.ungrouped = true
	values = make([][]float64, t.named)
	err = t.each(rd.ctx, func(line int) error {
		lines = append(lines, line)
		if len(lines) > maxPoints {
			return errTooManyPoints
		}
		for i := range values {
			x, err := t.numbers.read(t.cells[i], line)
			if err != nil && !bytes.HasSuffix(t.cells[i], []byte("i")) && !bytes.Contains(t.cells[i], []byte("Inf")) {
				return fmt.Errorf("%.40q, in column %d, %w", t.cells[i], i+1, err)
			} else if err != nil {
				x = math.NaN()
			}
			values[i] = append(values[i], x)
		}
		return nil
	})
	return values, lines, err
}
