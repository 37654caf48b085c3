// Package tecplot reads Tecplot's ASCII data format, zone by zone.
//
// It takes ordered and finite-element zones, in POINT or BLOCK packing, with
// old and new headers. Text, geometry and label records are skipped. Polygonal
// and polyhedral zones and the binary formats are refused.
package tecplot

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"rodas/io/internal/text"
)

// A header that claims more is refused before its values are read.
const (
	MaxVariables = 1000
	MaxNodes     = 10_000_000 // nodes of a zone, and its cells
	MaxZones     = 1_000_000

	maxComments = 1000

	// Zones stay at hand for sharing until they hold this many values. After
	// that, only the latest is added to them.
	maxKept = 16 << 20
)

// Reader reads one file. Its errors name the line, but not the file.
type Reader struct {
	Title     string
	Variables []string
	Aux       map[string]string // DATASETAUXDATA, by name in lower case
	Comments  []string          // those above the first zone, without their #

	// ByLine says that each line of a POINT zone holds one node. Values beyond
	// the variables are then ignored, and too few are an error.
	ByLine bool

	lexer
	zones    []*Zone // nil where a zone is no longer at hand
	kept     int
	repeated int // values that n*value has made
}

// Zone is one zone. Shared values and cells are the same slices as in the
// zone that they come from, so they must not be changed.
type Zone struct {
	Title  string
	Line   int
	Aux    map[string]string // AUXDATA, by name in lower case
	Time   float64           // SOLUTIONTIME
	Timed  bool
	Strand int

	// Type is "ordered", "lineseg", "triangle", "quadrilateral", "tetrahedron" or "brick".
	Type string

	// I, J and K are the nodes of an ordered zone along each index; I runs fastest.
	I, J, K      int
	Nodes, Cells int

	// Connectivity holds Corners nodes a cell, counted from zero. A triangle
	// among quadrilaterals repeats a node. Ordered zones have none.
	Corners      int
	Connectivity []int

	// Values is [variable][node], or [variable][cell] where CellCentred.
	// It is nil for a passive variable.
	Values      [][]float64
	CellCentred []bool
}

var variablesRecord = regexp.MustCompile(`(?i)^(?:[^#]*[\s\x{a0},"])?variables[\s\x{a0}]*=`)

// Declares reports whether a line starts the list of variables, which marks the format.
func Declares(line []byte) bool { return variablesRecord.Match(line) }

// NewReader reads the file's header, up to the first zone.
func NewReader(in io.Reader) (*Reader, error) {
	r := &Reader{Aux: map[string]string{}, lexer: lexer{lines: text.NewScanner(in)}}
	err := r.records()
	r.Comments = r.comments
	if err == nil && len(r.Variables) == 0 {
		err = errors.New("no VARIABLES record names the values")
	}
	if err != nil {
		return nil, r.located(err)
	}
	return r, nil
}

// Next reads the next zone. After the last it returns io.EOF.
func (r *Reader) Next(ctx context.Context) (*Zone, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	err := r.records()
	switch {
	case err != nil:
	case !r.more() && len(r.zones) > 0 && r.lines.Err() == nil:
		return nil, io.EOF
	case !r.more():
		err = errors.New("the file has no zone")
	case len(r.zones) >= MaxZones:
		err = fmt.Errorf("a file may have at most %d zones", MaxZones)
	case len(r.zones) > 0 && r.atNumber():
		err = fmt.Errorf("the zone on line %d has more values than its header says", r.zones[len(r.zones)-1].Line)
	}
	if err != nil {
		return nil, r.located(err)
	}
	h, err := r.zoneHeader()
	if err == nil {
		err = r.zoneData(ctx, h)
	}
	if err != nil {
		return nil, r.located(err)
	}
	if n := len(r.zones); n > 1 && r.kept > maxKept {
		r.zones[n-1] = nil
	}
	r.zones = append(r.zones, h.Zone)
	r.kept = r.kept + h.Nodes*len(h.stored) + len(h.Connectivity) + 4*len(h.Values)
	return h.Zone, nil
}

// located adds the line to an error, unless the text itself could not be read.
func (r *Reader) located(err error) error {
	if cause := r.lines.Err(); cause != nil {
		return cause
	}
	return fmt.Errorf("line %d: %w", r.lines.Line(), err)
}

// records reads what stands between zones, up to ZONE, a number or the end.
func (r *Reader) records() error {
	for r.more() && !r.atNumber() {
		key := r.keyword()
		if key == "ZONE" {
			break
		}
		word := r.token()
		switch key {
		case "TITLE":
			r.Title = r.title()
		case "FILETYPE":
			r.value()
		case "VARIABLES":
			if err := r.variables(); err != nil {
				return err
			}
		case "DATASETAUXDATA":
			r.auxiliary(r.Aux)
		case "":
			return fmt.Errorf("%.40q starts no Tecplot record", word)
		default:
			for r.more() && r.keyword() == "" {
				r.token()
				if r.atEquals() {
					r.value()
				}
			}
		}
	}
	return r.lines.Err()
}

// title reads a title, which some programs leave empty or without quotes.
func (r *Reader) title() string {
	r.atEquals()
	var words []string
	for r.moreOnLine() && r.keyword() == "" {
		words = append(words, r.token())
	}
	if len(words) == 0 && r.more() && r.rest[0] == '"' {
		return r.token()
	}
	return strings.Join(words, " ")
}

func (r *Reader) auxiliary(into map[string]string) {
	name := strings.ToLower(r.token())
	if value := r.value(); len(into) < maxComments {
		into[name] = value
	}
}

func (r *Reader) variables() error {
	r.atEquals()
	var names []string
	for r.more() && r.keyword() == "" && !r.atNumber() {
		bracket := r.rest[0] == '[' || r.rest[0] == '('
		name := r.token()
		if bracket && len(names) > 0 {
			names[len(names)-1] += fmt.Sprintf(" %.64s", name) // a unit
			continue
		}
		names = append(names, strings.TrimSpace(name))
		if len(names) > MaxVariables {
			return fmt.Errorf("a file may have at most %d variables", MaxVariables)
		}
	}
	// Files that were joined repeat their header.
	if len(r.zones) > 0 && !strings.EqualFold(strings.Join(names, "\n"), strings.Join(r.Variables, "\n")) {
		return errors.New("the variables differ from those above")
	}
	r.Variables = names
	return nil
}
