package piv

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"rodas/io/internal/tecplot"
)

var zoneRecord = regexp.MustCompile(`(?i)(?:^|[\s\x{a0},"])zone\b`)

// isTecplot looks for VARIABLES, other than in a title above a table's header.
func (h *head) isTecplot() bool {
	lines := h.above()
	i := slices.IndexFunc(lines, func(l line) bool { return tecplot.Declares(l.text) })
	return i >= 0 && (slices.ContainsFunc(lines[i:], func(l line) bool { return zoneRecord.Match(l.text) }) ||
		(&head{lines: lines[i+1:]}).find(layout{needed: vectorColumns}.accepts) == nil)
}

// counter counts the bytes that pass.
type counter struct {
	io.Reader
	add func(n int)
}

func (c counter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.add(n)
	return n, err
}

// readTecplot reads each zone as a frame.
func (rd *reader) readTecplot(h *head) ([]*record, error) {
	size := 0
	file, err := tecplot.NewReader(counter{h.whole, func(n int) { size += n }})
	if err != nil {
		return nil, err
	}
	var model record
	columns, err := model.identify(file, &h.chosen)
	if err != nil {
		return nil, err
	}
	var records []*record
	for vectors := 0; ; {
		zone, err := file.Next(rd.ctx)
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		vectors += zone.Nodes
		if vectors > maxVectors {
			return nil, errTooMany
		} else if vectors > smallSeries+maxSparsity*size {
			return nil, fmt.Errorf("line %d: the zones share their velocities, so they are no series", zone.Line)
		}
		r := model
		if err := rd.readZone(&r, columns, zone); err != nil {
			return nil, fmt.Errorf("the zone on line %d: %w", zone.Line, err)
		}
		rd.model = r.arrangement
		if len(records) > 0 {
			r.source = fmt.Sprintf(", the zone on line %d", zone.Line)
		}
		records = append(records, &r)
	}
	// What DaVis writes there is not known to be the time of the frame.
	if r := records[0]; len(records) == 1 && r.Format == "davis" && r.clock == stamped {
		r.clock, r.Times[0] = inTurn, 0
	}
	return records, nil
}

func (rd *reader) readZone(r *record, columns []*column, zone *tecplot.Zone) error {
	hasZ := slices.ContainsFunc(columns, func(c *column) bool { return c.quantity == colZ })
	if zone.K > 1 && zone.J > 1 && zone.I > 1 && !hasZ {
		return fmt.Errorf("it is a volume of %d planes, and has no z: export one", zone.K)
	}
	columns = slices.DeleteFunc(slices.Clone(columns), func(c *column) bool {
		return (c.quantity == colZ || c.quantity == colW) && (zone.CellCentred[c.index] || zone.Values[c.index] == nil)
	})
	for _, c := range columns {
		if zone.CellCentred[c.index] || zone.Values[c.index] == nil {
			return fmt.Errorf("%s has no values at the nodes; another solver's fields are imported as snapshots",
				c.label)
		}
	}
	if err := rd.fromColumns(r, columns, zone.Values, nil); err != nil {
		return err
	}
	if zone.Timed && r.clock == inTurn {
		r.stamp(zone.Time, rd.settings)
	}
	if r.Format == "pivlab" {
		r.YDown = r.arrangement.pointsDown()
	}
	return nil
}

// identify tells who wrote a Tecplot file, and returns the columns to read.
func (r *record) identify(file *tecplot.Reader, chosen *choices) ([]*column, error) {
	found := findColumns(file.Variables)
	want := layout{needed: vectorColumns}
	if err := chosen.apply(&found, file.Variables); err != nil {
		return nil, foreign{err}
	}
	if missing := want.missing(&found); len(missing) > 0 {
		var ok bool
		if found, ok = findLoosely(file.Variables, found); !ok {
			const format = "the variables %s have no %s, so %w"
			return nil, foreign{
				fmt.Errorf(format, someQuoted(file.Variables), strings.Join(missing, " and no "), ErrColumns),
			}
		}
	}
	// A capital T is a temperature.
	found[colT] = slices.DeleteFunc(found[colT], func(c column) bool {
		return c.name == "T" && !colT.knows(c.unit) && !c.chosen
	})
	if found.has(colT) {
		want.optional, r.clock = []quantity{colT}, timed
	}
	comments, checks := strings.Join(file.Comments, "\n"), slices.Clone(plainChecks)
	switch {
	case strings.Contains(comments, "PIVTEC") || strings.Contains(comments, "PIVview"):
		r.Format, checks = "pivview", []check{{column: colFlag, invalid: pivviewFlags(comments)}}
	case found.has(colCHC) && len(file.Aux) == 0 && (file.Title == "" || found[colX][0].unit == "pix"):
		r.Format, checks, file.ByLine = "openpiv", nil, true // Its CHC is a ratio of signal to noise.
	case found.has(colCHC):
		r.Format, r.ceiling, file.ByLine = "tsi", 9e9, true
		gap, err := strconv.ParseFloat(file.Aux["microsecondsperdeltat"], 64)
		if err == nil && gap > 0 && gap < 1e12 {
			r.pulseGap = gap / 1e6
		}
	case strings.Contains(comments+file.Title, "PIVlab") || found.has(colIsNaN):
		r.Format = "pivlab"
	case strings.Contains(file.Title, "DynamicStudio") || hasDantecLabels(&found):
		r.Format, checks = "dantec", []check{{column: colStatus, invalid: notZero}}
		if err := dropIndices(&found); err != nil {
			return nil, err
		}
	case found[colU][0].name == "Vx" || strings.EqualFold(found[colU][0].name, "Velocity u"):
		r.Format, r.zeros = "davis", true
	default:
		r.Format = "tecplot"
	}
	for _, q := range vectorColumns {
		for i := range found[q] {
			if c := &found[q][i]; c.unit == "" {
				c.unit = unitInComments(c, file.Comments)
			}
		}
	}
	if r.Format == "pivlab" {
		setPIVlabUnits(comments, &found)
	}
	return r.adopt(&found, want, checks...)
}

var (
	pivviewVariable = regexp.MustCompile(`^var\s*\d+:\s*'([^']*)'.*\[(.*)\]`)
	pivviewCode     = regexp.MustCompile(`(\d+)=(\w+)`)
	pivviewBad      = regexp.MustCompile(`(?i)disabled|noresult|outlier|masked|invalid`)
)

// unitInComments finds "var 1: 'x' - … in [mm]" or "x [m] y [m] …".
func unitInComments(c *column, comments []string) string {
	for _, comment := range comments {
		m := pivviewVariable.FindStringSubmatch(comment)
		if m != nil && strings.EqualFold(m[1], c.name) {
			return cleanUnit(m[2])
		}
		labels := (&head{lines: []line{{text: []byte(comment)}}}).find(layout{needed: vectorColumns}.accepts)
		if labels != nil && labels.found.has(c.quantity) {
			return labels.found[c.quantity][0].unit
		}
	}
	return ""
}

// pivviewFlags tells bad flags by the file's legend. Without one, they are those below 3.
func pivviewFlags(comments string) func(float64) bool {
	var bad []float64
	for _, m := range pivviewCode.FindAllStringSubmatch(comments, 100) {
		if code, err := strconv.ParseFloat(m[1], 64); err == nil && pivviewBad.MatchString(m[2]) {
			bad = append(bad, code)
		}
	}
	return func(flag float64) bool { return bad == nil && flag < 3 || slices.Contains(bad, flag) }
}
