package kernel

import (
	"gonum.org/v1/gonum/floats"

	"rodas/linalg/lu"
	"rodas/solver/fem"
	"rodas/solver/internal/ns"
)

// plain is the reference kernel: one lane after another, in float64.
type plain struct {
	*Layout
	body        []fem.Element
	states      [][][]float64 // by lane and slot
	terms       []ns.Terms
	corrections [][]float64 // by lane
	factors     *lu.Factors
	scratch     []float64
}

func newPlain(layout *Layout, lanes int) *plain {
	p := &plain{Layout: layout, body: layout.bodyElements(), states: make([][][]float64, lanes),
		terms: make([]ns.Terms, lanes), scratch: make([]float64, layout.Space.Size())}
	for lane := range p.states {
		p.corrections = append(p.corrections, make([]float64, layout.Space.Size()))
		for range layout.Slots {
			p.states[lane] = append(p.states[lane], make([]float64, layout.Space.Size()))
		}
	}
	return p
}

func (p *plain) Set(lane int, dst Slot, state []float64) { copy(p.states[lane][dst], state) }
func (p *plain) SetTerms(lane int, terms ns.Terms)       { p.terms[lane] = terms }
func (p *plain) SetFactors(factors *lu.Factors)          { p.factors = factors }

func (p *plain) Blend(dst []float64, lane int, slots []Slot, weights []float64) {
	clear(dst)
	for i, s := range slots {
		floats.AddScaled(dst, weights[i], p.states[lane][s])
	}
}

// inLane picks one lane's weights.
func inLane(weights []PerLane, lane int) []float64 {
	own := make([]float64, len(weights))
	for i := range own {
		own[i] = weights[i][lane]
	}
	return own
}

func (p *plain) Combine(dst Slot, slots []Slot, weights []PerLane) {
	for lane := range p.states {
		p.Blend(p.scratch, lane, slots, inLane(weights, lane))
		p.Set(lane, dst, p.scratch)
	}
}

func (p *plain) SetCorrection(slots []Slot, velocity, rate []PerLane) {
	x, dxdt := p.scratch, make([]float64, len(p.scratch))
	for lane, correction := range p.corrections {
		p.Blend(x, lane, slots, inLane(velocity, lane))
		p.Blend(dxdt, lane, slots, inLane(rate, lane))
		clear(correction)
		p.Space.AddCorrection(correction, x, dxdt, p.terms[lane])
	}
}

func (p *plain) Impose(lane int, dst Slot, values []float64) {
	for k, i := range p.Fixed {
		p.states[lane][dst][i] = values[k]
	}
}

func (p *plain) Iterate(x, history Slot, updates []Slot, dots []PerLane) {
	for lane, s := range p.states {
		update := s[updates[0]]
		ns.Residual(update, p.Space.Elements, s[x], s[history], p.terms[lane])
		floats.Add(update, p.corrections[lane])
		p.Apply(update, s[x])
		p.factors.Solve(update)
		floats.Sub(s[x], update)
		for k, other := range updates {
			sum := 0.0
			for i := 0; i < len(update); i += 3 {
				sum += update[i]*s[other][i] + update[i+1]*s[other][i+1]
			}
			dots[k][lane] = sum
		}
	}
}

func (p *plain) Force(x, history Slot) (fx, fy PerLane) {
	for lane, s := range p.states {
		ns.Residual(p.scratch, p.body, s[x], s[history], p.terms[lane])
		for _, n := range p.Body {
			fx[lane] -= p.scratch[3*n] + p.corrections[lane][3*n]
			fy[lane] -= p.scratch[3*n+1] + p.corrections[lane][3*n+1]
		}
	}
	return fx, fy
}
