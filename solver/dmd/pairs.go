package dmd

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
)

// maxEmbedded bounds the entries of a delay embedding.
const maxEmbedded = 30_000_000

// pairs holds what all ranks of one method share. X₀ and X₁ have a column for each
// frame but the last and but the first, with the delayed frames stacked below it.
type pairs struct {
	method   Method
	delays   int
	singular []float64  // Σ, of X₀ = U Σ Wᵀ in coordinates
	rank     int        // how many of them are more than rounding
	u        *mat.Dense // U
	advanced *mat.Dense // X₁ W Σ⁻¹, with rank columns
	joint    *mat.Dense // [X₀; X₁] times its right singular vectors, for TLS
	fits     map[int]*fit
}

// variant returns the record as another method, or other delays, see it.
func (r *Record) variant(method Method, delays int) (*Record, error) {
	if method == r.method && delays == r.delays {
		return r, nil
	}
	other := *r
	var err error
	other.pairs, err = newPairs(mat.DenseCopyOf(r.coordinates.T()), method, delays)
	return &other, err
}

// newPairs factorises x, which has a frame in each column.
func newPairs(x *mat.Dense, method Method, delays int) (pairs, error) {
	x, err := embed(x, delays)
	if err != nil {
		return pairs{}, err
	}
	rows, frames := x.Dims()
	before, after := x.Slice(0, rows, 0, frames-1), x.Slice(0, rows, 1, frames)
	u, singular, wt, err := linalg.SVD(before)
	if err != nil {
		return pairs{}, err
	}
	p := pairs{method: method, delays: delays, u: u, singular: singular,
		rank:     above(singular, 1e-13*max(singular[0], 1)),
		advanced: &mat.Dense{}, fits: map[int]*fit{}}
	if p.rank == 0 {
		return p, errors.New("every frame before the last is zero, so there is nothing to decompose")
	}
	p.advanced.Mul(after, wt.Slice(0, p.rank, 0, frames-1).T())
	p.advanced.Apply(func(_, j int, v float64) float64 { return v / singular[j] }, p.advanced)
	if method == TLS {
		var both mat.Dense
		both.Stack(before, after)
		left, sigma, _, err := linalg.SVD(&both)
		if err != nil {
			return p, err
		}
		left.Apply(func(_, j int, v float64) float64 { return v * sigma[j] }, left)
		p.joint = left
	}
	return p, nil
}

// embed stacks below each column of x the columns that follow it.
func embed(x *mat.Dense, delays int) (*mat.Dense, error) {
	if delays == 0 {
		return x, nil
	}
	p, frames := x.Dims()
	if delays > frames-3 {
		return nil, fmt.Errorf("%d frames allow at most %d delays, not %d", frames, frames-3, delays)
	}
	if size := float64(p) * float64(delays+1) * float64(frames-delays); size > maxEmbedded {
		return nil, fmt.Errorf("%d delays make a matrix of %.0f values, and %d is the most; use fewer",
			delays, size, maxEmbedded)
	}
	stacked := mat.NewDense(p*(delays+1), frames-delays, nil)
	for i := range p * (delays + 1) {
		copy(stacked.RawRowView(i), x.RawRowView(i % p)[i/p:])
	}
	return stacked, nil
}

// operator returns the map Ã from one frame to the next in the basis u, and the
// matrix that turns its eigenvectors into modes.
//
//	Exact    Ã = Uᵀ X₁ W Σ⁻¹, with the modes X₁ W Σ⁻¹ v.
//	TLS      The same, once X₀ and X₁ are projected on the leading right singular vectors of [X₀; X₁].
//	Unitary  Ã is the orthogonal matrix nearest to Uᵀ X₁ X₀ᵀ U, with the modes U v.
func (p *pairs) operator(rank int) (u, lift, reduced *mat.Dense, err error) {
	rows, _ := p.u.Dims()
	u, lift = p.u.Slice(0, rows, 0, rank).(*mat.Dense), p.advanced.Slice(0, rows, 0, rank).(*mat.Dense)
	if p.method == TLS {
		left, sigma, wt, err := linalg.SVD(p.joint.Slice(0, rows, 0, rank))
		if err != nil {
			return nil, nil, nil, err
		}
		u, lift = left, product(p.joint.Slice(rows, 2*rows, 0, rank), wt.T())
		lift.Apply(func(_, j int, v float64) float64 { return v / max(sigma[j], 1e-15) }, lift)
	}
	reduced = product(u.T(), lift)
	if p.method != Unitary {
		return u, lift, reduced, nil
	}
	reduced.Apply(func(_, j int, v float64) float64 { return v * p.singular[j] * p.singular[j] }, reduced)
	left, _, right, err := linalg.SVD(reduced)
	if err != nil {
		return nil, nil, nil, err
	}
	return u, u, product(left, right), nil
}

func product(a, b mat.Matrix) *mat.Dense {
	var c mat.Dense
	c.Mul(a, b)
	return &c
}
