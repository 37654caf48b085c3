package linalg

/*
#include <lapacke.h>
*/
import "C"

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"unsafe"

	"gonum.org/v1/gonum/mat"
)

// errNotFinite says that a matrix holds a NaN or an infinity.
var errNotFinite = errors.New("the matrix holds a value that is not finite")

const (
	rowMajor    = C.LAPACK_ROW_MAJOR
	columnMajor = C.LAPACK_COL_MAJOR
)

// finiteCopy returns the entries of a, row after row, for LAPACK to overwrite.
func finiteCopy(a mat.Matrix) (data []float64, rows, cols int, err error) {
	rows, cols = a.Dims()
	if rows == 0 || cols == 0 {
		return nil, 0, 0, errors.New("the matrix is empty")
	}
	data = make([]float64, rows*cols)
	mat.NewDense(rows, cols, data).Copy(a)
	for _, x := range data {
		if math.IsNaN(x - x) {
			return nil, 0, 0, errNotFinite
		}
	}
	return data, rows, cols, nil
}

// squareCopy is finiteCopy for a matrix that must be square.
func squareCopy(a mat.Matrix) (data []float64, n int, err error) {
	data, n, cols, err := finiteCopy(a)
	if err == nil && n != cols {
		err = fmt.Errorf("the matrix is %d × %d, not square", n, cols)
	}
	return data, n, err
}

func status(routine string, info C.int) error {
	if info == 0 {
		return nil
	}
	return fmt.Errorf("LAPACK's %s failed with status %d", routine, info)
}

// SVD returns the thin singular value decomposition A = U diag(s) Vᵀ. For an
// m × n matrix and p = min(m, n), U is m × p, Vᵀ is p × n, and s decreases.
func SVD(a mat.Matrix) (u *mat.Dense, s []float64, vt *mat.Dense, err error) {
	data, m, n, err := finiteCopy(a)
	if err != nil {
		return nil, nil, nil, err
	}
	// Read by columns, the data are Aᵀ = V diag(s) Uᵀ, so nothing is transposed.
	p := min(m, n)
	left, s, right := make([]float64, m*p), make([]float64, p), make([]float64, p*n)
	enter()
	info := C.LAPACKE_dgesdd(columnMajor, 'S', C.int(n), C.int(m), doubles(data), C.int(n),
		doubles(s), doubles(right), C.int(n), doubles(left), C.int(p))
	leave()
	if info > 0 { // Divide and conquer did not converge: QR iteration is slower and surer.
		mat.NewDense(m, n, data).Copy(a)
		enter()
		info = C.LAPACKE_dgesvd(columnMajor, 'S', 'S', C.int(n), C.int(m), doubles(data), C.int(n),
			doubles(s), doubles(right), C.int(n), doubles(left), C.int(p), doubles(make([]float64, p)))
		leave()
	}
	if err := status("SVD", info); err != nil {
		return nil, nil, nil, err
	}
	return mat.NewDense(m, p, left), s, mat.NewDense(p, n, right), nil
}

// QR returns the thin factorisation A = Q R, without pivoting. For an m × n
// matrix and p = min(m, n), Q is m × p with orthonormal columns, and R is p × n
// and zero below its diagonal.
func QR(a mat.Matrix) (q, r *mat.Dense, err error) {
	data, n, m, err := finiteCopy(a.T())
	if err != nil {
		return nil, nil, err
	}
	p := min(m, n)
	tau := make([]float64, p)
	enter()
	info := C.LAPACKE_dgeqrf(columnMajor, C.int(m), C.int(n), doubles(data), C.int(m), doubles(tau))
	leave()
	if err := status("dgeqrf", info); err != nil {
		return nil, nil, err
	}
	r = mat.NewDense(p, n, nil)
	for j := range n {
		for i := range min(j+1, p) {
			r.Set(i, j, data[j*m+i])
		}
	}
	enter()
	info = C.LAPACKE_dorgqr(columnMajor, C.int(m), C.int(p), C.int(p), doubles(data), C.int(m), doubles(tau))
	leave()
	if err := status("dorgqr", info); err != nil {
		return nil, nil, err
	}
	return mat.DenseCopyOf(mat.NewDense(p, m, data[:p*m]).T()), r, nil
}

// EigenSym returns the eigenvalues of a symmetric matrix, largest first, and its
// orthonormal eigenvectors as rows: A = Vᵀ diag(values) V. It uses the upper
// triangle only.
func EigenSym(a mat.Matrix) (values []float64, vectors *mat.Dense, err error) {
	data, n, err := squareCopy(a)
	if err != nil {
		return nil, nil, err
	}
	values = make([]float64, n)
	enter()
	info := C.LAPACKE_dsyevd(columnMajor, 'V', 'L', C.int(n), doubles(data), C.int(n), doubles(values))
	leave()
	if err := status("dsyevd", info); err != nil {
		return nil, nil, err
	}
	slices.Reverse(values)
	slices.Reverse(data)
	for row := range slices.Chunk(data, n) {
		slices.Reverse(row)
	}
	return values, mat.NewDense(n, n, data), nil
}

