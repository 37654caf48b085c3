package piv

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"rodas/io/internal/bounded"
	"rodas/io/internal/text"
)

// The programs that log probes write wide tables, with what a header would say elsewhere.
// Each gets a header made for it.

var foamProbe = regexp.MustCompile(`^#\s*Probe\s+(\d+)\s+\(\s*(\S+)\s+(\S+)\s+\S+\s*\)`)

func (h *head) isFoamProbes() bool { return len(h.lines) > 0 && foamProbe.Match(h.lines[0].text) }

// readFoamProbes reads the file U of OpenFOAM's probes, whose comments give the places.
func (rd *reader) readFoamProbes(h *head, r *record) error {
	labels, last := []string{"t"}, line{}
	var again bytes.Buffer // there may be more comments than the head holds
	lines := text.NewScanner(io.TeeReader(h.whole, &again))
	for lines.Scan() && bytes.HasPrefix(lines.Bytes(), []byte("#")) && len(labels) <= 3*maxProbes {
		last.number = lines.Line()
		if m := foamProbe.FindSubmatch(lines.Bytes()); m != nil {
			place := fmt.Sprintf("%s (%s, %s)", m[1], m[2], m[3])
			labels = append(labels, "u"+place, "v"+place, "w")
		}
	}
	if row := lines.Bytes(); !bytes.Contains(row, []byte("(")) && len(row) > 0 && row[0] != '#' {
		return foreign{errors.New("these probes of OpenFOAM's hold a scalar; give the file U")}
	}
	h.whole = withoutParentheses{io.MultiReader(&again, h.whole)}
	r.computed = true
	return rd.readWide(h, syntheticHeader(last, blanks, labels), r)
}

// withoutParentheses turns them into blanks.
type withoutParentheses struct{ io.Reader }

func (r withoutParentheses) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	for i, c := range p[:n] {
		if c == '(' || c == ')' {
			p[i] = ' '
		}
	}
	return n, err
}

func (h *head) isLabVIEW() bool {
	_, _, is := h.starting("LabVIEW Measurement")
	return is
}

// labVIEWHeader returns the line of labels, with the units that a row above gives them, and the time between rows.
func (h *head) labVIEWHeader() (names *header, interval float64) {
	separator := byte('\t')
	if _, rest, _ := h.starting("LabVIEW Measurement"); strings.HasPrefix(rest, ",") {
		separator = ','
	}
	row := func(key string) (line, []string) {
		i := slices.IndexFunc(h.lines, func(l line) bool {
			return bytes.HasPrefix(l.text, []byte(key+string(separator)))
		})
		if i < 0 {
			return line{}, nil
		}
		return h.lines[i], strings.Split(strings.TrimRight(string(h.lines[i].text), " "), string(separator))
	}
	l, labels := row("X_Value")
	if labels == nil {
		return nil, 0
	}
	_, units := row("Y_Unit_Label")
	_, kind := row("X_Columns")
	for i := range labels {
		switch {
		case labels[i] == "X_Value" && (i > 0 || slices.Contains(kind, "No")), labels[i] == "Comment":
			labels[i] = ""
		case i > 0 && i < len(units) && units[i] != "":
			labels[i] += " [" + units[i] + "]"
		}
	}
	if _, steps := row("Delta_X"); len(steps) > 1 && labels[0] == "" {
		interval, _ = strconv.ParseFloat(strings.Replace(steps[1], ",", ".", 1), 64) // zero, for none
	}
	return syntheticHeader(l, separator, labels), interval
}

var (
	nortekColumn = regexp.MustCompile(`^\s*(\d+)\s+(\S.*?)(?:\s{2,}\((.*)\))?\s*$`)
	nortekRate   = regexp.MustCompile(`(?m)^Sampling rate\s+([\d.]+)\s*Hz`)
	nortekBeams  = regexp.MustCompile(`(?m)^Coordinate system\s+BEAM`)
	nortekData   = regexp.MustCompile(`(?i)^\[.*\.dat\]`)
)

const nortekVelocity = "Velocity (Beam1|X"

// nortekHeader reads the .hdr file beside the .dat of a Vectrino or a Vector. It returns nil if there is none.
func (h *head) nortekHeader(path string) (names *header, interval float64, err error) {
	const mostBytes = 1 << 20
	if h.row.number != 1 || h.cells < 12 {
		return nil, 0, nil
	}
	path = strings.TrimSuffix(path, ".gz")
	path = strings.TrimSuffix(path, filepath.Ext(path)) + ".hdr"
	description, _ := text.Decode(bounded.Head(path, mostBytes)) // another kind of file lacks what is sought
	if !bytes.Contains(description, []byte(nortekVelocity)) {
		return nil, 0, nil
	}
	if nortekBeams.Match(description) {
		return nil, 0, fmt.Errorf("%s says that the velocities are along the beams; convert them to XYZ",
			filepath.Base(path))
	}
	var labels []string
	inData := false
	for l := range strings.Lines(string(description)) {
		if strings.HasPrefix(l, "[") {
			inData = nortekData.MatchString(l)
		} else if m := nortekColumn.FindStringSubmatch(l); inData && m != nil {
			labels = append(labels, nortekLabel(m[2], m[3]))
		}
	}
	if len(labels) != h.cells {
		return nil, 0, fmt.Errorf("line 1 has %d cells, but %s describes %d", h.cells, filepath.Base(path), len(labels))
	}
	if m := nortekRate.FindSubmatch(description); m != nil {
		if rate, _ := strconv.ParseFloat(string(m[1]), 64); rate > 0 {
			interval = 1 / rate
		}
	}
	return syntheticHeader(line{}, h.separator, labels), interval, nil
}

// nortekLabel is empty for a column that is not needed.
func nortekLabel(name, unit string) string {
	for start, label := range map[string]string{nortekVelocity: "u", "Velocity (Beam2|Y": "v", "Time": "t"} {
		if strings.HasPrefix(name, start) {
			return label + " [" + unit + "]"
		}
	}
	return ""
}

// readLogged reads a wide table whose rows, if they carry no times, are an interval apart.
// Zero stands for an unknown one.
func (rd *reader) readLogged(h *head, names *header, interval float64, r *record) error {
	if err := names.find(&h.chosen); err != nil {
		return fmt.Errorf("line %d: %w", names.number, err)
	}
	if probes, _ := names.probes(); len(probes) == 0 {
		return fmt.Errorf("line %d: none of the channels %s is named as a probe's u or v, so %w",
			names.number, someQuoted(names.labels()), ErrColumns)
	}
	if err := rd.readWide(h, names, r); err != nil {
		return err
	}
	if r.clock == inTurn && interval > 0 && interval < hugeFill {
		r.clock = stamped
		for i := range r.Times {
			r.Times[i] *= interval
		}
	}
	return nil
}
