package pod

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"sync"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
)

// These are ratios of squared singular values.
const (
	resolved   = 1e-13 // the smallest that one Gram matrix tells from its own rounding
	peeled     = 1e-6  // the range that is taken out before the Gram matrix is formed again
	negligible = 1e-24 // rounding in the sketch itself
)

// maxDefect is the largest entry allowed in Φᵀ M Φ − I.
const maxDefect = 1e-10

var errIndefinite = errors.New("the inner product is not symmetric and positive definite")

// compress overwrites the first rows of z with its strongest directions, at most
// keep of them, each scaled by its singular value, and returns how many.
//
// The rotation comes from the Gram matrix Z M Zᵀ, which is quick to form but blind
// below 1e-8 of the largest singular value. So if the cut lies that low, the top
// three decades are subtracted from Z and the Gram matrix is formed again from
// what is left, as often as needed. Eigenvectors serve only as orthogonal
// transformations of Z; nothing is divided by a small eigenvalue.
func compress(z *mat.Dense, keep int, inner *linalg.CSR) (int, error) {
	rows, size := z.Dims()
	keep = min(keep, rows, size)
	var strong []float64
	floor := 0.0
	for {
		values, vectors, err := linalg.EigenSym(gram(z, inner))
		if err != nil {
			return 0, err
		}
		if values[rows-1] < -peeled*values[0] {
			return 0, errIndefinite
		}
		floor = max(floor, negligible*values[0])
		taken := len(strong) / size
		wanted := values[:keep-taken]
		resolution := resolved * values[0]
		n := above(wanted, floor)
		allResolved := n == above(wanted, max(floor, resolution))
		noneHidden := n == len(wanted) || resolution <= floor
		if allResolved && noneHidden {
			if n > 0 {
				rotate(z, taken, vectors.Slice(0, n, 0, rows))
			}
			copy(z.RawMatrix().Data, strong)
			return taken + n, nil
		}
		n = above(wanted, peeled*values[0])
		top := vectors.Slice(0, n, 0, rows).(*mat.Dense)
		strong = append(strong, make([]float64, n*size)...)
		part := mat.NewDense(n, size, strong[taken*size:])
		part.Mul(top, z)
		blas64.Gemm(blas.Trans, blas.NoTrans, -1, top.RawMatrix(), part.RawMatrix(), 1, z.RawMatrix())
	}
}

// above counts the leading values that exceed limit.
func above(values []float64, limit float64) int {
	n := 0
	for n < len(values) && values[n] > limit {
		n++
	}
	return n
}

// panel is the number of columns that are worked on at a time.
const panel = 512

// eachPanel shares the column panels of z among goroutines. Each calls start once,
// with its number, and then the function that start returns for each of its panels.
func eachPanel(z *mat.Dense, workers int, start func(worker int) func(first int, columns *mat.Dense)) {
	rows, size := z.Dims()
	var wg sync.WaitGroup
	for w := range workers {
		wg.Go(func() {
			do := start(w)
			for lo, end := size*w/workers, size*(w+1)/workers; lo < end; lo += panel {
				do(lo, z.Slice(0, rows, lo, min(lo+panel, end)).(*mat.Dense))
			}
		})
	}
	wg.Wait()
}

// workersFor returns how many goroutines to set on z. Each needs scratch space, so there are few.
func workersFor(z *mat.Dense) int {
	return max(1, min(runtime.GOMAXPROCS(0), z.RawMatrix().Cols/panel, 8))
}

// rotate overwrites rows of z, from row first on, with U Z.
func rotate(z *mat.Dense, first int, u mat.Matrix) {
	n, _ := u.Dims()
	eachPanel(z, workersFor(z), func(int) func(int, *mat.Dense) {
		var product mat.Dense
		return func(_ int, columns *mat.Dense) {
			product.Reset()
			product.Mul(u, columns)
			for i := range n {
				copy(columns.RawRowView(first+i), product.RawRowView(i))
			}
		}
	})
}

