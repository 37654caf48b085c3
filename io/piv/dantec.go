package piv

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"rodas/io/internal/units"
)

// dropIndices leaves one column for each of Dantec's positions. A bare x or y
// is an index, and the rest may come in several units.
func dropIndices(found *candidates) error {
	for _, q := range []quantity{colX, colY} {
		found[q] = slices.DeleteFunc(found[q], func(c column) bool { return c.unit == "" })
		if !found.has(q) {
			return fmt.Errorf("%s is only a grid index: export the positions too", q)
		}
		isLength := func(c column) bool { return units.Length(c.unit).Size != 0 }
		if i := slices.IndexFunc(found[q], isLength); i >= 0 {
			found[q] = found[q][i : i+1]
		}
	}
	return nil
}

var timeStamp = regexp.MustCompile(`^\s*(?:#\d+[,;]\s*)?([-+]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?)\s*(\pL*)[\s",;]*$`)

// readTimeStamp reads "TimeStamp:0.25" or "TimeStamp:#3, 0.25 s". Any other leaves the frame without a time.
func (h *head) readTimeStamp(r *record, settings Settings) {
	_, rest, _ := h.starting("TimeStamp:")
	m := timeStamp.FindStringSubmatch(rest)
	if m == nil {
		return
	}
	c := &column{quantity: colT, unit: cleanUnit(m[2]), divisor: 1}
	time, err := strconv.ParseFloat(strings.Replace(m[1], ",", ".", 1), 64)
	if err == nil && r.setDivisor(c, settings) == nil && !math.IsInf(time/c.divisor, 0) {
		r.clock, r.Times[0] = stamped, time/c.divisor
	}
}
