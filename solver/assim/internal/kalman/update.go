package kalman

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/assim/internal/numeric"
)

// Update is what readings say of some Gaussian unknowns w, of mean zero:
//
//	d = Yᵀ w + noise,   cov noise = diag(1/weights).
type Update struct {
	Covariance          *mat.Dense // of the unknowns, given the readings
	LogDet              float64    // of its inverse
	EffectiveParameters float64    // the trace of the hat matrix: the degrees of freedom that the fit uses
	seen                *mat.Dense // Y, a row for each unknown
	weights             []float64
}

// NewUpdate takes the inverse of the unknowns' prior covariance. A reading that is missing has the weight zero.
func NewUpdate(precision, seen *mat.Dense, weights []float64) (*Update, error) {
	size, _ := seen.Dims()
	roots := make([]float64, len(weights))
	for s, weight := range weights {
		roots[s] = math.Sqrt(weight)
	}
	weighted := mat.NewDense(size, len(weights), nil)
	for k := range size {
		floats.MulTo(weighted.RawRowView(k), seen.RawRowView(k), roots)
	}
	information := mat.DenseCopyOf(precision)
	blas64.Syrk(blas.NoTrans, 1, weighted.RawMatrix(), 1, upper(information))
	covariance, logDet, err := linalg.InversePositive(information)
	if err != nil {
		return nil, err
	}
	effective := float64(size) - floats.Dot(covariance.RawMatrix().Data, precision.RawMatrix().Data)
	return &Update{covariance, logDet, effective, seen, weights}, nil
}

// Solve returns the unknowns' mean for some readings, and what it leaves of them.
func (u *Update) Solve(readings []float64) (unknowns, residual []float64) {
	weighted := floats.MulTo(make([]float64, len(readings)), readings, u.weights)
	var gradient mat.VecDense
	gradient.MulVec(u.seen, mat.NewVecDense(len(weighted), weighted))
	unknowns = numeric.Combination(gradient.RawVector().Data, u.Covariance)
	residual = numeric.Combination(unknowns, u.seen)
	return unknowns, floats.SubTo(residual, readings, residual)
}

// Dot returns the weighted product of two lists of readings.
func (u *Update) Dot(a, b []float64) (sum float64) {
	for s, weight := range u.weights {
		sum += weight * a[s] * b[s]
	}
	return sum
}

// Frame is the mean of the readings of a short time.
type Frame struct {
	Time           float64
	Values, Counts []float64 // of each column; both are zero where there is none
}

// NewFrame takes readings in which NaN marks what is missing.
func NewFrame(t float64, readings []float64) Frame {
	return Bin([]float64{t}, mat.NewDense(1, len(readings), readings), 0)[0]
}

// Bin averages readings whose times lie within some span of the first of them. NaN marks what is missing.
func Bin(times []float64, readings *mat.Dense, span float64) (frames []Frame) {
	_, columns := readings.Dims()
	for first, end := 0, 0; first < len(times); first = end {
		f := Frame{Values: make([]float64, columns), Counts: make([]float64, columns)}
		for end = first; end < len(times) && times[end] <= times[first]+span; end++ {
			for s, value := range readings.RawRowView(end) {
				if !math.IsNaN(value) {
					f.Counts[s]++
					f.Values[s] += (value - f.Values[s]) / f.Counts[s]
				}
			}
			f.Time += (times[end] - f.Time) / float64(end+1-first)
		}
		frames = append(frames, f)
	}
	return frames
}

// WithoutOutliers returns the counts, with zero for each residual that is far larger than the others and the noise.
// It also tells how many those are.
func WithoutOutliers(counts, residual []float64, noise float64) (kept []float64, outliers int) {
	const deviations = 5
	var present []float64
	for s, count := range counts {
		if count > 0 {
			present = append(present, residual[s])
		}
	}
	limit := deviations * noise
	if robust := numeric.RobustDeviation(present); !math.IsInf(robust, 0) {
		limit = max(limit, deviations*robust)
	}
	kept = slices.Clone(counts)
	for s, count := range counts {
		if count > 0 && math.Abs(residual[s]) > limit {
			kept[s] = 0
			outliers++
		}
	}
	return kept, outliers
}

// Present returns the number of columns that have a count.
func Present(counts []float64) float64 {
	return float64(floats.Count(func(count float64) bool { return count > 0 }, counts))
}

func upper(a *mat.Dense) blas64.Symmetric {
	raw := a.RawMatrix()
	return blas64.Symmetric{Uplo: blas.Upper, N: raw.Rows, Stride: raw.Stride, Data: raw.Data}
}

// addGram adds a multiple of XᵀX to a.
func addGram(a *mat.Dense, factor float64, x *mat.Dense) {
	blas64.Gemm(blas.Trans, blas.NoTrans, factor, x.RawMatrix(), x.RawMatrix(), 1, a.RawMatrix())
}

// Diagonal returns the matrix that has some values on its diagonal.
func Diagonal(values []float64) *mat.Dense {
	return mat.DenseCopyOf(mat.NewDiagDense(len(values), values))
}

func scaledIdentity(size int, factor float64) *mat.Dense {
	return Diagonal(slices.Repeat([]float64{factor}, size))
}
