package tecplot

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// header is a zone, with how its values are stored.
type header struct {
	*Zone
	packing   string  // "POINT", "BLOCK", or empty if the file does not say
	modern    bool    // it has ZONETYPE
	elements  bool    // F names a finite-element packing
	source    []*Zone // by variable: the zone that it is shared from
	cellsFrom *Zone
	passive   []bool
	stored    []int // the variables whose values follow
}

var corners = map[string]int{
	"ordered": 0, "lineseg": 2, "triangle": 3, "quadrilateral": 4, "tetrahedron": 4, "brick": 8,
}

// zoneHeader reads a ZONE record. A file with one zone may have none.
func (r *Reader) zoneHeader() (*header, error) {
	n := len(r.Variables)
	h := &header{
		Zone:   &Zone{Line: r.lines.Line(), Values: make([][]float64, n), CellCentred: make([]bool, n)},
		source: make([]*Zone, n), passive: make([]bool, n),
	}
	if r.keyword() == "ZONE" {
		r.token()
	}
	for r.more() && !r.atNumber() && r.keyword() != "ZONE" {
		key := strings.ToUpper(r.token())
		switch {
		case key == "AUXDATA":
			if h.Aux == nil {
				h.Aux = map[string]string{}
			}
			r.auxiliary(h.Aux)
		case key == "DATASETAUXDATA":
			r.auxiliary(r.Aux)
		case !r.atEquals():
			return nil, fmt.Errorf("%.40q is neither a number nor a zone's setting", key)
		default:
			value := r.token()
			if err := r.set(h, key, value); err != nil {
				return nil, fmt.Errorf("%s=%.40s: %w", key, value, err)
			}
		}
	}
	return h, h.complete()
}

func (r *Reader) set(h *header, key, value string) (err error) {
	upper := strings.ToUpper(strings.TrimSpace(value))
	switch key {
	case "T":
		h.Title = value
	case "I":
		h.I, err = count(upper)
	case "J":
		h.J, err = count(upper)
	case "K":
		h.K, err = count(upper)
	case "N", "NODES":
		h.Nodes, err = count(upper)
	case "E", "ELEMENTS":
		h.Cells, err = count(upper)
	case "F", "DATAPACKING":
		h.packing, h.elements = strings.CutPrefix(upper, "FE")
		if h.packing != "POINT" && h.packing != "BLOCK" {
			err = errors.New("the packing must be POINT or BLOCK")
		}
	case "ET", "ZONETYPE":
		h.Type, h.modern = strings.ToLower(strings.TrimPrefix(upper, "FE")), key == "ZONETYPE"
		if _, known := corners[h.Type]; !known {
			err = errors.New("such zones are not read; save the cells as triangles or quadrilaterals")
		}
	case "SOLUTIONTIME":
		h.Time, err = parseNumber([]byte(strings.TrimSpace(value)))
		if err != nil || math.IsNaN(h.Time-h.Time) {
			err = errors.New("the time must be a finite number")
		}
		h.Timed = true
	case "STRANDID":
		h.Strand, _ = strconv.Atoi(upper)
	case "CONNECTIVITYSHAREZONE":
		h.cellsFrom, err = r.earlier(upper)
	case "VARLOCATION":
		err = h.locate(upper)
	case "PASSIVEVARLIST":
		err = h.eachListed(upper, func(v int, _ string) error { h.passive[v] = true; return nil })
	case "VARSHARELIST":
		err = h.eachListed(upper, func(v int, zone string) (err error) {
			h.source[v], err = r.earlier(zone)
			return err
		})
	case "D":
		err = r.duplicate(h, upper)
	}
	return err
}

func count(value string) (int, error) {
	n, err := strconv.ParseFloat(value, 64)
	switch {
	case n > MaxNodes:
		return 0, fmt.Errorf("a zone may have at most %d nodes or cells", MaxNodes)
	case err != nil || n < 1 || n != math.Trunc(n):
		return 0, errors.New("this must be a whole number above zero")
	}
	return int(n), nil
}

// earlier returns the zone of a number, or the last one if there is no number.
func (r *Reader) earlier(number string) (*Zone, error) {
	n, err := strconv.Atoi(cmp.Or(number, strconv.Itoa(len(r.zones))))
	switch {
	case err != nil || n < 1 || n > len(r.zones):
		return nil, errors.New("there is no such earlier zone")
	case r.zones[n-1] == nil:
		return nil, errors.New("in a file this large, a zone may share only with the first or the one before it")
	}
	return r.zones[n-1], nil
}

