// Package numeric holds the small numerical tools that the estimators share.
package numeric

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// ComplexRow returns a row of a matrix, which shares its memory.
func ComplexRow(m *mat.CDense, i int) []complex128 {
	raw := m.RawCMatrix()
	return raw.Data[i*raw.Stride:][:raw.Cols]
}

// Centred returns the mean of some rows, and their anomalies X: the rows less that mean, over the root of
// their number. XᵀX is their covariance.
func Centred(rows [][]float64) (mean []float64, anomalies *mat.Dense) {
	anomalies = mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
	for j := range rows[0] {
		mean = append(mean, stat.Mean(mat.Col(nil, j, anomalies), nil))
	}
	root := math.Sqrt(float64(len(rows)))
	anomalies.Apply(func(_, j int, v float64) float64 { return (v - mean[j]) / root }, anomalies)
	return mean, anomalies
}

// SumSquares returns the sum of squares down each column, times a factor.
func SumSquares(m *mat.Dense, factor float64) []float64 {
	rows, cols := m.Dims()
	sums := make([]float64, cols)
	for i := range rows {
		for j, v := range m.RawRowView(i) {
			sums[j] += factor * v * v
		}
	}
	return sums
}

// Normals returns n Gaussian draws about zero.
func Normals(random *rand.Rand, n int, deviation float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = deviation * random.NormFloat64()
	}
	return values
}

// MedianDeviations is the number of standard deviations within which half of Gaussian noise lies.
const MedianDeviations = 0.6745

// RobustDeviation returns the standard deviation, about zero, of values among which are outliers and NaNs.
// It is infinite if they are too few to tell.
func RobustDeviation(values []float64) float64 {
	const sampled, tooFew = 4000, 20
	var sizes []float64
	for i := 0; i < len(values); i += len(values)/sampled | 1 {
		if !math.IsNaN(values[i]) {
			sizes = append(sizes, math.Abs(values[i]))
		}
	}
	if len(sizes) <= tooFew {
		return math.Inf(1)
	}
	slices.Sort(sizes)
	return sizes[len(sizes)/2] / MedianDeviations
}

// GoldenShare returns the i-th of a sequence of numbers in [0, 1) that fall into step with no period.
func GoldenShare(i int) float64 {
	_, share := math.Modf(float64(i) * math.Phi)
	return share
}

// Square returns x².
func Square(x float64) float64 { return x * x }

// Finite reports whether x is neither NaN nor infinite.
func Finite(x float64) bool { return !math.IsNaN(x - x) }

// Combination returns the sum of a matrix's rows, each times its weight.
func Combination(weights []float64, rows *mat.Dense) []float64 {
	var sum mat.VecDense
	sum.MulVec(rows.T(), mat.NewVecDense(len(weights), weights))
	return sum.RawVector().Data
}

// Rows returns those of a matrix, which share its memory.
func Rows(m *mat.Dense) [][]float64 {
	rows := make([][]float64, m.RawMatrix().Rows)
	for i := range rows {
		rows[i] = m.RawRowView(i)
	}
	return rows
}

// Stacked returns the matrix that has some rows.
func Stacked(rows [][]float64) *mat.Dense {
	return mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
}