// Eigen returns the eigenvalues of a square matrix and its right eigenvectors,
// of unit length, as columns: A V = V diag(values). The two of a conjugate pair
// are neighbours, the one with the positive imaginary part first.
func Eigen(a mat.Matrix) (values []complex128, vectors *mat.CDense, err error) {
	data, n, err := squareCopy(a)
	if err != nil {
		return nil, nil, err
	}
	re, im, packed := make([]float64, n), make([]float64, n), make([]float64, n*n)
	order := C.int(n)
	enter()
	info := C.LAPACKE_dgeev(rowMajor, 'N', 'V', order, doubles(data), order,
		doubles(re), doubles(im), nil, order, doubles(packed), order)
	leave()
	if err := status("dgeev", info); err != nil {
		return nil, nil, err
	}
	values, vectors = make([]complex128, n), mat.NewCDense(n, n, nil)
	for j := range n {
		values[j] = complex(re[j], im[j])
		for i := range n {
			k := i*n + j
			switch {
			case im[j] > 0:
				vectors.Set(i, j, complex(packed[k], packed[k+1]))
			case im[j] < 0:
				vectors.Set(i, j, complex(packed[k-1], -packed[k]))
			default:
				vectors.Set(i, j, complex(packed[k], 0))
			}
		}
	}
	return values, vectors, nil
}

// Cholesky returns the upper triangular R with A = Rᵀ R. It uses the upper
// triangle of A only, and fails unless A is positive definite.
func Cholesky(a mat.Matrix) (*mat.TriDense, error) {
	data, n, err := squareCopy(a)
	if err != nil {
		return nil, err
	}
	enter()
	info := C.LAPACKE_dpotrf(columnMajor, 'L', C.int(n), doubles(data), C.int(n))
	leave()
	if info > 0 {
		return nil, fmt.Errorf("the matrix is not positive definite: pivot %d of %d is not positive", info, n)
	}
	if err := status("dpotrf", info); err != nil {
		return nil, err
	}
	return mat.NewTriDense(n, mat.Upper, data), nil
}

// rankTolerance is the relative size below which least squares takes a direction for null.
const rankTolerance = 1e-13

func rowMismatch(a, b int) error {
	return fmt.Errorf("the matrix has %d rows and the right-hand side has %d", a, b)
}

// LeastSquares returns X = A† B, the smallest X that minimises ‖A X − B‖, by QR
// with column pivoting. A may have any shape and rank; directions weaker than
// 1e-13 of the strongest count as null.
func LeastSquares(a, b mat.Matrix) (*mat.Dense, error) {
	data, m, n, err := finiteCopy(a)
	if err != nil {
		return nil, err
	}
	rhs, rows, k, err := finiteCopy(b)
	if err != nil {
		return nil, err
	}
	if rows != m {
		return nil, rowMismatch(m, rows)
	}
	rhs = append(rhs, make([]float64, max(n-m, 0)*k)...)
	var rank C.int
	pivots := make([]C.int, n)
	enter()
	info := C.LAPACKE_dgelsy(rowMajor, C.int(m), C.int(n), C.int(k),
		doubles(data), C.int(n), doubles(rhs), C.int(k), &pivots[0], rankTolerance, &rank)
	leave()
	if err := status("dgelsy", info); err != nil {
		return nil, err
	}
	return mat.NewDense(n, k, rhs[:n*k]), nil
}

// ComplexLeastSquares is [LeastSquares] for complex matrices and one right-hand side.
func ComplexLeastSquares(a mat.CMatrix, b []complex128) ([]complex128, error) {
	m, n := a.Dims()
	if m == 0 || n == 0 || len(b) != m {
		return nil, rowMismatch(m, len(b))
	}
	data, rhs := make([]complex128, m*n), make([]complex128, max(m, n))
	copy(rhs, b)
	for j := range n {
		for i := range m {
			data[j*m+i] = a.At(i, j)
		}
	}
	notFinite := func(z complex128) bool { return cmplx.IsNaN(z) || cmplx.IsInf(z) }
	if slices.ContainsFunc(data, notFinite) || slices.ContainsFunc(b, notFinite) {
		return nil, errNotFinite
	}
	var rank C.int
	pivots := make([]C.int, n)
	enter()
	info := C.LAPACKE_zgelsy(columnMajor, C.int(m), C.int(n), 1, (*C.complexdouble)(unsafe.Pointer(&data[0])), C.int(m),
		(*C.complexdouble)(unsafe.Pointer(&rhs[0])), C.int(len(rhs)), &pivots[0], rankTolerance, &rank)
	leave()
	if err := status("zgelsy", info); err != nil {
		return nil, err
	}
	return rhs[:n], nil
}
