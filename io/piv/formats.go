package piv

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
)

// readText tells a text file's format by its head, and reads it.
func (rd *reader) readText(in io.Reader) ([]*record, error) {
	h, err := readHead(in)
	if err != nil {
		return nil, err
	}
	h.chosen = rd.settings.choices()
	switch {
	case rd.listed != nil:
		return nil, rd.listText(h)
	case h.isTecplot():
		return rd.readTecplot(h)
	case h.isCOMSOL():
		return rd.readCOMSOL(h)
	}
	r := &record{}
	if err := rd.readTable(h, r); err != nil {
		return nil, err
	}
	if r.Format == "pivlab" {
		r.YDown = r.arrangement.pointsDown()
	}
	return []*record{r}, nil
}

func (rd *reader) readTable(h *head, r *record) error {
	if banner, rest, is := h.starting("#DaVis"); is && davisField.MatchString(rest) && !h.chosen.any() {
		return rd.readDavis(h, banner, r)
	}
	if h.isFoamProbes() {
		return rd.readFoamProbes(h, r)
	}
	if h.isLabVIEW() {
		if names, interval := h.labVIEWHeader(); names != nil {
			return rd.readLogged(h, names, interval, r)
		}
	}
	if names, interval, err := h.nortekHeader(rd.path); err != nil {
		return err
	} else if names != nil && !h.chosen.any() {
		return rd.readLogged(h, names, interval, r)
	}
	if names, wide := h.findHeader(); names != nil {
		h.settleClock(names, r, wide)
		if wide {
			return rd.readWide(h, names, r)
		}
		return rd.readNamed(h, names, r)
	}
	if h.isBare() && !h.chosen.any() {
		return rd.readBare(h, r)
	}
	return h.noHeader(layout{needed: vectorColumns}, "t,x,y,u,v")
}

// findHeader returns the line that names the columns, if one does, and whether each row then holds all probes.
func (h *head) findHeader() (names *header, wide bool) {
	names = h.find(layout{needed: vectorColumns}.accepts)
	if names != nil && !names.isWide() {
		return names, false
	}
	names = h.find(isLongProbes)
	if names != nil {
		return names, false
	}
	probes := h.findWide()
	names = h.find(func(candidate *header) (ok bool) {
		candidate.found, ok = findLoosely(candidate.labels(), candidate.found)
		return ok
	})
	if names == nil {
		return probes, true
	}
	x := h.sample(names, names.found[colX][0].index)
	y := h.sample(names, names.found[colY][0].index)
	if stays := len(slices.Compact(x)) < 2 && len(slices.Compact(y)) < 2; probes != nil && stays {
		all, _ := probes.probes()
		if all[0].columns[colX] != nil { // one probe, whose place may stand in the first row alone
			return probes, true
		}
	}
	return names, false
}

var (
	foamSample  = regexp.MustCompile(`^#.*\b(?:POINT|FACE)_DATA\b`)
	solverLabel = regexp.MustCompile(`Points[:_]0|\[i\]|nodenumber|cellnumber`)
)

// readNamed reads a table with a header and one vector a row, whoever wrote it.
func (rd *reader) readNamed(h *head, names *header, r *record) error {
	_, _, dantec := h.starting(">>*HEADER*<<")
	pivlab := h.isPIVlab() || bytes.Contains(bytes.ToLower(names.text), []byte("vector type"))
	if pivlab {
		names = names.joinWords(&h.chosen)
	}
	found, checks := &names.found, slices.Clone(plainChecks)
	timeless := !found.has(colT) && !found.has(colFrame) && len(layout{needed: vectorColumns}.missing(found)) == 0
	switch {
	case dantec || hasDantecLabels(found):
		r.Format, checks = "dantec", []check{{column: colStatus, invalid: notZero}}
		if err := dropIndices(found); err != nil {
			return fmt.Errorf("line %d: %w", names.number, err)
		}
	case pivlab:
		r.Format = "pivlab"
		factors, _, _ := h.starting("FRAME:")
		setPIVlabUnits(string(factors.text), found)
	case len(h.lines) > 0 && foamSample.Match(h.lines[0].text):
		r.Format, r.si, r.computed = "openfoam", true, true
	case solverLabel.Match(names.text):
		r.Format, r.si, r.computed = "table", true, true
	case timeless && strings.EqualFold(found[colU][0].name, "Velocity u"):
		r.Format, r.zeros = "davis", true
	case timeless && found[colX][0].index == 0 && (found.has(colMask) || bytes.HasPrefix(names.text, []byte("#"))):
		r.Format = "openpiv"
		checks = append(checks, openPIVChecks...)
	default:
		r.Format, r.si = "table", true
	}
	if err := rd.readLong(h, names, r, checks); err != nil {
		return err
	}
	if dantec && r.clock == inTurn && len(r.Times) == 1 {
		h.readTimeStamp(r, rd.settings)
	}
	return nil
}

var dantecLabel = regexp.MustCompile(`\(\w+\)\[\w+\]$`)

func hasDantecLabels(found *candidates) bool {
	return slices.ContainsFunc(found[colX], func(c column) bool { return dantecLabel.MatchString(c.label) })
}
