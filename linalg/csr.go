package linalg

import "slices"

// CSR is a sparse matrix in compressed rows. Row i holds Val[k] in column
// Col[k] for RowPtr[i] ≤ k < RowPtr[i+1]; a row's columns increase.
type CSR struct {
	Rows, Cols  int
	RowPtr, Col []int32
	Val         []float64
}

// Entry is one term of a sparse matrix.
type Entry struct {
	Row, Col int32
	Val      float64
}

// NewCSR builds a rows × cols matrix from entries in any order, summing those
// that share a place. Zeros stay in the pattern.
func NewCSR(rows, cols int, entries []Entry) *CSR {
	start := make([]int, rows+1)
	for _, e := range entries {
		start[e.Row+1]++
	}
	for i := range rows {
		start[i+1] += start[i]
	}
	byRow, next := make([]Entry, len(entries)), slices.Clone(start)
	for _, e := range entries {
		byRow[next[e.Row]] = e
		next[e.Row]++
	}
	a := &CSR{Rows: rows, Cols: cols, RowPtr: make([]int32, rows+1)}
	for i := range rows {
		row := byRow[start[i]:start[i+1]]
		slices.SortFunc(row, func(p, q Entry) int { return int(p.Col - q.Col) })
		for k, e := range row {
			if k > 0 && e.Col == row[k-1].Col {
				a.Val[len(a.Val)-1] += e.Val
				continue
			}
			a.Col = append(a.Col, e.Col)
			a.Val = append(a.Val, e.Val)
		}
		a.RowPtr[i+1] = int32(len(a.Col))
	}
	return a
}

// Row returns the columns and values of row i. They share the matrix's memory.
func (a *CSR) Row(i int) (cols []int32, vals []float64) {
	lo, hi := a.RowPtr[i], a.RowPtr[i+1]
	return a.Col[lo:hi], a.Val[lo:hi]
}

// MulVecTo sets dst to A x. The two must not overlap.
func (a *CSR) MulVecTo(dst, x []float64) {
	for i := range a.Rows {
		cols, vals := a.Row(i)
		sum := 0.0
		for k, j := range cols {
			sum += vals[k] * x[j]
		}
		dst[i] = sum
	}
}
