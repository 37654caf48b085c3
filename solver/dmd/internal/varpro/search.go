package varpro

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"
)

// Goal says how many modes to fit.
type Goal struct {
	// Rank is the number of modes, or the most if Choose is set.
	Rank   int
	Choose bool
	// Enough is a misfit at which choosing ends.
	Enough float64
	// Guess, unless nil, proposes terms of a given rank from the frames with their gaps
	// filled. It may return none.
	Guess func(x *mat.Dense, rank int) []Term
}

// MaxRank returns the most modes that the values determine.
func (p *Problem) MaxRank() int {
	return max(1, min(len(p.times)-1, int(p.values())/(p.series+1)))
}

// degreesOfFreedom is the number of values that so many modes leave to measure the noise with.
func (p *Problem) degreesOfFreedom(rank int) float64 { return p.values() - float64(rank*(p.series+1)) }

// Checkable returns the most modes that leave enough values to be judged by.
func (p *Problem) Checkable() int {
	rank := p.MaxRank()
	for rank > 1 && p.degreesOfFreedom(rank) < max(2, 0.05*p.values()) {
		rank--
	}
	return rank
}

// Fit adds terms one at a time, refining all after each, and then tries the guess in
// their place. It returns nil if it cannot tell as many terms apart as were asked for.
func (p *Problem) Fit(g Goal) *Model {
	m := p.grow(p.empty(), g)
	if m == nil {
		return nil
	}
	if g.Choose && m.Rank() == 2 && !p.significant(m, p.empty()) && m.Misfit > 0.5 { // Noise has no frequency.
		return p.Fit(Goal{Rank: 1})
	}
	if g.Guess != nil {
		for i, at := range p.gaps {
			p.x.RawMatrix().Data[at] = m.guesses[i]
		}
		if terms := g.Guess(p.x, m.Rank()); len(terms) > 0 {
			other := p.start(terms, m)
			if other != nil && other.rss < 0.98*m.rss {
				other = p.grow(other, g)
				if other != nil {
					m = other
				}
			}
		}
	}
	m = p.refine(m, thorough)
	if !g.Choose {
		return m
	}
	if fewer := p.prune(m, g.Enough); fewer != m {
		return p.refine(fewer, thorough)
	}
	return m
}

// grow adds terms to m. When choosing, it looks two terms past the best model, since
// what is not yet fitted passes for noise.
func (p *Problem) grow(m *Model, g Goal) *Model {
	best := m
	for m.Rank() < g.Rank {
		if g.Choose && (m.Misfit <= g.Enough || len(m.Terms) >= len(best.Terms)+2) {
			break
		}
		var next *Model
		for _, c := range p.candidates(m, g.Rank-m.Rank() >= 2) {
			next = p.start(append(slices.Clone(m.Terms), c.Term), m)
			if next != nil {
				break
			}
		}
		if next == nil {
			break
		}
		m = next
		if !g.Choose || len(best.Terms) == 0 || p.significant(m, best) {
			best = m
		}
	}
	if len(best.Terms) == 0 || !g.Choose && best.Rank() < g.Rank {
		return nil
	}
	return best
}

// significant reports whether a model's further terms remove more than noise would let them.
//
// A term with d coefficients must remove 2d noise variances to lower the expected error
// (Mallows). It must also beat the best of all frequencies in pure noise, a χ² variable
// that exceeds d + 2√(dL) + 2L with a probability below exp(−L) (Laurent and Massart).
func (p *Problem) significant(more, fewer *Model) bool {
	logOdds := math.Log(float64(len(p.times))) + 2 // L
	penalty := func(m *Model) (sum float64) {
		for _, t := range m.Terms {
			d := float64(t.Rank() * p.series)
			sum += max(2*d, d+2*math.Sqrt(d*logOdds)+2*logOdds)
		}
		return sum
	}
	dof := max(1, p.degreesOfFreedom(more.Rank()))
	variance := more.rss / dof * (1 + logOdds/dof) // inflated when few degrees of freedom estimate it
	return fewer.rss-more.rss > variance*(penalty(more)-penalty(fewer))
}

// prune drops the terms that later ones have made needless.
func (p *Problem) prune(m *Model, enough float64) *Model {
	for len(m.Terms) > 1 {
		k := weakest(m)
		fewer := p.start(slices.Delete(slices.Clone(m.Terms), k, k+1), m)
		if fewer == nil || fewer.Misfit > enough && p.significant(m, fewer) {
			break
		}
		m = fewer
	}
	return m
}

// weakest returns the term whose loss the others' coefficients best make up for.
func weakest(m *Model) int {
	inverse := mat.NewDense(m.Rank(), m.Rank(), nil)
	for k := range m.Rank() {
		inverse.Set(k, k, 1)
	}
	blas64.Trsm(blas.Left, blas.NoTrans, 1, m.factor.RawTriangular(), inverse.RawMatrix())
	covariance, inSpace := product(inverse, inverse.T()), product(m.b, m.b.T())
	losses, k := make([]float64, len(m.Terms)), 0
	for i, t := range m.Terms {
		losses[i] = explained(covariance, inSpace, k, t.Pair, 0)
		k += t.Rank()
	}
	return max(0, slices.Index(losses, slices.Min(losses)))
}
