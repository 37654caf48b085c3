package piv

import (
	"math"
)

// checkOf returns how a variable of flags tells a bad vector, or nothing if that is not known.
func (g *grid) checkOf(q quantity, r *record) (check, error) {
	v := g.variables[q]
	if !v.IsNumeric() && !v.chosen {
		return check{}, nil
	}
	c := check{column: q, mark: "the dataset " + v.name}
	switch q {
	case colStatus:
		return check{column: q, invalid: pivviewInvalid}, nil
	case colType:
		return checkFor(q, plainChecks), nil
	case colFlag:
		c.invalid = isNegative
	case colMask:
		masked, err := g.maskedAre()
		c.invalid = func(x float64) bool { return (x != 0) == masked }
		c.mark = map[bool]string{false: "a 0 in the dataset ", true: "a 1 in the dataset "}[masked] + v.name
		return c, err
	default:
		c.invalid = checkFor(q, plainChecks).invalid
	}
	r.flagged = r.flagged || q == colIsValid
	return c, nil
}

// maskedAre reports whether a mask is set where vectors are bad, or where they are good; programs disagree.
// The bad side is the one whose vectors in the first frame are all zero or missing or, failing that, the smaller.
func (g *grid) maskedAre() (set bool, err error) {
	mask, err := g.variables[colMask].values()
	if err != nil {
		return false, err
	}
	u := g.variables[colU]
	first := make([]float64, u.RowSize())
	if err := u.ReadRows(0, 1, first); err != nil {
		return false, err
	}
	var nodes, filled [2]int // where the mask is zero, and where it is not
	side := func(x float64) int {
		if x == 0 {
			return 0
		}
		return 1
	}
	for _, x := range mask {
		nodes[side(x)]++
	}
	var seen [2]bool
	for k, place := range offsets(g.shape[1:], strides(g.shape, g.axes[colMask])[1:]) {
		s := side(mask[place])
		seen[s] = true
		if x := u.unpack(first[k]); x != 0 && !math.IsNaN(x) {
			filled[s]++
		}
	}
	if seen[0] && seen[1] && (filled[0] == 0) != (filled[1] == 0) {
		return filled[1] == 0, nil
	}
	return nodes[1] <= nodes[0], nil
}
