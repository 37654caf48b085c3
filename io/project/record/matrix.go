package record

import (
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Rows returns the rows of a matrix, which share its memory.
func Rows(m *mat.Dense) [][]float64 {
	rows := make([][]float64, m.RawMatrix().Rows)
	for i := range rows {
		rows[i] = m.RawRowView(i)
	}
	return rows
}

// complexRows is Rows for a complex matrix.
func complexRows(m *mat.CDense) [][]complex128 {
	raw := m.RawCMatrix()
	rows := make([][]complex128, raw.Rows)
	for i := range rows {
		rows[i] = raw.Data[i*raw.Stride:][:raw.Cols]
	}
	return rows
}

// joined returns the rows end to end. Those of a loaded table already lie so, and are not copied.
func joined[T float64 | complex128](rows [][]T) []T {
	width := len(rows[0])
	if all := rows[0][:cap(rows[0])]; len(all) >= len(rows)*width {
		adjacent := true
		for i, row := range rows {
			adjacent = adjacent && &row[0] == &all[i*width]
		}
		if adjacent {
			return all[:len(rows)*width]
		}
	}
	return slices.Concat(rows...)
}

func dense(rows [][]float64) *mat.Dense { return mat.NewDense(len(rows), len(rows[0]), joined(rows)) }

func complexDense(rows [][]complex128) *mat.CDense {
	return mat.NewCDense(len(rows), len(rows[0]), joined(rows))
}

// narrowed returns the rows of a matrix, which may be nil, in single precision.
func narrowed(m *mat.Dense) (rows [][]float32) {
	if m == nil {
		return nil
	}
	for _, wide := range Rows(m) {
		row := make([]float32, len(wide))
		for i, value := range wide {
			row[i] = float32(value)
		}
		rows = append(rows, row)
	}
	return rows
}

// widened undoes narrowed.
func widened(rows [][]float32) *mat.Dense {
	if len(rows) == 0 {
		return nil
	}
	m := mat.NewDense(len(rows), len(rows[0]), nil)
	for j, row := range rows {
		wide := m.RawRowView(j)
		for i, value := range row {
			wide[i] = float64(value)
		}
	}
	return m
}
