package assim

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/assim/internal/kalman"
	"rodas/solver/assim/internal/numeric"
	"rodas/solver/internal/lagrange"
)

// Series is a Trajectory that is given at some times, and interpolated between them by local polynomials.
// Outside them it is forgotten: over the time Memory it returns to the Mean, and its errors grow to the Swings.
type Series struct {
	Times       []float64
	Coordinates *mat.Dense // a row for each time
	// Rates, if not nil, says that the Times only label the rows, of which the nearest then holds.
	// It has the rate of each.
	Rates *mat.Dense

	Mean   []float64
	Memory float64 // in seconds

	// Deviations are the rms length of the error at each time. Errors has the usual shape of that error, and Swings
	// that of the flow's own fluctuation, each as rows whose squares add up to its variance.
	// A larger error has more of the second.
	Deviations     []float64
	Errors, Swings *mat.Dense
}

// stencil returns the first of the rows whose weighted sum is the series at the nearest time within it.
// Across a gap that is far longer than its neighbours, a polynomial would overshoot, and a line is used.
func (s *Series) stencil(t float64) (first int, weights []float64) {
	const size, mostUneven = 6, 4
	t = min(max(t, s.Times[0]), s.Times[len(s.Times)-1])
	if s.Rates != nil || len(s.Times) == 1 {
		after := sort.SearchFloat64s(s.Times, t)
		if after > 0 && t-s.Times[after-1] < s.Times[after]-t {
			after--
		}
		return after, []float64{1}
	}
	first, weights = lagrange.Stencil(s.Times, size, t)
	steps := floats.SubTo(make([]float64, len(weights)-1),
		s.Times[first+1:][:len(weights)-1], s.Times[first:][:len(weights)-1])
	if floats.Max(steps) > mostUneven*floats.Min(steps) {
		return lagrange.Stencil(s.Times, 2, t)
	}
	return first, weights
}

// Interpolate returns, at a time, any table that has a row for each of the Times. It is held at its ends.
func (s *Series) Interpolate(table *mat.Dense, t float64) []float64 {
	first, weights := s.stencil(t)
	_, width := table.Dims()
	row := make([]float64, width)
	for k, w := range weights {
		floats.AddScaled(row, w, table.RawRowView(first+k))
	}
	return row
}

// Covers reports whether a time lies within the Times.
func (s *Series) Covers(t float64) bool { return s.outside(t) <= 1e-9*s.Memory }

func (s *Series) outside(t float64) float64 { return max(s.Times[0]-t, t-s.Times[len(s.Times)-1], 0) }

// remembered returns the share of its nearest end that the series has at a time.
func (s *Series) remembered(t float64) float64 {
	if s.Rates != nil || s.Memory == 0 {
		return 1
	}
	return math.Exp(-s.outside(t) / s.Memory)
}

// At implements Trajectory.
func (s *Series) At(t float64) []float64 {
	c := s.Interpolate(s.Coordinates, t)
	if share := s.remembered(t); share < 1 {
		floats.Scale(share, c)
		floats.AddScaled(c, 1-share, s.Mean)
	}
	return c
}

// RateAt implements Trajectory.
func (s *Series) RateAt(t float64) []float64 {
	if s.Rates != nil {
		return s.Interpolate(s.Rates, t)
	}
	first, last := s.Times[0], s.Times[len(s.Times)-1]
	if first == last {
		return make([]float64, len(s.Mean))
	}
	step := 1e-4 * (s.Times[1] - first)
	from, to := t-step, t+step
	if s.Covers(t) {
		from, to = max(from, first), min(to, last)
	}
	rate := s.At(to)
	if to > from { // a time may be too large to tell them apart
		floats.Sub(rate, s.At(from))
		return floats.ScaleTo(rate, 1/(to-from), rate)
	}
	return make([]float64, len(rate))
}

// SpreadAt implements Trajectory: the Errors, and then the Swings, each with its share.
func (s *Series) SpreadAt(t float64) *mat.Dense {
	ofErrors, ofSwings := s.shares()(t)
	var errors, swings, rows mat.Dense
	errors.Scale(math.Sqrt(ofErrors), s.Errors)
	swings.Scale(math.Sqrt(ofSwings), s.Swings)
	rows.Stack(&errors, &swings)
	return &rows
}

// shares returns how much of the variance of the Errors, and of the Swings, the error has at a time.
func (s *Series) shares() func(t float64) (ofErrors, ofSwings float64) {
	usual := numeric.Square(mat.Norm(s.Errors, 2))
	most := numeric.Square(mat.Norm(s.Swings, 2))
	return func(t float64) (float64, float64) {
		first, weights := lagrange.Stencil(s.Times, 2, min(max(t, s.Times[0]), s.Times[len(s.Times)-1]))
		if s.Rates != nil {
			first, weights = s.stencil(t)
		}
		variance := numeric.Square(floats.Dot(weights, s.Deviations[first:][:len(weights)]))
		kept := numeric.Square(s.remembered(t))
		variance = kept*variance + (1-kept)*max(most, variance)
		const tiny = math.SmallestNonzeroFloat64
		return min(variance/max(usual, tiny), 1), max(variance-usual, 0) / max(most, tiny)
	}
}

