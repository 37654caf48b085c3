package holdout

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Block is a part of the held-out data.
type Block int

// The blocks. A value whose sensor and frame are both held out belongs to neither.
const (
	Sensors Block = iota // in the frames that were given
	Frames               // at the sensors that were given
)

// Trial is an estimate's residual in all frames and columns. NaN marks a value that is missing or an outlier.
type Trial struct {
	Split
	residual *mat.Dense
	noise    float64
}

// NewTrial takes over a residual, and clears it of outliers. The noise is a bound on the standard deviation
// of the measurements' own, and rms is that of the measurements.
func NewTrial(s Split, residual *mat.Dense, noise, rms float64) *Trial {
	const deviations, leastShare, sampled = 5, 0.15, 4000
	t := &Trial{s, residual, noise}
	for _, block := range []Block{Sensors, Frames} {
		var sizes []float64
		stride, seen := t.Count(block)/sampled|1, 0
		t.each(block, func(_, _ int, r float64) {
			seen++
			if seen%stride == 0 {
				sizes = append(sizes, math.Abs(r))
			}
		})
		if len(sizes) < 20 {
			continue
		}
		slices.Sort(sizes)
		// Four fifths of Gaussian values lie within 1.28 deviations. The median would take a local misfit for outliers.
		limit := max(deviations*sizes[4*len(sizes)/5]/1.28, leastShare*rms)
		t.each(block, func(frame, column int, r float64) {
			if math.Abs(r) > limit {
				residual.Set(frame, column, math.NaN())
			}
		})
	}
	return t
}

func (t *Trial) holds(block Block, frame, column int) bool {
	if frame < 0 || frame >= len(t.Frames) || column < 0 {
		return false
	}
	return t.Columns[column] == (block == Sensors) && t.Frames[frame] == (block == Frames)
}

// each visits a block's residuals.
func (t *Trial) each(block Block, visit func(frame, column int, residual float64)) {
	for frame, held := range t.Frames {
		if held != (block == Frames) {
			continue
		}
		for column, r := range t.residual.RawRowView(frame) {
			if t.Columns[column] == (block == Sensors) && !math.IsNaN(r) {
				visit(frame, column, r)
			}
		}
	}
}

// mean is a running one.
type mean struct{ sum, count float64 }

func (m *mean) add(x float64) {
	if !math.IsNaN(x) {
		m.sum, m.count = m.sum+x, m.count+1
	}
}

// value is NaN if nothing was added.
func (m mean) value() float64 { return m.sum / m.count }

// Count returns the number of values in a block.
func (t *Trial) Count(block Block) (count int) {
	t.each(block, func(int, int, float64) { count++ })
	return count
}

// RMS returns that of any matrix of the residual's shape, over the values of the given blocks.
func (t *Trial) RMS(m *mat.Dense, blocks ...Block) float64 {
	var squares mean
	for _, block := range blocks {
		t.each(block, func(frame, column int, _ float64) { squares.add(m.At(frame, column) * m.At(frame, column)) })
	}
	return math.Sqrt(squares.value())
}

// Error returns the rms residual over the given blocks, noise included.
func (t *Trial) Error(blocks ...Block) float64 { return t.RMS(t.residual, blocks...) }

// Noise returns the standard deviation of the part of a block's residual that is independent from value
// to value. Differences between neighbouring sensors, and second differences in time, each bound it.
func (t *Trial) Noise(block Block) float64 {
	const enough = 10 // differences
	var spatial, temporal mean
	t.each(block, func(frame, column int, r float64) {
		if other := t.neighbour[column]; t.holds(block, frame, other) {
			difference := r - t.residual.At(frame, other)
			spatial.add(difference * difference / 2)
		}
		if t.holds(block, frame-1, column) && t.holds(block, frame+1, column) {
			difference := t.residual.At(frame-1, column) - 2*r + t.residual.At(frame+1, column)
			temporal.add(difference * difference / 6)
		}
	})
	variance := t.noise * t.noise
	for _, m := range []mean{spatial, temporal} {
		if m.count >= enough {
			variance = min(variance, m.value())
		}
	}
	return math.Sqrt(variance)
}

// Excess returns the rms residual of a block beyond its noise, as far as the values are enough
// to show it at two standard errors. It is zero for an empty block.
func (t *Trial) Excess(block Block) float64 {
	count := float64(t.Count(block))
	if count == 0 {
		return 0
	}
	total, noise := t.Error(block), t.Noise(block)
	return math.Sqrt(max(total*total-noise*noise*(1+min(2*math.Sqrt(2/count), 1)), 0))
}

// Gain returns by how much t's mean squared residual in a block lies below a baseline's, with that figure's standard
// error. Both see the same noise, which therefore cancels.
func (t *Trial) Gain(baseline *Trial, block Block) (gain, standardError float64) {
	var differences, squares mean
	t.each(block, func(frame, column int, r float64) {
		other := baseline.residual.At(frame, column)
		difference := other*other - r*r
		differences.add(difference)
		squares.add(difference * difference)
	})
	if differences.count == 0 {
		return 0, 0
	}
	gain = differences.value()
	return gain, math.Sqrt(max(squares.value()-gain*gain, 0) / differences.count)
}

// Leads reports whether the trial's held-out residuals are smaller than another's, in some of the frames.
func (t *Trial) Leads(other *mat.Dense, from, to int) bool {
	var lead float64
	for _, block := range []Block{Sensors, Frames} {
		t.each(block, func(frame, column int, r float64) {
			if frame >= from && frame < to {
				lead += other.At(frame, column)*other.At(frame, column) - r*r
			}
		})
	}
	return lead > 0
}

// From returns the trial without the frames before one.
func (t *Trial) From(frame int) *Trial {
	later := &Trial{t.Split, mat.DenseCopyOf(t.residual), t.noise}
	for j := range frame {
		floats.AddConst(math.NaN(), later.residual.RawRowView(j))
	}
	return later
}
