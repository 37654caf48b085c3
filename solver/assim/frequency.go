package assim

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
)

// candidate is a first guess at the fundamental.
type candidate struct {
	hz, phase, score float64
}

// candidates finds the frequencies at which the data look most like the first harmonic.
// That harmonic is a wave that travels, so a frequency is told from its mirror image
// about the frame rate, and may lie above half of that rate.
func (f *fit) candidates() ([]candidate, error) {
	const (
		below, above = 0.4, 2.5 // the range searched, in the training runs' lowest and highest frequencies
		perPeak      = 8        // grid points across the width of a peak
		mostWork     = 4e8
		rival, most  = 0.5, 4 // the least score of a candidate, over the best; how many are tried
	)
	lo, hi := below*f.lowHz, above*f.topHz
	points := math.Ceil((hi-lo)*f.span()*perPeak) + 2
	if points*float64(len(f.elapsed)) > mostWork || f.span()*f.lowHz > 100*float64(len(f.elapsed)) {
		return nil, fmt.Errorf("the %d frames span %.3g s, which is %.3g cycles of the training runs; check the unit of time, or use a shorter record",
			len(f.elapsed), f.span(), f.span()*f.lowHz)
	}
	usual := f.meanTraits[len(f.meanTraits)-1]
	short := f.span()*usual < 1
	filtered := f.matched(short)
	transform := func(hz float64) (c candidate) {
		sums := make([]complex128, filtered.RawCMatrix().Cols)
		for j, t := range f.elapsed {
			turn := cmplx.Rect(1, -2*math.Pi*hz*t)
			for i, value := range complexRow(filtered, j) {
				sums[i] += turn * value
			}
		}
		return candidate{hz, cmplx.Phase(sums[0]), math.Pow(cmplxs.Norm(sums, 2), 2)}
	}
	if short {
		return []candidate{transform(usual)}, nil
	}
	step := (hi - lo) / points
	var grid, peaks []candidate
	for i, power := range periodogram(filtered, f.elapsed, lo, step, int(points)+1) {
		grid = append(grid, candidate{hz: lo + float64(i)*step, score: power})
	}
	top := slices.MaxFunc(grid, func(a, b candidate) int { return cmp.Compare(a.score, b.score) })
	for i, c := range grid {
		if c.score >= rival*top.score && (i == 0 || c.score > grid[i-1].score) && (i == len(grid)-1 || c.score >= grid[i+1].score) {
			peaks = append(peaks, transform(refine(func(hz float64) float64 { return -transform(hz).score }, c.hz, -c.score, step, step/100)))
		}
	}
	// Aliases score alike, so those near the training runs go first.
	rank := func(c candidate) float64 { return c.score / (1 + 0.2*math.Abs(math.Log(c.hz/usual))) }
	slices.SortFunc(peaks, func(a, b candidate) int { return cmp.Compare(rank(b), rank(a)) })
	return peaks[:min(len(peaks), most)], nil
}

// periodogram returns the power of some signals, a time to a row, at so many evenly spaced frequencies.
func periodogram(signals *mat.CDense, times []float64, firstHz, stepHz float64, count int) []float64 {
	_, columns := signals.Dims()
	sums := mat.NewCDense(count, columns, nil)
	for j, t := range times {
		turn, step := cmplx.Rect(1, -2*math.Pi*firstHz*t), cmplx.Rect(1, -2*math.Pi*stepHz*t)
		values, all := complexRow(signals, j), sums.RawCMatrix().Data
		for i := 0; i < len(all); i += columns {
			for column, value := range values {
				all[i+column] += turn * value
			}
			turn *= step
		}
	}
	powers := make([]float64, count)
	for i := range powers {
		powers[i] = math.Pow(cmplxs.Norm(complexRow(sums, i), 2), 2)
	}
	return powers
}

// matched returns each frame's fluctuation along the first harmonic's leading directions,
// made orthonormal. A short record has no mean of its own, and borrows the prior's.
func (f *fit) matched(short bool) *mat.CDense {
	count := min(3, (f.first[2]-f.first[1])/2, (f.sensors()+5)/6)
	filters := mat.NewCDense(f.sensors(), count, nil)
	var earlier [][]complex128
	for i := range count {
		unknown := f.first[1] + 2*i
		direction := cmplxs.Complex(make([]complex128, f.sensors()), f.parts[0].RawRowView(unknown), f.parts[1].RawRowView(unknown))
		for _, e := range earlier {
			cmplxs.AddScaled(direction, -cmplxs.Dot(e, direction), e)
		}
		cmplxs.Scale(complex(1/max(cmplxs.Norm(direction, 2), 1e-150), 0), direction)
		earlier = append(earlier, direction)
		for s, value := range direction {
			filters.Set(s, i, cmplx.Conj(value))
		}
	}
	mean := f.mean()
	if guess := f.see(f.centre).RawRowView(0); short {
		floats.ScaleTo(mean, floats.Dot(mean, guess)/max(floats.Dot(guess, guess), 1e-300), guess)
	}
	return linalg.MulComplex(f.less(mean), filters)
}

// mean returns each column's mean over time.
func (o *observations) mean() []float64 {
	mean := make([]float64, len(o.columns))
	frames := o.less(mean)
	for j := range o.elapsed {
		floats.Add(mean, frames.RawRowView(j))
	}
	for s := range mean {
		mean[s] /= float64(max(len(o.elapsed)-len(o.missing[s]), 1))
	}
	return mean
}

// less returns the values less a frame, with zero where they are missing.
func (o *observations) less(frame []float64) *mat.Dense {
	out := mat.DenseCopyOf(o.values)
	for j := range o.elapsed {
		floats.Sub(out.RawRowView(j), frame)
	}
	return withoutGaps(out, o.missing)
}
