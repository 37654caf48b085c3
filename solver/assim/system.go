package assim

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
)

// maxCondition is the condition number of G beyond which least squares amplifies
// even the rounding of stored snapshots into the whole answer.
const maxCondition = 1e10

// system is G = Q R. The factors of G's first n columns are the leading parts of Q
// and R, so one factorisation solves the least squares for every number of modes.
type system struct {
	gt   *mat.Dense // Gᵀ
	q, r *mat.Dense
	// solvable is the most modes for which G is well enough conditioned.
	solvable int
}

func newSystem(gt *mat.Dense) (*system, error) {
	q, r, err := linalg.QR(gt.T())
	if err != nil {
		return nil, err
	}
	s := &system{gt: gt, q: q, r: r}
	// ‖R‖ ‖R⁻¹‖ in Frobenius norms bounds the condition number, and both norms add up
	// column by column.
	p, _ := r.Dims()
	column, norm, inverseNorm := make([]float64, p), 0.0, 0.0
	for n := 1; n <= p; n++ {
		for i := range n {
			norm += r.At(i, n-1) * r.At(i, n-1)
			column[i] = 0
		}
		column[n-1] = 1
		blas64.Trsv(blas.NoTrans, s.triangle(n), blas64.Vector{N: n, Inc: 1, Data: column})
		inverseNorm += floats.Dot(column[:n], column[:n])
		if !(norm*inverseNorm <= maxCondition*maxCondition) {
			break
		}
		s.solvable = n
	}
	return s, nil
}

func (s *system) triangle(n int) blas64.Triangular {
	raw := s.r.RawMatrix()
	return blas64.Triangular{Uplo: blas.Upper, Diag: blas.NonUnit, N: n, Stride: raw.Stride, Data: raw.Data}
}

// solve returns the X that minimises ‖G X − Y‖ over the first n modes, given Qᵀ Y.
func (s *system) solve(n int, qty *mat.CDense) *mat.CDense {
	_, cols := qty.Dims()
	x := mat.NewCDense(n, cols, nil)
	parts := linalg.Parts(x)
	parts.Copy(linalg.Parts(qty))
	blas64.Trsm(blas.Left, blas.NoTrans, 1, s.triangle(n), parts.RawMatrix())
	return x
}