var (
	listEntry = regexp.MustCompile(`\[([^\]]*)\](?:\s*=\s*(\w+))?`)
	listRange = regexp.MustCompile(`(\d+)(?:\s*-\s*(\d+))?`)
	listWord  = regexp.MustCompile(`\w+`)
)

// eachListed visits the variables in a list such as ([1-2,4]=a, [3]=b).
func (h *header) eachListed(list string, visit func(variable int, value string) error) error {
	for _, entry := range listEntry.FindAllStringSubmatch(list, MaxVariables) {
		for _, span := range listRange.FindAllStringSubmatch(entry[1], MaxVariables) {
			first, _ := strconv.Atoi(span[1])
			last, _ := strconv.Atoi(cmp.Or(span[2], span[1]))
			if first < 1 || last < first || last > len(h.Values) {
				return fmt.Errorf("the file has %d variables", len(h.Values))
			}
			for v := first - 1; v < last; v++ {
				if err := visit(v, entry[2]); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

var bareLocation = regexp.MustCompile(`(\d+(?:\s*-\s*\d+)?)\s*=`)

// locate reads ([3-4]=CELLCENTERED), (3=CELLCENTERED), or one word a variable.
func (h *header) locate(list string) error {
	if strings.Contains(list, "=") {
		return h.eachListed(bareLocation.ReplaceAllString(list, "[$1]="), func(v int, place string) error {
			h.CellCentred[v] = strings.HasPrefix(place, "CELL")
			return nil
		})
	}
	for v, place := range listWord.FindAllString(list, len(h.Values)) {
		h.CellCentred[v] = strings.HasPrefix(place, "CELL")
	}
	return nil
}

// duplicate reads the old way to share with the zone before: (1, 2, FECONNECT).
func (r *Reader) duplicate(h *header, list string) error {
	last, err := r.earlier("")
	if strings.Contains(list, "FECONNECT") {
		h.cellsFrom = last
	}
	return cmp.Or(err, h.eachListed("["+list+"]", func(v int, _ string) error { h.source[v] = last; return nil }))
}

// complete works out the zone's sizes, and takes what it shares. Nodes stays
// zero for a list of points that does not say how long it is.
func (h *header) complete() error {
	if h.Type == "" && h.elements {
		h.Type = "quadrilateral"
	}
	h.Type = cmp.Or(h.Type, "ordered")
	h.Corners = corners[h.Type]
	if h.Corners > 0 {
		h.Nodes, h.Cells = cmp.Or(h.Nodes, h.I), cmp.Or(h.Cells, h.J)
		h.I, h.J, h.K = 0, 0, 0
		if h.Nodes == 0 || h.Cells == 0 {
			return errors.New("a finite-element zone must give its nodes and elements, as N and E")
		}
	} else if h.Cells > 0 {
		return errors.New("a zone with elements must give their kind, as ZONETYPE or ET")
	} else if h.I+h.J+h.K > 0 {
		h.I, h.J, h.K = max(h.I, 1), max(h.J, 1), max(h.K, 1)
		if float64(h.I)*float64(h.J)*float64(h.K) > MaxNodes {
			return fmt.Errorf("the zone claims %d × %d × %d nodes, and may have at most %d", h.I, h.J, h.K, MaxNodes)
		}
		h.Nodes, h.Cells = h.I*h.J*h.K, max(h.I-1, 1)*max(h.J-1, 1)*max(h.K-1, 1)
	}
	for v, from := range h.source {
		if from != nil {
			h.Values[v], h.CellCentred[v] = from.Values[v], from.CellCentred[v]
			if h.Values[v] != nil && len(h.Values[v]) != h.length(v) {
				return fmt.Errorf("variable %d is shared with a zone of another size", v+1)
			}
		} else if !h.passive[v] {
			h.stored = append(h.stored, v)
		}
	}
	if from := h.cellsFrom; from != nil {
		if from.Type != h.Type || from.Nodes != h.Nodes || from.Cells != h.Cells {
			return errors.New("the cells are shared with a zone of another size or kind")
		}
		h.Connectivity = from.Connectivity
	}
	if slices.ContainsFunc(h.stored, func(v int) bool { return h.CellCentred[v] }) {
		if h.packing == "POINT" {
			return errors.New("cell-centred values need BLOCK packing")
		}
		h.packing = "BLOCK"
	}
	return nil
}

// length returns how many values a variable has.
func (h *header) length(variable int) int {
	if h.CellCentred[variable] {
		return h.Cells
	}
	return h.Nodes
}
