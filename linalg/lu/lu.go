// Package lu factorises sparse matrices with KLU, in an order from METIS.
package lu

/*
#cgo CFLAGS: -I/usr/include/suitesparse
#cgo LDFLAGS: -lklu
#include <klu.h>
*/
import "C"

import (
	"context"
	"errors"
	"fmt"
	"unsafe"

	"rodas/linalg"
)

// Factors are triangular matrices whose product, Lower × Upper, is the matrix
// that was factorised. Each holds its diagonal.
type Factors struct {
	Lower, Upper *linalg.CSR
}

func ints(s []int32) *C.int         { return (*C.int)(unsafe.Pointer(unsafe.SliceData(s))) }
func doubles(s []float64) *C.double { return (*C.double)(unsafe.Pointer(unsafe.SliceData(s))) }

// Factor factorises a square matrix as it stands, without pivoting, so number
// the unknowns by Order first. It fails on a zero pivot. KLU cannot be stopped, so
// when ctx ends Factor returns at once and leaves it to finish; a must then not change.
func Factor(ctx context.Context, a *linalg.CSR) (*Factors, error) {
	var f *Factors
	done := make(chan error, 1)
	go func() {
		var err error
		f, err = factor(a)
		done <- err
	}()
	select {
	case err := <-done:
		return f, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func factor(a *linalg.CSR) (*Factors, error) {
	var common C.klu_common
	C.klu_defaults(&common)
	common.btf, common.scale, common.tol = 0, 0, 1e-100

	// KLU reads columns, so it sees Aᵀ = L U. Then A = Uᵀ Lᵀ, and their columns are our rows.
	symbolic := C.klu_analyze_given(C.int(a.Rows), ints(a.RowPtr), ints(a.Col), nil, nil, &common)
	if symbolic == nil {
		return nil, failure(common.status)
	}
	defer C.klu_free_symbolic(&symbolic, &common)
	numeric := C.klu_factor(ints(a.RowPtr), ints(a.Col), doubles(a.Val), symbolic, &common)
	if numeric == nil {
		return nil, failure(common.status)
	}
	defer C.klu_free_numeric(&numeric, &common)
	if common.noffdiag != 0 {
		return nil, failure(C.KLU_SINGULAR)
	}
	room := func(entries C.int) *linalg.CSR {
		return &linalg.CSR{Rows: a.Rows, Cols: a.Rows,
			RowPtr: make([]int32, a.Rows+1), Col: make([]int32, entries), Val: make([]float64, entries)}
	}
	f := &Factors{Lower: room(numeric.unz), Upper: room(numeric.lnz)}
	if C.klu_sort(symbolic, numeric, &common) == 0 {
		return nil, failure(common.status)
	}
	extracted := C.klu_extract(numeric, symbolic,
		ints(f.Upper.RowPtr), ints(f.Upper.Col), doubles(f.Upper.Val),
		ints(f.Lower.RowPtr), ints(f.Lower.Col), doubles(f.Lower.Val),
		nil, nil, nil, nil, nil, nil, nil, &common)
	if extracted == 0 {
		return nil, failure(common.status)
	}
	return f, nil
}

func failure(status C.int) error {
	switch status {
	case C.KLU_SINGULAR:
		return errors.New("sparse LU: the matrix has a zero pivot")
	case C.KLU_OUT_OF_MEMORY, C.KLU_TOO_LARGE:
		return errors.New("sparse LU: the factors do not fit in memory; use a coarser mesh")
	}
	return fmt.Errorf("sparse LU: KLU failed with status %d", int(status))
}

// Solve overwrites b with the solution of A x = b. It is safe for concurrent use.
func (f *Factors) Solve(b []float64) {
	for i := range b {
		cols, vals := f.Lower.Row(i)
		last := len(cols) - 1
		b[i] = (b[i] - gather(cols[:last], vals, b)) / vals[last]
	}
	for i := len(b) - 1; i >= 0; i-- {
		cols, vals := f.Upper.Row(i)
		b[i] = (b[i] - gather(cols[1:], vals[1:], b)) / vals[0]
	}
}

// gather returns the product of a sparse row with x. Four sums let the additions overlap.
func gather(cols []int32, vals, x []float64) float64 {
	var a, b, c, d float64
	vals = vals[:len(cols)]
	k := 0
	for ; k+3 < len(cols); k += 4 {
		a += vals[k] * x[cols[k]]
		b += vals[k+1] * x[cols[k+1]]
		c += vals[k+2] * x[cols[k+2]]
		d += vals[k+3] * x[cols[k+3]]
	}
	for ; k < len(cols); k++ {
		a += vals[k] * x[cols[k]]
	}
	return (a + b) + (c + d)
}
