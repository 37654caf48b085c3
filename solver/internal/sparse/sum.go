// Package sparse gathers short sparse vectors.
package sparse

import (
	"slices"

	"rodas/linalg"
)

// Sum is a vector that terms are added to. Its indices increase.
type Sum struct {
	Indices []int32
	Values  []float64
}

// NewSum returns an empty one, with room for so many indices.
func NewSum(room int) Sum { return Sum{make([]int32, 0, room), make([]float64, 0, room)} }

// Reset empties the vector, and keeps its memory.
func (s *Sum) Reset() { s.Indices, s.Values = s.Indices[:0], s.Values[:0] }

// Add adds to the value at an index.
func (s *Sum) Add(index int32, value float64) {
	k, found := slices.BinarySearch(s.Indices, index)
	if !found {
		s.Indices = slices.Insert(s.Indices, k, index)
		s.Values = slices.Insert(s.Values, k, 0)
	}
	s.Values[k] += value
}

// AppendTo makes the vector a matrix's last row. A matrix without rows has RowPtr {0}.
func (s *Sum) AppendTo(a *linalg.CSR) {
	a.Col = append(a.Col, s.Indices...)
	a.Val = append(a.Val, s.Values...)
	a.RowPtr = append(a.RowPtr, int32(len(a.Col)))
	a.Rows++
}
