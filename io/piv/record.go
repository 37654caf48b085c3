package piv

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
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

	epoch     time.Time // from which the times count, if they are a clock's
	dropped   tally
	particles bool // the values are means of moving vectors

	usedScale, usedGap bool
	velocityDivisors   [2]float64
	marks              marks
}

// dialect is how a program's numbers are to be taken.
type dialect struct {
	si       bool    // numbers without a unit are SI, and a vector may have one component
	pulseGap float64 // the file's own
	zeros    bool    // a vector is invalid when all its components are zero
	ceiling  float64 // or, if this is not zero, when one is so large
	computed bool    // a solver wrote it: zeros are real, and a point may be listed twice
	flagged  bool    // something else says which vectors are valid, so zeros are real
	checks   []check
}

// check tells an invalid vector by one column.
type check struct {
	column  quantity
	invalid func(float64) bool
	mark    string // its name in a warning; empty if the format defines it, and there is none
}

func checkFor(q quantity, checks []check) check {
	return checks[slices.IndexFunc(checks, func(c check) bool { return c.column == q })]
}

var negativeFlag = check{colFlag, isNegative, "a negative flag"}

func isNegative(x float64) bool { return x < 0 }
func isZero(x float64) bool     { return x == 0 }
func notZero(x float64) bool    { return x != 0 }

// plainChecks are those of columns whose name leaves no doubt, whoever wrote them.
var plainChecks = []check{
	{column: colIsValid, invalid: isZero},
	{column: colIsNaN, invalid: notZero},
	{column: colCHC, invalid: func(code float64) bool { return code <= 0 }},
	{column: colType, invalid: func(kind float64) bool { return kind == 0 || kind == 2 }},
}

// vector returns a row's velocity, or NaN where it is invalid.
func (r *record) vector(at *[quantities]float64) (u, v float64) {
	u, v = at[colU], at[colV]
	if !r.si && math.IsNaN(0*u+0*v) {
		return math.NaN(), math.NaN()
	}
	if r.marks.none {
		return u, v
	}
	if r.zeros && u == 0 && v == 0 && !(math.Abs(at[colW]) > 0) ||
		r.ceiling != 0 && max(math.Abs(u), math.Abs(v)) >= r.ceiling {
		return math.NaN(), math.NaN()
	}
	for i := range r.checks {
		if c := &r.checks[i]; c.invalid(at[c.column]) {
			if c.mark != "" && !math.IsNaN(u) {
				r.drop(c.mark)
			}
			return math.NaN(), math.NaN()
		}
	}
	return u, v
}

// stamp gives a record of one frame a program's time, in the unit that the settings name.
func (r *record) stamp(time float64, settings Settings) {
	if perSecond := colT.measure(settings.unitOf(colT)).divisor; perSecond != 0 {
		time /= perSecond
	}
	if !math.IsNaN(time - time) {
		r.clock, r.Times[0] = stamped, time
	}
}

// adopt keeps the checks that have a column, and returns all columns to read.
func (r *record) adopt(found *candidates, want layout, checks ...check) ([]*column, error) {
	want.optional = slices.Clone(want.optional)
	for _, c := range checks {
		if found.has(c.column) {
			r.checks = append(r.checks, c)
			want.optional = append(want.optional, c.column)
		}
	}
	r.flagged = found.has(colIsValid) || found.has(colIsNaN) || found.has(colType) ||
		slices.ContainsFunc(r.checks, func(c check) bool {
			return c.column == colCHC || c.column == colStatus ||
				c.column == colMask
		})
	r.zeros = r.zeros && !found.has(colIsValid)
	if spatial := found.has(colZ) && found.has(colX) && found.has(colY); spatial {
		want.optional = append(want.optional, colZ, colW)
	} else if r.zeros {
		want.optional = append(want.optional, colW)
	}
	if y := found[colY]; len(y) == 1 && !y[0].chosen && strings.EqualFold(y[0].name, "z") {
		r.warn("There is no column y, so z is taken as y, and w as v.")
	}
	for _, q := range []quantity{colFlag, colMask, colStatus} {
		if !found.has(q) || slices.Contains(want.optional, q) {
			continue
		}
		r.warn("Of the column %q only negative values are taken to mark bad vectors, since programs disagree on the "+
			"others. It can be named as valid, if 0 is bad, or as bad, if 0 is good.", found[q][0].label)
		r.checks = append(r.checks, check{q, isNegative, negativeFlag.mark})
		want.optional = append(want.optional, q)
	}
	found.dropMagnitude()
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
	path     string    // empty for a stream
	listed   *[]Column // if it is set, the columns are only noted there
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
	in := rd.newIntake(r, columns)
	if lines == nil {
		in.collector.place = "node"
	}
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
		if err := in.add(row.at[colT]+row.at[colFrame], &row); err != nil { // it has one of the two at most
			return fmt.Errorf("vector %d: %w", i+1, err)
		}
	}
	return in.finish(columns)
}
