package flows

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/app/internal/task"
)

// pressureModel gives a reconstruction's pressure at many times from that at a few, the pivots.
//
// A Newtonian fluid's pressure is quadratic in the POD coordinates c, and linear in their rate ċ.
// It is therefore in the span of the kernel
//
//	k(s, t) = (1 + a(s)·a(t))² + b(s)·b(t),   a = (c − c̄)/‖c − c̄‖,   b = ċ/‖ċ‖,
//
// with each norm the largest over the times. A pivoted Cholesky factorisation K ≈ L Lᵀ finds the pivots that span the
// others, and interpolation in k is then exact but for the remainder k(t, t) − ‖L⁻¹k(t)‖², which is known at every
// time. Another fluid takes a higher power, and is only approximated, so the model is tested at further times.
type pressureModel struct {
	mean                []float64
	swingNorm, rateNorm float64 // the largest ‖c − c̄‖ and ‖ċ‖
	degree              int

	a, b   *mat.Dense        // at the pivots
	factor blas64.Triangular // L at the pivots
	modes  *mat.Dense        // L⁻¹ times their pressures
}

// remainder is the largest that is accepted. Its root is about the error, relative to the pressure's fluctuation.
const remainder = 1e-11

// newPressureModel returns nil if solving at each of the times is as quick, or if the model fails its test.
func newPressureModel(ctx context.Context, r *Reconstruction, times []float64) (*pressureModel, error) {
	const (
		fewestTimes    = 100
		mostCandidates = 2500
		mostPivots     = 700
	)
	if len(times) < fewestTimes {
		return nil, nil
	}
	candidates := spreadOver(times, mostCandidates)
	a, b := r.coordinates(candidates, r.At), r.coordinates(candidates, r.RateAt)
	m := &pressureModel{degree: 2}
	if !r.Parameters().Fluid.Newtonian() {
		m.degree = 10
	}
	m.measure(a, b)
	a, b = m.normalised(a, b)
	pivots := m.factorise(ctx, a, b, min(len(candidates)*2/3, mostPivots))
	if pivots == nil {
		return nil, ctx.Err()
	}
	barometer, err := r.setting.Barometer()
	if err != nil {
		return nil, err
	}
	const block = 16 // pivots
	m.modes = mat.NewDense(len(pivots), len(r.setting.Mesh.Nodes), nil)
	blocks := slices.Collect(slices.Chunk(pivots, block))
	fluid := r.Parameters().Fluid
	err = task.InParallel(ctx, len(blocks), func(int) {}, func(k int) error {
		velocities, rates := statesOf(r, pick(candidates, blocks[k]))
		for i := range velocities {
			m.modes.SetRow(k*block+i, barometer.Pressure(fluid, velocities[i], rates[i]))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	blas64.Trsm(blas.Left, blas.NoTrans, 1, m.factor, m.modes.RawMatrix())
	if !m.holds(r, times) {
		return nil, nil
	}
	return m, nil
}

// spreadOver returns all the times, or so many that are spread over them by the golden ratio,
// and so over all phases too.
func spreadOver(times []float64, most int) []float64 {
	if len(times) <= most {
		return times
	}
	chosen := []float64{times[0], times[len(times)-1]}
	for i := 1; len(chosen) < most; i++ {
		chosen = append(chosen, times[int(GoldenShare(i)*float64(len(times)))])
	}
	return chosen
}

// measure finds the mean and the norms.
func (m *pressureModel) measure(coordinates, rates *mat.Dense) {
	count, modes := coordinates.Dims()
	m.mean = make([]float64, modes)
	for j := range count {
		floats.AddScaled(m.mean, 1/float64(count), coordinates.RawRowView(j))
	}
	least := 1e-9*floats.Norm(m.mean, 2) + 1e-100 // a steady flow has neither
	m.swingNorm, m.rateNorm = least, least
	for j := range count {
		m.swingNorm = max(m.swingNorm, floats.Distance(coordinates.RawRowView(j), m.mean, 2))
		m.rateNorm = max(m.rateNorm, floats.Norm(rates.RawRowView(j), 2))
	}
}

func (m *pressureModel) normalised(coordinates, rates *mat.Dense) (a, b *mat.Dense) {
	a, b = mat.DenseCopyOf(coordinates), new(mat.Dense)
	for j := range a.RawMatrix().Rows {
		floats.Sub(a.RawRowView(j), m.mean)
	}
	a.Scale(1/m.swingNorm, a)
	b.Scale(1/m.rateNorm, rates)
	return a, b
}

// kernel takes a·a and b·b. It is halved for each power, to stay near one.
func (m *pressureModel) kernel(ofA, ofB float64) float64 {
	power := 1.0
	for range m.degree {
		power *= (1 + ofA) / 2
	}
	return power + ofB
}

func (m *pressureModel) diagonal(a, b *mat.Dense, j int) float64 {
	return m.kernel(floats.Dot(a.RawRowView(j), a.RawRowView(j)), floats.Dot(b.RawRowView(j), b.RawRowView(j)))
}

// factorise chooses the pivots among some rows. It returns nil if there would be too many.
func (m *pressureModel) factorise(ctx context.Context, a, b *mat.Dense, most int) (pivots []int) {
	count, modes := a.Dims()
	lower, left := mat.NewDense(most, count, nil), make([]float64, count) // Lᵀ, and the remainders
	for j := range left {
		left[j] = m.diagonal(a, b, j)
	}
	var ofA, ofB, known mat.VecDense
	for pivot := floats.MaxIdx(left); left[pivot] > remainder/30; pivot = floats.MaxIdx(left) {
		k := len(pivots)
		if k == most || ctx.Err() != nil {
			return nil
		}
		ofA.MulVec(a, a.RowView(pivot))
		ofB.MulVec(b, b.RowView(pivot))
		row := lower.RawRowView(k)
		for j := range row {
			row[j] = m.kernel(ofA.AtVec(j), ofB.AtVec(j))
		}
		if k > 0 {
			earlier := lower.Slice(0, k, 0, count)
			known.MulVec(earlier.T(), mat.NewVecDense(k, mat.Col(nil, pivot, earlier)))
			floats.Sub(row, known.RawVector().Data)
		}
		floats.Scale(1/math.Sqrt(left[pivot]), row)
		for j, l := range row {
			left[j] -= l * l
		}
		pivots = append(pivots, pivot)
		left[pivot] = 0
	}
	if pivots == nil {
		return nil
	}
	size := len(pivots)
	m.a, m.b = mat.NewDense(size, modes, nil), mat.NewDense(size, modes, nil)
	for i, pivot := range pivots {
		m.a.SetRow(i, a.RawRowView(pivot))
		m.b.SetRow(i, b.RawRowView(pivot))
	}
	atPivots := mat.DenseCopyOf(columns(lower, size, pivots).T()).RawMatrix()
	m.factor = blas64.Triangular{
		Uplo: blas.Lower, Diag: blas.NonUnit, N: size, Stride: atPivots.Stride, Data: atPivots.Data,
	}
	return pivots
}

// at returns the pressure at some nodes, for rows of coordinates and their rates.
// A row is nil where the model does not reach.
func (m *pressureModel) at(coordinates, rates *mat.Dense, nodes []int) [][]float64 {
	a, b := m.normalised(coordinates, rates)
	var weights, ofB mat.Dense
	weights.Mul(a, m.a.T())
	ofB.Mul(b, m.b.T())
	for i, ofA := range weights.RawMatrix().Data {
		weights.RawMatrix().Data[i] = m.kernel(ofA, ofB.RawMatrix().Data[i])
	}
	blas64.Trsm(blas.Right, blas.Trans, 1, m.factor, weights.RawMatrix())
	pressures := expand(&weights, m.modes, nodes)
	for j := range pressures {
		row := weights.RawRowView(j)
		if left := m.diagonal(a, b, j) - floats.Dot(row, row); !(math.Abs(left) <= remainder) {
			pressures[j] = nil
		}
	}
	return pressures
}

// holds compares the model with the pressure itself, over the whole field, between some of the times.
func (m *pressureModel) holds(r *Reconstruction, times []float64) bool {
	const tests, tolerance = 6, 1e-4
	var between []float64
	for i := range tests {
		j := (2*i + 1) * (len(times) - 1) / (2 * tests)
		between = append(between, (times[j]+times[j+1])/2)
	}
	got := m.at(r.coordinates(between, r.At), r.coordinates(between, r.RateAt), counting(len(r.setting.Mesh.Nodes)))
	for j, t := range between {
		if got[j] != nil && !(RelativeError(got[j], r.Pressure(t)) <= tolerance) {
			return false
		}
	}
	return true
}

// counting returns 0, 1, …, n − 1.
func counting(n int) []int {
	numbers := make([]int, n)
	for i := range numbers {
		numbers[i] = i
	}
	return numbers
}
