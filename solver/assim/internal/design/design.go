// Package design chooses sensors by greedy A-optimal design: each choice is the one that most lowers
// the posterior variance of the whole field.
package design

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Design is the posterior covariance P of some unknowns, as sensors are added. It starts as the identity.
type Design struct {
	forward         *mat.Dense // A, with some rows for each candidate
	rows            int        // so many
	crossCovariance *mat.Dense // A P
	energy          []float64  // the field's mean square for a unit of each unknown
	variance        float64    // of the error in one row
}

// New takes what the candidates read of each unknown, in so many rows each.
func New(forward *mat.Dense, rows int, energy []float64, variance float64) *Design {
	return &Design{forward, rows, mat.DenseCopyOf(forward), energy, variance}
}

// Choose picks so many candidates, for independent sets of unknowns together.
func Choose(ctx context.Context, designs []*Design, count int) (chosen []int, err error) {
	for len(chosen) < count {
		gains := make([]float64, designs[0].forward.RawMatrix().Rows/designs[0].rows)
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

// downdates sets the vectors v by which observing a candidate lowers the covariance: by Σ v vᵀ.
func (d *Design) downdates(candidate int, vectors [][]float64) {
	for i := range vectors {
		row := d.forward.RawRowView(d.rows*candidate + i)
		vectors[i] = append(vectors[i][:0], d.crossCovariance.RawRowView(d.rows*candidate+i)...)
		for _, earlier := range vectors[:i] {
			floats.AddScaled(vectors[i], -floats.Dot(earlier, row), earlier)
		}
		innovationVariance := max(floats.Dot(vectors[i], row), 0) + d.variance
		floats.Scale(1/math.Sqrt(innovationVariance), vectors[i])
	}
}

// addGains adds, for each candidate, the variance of the field that observing it would remove.
func (d *Design) addGains(gains []float64) {
	vectors := make([][]float64, d.rows)
	for candidate := range gains {
		d.downdates(candidate, vectors)
		for _, v := range vectors {
			for i, x := range v {
				gains[candidate] += d.energy[i] * x * x
			}
		}
	}
}

func (d *Design) observe(candidate int) {
	vectors := make([][]float64, d.rows)
	d.downdates(candidate, vectors)
	v := mat.NewDense(d.rows, len(d.energy), slices.Concat(vectors...))
	var removed mat.Dense
	removed.Product(d.forward, v.T(), v)
	d.crossCovariance.Sub(d.crossCovariance, &removed)
}
