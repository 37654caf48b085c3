package varpro

import (
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
)

// stopping ends a refinement: after so many steps, or one that gains less than this share of the cost.
type stopping struct {
	steps int
	gain  float64
}

var (
	rough    = stopping{15, 1e-2}
	thorough = stopping{50, 1e-5}
)

// start refines other terms, with the gaps and the ridge of a model. It may return nil.
func (p *Problem) start(terms []Term, from *Model) *Model {
	for k, t := range terms {
		terms[k] = p.bounded(t)
	}
	m := p.solve(terms, from.guesses, p.ridge(from))
	if m == nil {
		return nil
	}
	return p.refine(m, rough)
}

// refine moves the exponents by Levenberg-Marquardt.
func (p *Problem) refine(m *Model, stop stopping) *Model {
	damping := 1e-4
	for range stop.steps {
		ridge := p.ridge(m)
		normal, descent := p.linearise(m)
		var next *Model
		for range 6 {
			if terms := p.step(m.Terms, normal, descent, damping); terms != nil {
				next = p.solve(terms, m.guesses, ridge)
				if next != nil && next.cost(ridge) < m.cost(ridge) {
					break
				}
			}
			next, damping = nil, max(10*damping, 1e-3)
		}
		if next == nil {
			break
		}
		gain := 1 - next.cost(ridge)/m.cost(ridge)
		m, damping = next, damping/10
		if gain < stop.gain {
			break
		}
	}
	return m
}

// linearise returns JᵀJ and −Jᵀr for the rates and angles, in Kaufman's approximation.
//
// With D = (τ − centre) Φ, a rate moves the fit by d꜀b꜀ + dₛbₛ and an angle by
// d꜀bₛ − dₛb꜀, less what Φ spans. Inner products of such outer products are entries
// of DᵀD times entries of B Bᵀ, so J is never formed.
func (p *Problem) linearise(m *Model) (normal *mat.Dense, descent []float64) {
	d := mat.DenseCopyOf(m.phi)
	for i, t := range p.times {
		row := d.RawRowView(i)
		for k, centre := range m.centres {
			row[k] *= t - centre
		}
	}
	inTime, spanned := product(d.T(), d), product(m.q.T(), d)
	inTime.Sub(inTime, product(spanned.T(), spanned))
	inSpace := product(m.b, m.b.T())
	correlation := product(d.T(), product(m.residual, m.b.T()))

	type outer struct {
		d, b int
		sign float64
	}
	var moves [][]outer
	for _, t := range m.Terms {
		c, s := len(moves), len(moves)+1 // the columns of the cosine and the sine
		if t.Pair {
			moves = append(moves, []outer{{c, c, 1}, {s, s, 1}}, []outer{{c, s, 1}, {s, c, -1}})
		} else {
			moves = append(moves, []outer{{c, c, 1}})
		}
	}
	normal = mat.NewDense(len(moves), len(moves), nil)
	descent = make([]float64, len(moves))
	for i, move := range moves {
		row := normal.RawRowView(i)
		for _, u := range move {
			descent[i] += u.sign * correlation.At(u.d, u.b)
			time, space := inTime.RawRowView(u.d), inSpace.RawRowView(u.b)
			for j := i; j < len(moves); j++ {
				for _, v := range moves[j] {
					row[j] += u.sign * v.sign * time[v.d] * space[v.b]
				}
			}
		}
	}
	return normal, descent
}

// step returns the terms after a damped step, or nil if it needs more damping. An
// exponent that presses against its bound is held there.
func (p *Problem) step(terms []Term, normal *mat.Dense, descent []float64, damping float64) []Term {
	const held, nudge = 1e100, 1e-12
	damped, k := mat.DenseCopyOf(normal), 0
	damp := func(t, nudged Term) {
		damped.Set(k, k, max(normal.At(k, k), 0)*(1+damping)+1/held)
		if p.bounded(nudged) == t {
			damped.Set(k, k, held)
		}
		k++
	}
	towards := func() float64 {
		if descent[k] < 0 {
			return -nudge
		}
		return nudge
	}
	for _, t := range terms {
		damp(t, Term{t.Rate + towards(), t.Angle, t.Pair})
		if t.Pair {
			damp(t, Term{t.Rate, t.Angle + towards(), true})
		}
	}
	factor, err := linalg.Cholesky(damped)
	if err != nil {
		return nil
	}
	delta := slices.Clone(descent)
	vector := blas64.Vector{N: len(delta), Data: delta, Inc: 1}
	blas64.Trsv(blas.Trans, factor.RawTriangular(), vector)
	blas64.Trsv(blas.NoTrans, factor.RawTriangular(), vector)
	moved := make([]Term, len(terms))
	for i, t := range terms {
		t.Rate += delta[0]
		if t.Pair {
			t.Angle += delta[1]
		}
		moved[i], delta = p.bounded(t), delta[t.Rank():]
	}
	return moved
}
