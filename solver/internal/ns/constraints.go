package ns

import (
	"math"
	"slices"

	"rodas/linalg"
)

// Constraints are the equations that boundary conditions put in the place of the weak form's.
type Constraints struct {
	Fixed []int32 // the unknowns whose values are prescribed
	Slips []Slip
	Exits []Exit
}

// Exit is a node of an outlet. Where fluid comes back in, the outlet has the traction ½ (u·n) u, which takes out the
// energy that the fluid would bring (Bazilevs and others, 2009).
// Without it a strong vortex that leaves makes a run diverge.
type Exit struct {
	U      int32   // the unknown of its u
	NX, NY float64 // the outward normal, times the node's share of the outlet's area
}

// Slip is a node on a slip wall that follows neither axis. Of its two momentum equations one becomes
// n·u = 0, and the other their combination along the wall.
type Slip struct {
	Across, Along int32   // the unknowns u and v: first the one with the larger share of the normal
	Slope         float64 // the normal is (1, Slope) in those two, and the tangent (−Slope, 1)
}

// NewSlip takes the unknown of a node's u, and the wall's normal there.
func NewSlip(u int32, nx, ny float64) Slip {
	if math.Abs(nx) > math.Abs(ny) {
		return Slip{u, u + 1, ny / nx}
	}
	return Slip{u + 1, u, nx / ny}
}

// Apply turns the weak form's residual r, at a state x that has the prescribed values,
// into that of the constrained equations.
func (c Constraints) Apply(r, x []float64) {
	for _, e := range c.Exits {
		backflow := min(x[e.U]*e.NX+x[e.U+1]*e.NY, 0) / 2
		r[e.U] -= backflow * x[e.U]
		r[e.U+1] -= backflow * x[e.U+1]
	}
	for _, i := range c.Fixed {
		r[i] = 0
	}
	for _, s := range c.Slips {
		r[s.Along] -= s.Slope * r[s.Across]
		r[s.Across] = x[s.Across] + s.Slope*x[s.Along]
	}
}

// clearRows zeroes the rows that constraints take, and turns a slipping node's other row along the wall.
func (c Constraints) clearRows(a *linalg.CSR) {
	for _, i := range c.Fixed {
		_, values := a.Row(int(i))
		clear(values)
	}
	for _, s := range c.Slips {
		_, across := a.Row(int(s.Across))
		_, along := a.Row(int(s.Along)) // a node's rows have the same columns
		for k := range along {
			along[k] -= s.Slope * across[k]
		}
		clear(across)
	}
}

// ReplaceRows is Apply for a matrix. It leaves the exits out, as the matrix only steers an iteration.
func (c Constraints) ReplaceRows(a *linalg.CSR) {
	set := func(row, col int32, value float64) {
		cols, values := a.Row(int(row))
		values[slices.Index(cols, col)] = value
	}
	c.clearRows(a)
	for _, i := range c.Fixed {
		set(i, i, 1)
	}
	for _, s := range c.Slips {
		set(s.Across, s.Across, 1)
		set(s.Across, s.Along, s.Slope)
	}
}
