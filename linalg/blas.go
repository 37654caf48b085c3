package linalg

/*
// -rdynamic shows the libraries the functions of threads.c.
#cgo LDFLAGS: -llapacke -lopenblas -rdynamic
#include <cblas.h>
*/
import "C"

import (
	"runtime"
	"sync"
	"unsafe"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/blas/cblas128"
	"gonum.org/v1/gonum/blas/gonum"
)

func init() {
	blas64.Use(openBLAS{})
	cblas128.Use(openBLAS{})
}

// openBLAS is gonum's BLAS with the costly routines replaced. An empty or
// malformed call goes to gonum's own routine, which returns or panics, so C
// never reads past a slice.
type openBLAS struct{ gonum.Implementation }

// flopsPerShare is the least work that pays for a goroutine: about a millisecond's.
const flopsPerShare = 5e7

// share splits [0, n) among as many goroutines as the work deserves.
func share(n int, flops float64, do func(lo, hi int)) {
	parts := min(runtime.GOMAXPROCS(0), n/32, int(flops/flopsPerShare))
	if parts < 2 {
		do(0, n)
		return
	}
	var wg sync.WaitGroup
	for p := range parts {
		wg.Go(func() { do(n*p/parts, n*(p+1)/parts) })
	}
	wg.Wait()
}

// holds reports whether a slice of the given length, with rows ld apart, holds a
// matrix that is rows × cols after the transposition t, and not empty.
func holds(t blas.Transpose, rows, cols, length, ld int) bool {
	if t != blas.NoTrans {
		rows, cols = cols, rows
	}
	return rows > 0 && cols > 0 && ld >= cols && length >= (rows-1)*ld+cols
}

// rowOffset returns where row i of a matrix starts, after the transposition t.
func rowOffset(t blas.Transpose, i, ld int) int {
	if t == blas.NoTrans {
		return i * ld
	}
	return i
}

// columnOffset is rowOffset for column j.
func columnOffset(t blas.Transpose, j, ld int) int {
	if t == blas.NoTrans {
		return j
	}
	return j * ld
}

func cTranspose(t blas.Transpose) C.enum_CBLAS_TRANSPOSE {
	switch t {
	case blas.NoTrans:
		return C.CblasNoTrans
	case blas.Trans:
		return C.CblasTrans
	}
	return C.CblasConjTrans
}

func cTriangle(ul blas.Uplo) C.enum_CBLAS_UPLO {
	if ul == blas.Upper {
		return C.CblasUpper
	}
	return C.CblasLower
}

func doubles(x []float64) *C.double { return (*C.double)(unsafe.SliceData(x)) }

func (o openBLAS) Dgemv(t blas.Transpose, m, n int,
	alpha float64, a []float64, lda int, x []float64, incX int, beta float64, y []float64, incY int,
) {
	lenX, lenY := n, m
	if t != blas.NoTrans {
		lenX, lenY = m, n
	}
	valid := holds(blas.NoTrans, m, n, len(a), lda) &&
		holds(blas.NoTrans, lenX, 1, len(x), incX) &&
		holds(blas.NoTrans, lenY, 1, len(y), incY)
	if !valid {
		o.Implementation.Dgemv(t, m, n, alpha, a, lda, x, incX, beta, y, incY)
		return
	}
	if beta == 0 { // Some OpenBLAS kernels would multiply a NaN in y by zero.
		for i := range lenY {
			y[i*incY] = 0
		}
	}
	enter()
	C.cblas_dgemv(C.CblasRowMajor, cTranspose(t), C.int(m), C.int(n), C.double(alpha), doubles(a), C.int(lda),
		doubles(x), C.int(incX), C.double(beta), doubles(y), C.int(incY))
	leave()
}

func (o openBLAS) Dgemm(tA, tB blas.Transpose, m, n, k int,
	alpha float64, a []float64, lda int, b []float64, ldb int, beta float64, c []float64, ldc int,
) {
	if !holds(tA, m, k, len(a), lda) || !holds(tB, k, n, len(b), ldb) || !holds(blas.NoTrans, m, n, len(c), ldc) {
		o.Implementation.Dgemm(tA, tB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
		return
	}
	block := func(i, j, rows, cols int) {
		enter()
		C.cblas_dgemm(C.CblasRowMajor, cTranspose(tA), cTranspose(tB),
			C.int(rows), C.int(cols), C.int(k), C.double(alpha),
			doubles(a[rowOffset(tA, i, lda):]), C.int(lda), doubles(b[columnOffset(tB, j, ldb):]), C.int(ldb),
			C.double(beta), doubles(c[i*ldc+j:]), C.int(ldc))
		leave()
	}
	flops := 2 * float64(m) * float64(n) * float64(k)
	if m >= n {
		share(m, flops, func(lo, hi int) { block(lo, 0, hi-lo, n) })
	} else {
		share(n, flops, func(lo, hi int) { block(0, lo, m, hi-lo) })
	}
}

func (o openBLAS) Dsyrk(ul blas.Uplo, t blas.Transpose, n, k int,
	alpha float64, a []float64, lda int, beta float64, c []float64, ldc int,
) {
	if !holds(t, n, k, len(a), lda) || !holds(blas.NoTrans, n, n, len(c), ldc) {
		o.Implementation.Dsyrk(ul, t, n, k, alpha, a, lda, beta, c, ldc)
		return
	}
	enter()
	C.cblas_dsyrk(C.CblasRowMajor, cTriangle(ul), cTranspose(t), C.int(n), C.int(k), C.double(alpha),
		doubles(a), C.int(lda), C.double(beta), doubles(c), C.int(ldc))
	leave()
}

func (o openBLAS) Dtrsm(s blas.Side, ul blas.Uplo, t blas.Transpose, d blas.Diag, m, n int,
	alpha float64, a []float64, lda int, b []float64, ldb int,
) {
	order := m
	side := C.enum_CBLAS_SIDE(C.CblasLeft)
	diagonal := C.enum_CBLAS_DIAG(C.CblasNonUnit)
	if s == blas.Right {
		order, side = n, C.CblasRight
	}
	if d == blas.Unit {
		diagonal = C.CblasUnit
	}
	if !holds(t, order, order, len(a), lda) || !holds(blas.NoTrans, m, n, len(b), ldb) {
		o.Implementation.Dtrsm(s, ul, t, d, m, n, alpha, a, lda, b, ldb)
		return
	}
	enter()
	C.cblas_dtrsm(C.CblasRowMajor, side, cTriangle(ul), cTranspose(t), diagonal, C.int(m), C.int(n), C.double(alpha),
		doubles(a), C.int(lda), doubles(b), C.int(ldb))
	leave()
}

func (o openBLAS) Zgemm(tA, tB blas.Transpose, m, n, k int,
	alpha complex128, a []complex128, lda int, b []complex128, ldb int, beta complex128, c []complex128, ldc int,
) {
	if !holds(tA, m, k, len(a), lda) || !holds(tB, k, n, len(b), ldb) || !holds(blas.NoTrans, m, n, len(c), ldc) {
		o.Implementation.Zgemm(tA, tB, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc)
		return
	}
	enter()
	C.cblas_zgemm(C.CblasRowMajor, cTranspose(tA), cTranspose(tB), C.int(m), C.int(n), C.int(k), unsafe.Pointer(&alpha),
		unsafe.Pointer(&a[0]), C.int(lda), unsafe.Pointer(&b[0]), C.int(ldb),
		unsafe.Pointer(&beta), unsafe.Pointer(&c[0]), C.int(ldc))
	leave()
}