// gram returns Z M Zᵀ in the upper triangle of a matrix.
func gram(z *mat.Dense, inner *linalg.CSR) *mat.Dense {
	rows, _ := z.Dims()
	sums := make([]*mat.Dense, workersFor(z))
	eachPanel(z, len(sums), func(w int) func(int, *mat.Dense) {
		sums[w] = mat.NewDense(rows, rows, nil)
		sum := sums[w].RawMatrix()
		if inner == nil {
			upper := blas64.Symmetric{N: rows, Stride: rows, Data: sum.Data, Uplo: blas.Upper}
			return func(_ int, columns *mat.Dense) {
				blas64.Syrk(blas.NoTrans, 1, columns.RawMatrix(), 1, upper)
			}
		}
		scratch := make([]float64, rows*panel)
		return func(first int, columns *mat.Dense) {
			_, width := columns.Dims()
			band := linalg.CSR{
				Rows: width, Cols: inner.Cols, RowPtr: inner.RowPtr[first:], Col: inner.Col, Val: inner.Val,
			}
			weighted := mat.NewDense(rows, width, scratch[:rows*width])
			for i := range rows {
				band.MulVecTo(weighted.RawRowView(i), z.RawRowView(i))
			}
			blas64.Gemm(blas.NoTrans, blas.Trans, 1, columns.RawMatrix(), weighted.RawMatrix(), 1, sum)
		}
	})
	for _, sum := range sums[1:] {
		sums[0].Add(sums[0], sum)
	}
	return sums[0]
}

// orthonormalise returns the POD of a compressed sketch, and checks it.
//
// The rows of Z are nearly orthogonal, so with D their lengths, the Gram matrix of
// D⁻¹Z is near the identity and loses nothing. With that matrix Eᵀ Λ E, Z = D Eᵀ Λ^½ Q
// for an orthonormal Q, and the SVD of the small factor turns Q into the modes.
func orthonormalise(z *mat.Dense, s Settings) (*Basis, error) {
	rows, _ := z.Dims()
	g := gram(z, s.Inner)
	lengths := make([]float64, rows)
	for i := range lengths {
		lengths[i] = math.Sqrt(g.At(i, i))
	}
	g.Apply(func(i, j int, x float64) float64 { return x / (lengths[i] * lengths[j]) }, g)
	values, vectors, err := linalg.EigenSym(g)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errIndefinite, err)
	}
	rank := above(values, 1e-3) // A row that repeats others is rounding.
	var factor, toQ, toModes mat.Dense
	e := vectors.Slice(0, rank, 0, rows)
	factor.Apply(func(i, j int, x float64) float64 { return lengths[i] * x * math.Sqrt(values[j]) }, e.T())
	toQ.Apply(func(i, j int, x float64) float64 { return x / (math.Sqrt(values[i]) * lengths[j]) }, e)
	_, singular, vt, err := linalg.SVD(&factor)
	if err != nil {
		return nil, err
	}
	n := min(s.Modes, above(singular, math.Sqrt(negligible)*singular[0]))
	toModes.Mul(vt.Slice(0, n, 0, rank), &toQ)
	basis := &Basis{Modes: &mat.Dense{}, SingularValues: singular[:n:n], Inner: s.Inner}
	basis.Modes.Mul(&toModes, z)

	check := gram(basis.Modes, s.Inner)
	for i := range n {
		if mode := basis.Modes.RawRowView(i); floats.Max(mode) < -floats.Min(mode) {
			floats.Scale(-1, mode)
		}
		check.Set(i, i, check.At(i, i)-1)
		defect := floats.Norm(check.RawRowView(i)[i:], math.Inf(1))
		if !(defect <= maxDefect) {
			const question = "is the inner product symmetric and positive definite?"
			return nil, fmt.Errorf("mode %d is orthonormal only to %.1e; %s", i+1, defect, question)
		}
	}
	return basis, nil
}
