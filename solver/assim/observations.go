package assim

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"
)

// observations are a problem's values, without the sensor values that hold nothing.
type observations struct {
	columns []int      // of the problem's values
	middle  float64    // the time halfway through
	elapsed []float64  // each frame's time from then
	values  *mat.Dense // frames × columns, NaN where missing
	missing [][]int    // for each column, the frames that it lacks
	count   int        // of values
	rms     float64    // of the values, which outliers do not inflate
}

// observations leaves out the frames that hold nothing too, unless told to keep all.
func (p Problem) observations(keepAll bool) (*observations, error) {
	all := p.usable()
	frames, width := all.Dims()
	if frames != len(p.Times) {
		return nil, fmt.Errorf("there are %d times for %d frames", len(p.Times), frames)
	}
	finite := func(x float64) bool { return !math.IsNaN(x - x) }
	var rows []int
	seen := make([]bool, width)
	for j, t := range p.Times {
		if !finite(t) || j > 0 && t <= p.Times[j-1] {
			return nil, fmt.Errorf("the times must increase, but frame %d is at %g s", j+1, t)
		}
		if keepAll || slices.ContainsFunc(all.RawRowView(j), finite) {
			rows = append(rows, j)
		}
		for s, v := range all.RawRowView(j) {
			seen[s] = seen[s] || finite(v)
		}
	}
	if !slices.Contains(seen, true) {
		return nil, errors.New("no sensor in the fluid has a value")
	}
	o := &observations{middle: (p.Times[rows[0]] + p.Times[rows[len(rows)-1]]) / 2}
	for s, ok := range seen {
		if ok {
			o.columns = append(o.columns, s)
		}
	}
	o.values, o.missing = mat.NewDense(len(rows), len(o.columns), nil), make([][]int, len(o.columns))
	squares := make([]float64, 0, 4096)
	for j, row := range rows {
		o.elapsed = append(o.elapsed, p.Times[row]-o.middle)
		from, to := all.RawRowView(row), o.values.RawRowView(j)
		for s, column := range o.columns {
			if to[s] = from[column]; !finite(to[s]) {
				to[s], o.missing[s] = math.NaN(), append(o.missing[s], j)
			} else if o.count++; o.count%(len(rows)*len(o.columns)/4000|1) == 0 || o.count == 1 {
				squares = append(squares, to[s]*to[s])
			}
		}
	}
	slices.Sort(squares)
	for _, square := range squares {
		o.rms += min(square, 4*squares[len(squares)*9/10]) / float64(len(squares))
	}
	if o.rms = math.Sqrt(o.rms); !(o.rms > 1e-100 && o.rms < 1e100) {
		return nil, errors.New("nearly all measured values are zero, or absurdly large; check the file and its units")
	}
	o.dropAbsurd()
	return o, nil
}

// dropAbsurd removes values so large that they would swamp a first fit.
func (o *observations) dropAbsurd() {
	const absurd = 30 // times the rms
	raw := o.values.RawMatrix()
	for i, v := range raw.Data {
		if math.Abs(v) > absurd*o.rms {
			raw.Data[i], o.missing[i%raw.Cols] = math.NaN(), append(o.missing[i%raw.Cols], i/raw.Cols)
			o.count--
		}
	}
}

func (o *observations) span() float64 { return o.elapsed[len(o.elapsed)-1] - o.elapsed[0] }

// triangularSolve overwrites x with R⁻¹ x, or with R⁻ᵀ x.
func triangularSolve(r *mat.TriDense, transposed bool, x []float64) {
	t := blas.NoTrans
	if transposed {
		t = blas.Trans
	}
	blas64.Trsv(t, r.RawTriangular(), blas64.Vector{N: len(x), Inc: 1, Data: x})
}

// withoutGaps zeroes, in each column of values, the frames that it lacks, and returns values.
func withoutGaps(values *mat.Dense, gaps [][]int) *mat.Dense {
	for s, frames := range gaps {
		for _, frame := range frames {
			values.Set(frame, s, 0)
		}
	}
	return values
}

// robustDeviation returns the standard deviation, about zero, of values among which are outliers.
// It is infinite if they are too few to tell.
func robustDeviation(values []float64) float64 {
	const sampled = 4000
	var sizes []float64
	for i := 0; i < len(values); i += len(values)/sampled | 1 {
		if !math.IsNaN(values[i]) {
			sizes = append(sizes, math.Abs(values[i]))
		}
	}
	if len(sizes) <= 20 {
		return math.Inf(1)
	}
	slices.Sort(sizes)
	return sizes[len(sizes)/2] / 0.6745 // half of Gaussian noise lies within 0.6745 deviations
}