// widen raises the errors by a factor, if that is above one, but not beyond the flow's own fluctuation.
func (s *Series) widen(factor float64) {
	most := mat.Norm(s.Swings, 2)
	factor = min(factor, most/mat.Norm(s.Errors, 2))
	if factor > 1 {
		s.Errors.Scale(factor, s.Errors)
		for j, deviation := range s.Deviations {
			s.Deviations[j] = max(deviation, min(factor*deviation, most))
		}
	}
}

// settled returns the time, in the first half of a record, by which the errors of the start have died away.
func (s *Series) settled(end float64) float64 {
	const margin = 1.5
	knots := max(sort.SearchFloat64s(s.Times, end), 1)
	usual := slices.Sorted(slices.Values(s.Deviations[knots/2 : knots]))[(knots-knots/2)/2]
	first := slices.IndexFunc(s.Deviations, func(deviation float64) bool { return deviation <= margin*usual })
	return s.Times[min(first, knots/2)]
}

// instants returns times that are spread evenly up to an end, so many in a cycle, or else the labels.
func (s *Series) instants(end, hz float64, perCycle int) []float64 {
	if s.Rates != nil {
		return s.Times
	}
	cycles := min(max((end-s.Times[0])*hz, 1), 2*mostCycles)
	return floats.Span(make([]float64, int(cycles*float64(perCycle))+1), s.Times[0], end)
}

// newSeries returns one in a climate, as yet without its coordinates. The covariance is that of the usual error.
func newSeries(c *kalman.Climate, covariance *mat.Dense, width int) (*Series, error) {
	const errorRows, swingRows = 24, 12
	variances, directions, err := linalg.EigenSym(covariance)
	if err != nil {
		return nil, err
	}
	for k, variance := range variances {
		floats.Scale(math.Sqrt(max(variance, 0)), directions.RawRowView(k))
	}
	s := &Series{Mean: make([]float64, width), Memory: c.Period / 4}
	copy(s.Mean, c.Mean)
	s.Errors, s.Swings = leadingRows(directions, errorRows, width), leadingRows(c.Root, swingRows, width)
	return s, nil
}

// leadingRows returns so many rows, padded to a width, and scaled to the sum of squares of all.
func leadingRows(all *mat.Dense, count, width int) *mat.Dense {
	rows := mat.NewDense(min(count, all.RawMatrix().Rows), width, nil)
	rows.Copy(all)
	if part := mat.Norm(rows, 2); part > 0 {
		rows.Scale(mat.Norm(all, 2)/part, rows)
	}
	return rows
}

// reconstruction returns the series as a flow over a record that ends at some time. The period is a typical one.
func (s *Series) reconstruction(method string, end, period float64) *Reconstruction {
	r := &Reconstruction{Method: method, Trajectory: s, Untimed: s.Rates != nil, Start: s.Times[0], End: end}
	if period > 0 {
		r.DominantHz = 1 / period
	}
	instants := r.Instants(8)
	mean := make([]float64, len(s.Mean))
	for _, t := range instants {
		floats.AddScaled(mean, 1/float64(len(instants)), s.At(t))
	}
	r.Exponents, r.Coefficients = []complex128{0}, mat.NewCDense(1, len(mean), nil)
	for i, value := range mean {
		r.Coefficients.Set(0, i, complex(value, 0))
	}
	if !r.Untimed && period > 0 && end-r.Start > period {
		r.DominantHz = s.peakHz(mean, end, period)
	}
	return r
}

// peakHz returns the frequency with the most energy, near that of a typical period, by Welch's method.
func (s *Series) peakHz(mean []float64, end, period float64) float64 {
	const (
		perPeriod   = 8
		segment     = 160
		mostSamples = 3200
		modes       = 16
	)
	var samples [][]float64
	step, width := period/perPeriod, min(modes, len(mean))
	for j := 0; j < mostSamples && float64(j)*step <= end-s.Times[0]; j++ {
		c := s.At(s.Times[0] + float64(j)*step)[:width]
		samples = append(samples, floats.SubTo(c, c, mean[:width]))
	}
	negativePower := func(octaves float64) (power float64) {
		for part := range slices.Chunk(samples, segment) {
			cosine, sine := make([]float64, width), make([]float64, width)
			for j, c := range part {
				window := numeric.Square(math.Sin(math.Pi * (float64(j) + 0.5) / float64(len(part))))
				sin, cos := math.Sincos(2 * math.Pi * math.Exp2(octaves) * float64(j) / perPeriod)
				floats.AddScaled(cosine, window*cos, c)
				floats.AddScaled(sine, window*sin, c)
			}
			power -= floats.Dot(cosine, cosine) + floats.Dot(sine, sine)
		}
		return power
	}
	return math.Exp2(numeric.Minimise(negativePower, -1.5, 1, 80, 1e-4)) / period
}
