package harmonic

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// ChooseSensors picks so many sensors among candidates, each of which has two columns of Gᵀ. It is greedy
// A-optimal design: each choice is the one that most lowers the posterior variance of the whole field.
// The noise is relative, and is averaged over so many frames.
func ChooseSensors(ctx context.Context, prior *Prior, gt *mat.Dense, count int, noise float64, frames int) ([]int, error) {
	op, err := newOperator(prior, gt)
	if err != nil {
		return nil, err
	}
	rms := floats.Max(op.termSizes())
	variance := rms * rms * (2*noise*noise/float64(frames) + UsualModelError*UsualModelError/4) // of one Fourier coefficient
	var designs []*design
	for k := range op.Harmonics() + 1 {
		designs = append(designs, newDesign(op, k, variance))
	}
	var chosen []int
	for len(chosen) < count {
		gains := make([]float64, op.sensors()/2)
		for _, d := range designs {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			d.addGains(gains)
		}
		for _, taken := range chosen {
			gains[taken] = -1
		}
		best := floats.MaxIdx(gains)
		chosen = append(chosen, best)
		for _, d := range designs {
			d.observe(best)
		}
	}
	return chosen, nil
}

// design is the posterior covariance P of one harmonic's unknowns, as sensors are added. It starts as the identity.
type design struct {
	forward         *mat.Dense // A, with four rows for each candidate: the cosine and sine terms of u and of v
	crossCovariance *mat.Dense // A P
	energy          []float64  // the field's mean square for a unit of each unknown
	variance        float64    // of the error in one term
}

func newDesign(op *operator, harmonic int, variance float64) *design {
	lo, hi := op.first[harmonic], op.first[harmonic+1]
	d := &design{forward: mat.NewDense(2*op.sensors(), hi-lo, nil), variance: variance}
	for row := range 2 * op.sensors() {
		mat.Col(d.forward.RawRowView(row), row/2, op.parts[row%2].Slice(lo, hi, 0, op.sensors()))
	}
	for _, norm := range op.norms[lo:hi] {
		if harmonic == 0 {
			d.energy = append(d.energy, norm*norm)
		} else {
			d.energy = append(d.energy, norm*norm/2)
		}
	}
	d.crossCovariance = mat.DenseCopyOf(d.forward)
	return d
}

// downdates sets the vectors v by which observing a candidate lowers the covariance: by Σ v vᵀ.
func (d *design) downdates(candidate int, vectors *[4][]float64) {
	for i := range vectors {
		row := d.forward.RawRowView(4*candidate + i)
		vectors[i] = append(vectors[i][:0], d.crossCovariance.RawRowView(4*candidate+i)...)
		for _, earlier := range vectors[:i] {
			floats.AddScaled(vectors[i], -floats.Dot(earlier, row), earlier)
		}
		innovationVariance := max(floats.Dot(vectors[i], row), 0) + d.variance
		floats.Scale(1/math.Sqrt(innovationVariance), vectors[i])
	}
}

// addGains adds, for each candidate, the variance of the field that observing it would remove.
func (d *design) addGains(gains []float64) {
	var vectors [4][]float64
	for candidate := range gains {
		d.downdates(candidate, &vectors)
		for _, v := range vectors {
			for i, x := range v {
				gains[candidate] += d.energy[i] * x * x
			}
		}
	}
}

func (d *design) observe(candidate int) {
	var vectors [4][]float64
	d.downdates(candidate, &vectors)
	v := mat.NewDense(4, len(d.energy), slices.Concat(vectors[:]...))
	var removed mat.Dense
	removed.Product(d.forward, v.T(), v)
	d.crossCovariance.Sub(d.crossCovariance, &removed)
}
