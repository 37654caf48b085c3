package tecplot

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
)

// values yields a zone's numbers, with n*value written out.
type values struct {
	*Reader
	ctx    context.Context
	zone   *header
	taken  int
	repeat int
	last   float64
}

func (s *values) next() (float64, error) {
	s.taken++
	if s.taken%(1<<16) == 0 && s.ctx.Err() != nil {
		return 0, s.ctx.Err()
	}
	if s.repeat > 0 {
		s.repeat--
		return s.last, nil
	}
	if s.ended() {
		return 0, fmt.Errorf("the zone on line %d ends after %d values, fewer than its header says",
			s.zone.Line, s.taken-1)
	}
	field := s.field()
	number := field
	if star := bytes.IndexByte(field, '*'); star > 0 {
		n, err := strconv.Atoi(string(field[:star]))
		// Memory stays in proportion to the file.
		if err != nil || n < 1 || n > 1<<22+64*s.size-s.repeated {
			return 0, fmt.Errorf("%.40q has a count of repeats that is out of range", field)
		}
		s.repeat, s.repeated, number = n-1, s.repeated+n, field[star+1:]
	}
	var err error
	s.last, err = parseNumber(number)
	if err != nil {
		return 0, fmt.Errorf("%.40q is not a number", field)
	}
	return s.last, nil
}

func (s *values) ended() bool {
	return s.repeat == 0 && (!s.more() || s.rest[0] > '9' && s.keyword() != "")
}

var commaNumbers = regexp.MustCompile(`^(?:[-+]?\d+(?:,\d+)?(?:[eE][-+]?\d+)?(?:[ \t]+|$))+$`)

// zoneData reads a zone's values and cells. Memory grows with what the file
// holds, not with what its header claims.
func (r *Reader) zoneData(ctx context.Context, h *header) error {
	s := &values{Reader: r, ctx: ctx, zone: h}
	for _, v := range h.stored {
		h.Values[v] = make([]float64, 0, min(h.length(v), (1<<18)/len(h.stored)))
	}
	if len(r.zones) == 0 && len(h.stored) > 1 && len(bytes.Fields(r.rest)) == len(h.stored) {
		r.decimalComma = bytes.Contains(r.rest, []byte(",")) && commaNumbers.Match(r.rest)
	}
	// The default was POINT before ZONETYPE came, and is BLOCK since, but not every writer knows.
	perLine := len(bytes.FieldsFunc(r.rest, func(c rune) bool {
		return c == ' ' || c == '\t' || c == ',' && !r.decimalComma
	}))
	read := s.points
	if h.packing == "BLOCK" || h.packing == "" && h.modern && perLine != len(h.stored) {
		read = s.blocks
	}
	if err := read(); err != nil {
		return err
	}
	if err := s.cells(); err != nil {
		return err
	}
	if s.repeat > 0 {
		return fmt.Errorf("the zone on line %d has more values than its header says", h.Line)
	}
	return nil
}

func (s *values) blocks() error {
	h := s.zone
	if h.Nodes == 0 {
		return errors.New("a BLOCK zone must give its size, as I and J")
	}
	for _, v := range h.stored {
		for range h.length(v) {
			x, err := s.next()
			if err != nil {
				return err
			}
			h.Values[v] = append(h.Values[v], x)
		}
	}
	return nil
}

func (s *values) points() error {
	h, n := s.zone, 0
	for ; len(h.stored) > 0 && (n < h.Nodes || h.Nodes == 0 && !s.ended()); n++ {
		if n == MaxNodes {
			return fmt.Errorf("a zone may have at most %d nodes", MaxNodes)
		}
		for i, v := range h.stored {
			if s.ByLine && i > 0 && s.repeat == 0 && !s.moreOnLine() {
				return fmt.Errorf("the row has %d values for %d variables", i, len(h.stored))
			}
			x, err := s.next()
			if err != nil {
				return err
			}
			h.Values[v] = append(h.Values[v], x)
		}
		if s.ByLine {
			s.rest = nil
		}
	}
	if h.Nodes == 0 {
		if n == 0 {
			return errors.New("the zone has no values")
		}
		h.I, h.J, h.K, h.Nodes, h.Cells = n, 1, 1, n, max(n-1, 1)
	}
	return nil
}

func (s *values) cells() error {
	h := s.zone
	for h.cellsFrom == nil && len(h.Connectivity) < h.Corners*h.Cells {
		node, err := s.next()
		if err != nil {
			return err
		}
		if node != math.Trunc(node) || node < 1 || node > float64(h.Nodes) {
			cell := len(h.Connectivity)/h.Corners + 1
			return fmt.Errorf("cell %d has the node %g, but the nodes are 1 to %d", cell, node, h.Nodes)
		}
		h.Connectivity = append(h.Connectivity, int(node)-1)
	}
	return nil
}
