package assim

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"rodas/linalg"
)

const (
	mostDirections = 24   // kept for one harmonic
	faintest       = 6e-5 // the rms of the weakest direction kept, over that of the mean flow
)

// Prior is what the periodic training runs say about a flow before it is measured.
//
// Harmonic k of a flow is a combination of a few principal directions of that harmonic
// over the runs. The real unknowns z are the weights: one for each direction of the mean,
// and a real and an imaginary part for each of the others, scaled to a mean square of one.
// With the runs brought into phase, the z of all harmonics vary together, and their
// covariance ties the harmonics that a record cannot resolve to those that it can.
//
// A Prior does not change, and may serve any number of estimates at once.
type Prior struct {
	shapes *mat.CDense // unknowns × n: what a unit of each unknown adds to its harmonic
	sizes  []float64   // their lengths
	first  []int       // where each harmonic's unknowns begin, and then their number
	centre []float64   // the runs' mean z
	runs   *mat.Dense  // members × unknowns: each z less the centre, over √members

	traits       *mat.Dense // members × (parameters + 1), centred and scaled likewise; the last is Hz
	meanTraits   []float64
	lowHz, topHz float64
	turns        []complex128 // for each member, the factor on its first harmonic that brings it into phase
}

// NewPrior learns the prior from those members of a family that are periodic.
func NewPrior(family Family) (*Prior, error) {
	members := family.periodic()
	if len(members) == 0 {
		return nil, errNoFamily
	}
	count, modes := members[0].Harmonics.Dims()
	p, scale := &Prior{first: []int{0}}, math.Sqrt(float64(len(members)))
	var shapes []complex128
	weights, turns := make([][]float64, len(members)), make([]complex128, len(members))
	floor := 0.0
	for k := range count {
		stack := mat.NewCDense(len(members), modes, nil)
		for j, m := range members {
			copy(complexRow(stack, j), complexRow(m.Harmonics, k))
		}
		u, b, err := linalg.Principal(stack)
		if err != nil {
			return nil, err
		}
		if k == 0 {
			floor = faintest * cmplxs.Norm(complexRow(b, 0), 2)
		}
		if k > 1 && cmplxs.Norm(complexRow(b, 0), 2) < floor {
			break
		}
		for i := 0; i == 0 || i < min(len(members), mostDirections) && cmplxs.Norm(complexRow(b, i), 2) > floor; i++ {
			shape := complexRow(b, i)
			cmplxs.Scale(complex(1/scale, 0), shape)
			if shapes = append(shapes, shape...); k > 0 {
				shapes = append(shapes, cmplxs.ScaleTo(make([]complex128, modes), 1i, shape)...)
			}
			for j := range members {
				z := u.At(j, i) * complex(scale, 0)
				if k == 1 && i == 0 { // phase zero is where this weight is real
					turns[j] = cmplx.Rect(1, -cmplx.Phase(z))
				}
				for range k {
					z *= turns[j]
				}
				if weights[j] = append(weights[j], real(z)); k > 0 {
					weights[j] = append(weights[j], imag(z))
				}
			}
		}
		p.first = append(p.first, len(weights[0]))
	}
	if p.harmonics() == 0 {
		return nil, errNoFamily
	}
	p.shapes = mat.NewCDense(len(weights[0]), modes, shapes)
	for i := range weights[0] {
		p.sizes = append(p.sizes, cmplxs.Norm(complexRow(p.shapes, i), 2))
	}
	traits, hz := make([][]float64, len(members)), make([]float64, len(members))
	for j, m := range members {
		traits[j], hz[j] = append(slices.Clone(m.Parameters), m.Hz), m.Hz
	}
	p.lowHz, p.topHz, p.turns = floats.Min(hz), floats.Max(hz), turns
	p.centre, p.runs = centred(weights)
	p.meanTraits, p.traits = centred(traits)
	return p, nil
}

// centred returns the mean of some rows, and the rows less that, over the root of their number.
func centred(rows [][]float64) (mean []float64, spread *mat.Dense) {
	spread = mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
	for j := range rows[0] {
		mean = append(mean, stat.Mean(mat.Col(nil, j, spread), nil))
	}
	spread.Apply(func(_, j int, v float64) float64 { return (v - mean[j]) / math.Sqrt(float64(len(rows))) }, spread)
	return mean, spread
}

func complexRow(m *mat.CDense, i int) []complex128 {
	raw := m.RawCMatrix()
	return raw.Data[i*raw.Stride:][:raw.Cols]
}

func (p *Prior) harmonics() int { return len(p.first) - 2 }
func (p *Prior) unknowns() int  { return len(p.centre) }

// limited returns the prior within the settings: so many POD modes, and the harmonics
// that a DMD of that rank could hold.
func (p *Prior) limited(s Settings) *Prior {
	q := *p
	if s.Rank > 0 {
		q.first = p.first[:min(max((s.Rank-1)/2, 1), p.harmonics())+2]
	}
	size, members := q.first[len(q.first)-1], p.runs.RawMatrix().Rows
	_, modes := p.shapes.Dims()
	if s.Modes > 0 {
		modes = s.Modes
	}
	q.shapes, q.centre, q.runs = p.shapes.Slice(0, size, 0, modes).(*mat.CDense), p.centre[:size], p.runs.Slice(0, members, 0, size).(*mat.Dense)
	return &q
}

// expand returns the harmonics that z stands for, as rows of POD coordinates.
func (p *Prior) expand(z []float64) *mat.CDense {
	_, modes := p.shapes.Dims()
	a, shapes := mat.NewCDense(p.harmonics()+1, modes, nil), linalg.Parts(p.shapes)
	for k := range p.harmonics() + 1 {
		row := linalg.Parts(a).RawRowView(k)
		for i := p.first[k]; i < p.first[k+1]; i++ {
			floats.AddScaled(row, z[i], shapes.RawRowView(i))
		}
	}
	return a
}

// phase returns how far z is ahead of phase zero.
func (p *Prior) phase(z []float64) float64 { return math.Atan2(z[p.first[1]+1], z[p.first[1]]) }

// turned returns z with harmonic k multiplied by factor(k).
func (p *Prior) turned(z []float64, factor func(k float64) complex128) []float64 {
	out := make([]float64, len(z))
	for i := range p.first[1] {
		out[i] = real(factor(0)) * z[i]
	}
	for k := 1; k <= p.harmonics(); k++ {
		f := factor(float64(k))
		for i := p.first[k]; i < p.first[k+1]; i += 2 {
			w := f * complex(z[i], z[i+1])
			out[i], out[i+1] = real(w), imag(w)
		}
	}
	return out
}

// shifted returns z advanced by a phase.
func (p *Prior) shifted(z []float64, phase float64) []float64 {
	return p.turned(z, func(k float64) complex128 { return cmplx.Rect(1, k*phase) })
}

// tangent returns the derivative of z with respect to its phase.
func (p *Prior) tangent(z []float64) []float64 {
	return p.turned(z, func(k float64) complex128 { return complex(0, k) })
}
