package harmonic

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
	"rodas/solver/assim/internal/numeric"
)

// peak is a first guess at the fundamental.
type peak struct {
	hz, phase, power float64
}

// peaks finds the frequencies at which the data look most like the first harmonic. That harmonic is a wave
// that travels, so a frequency is told from its mirror image about the frame rate, and may lie above half of that rate.
func (f *Fit) peaks() ([]peak, error) {
	const (
		below, above = 0.4, 2.5 // the range searched, in the training runs' lowest and highest frequencies
		perPeak      = 8        // grid points across the width of a peak
		mostWork     = 4e8      // grid points times frames
		leastShare   = 0.5      // of the highest peak's power, that another must have to be tried
		mostPeaks    = 4
	)
	frames, span := float64(len(f.elapsed)), f.Span()
	lo, hi := below*f.LowestHz, above*f.HighestHz
	intervals := math.Ceil((hi-lo)*span*perPeak) + 2
	if intervals*frames > mostWork || span*f.LowestHz > 100*frames {
		return nil, fmt.Errorf("the %d frames span %.3g s, which is %.3g cycles of the training runs; "+
			"check the unit of time, or use a shorter record", len(f.elapsed), span, span*f.LowestHz)
	}
	usualHz := f.propertyMeans[len(f.propertyMeans)-1]
	short := span*usualHz < 1
	filtered := f.matchedFilter(short)
	if short {
		return []peak{transform(filtered, f.elapsed, usualHz)}, nil
	}

	step := (hi - lo) / intervals
	powers := periodogram(filtered, f.elapsed, lo, step, int(intervals)+1)
	threshold := leastShare * floats.Max(powers)
	negativePower := func(hz float64) float64 { return -transform(filtered, f.elapsed, hz).power }
	var peaks []peak
	for i, power := range powers {
		rising, falling := i == 0 || power > powers[i-1], i == len(powers)-1 || power >= powers[i+1]
		if power >= threshold && rising && falling {
			hz := numeric.Refine(negativePower, lo+float64(i)*step, -power, step, step/100)
			peaks = append(peaks, transform(filtered, f.elapsed, hz))
		}
	}
	// Aliases have the same power, so those near the training runs go first.
	merit := func(p peak) float64 { return p.power / (1 + 0.2*math.Abs(math.Log(p.hz/usualHz))) }
	slices.SortFunc(peaks, func(a, b peak) int { return cmp.Compare(merit(b), merit(a)) })
	return peaks[:min(len(peaks), mostPeaks)], nil
}

// transform returns the power of some signals, a time to a row, at one frequency, and the phase of the first.
func transform(signals *mat.CDense, times []float64, hz float64) peak {
	_, columns := signals.Dims()
	sums := make([]complex128, columns)
	for j, t := range times {
		cmplxs.AddScaled(sums, cmplx.Rect(1, -2*math.Pi*hz*t), numeric.ComplexRow(signals, j))
	}
	return peak{hz, cmplx.Phase(sums[0]), math.Pow(cmplxs.Norm(sums, 2), 2)}
}

// periodogram returns the power of transform at so many evenly spaced frequencies.
func periodogram(signals *mat.CDense, times []float64, firstHz, stepHz float64, count int) []float64 {
	_, columns := signals.Dims()
	sums := make([]complex128, count*columns)
	for j, t := range times {
		phasor := cmplx.Rect(1, -2*math.Pi*firstHz*t)
		step := cmplx.Rect(1, -2*math.Pi*stepHz*t)
		values := numeric.ComplexRow(signals, j)
		for i := 0; i < len(sums); i += columns {
			for column, value := range values {
				sums[i+column] += phasor * value
			}
			phasor *= step
		}
	}
	powers := make([]float64, count)
	for i := range powers {
		powers[i] = math.Pow(cmplxs.Norm(sums[i*columns:][:columns], 2), 2)
	}
	return powers
}

// matchedFilter returns each frame's fluctuation along the first harmonic's leading directions,
// made orthonormal. A short record has no mean of its own, and borrows the shape of the prior's.
func (f *Fit) matchedFilter(short bool) *mat.CDense {
	count := min(3, (f.first[2]-f.first[1])/2, (f.sensors()+5)/6)
	filters := mat.NewCDense(f.sensors(), count, nil)
	var earlier [][]complex128
	for i := range count {
		unknown := f.first[1] + 2*i
		direction := make([]complex128, f.sensors())
		cmplxs.Complex(direction, f.parts[0].RawRowView(unknown), f.parts[1].RawRowView(unknown))
		for _, e := range earlier {
			cmplxs.AddScaled(direction, -cmplxs.Dot(e, direction), e)
		}
		cmplxs.Scale(complex(1/max(cmplxs.Norm(direction, 2), 1e-150), 0), direction)
		earlier = append(earlier, direction)
		for s, value := range direction {
			filters.Set(s, i, cmplx.Conj(value))
		}
	}
	mean := f.Mean()
	if short {
		shape := f.forward(f.mean).RawRowView(0)
		floats.ScaleTo(mean, floats.Dot(mean, shape)/max(floats.Dot(shape, shape), 1e-300), shape)
	}
	return linalg.MulComplex(f.Less(mean), filters)
}
