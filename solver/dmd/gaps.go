package dmd

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/internal/say"
)

// gap is the place of a missing value.
type gap struct{ frame, column int }

// complete returns the columns that are present in half of the frames, scaled and
// with their gaps filled.
func (r *Record) complete(times []float64, values *mat.Dense) (*mat.Dense, error) {
	x, err := r.gather(values, func(int) int { return len(times) })
	if err != nil {
		return nil, err
	}
	missing := make([]int, len(times))
	for _, g := range r.gaps {
		missing[g.frame]++
		if missing[g.frame] == len(r.Columns) {
			return nil, fmt.Errorf("frame %d, at %g s, has no values, and DMD needs every frame; "+
				"%s, or use a stretch without it",
				g.frame+1, times[g.frame], tryOptimized)
		}
	}
	if len(r.gaps) > 0 {
		rank, err := fill(x, r.gaps)
		if err != nil {
			return nil, fmt.Errorf("filling the gaps: %w", err)
		}
		r.warnings = append(r.warnings,
			fmt.Sprintf("%d missing values (%s) were filled from a fit of rank %d to the others.",
				len(r.gaps), say.Percent(float64(len(r.gaps))/float64(len(times)*len(r.Columns))), rank))
	}
	return x, nil
}

// gather sets the record's columns, scale and gaps, and returns those columns, scaled
// and with their means in the gaps. A column needs half of full(most) values, where
// most is what the fullest column has.
func (r *Record) gather(values *mat.Dense, full func(most int) int) (*mat.Dense, error) {
	frames, _ := values.Dims()
	present, sums := make([]int, r.width), make([]float64, r.width)
	for i := range frames {
		for j, v := range values.RawRowView(i) {
			if !math.IsNaN(v) {
				present[j]++
				sums[j] += v / float64(frames)
			}
		}
	}
	scarce, needed := 0, full(slices.Max(present))
	for j, n := range present {
		if 2*n >= needed {
			r.Columns = append(r.Columns, j)
		} else if n > 0 {
			scarce++
		}
	}
	if len(r.Columns) == 0 {
		return nil, errors.New("no sensor has values in at least half of the frames")
	}
	if scarce > 0 {
		const format = "%d of the %d velocity components are missing from most frames, and were left out."
		r.warnings = append(r.warnings, fmt.Sprintf(format, scarce, r.width))
	}

	x := mat.NewDense(frames, len(r.Columns), nil)
	for i := range frames {
		from, to := values.RawRowView(i), x.RawRowView(i)
		for k, j := range r.Columns {
			to[k] = from[j]
			if math.IsNaN(to[k]) {
				to[k] = sums[j] * (float64(frames) / float64(present[j]))
				r.gaps = append(r.gaps, gap{i, k})
			}
			r.scale = max(r.scale, math.Abs(to[k]))
		}
	}
	if r.scale == 0 {
		return nil, errors.New("every value is zero, so there is nothing to decompose")
	}
	data := x.RawMatrix().Data
	for i := range data {
		data[i] /= r.scale
	}
	return x, nil
}

// measured returns the data that the record was made from, less the columns left out.
func (r *Record) measured() *mat.Dense {
	values := mat.NewDense(r.frames(), r.width, slices.Repeat([]float64{math.NaN()}, r.frames()*r.width))
	for i := range r.frames() {
		for k, j := range r.Columns {
			values.Set(i, j, r.Values.At(i, k))
		}
	}
	for _, g := range r.gaps {
		values.Set(g.frame, r.Columns[g.column], math.NaN())
	}
	return values
}

// fill improves the guesses that x holds in its gaps, and returns the rank it used.
//
// The gaps take the values of a low-rank fit to x, over and over. The rank grows
// in stages, each admitting singular values down to half of the next, until the
// rest is noise. A high rank from the start would fit the guesses themselves.
func fill(x *mat.Dense, gaps []gap) (int, error) {
	frames, columns := x.Dims()
	limit := max(1, min(min(frames, columns)/2, maxAutomaticRank))
	rank := 0
	for rank < limit {
		_, singular, vt, err := linalg.SVD(x)
		if err != nil {
			return 0, err
		}
		floor := max(noiseThreshold(singular, frames, columns), exactEnough*singular[0])
		if rank > 0 && singular[rank] <= floor {
			break
		}
		rank = min(limit, max(rank+1, above(singular, max(floor, singular[rank]/2))))
		settled := 0.01 * singular[min(rank, len(singular)-1)]
		if err := refill(x, gaps, mat.DenseCopyOf(vt.Slice(0, rank, 0, columns).T()), settled); err != nil {
			return 0, err
		}
	}
	return rank, nil
}

// refill alternates between filling the gaps from the span of v's columns and a step
// of subspace iteration on that span, until the gaps move by less than settled.
func refill(x *mat.Dense, gaps []gap, v *mat.Dense, settled float64) error {
	var weights, next mat.Dense
	for range 50 {
		weights.Mul(x, v)
		moved := 0.0
		for _, g := range gaps {
			guess := floats.Dot(weights.RawRowView(g.frame), v.RawRowView(g.column))
			change := guess - x.At(g.frame, g.column)
			moved += change * change
			x.Set(g.frame, g.column, guess)
		}
		if math.Sqrt(moved) <= settled {
			break
		}
		next.Mul(x.T(), &weights)
		var err error
		if v, _, err = linalg.QR(&next); err != nil {
			return err
		}
	}
	return nil
}
