package piv

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// clock says what a record's Times hold.
type clock int

const (
	inTurn   clock = iota // 0, 1, 2, …
	numbered              // the numbers of frames
	stamped               // a program's time stamp, which a given interval overrides
	timed                 // times
)

func (c clock) isColumn() bool { return c == numbered || c == timed }

// record is what one file, or one zone of it, holds.
type record struct {
	Series
	dialect
	clock       clock
	source      string // for messages
	arrangement *arrangement

	usedScale, usedGap bool
}

// dialect is how a program's numbers are to be taken.
type dialect struct {
	si       bool    // numbers without a unit are SI, and a vector may have one component
	pulseGap float64 // the file's own
	zeros    bool    // a vector is invalid when all its components are zero
	ceiling  float64 // or, if this is not zero, when one is so large
	checks   []check
}

// check tells an invalid vector by one column.
type check struct {
	column  quantity
	invalid func(float64) bool
}

func isZero(x float64) bool  { return x == 0 }
func notZero(x float64) bool { return x != 0 }

// plainChecks are those of columns whose name leaves no doubt, whoever wrote them.
var plainChecks = []check{
	{colIsValid, isZero},
	{colIsNaN, notZero},
	{colCHC, func(code float64) bool { return code <= 0 }},
	{colType, func(kind float64) bool { return kind == 0 || kind == 2 }},
}

// vector returns a row's velocity, or NaN where it is invalid.
func (d *dialect) vector(at *[quantities]float64) (u, v float64) {
	u, v = at[colU], at[colV]
	invalid := !d.si && math.IsNaN(0*u+0*v) ||
		d.zeros && u == 0 && v == 0 && at[colW] == 0 ||
		d.ceiling != 0 && max(math.Abs(u), math.Abs(v)) >= d.ceiling
	for _, c := range d.checks {
		invalid = invalid || c.invalid(at[c.column])
	}
	if invalid {
		return math.NaN(), math.NaN()
	}
	return u, v
}

// adopt keeps the checks that have a column, and returns all columns to read.
func (r *record) adopt(found *candidates, want layout, checks ...check) ([]*column, error) {
	want.optional = slices.Clone(want.optional)
	for _, c := range checks {
		if found.has(c.column) {
			r.checks, want.optional = append(r.checks, c), append(want.optional, c.column)
		}
	}
	r.zeros = r.zeros && !found.has(colIsValid)
	if r.zeros {
		want.optional = append(want.optional, colW)
	}
	for _, q := range []quantity{colFlag, colMask, colStatus} {
		if found.has(q) && !slices.Contains(want.optional, q) {
			r.warn("The column %q is not used, since programs disagree on its meaning. "+
				"A column isValid, with 0 for an invalid vector, would be.", found[q][0].label)
		}
	}
	return want.choose(found)
}

func (s *Series) warn(format string, values ...any) {
	const maxWarnings = 20
	warning := fmt.Sprintf(format, values...)
	if len(s.Warnings) < maxWarnings && !slices.Contains(s.Warnings, warning) {
		s.Warnings = append(s.Warnings, warning)
	}
}

// reader holds what the reading of one file needs.
type reader struct {
	ctx      context.Context
	settings Settings
	model    *arrangement // of an earlier frame, which this one is likely to repeat
	sheets   []sheet      // a workbook's other sheets
	meter    *meter
}

// foreign is the error of a file that holds no measurements at all, as opposed to damaged ones.
type foreign struct{ error }

func (f foreign) Unwrap() error { return f.error }

// fromColumns fills a record from whole columns, in the file's units. The
// vectors stand on the given lines, if those are known.
func (rd *reader) fromColumns(r *record, columns []*column, values [][]float64, lines []int) error {
	if err := r.setDivisors(columns, rd.settings); err != nil {
		return err
	}
	c := newCollector(rd.model, rd.meter)
	var row row
	for i := range values[columns[0].index] {
		row.line = i + 1
		if lines != nil {
			row.line = lines[i]
		}
		for _, column := range columns {
			row.at[column.quantity] = values[column.index][i]
		}
		row.at[colU], row.at[colV] = r.vector(&row.at)
		for _, column := range columns {
			row.at[column.quantity] /= column.divisor
		}
		if err := c.add(row.at[colT], row.point(), row.at[colU], row.at[colV], row.line); err != nil {
			return fmt.Errorf("vector %d: %w", i+1, err)
		}
	}
	if lines == nil {
		c.place = "node"
	}
	return c.fill(rd.ctx, r)
}
