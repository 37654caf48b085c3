package loop

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
)

// compressor compresses a stream of fields. It keeps their coordinates in orthonormal modes, and adds
// modes whenever those so far leave out more than a tolerance.
type compressor struct {
	size      int
	given     *mat.Dense  // the first modes, or nil
	inner     *linalg.CSR // nil for the Euclidean product
	tolerance float64     // relative
	most      int         // modes to add

	added, waiting []float64   // rows, end to end
	coordinates    [][]float64 // later ones are longer
	lost, total    float64     // sums of squares
}

func (s *compressor) add(field []float64) error {
	const block = 48
	s.waiting = append(s.waiting, field...)
	if len(s.waiting) < block*s.size {
		return nil
	}
	return s.flush()
}

func (s *compressor) rows(values []float64) *mat.Dense {
	if len(values) == 0 {
		return nil
	}
	return mat.NewDense(len(values)/s.size, s.size, values)
}

// products returns the inner products of some fields with others.
func (s *compressor) products(fields, others *mat.Dense) *mat.Dense {
	if s.inner != nil {
		weighted := mat.NewDense(fields.RawMatrix().Rows, s.size, nil)
		for j := range fields.RawMatrix().Rows {
			s.inner.MulVecTo(weighted.RawRowView(j), fields.RawRowView(j))
		}
		fields = weighted
	}
	var products mat.Dense
	products.Mul(fields, others.T())
	return &products
}

// flush compresses the waiting fields.
func (s *compressor) flush() error {
	fields := s.rows(s.waiting)
	if fields == nil {
		return nil
	}
	count, _ := fields.Dims()
	coordinates, energy := make([][]float64, count), 0.0
	for _, modes := range []*mat.Dense{s.given, s.rows(s.added)} {
		if modes == nil {
			continue
		}
		products := s.products(fields, modes)
		blas64.Gemm(blas.NoTrans, blas.NoTrans, -1, products.RawMatrix(), modes.RawMatrix(), 1, fields.RawMatrix())
		for j := range coordinates {
			coordinates[j] = append(coordinates[j], products.RawRowView(j)...)
		}
		energy += math.Pow(mat.Norm(products, 2), 2)
	}
	squares, directions, err := linalg.EigenSym(s.products(fields, fields))
	if err != nil {
		return err
	}
	energy += floats.Sum(squares)
	kept, room := 0, min(count, s.most-len(s.added)/s.size)
	for kept < room && floats.Sum(squares[kept:]) > s.tolerance*s.tolerance*energy {
		for j := range coordinates {
			coordinates[j] = append(coordinates[j], directions.At(kept, j)*math.Sqrt(squares[kept]))
		}
		floats.Scale(1/math.Sqrt(squares[kept]), directions.RawRowView(kept))
		kept++
	}
	if kept > 0 {
		var modes mat.Dense
		modes.Mul(directions.Slice(0, kept, 0, count), fields)
		s.added = append(s.added, modes.RawMatrix().Data...)
	}
	s.lost, s.total = s.lost+max(floats.Sum(squares[kept:]), 0), s.total+energy
	s.coordinates = append(s.coordinates, coordinates...)
	s.waiting = s.waiting[:0]
	return nil
}

// finish returns the coordinates of all fields, and the modes that were added.
func (s *compressor) finish() (coordinates, modes *mat.Dense, err error) {
	if err := s.flush(); err != nil {
		return nil, nil, err
	}
	if s.given == nil && s.added == nil { // all fields are zero
		return mat.NewDense(len(s.coordinates), 1, nil), mat.NewDense(1, s.size, nil), nil
	}
	coordinates = mat.NewDense(len(s.coordinates), len(s.coordinates[len(s.coordinates)-1]), nil)
	for j, row := range s.coordinates {
		copy(coordinates.RawRowView(j), row)
	}
	return coordinates, s.rows(slices.Clip(s.added)), nil
}
