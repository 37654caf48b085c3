package piv

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// davisField matches the kind of field, the step and the grid's two sizes in DaVis's first line.
var davisField = regexp.MustCompile(`(?i)([23][DC][- ]\w+(?: field)?)[\s,;]+\d+[\s,;]+(\d+)[\s,;]+(\d+)(.*)`)

// readDavis reads the text export of DaVis, whose first line ends in the
// columns' labels (version 10) or in pairs of a name and a unit (7 and 8).
func (rd *reader) readDavis(h *head, banner line, r *record) error {
	m := davisField.FindStringSubmatch(string(banner.text))
	if !strings.Contains(strings.ToLower(m[1]), "vector") {
		return foreign{fmt.Errorf("line %d: this DaVis export is a %s, not a vector field", banner.number, m[1])}
	}
	ny, _ := strconv.ParseFloat(m[2], 64)
	nx, _ := strconv.ParseFloat(m[3], 64)
	if !(nx*ny <= maxPoints) {
		const format = "line %d: the header claims %g × %g vectors, and a frame may have at most %d"
		return fmt.Errorf(format, banner.number, nx, ny, maxPoints)
	}
	r.Format, r.zeros = "davis", true
	vectors := layout{needed: vectorColumns}
	labels := &head{lines: append([]line{{[]byte(strings.Trim(m[4], " \t,;")), banner.number}}, h.above()...)}
	names := labels.find(vectors.accepts)
	if names == nil {
		var err error
		if names, err = davisColumns(h, banner, m[4], m[1][0] == '3'); err != nil {
			return err
		}
	}
	if err := rd.readLong(h, names, r, plainChecks); err != nil {
		return err
	}
	if n := len(r.arrangement.listed); float64(n) != nx*ny {
		r.warn("A DaVis header promises %g vectors, but its file has %d.", nx*ny, n)
	}
	return nil
}

// davisColumns makes the header that versions 7 and 8 leave out.
func davisColumns(h *head, banner line, pairs string, stereo bool) (*header, error) {
	var units []string
	for _, word := range strings.FieldsFunc(pairs, func(c rune) bool { return strings.ContainsRune("\" \t,;", c) }) {
		if colU.knows(cleanUnit(word)) {
			units = append(units, "["+word+"]")
		}
	}
	if len(units) < 3 {
		units = []string{"", "", ""}
	}
	x, y, speed := "x"+units[0], "y"+units[1], units[len(units)-1]
	labels := []string{x, y, "u" + speed, "v" + speed}
	switch {
	case h.row.number == 0:
		return nil, fmt.Errorf("no row of numbers follows the header on line %d", banner.number)
	case h.cells == 5:
		labels = append(labels, "w")
	case h.cells == 6 && stereo:
		labels = []string{x, y, "z", "u" + speed, "v" + speed, "w"}
	case h.cells > 5:
		const format = "line %d: the row has %d cells, and DaVis's header does not say what they are"
		return nil, fmt.Errorf(format, h.row.number, h.cells)
	}
	return syntheticHeader(banner, h.separator, labels), nil
}
