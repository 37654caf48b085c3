package linalg

/*
#include <lapacke.h>
*/
import "C"

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"
	"unsafe"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/cblas128"
	"gonum.org/v1/gonum/mat"
)

// InversePositive returns the inverse of a symmetric, positive definite matrix, and
// the logarithm of its determinant. It uses the upper triangle only.
func InversePositive(a mat.Matrix) (inverse *mat.Dense, logDet float64, err error) {
	r, err := Cholesky(a)
	if err != nil {
		return nil, 0, err
	}
	n, data := r.RawTriangular().N, r.RawTriangular().Data
	for i := range n {
		logDet += 2 * math.Log(data[i*n+i])
	}
	enter()
	info := C.LAPACKE_dpotri_work(columnMajor, 'L', C.int(n), doubles(data), C.int(n))
	leave()
	if err := status("dpotri", info); err != nil {
		return nil, 0, err
	}
	for i := range n {
		for j := range i {
			data[i*n+j] = data[j*n+i]
		}
	}
	return mat.NewDense(n, n, data), logDet, nil
}

// Principal factorises a complex matrix as A = U B, where U is unitary and the rows of
// B are orthogonal, the longest first. It works on A Aᴴ, so rows shorter than 1e-7 of
// the first are rounding.
func Principal(a *mat.CDense) (u, b *mat.CDense, err error) {
	rows, cols := a.Dims()
	gram := mat.NewCDense(rows, rows, nil)
	cblas128.Gemm(blas.NoTrans, blas.ConjTrans, 1, a.RawCMatrix(), a.RawCMatrix(), 0, gram.RawCMatrix())
	data, values := gram.RawCMatrix().Data, make([]float64, rows)
	if slices.ContainsFunc(data, func(x complex128) bool { return cmplx.IsNaN(x) || cmplx.IsInf(x) }) {
		return nil, nil, errNotFinite
	}
	// LAPACK reads the transpose, which is the conjugate, and so leaves Uᴴ in our rows.
	enter()
	info := C.LAPACKE_zheevd(columnMajor, 'V', 'L', C.int(rows),
		(*C.lapack_complex_double)(unsafe.SliceData(data)), C.int(rows),
		doubles(values))
	leave()
	if info != 0 {
		return nil, nil, errors.New("the eigenvalues of a Hermitian matrix were not found")
	}
	slices.Reverse(data)
	for row := range slices.Chunk(data, rows) {
		slices.Reverse(row)
	}
	u, b = mat.NewCDense(rows, rows, nil), mat.NewCDense(rows, cols, nil)
	u.Copy(gram.H())
	cblas128.Gemm(blas.NoTrans, blas.NoTrans, 1, gram.RawCMatrix(), a.RawCMatrix(), 0, b.RawCMatrix())
	return u, b, nil
}
