package ns

import (
	"slices"

	"rodas/linalg"
	"rodas/solver/fem"
)

// column returns the change in an element's residual for a unit change in component c at its corner j.
type column func(j, c int) Nodal

// Picard assembles the matrix of the weak form with ∂u/∂t = lead·u and each element
// frozen as freeze says. The rows of the fixed unknowns are those of the identity.
func (s *Space) Picard(lead float64, fixed []int32, freeze func(*fem.Element) Frozen) *linalg.CSR {
	a := s.assemble(func(e *fem.Element) column {
		frozen := freeze(e)
		return func(j, c int) Nodal {
			var unit, rate Nodal
			unit[j][c], rate[j][c] = 1, lead
			return Weak(e, &unit, &rate, &frozen)
		}
	})
	Constraints{Fixed: fixed}.ReplaceRows(a)
	return a
}

// Jacobian assembles the derivative of the steady residual at the state x, by forward differences, plus
// shift times the Inertia. The constraints take the place of their rows.
func Jacobian(s *Space, x []float64, t Terms, shift float64, constraints Constraints) *linalg.CSR {
	const step = 1e-7
	a := s.assemble(func(e *fem.Element) column {
		local := Gather(e, x)
		base := t.share(e, &local, Nodal{})
		return func(j, c int) Nodal {
			moved, rate := local, Nodal{}
			moved[j][c] += step
			rate[j][c] = shift * step
			change := t.share(e, &moved, rate)
			for k := range change {
				for d := range change[k] {
					change[k][d] = (change[k][d] - base[k][d]) / step
				}
			}
			return change
		}
	})
	constraints.ReplaceRows(a)
	return a
}

// Inertia assembles the derivative of the residual by ∂u/∂t, at the state x. The constraints' rows are zero.
func Inertia(s *Space, x []float64, t Terms, constraints Constraints) *linalg.CSR {
	a := s.assemble(func(e *fem.Element) column {
		local := Gather(e, x)
		frozen := Freeze(e, &local, t.Fluid, t.Dt)
		return func(j, c int) Nodal {
			var rate Nodal
			rate[j][c] = 1
			return Weak(e, &Nodal{}, &rate, &frozen)
		}
	})
	constraints.clearRows(a)
	return a
}

// assemble sums the elements' matrices.
func (s *Space) assemble(columnsOf func(*fem.Element) column) *linalg.CSR {
	a := s.blocks()
	for i := range s.Elements {
		e := &s.Elements[i]
		column := columnsOf(e)
		for j, col := range e.Nodes {
			var offset [3]int32
			for k, row := range e.Nodes {
				near, _ := s.pattern.Row(int(row))
				offset[k] = 3 * int32(slices.Index(near, col))
			}
			for c := range int32(3) {
				values := column(j, int(c))
				for k, row := range e.Nodes {
					for d := range int32(3) {
						a.Val[a.RowPtr[3*row+d]+offset[k]+c] += values[k][d]
					}
				}
			}
		}
	}
	return a
}

// blocks returns a zero matrix with a 3 × 3 block for each pair of neighbours.
func (s *Space) blocks() *linalg.CSR {
	entries := 9 * len(s.pattern.Col)
	a := &linalg.CSR{Rows: s.Size(), Cols: s.Size(),
		RowPtr: make([]int32, 1, s.Size()+1), Col: make([]int32, 0, entries), Val: make([]float64, entries)}
	for i := range s.Size() {
		near, _ := s.pattern.Row(i / 3)
		for _, n := range near {
			a.Col = append(a.Col, 3*n, 3*n+1, 3*n+2)
		}
		a.RowPtr = append(a.RowPtr, int32(len(a.Col)))
	}
	return a
}
