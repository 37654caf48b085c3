package harmonic

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/assim/internal/numeric"
)

const (
	mostDirections = 24   // kept for one harmonic
	faintest       = 6e-5 // the rms of the weakest direction kept, over that of the mean flow
)

// ErrNoCycle says that there is no periodic run to learn a prior from.
var ErrNoCycle = errors.New("no training run of this basis is periodic")

// Run is a periodic training run: Re Σₖ Harmonics[k] exp(2πi k Hz t), in POD coordinates.
type Run struct {
	Parameters []float64
	Hz         float64
	Harmonics  *mat.CDense
}

// Prior is the distribution of z over the training runs. The unknowns are real: one for each direction of
// the mean, and a real and an imaginary part for each of the others, scaled to a mean square of one.
// It does not change, and may serve any number of estimates at once.
type Prior struct {
	shapes    *mat.CDense // unknowns × n: what a unit of each unknown adds to its harmonic
	norms     []float64   // of the shapes
	first     []int       // where each harmonic's unknowns begin, and then their number
	mean      []float64   // z̄
	anomalies *mat.Dense  // X, runs × unknowns

	// The runs' properties are their parameters and then their frequency.
	propertyMeans     []float64
	propertyAnomalies *mat.Dense

	// Phases holds, for each run, the advance that brings it into phase with the others.
	Phases              []float64
	LowestHz, HighestHz float64
}

// NewPrior learns the prior from runs that have the same parameters and as many harmonics.
func NewPrior(runs []Run) (*Prior, error) {
	if len(runs) == 0 {
		return nil, ErrNoCycle
	}
	count, modes := runs[0].Harmonics.Dims()
	p := &Prior{first: []int{0}, Phases: make([]float64, len(runs))}
	root := complex(math.Sqrt(float64(len(runs))), 0)
	var shapes []complex128
	unknowns := make([][]float64, len(runs)) // each run's z
	floor := 0.0
	for k := range count {
		weights, directions, err := principalDirections(runs, k)
		if err != nil {
			return nil, err
		}
		strength := func(i int) float64 { return cmplxs.Norm(numeric.ComplexRow(directions, i), 2) }
		if k == 0 {
			floor = faintest * strength(0)
		}
		if k > 1 && strength(0) < floor {
			break
		}
		kept := 1
		for kept < min(len(runs), mostDirections) && strength(kept) > floor {
			kept++
		}
		for i := range kept {
			shape := cmplxs.ScaleTo(make([]complex128, modes), 1/root, numeric.ComplexRow(directions, i))
			shapes = append(shapes, shape...)
			if k > 0 {
				shapes = append(shapes, cmplxs.ScaleTo(make([]complex128, modes), 1i, shape)...)
			}
			for j := range runs {
				if k == 1 && i == 0 { // phase zero is where this weight is real
					p.Phases[j] = -cmplx.Phase(weights.At(j, i))
				}
				weight := root * weights.At(j, i) * cmplx.Rect(1, float64(k)*p.Phases[j])
				unknowns[j] = append(unknowns[j], real(weight))
				if k > 0 {
					unknowns[j] = append(unknowns[j], imag(weight))
				}
			}
		}
		p.first = append(p.first, len(unknowns[0]))
	}
	if p.Harmonics() == 0 {
		return nil, ErrNoCycle
	}
	p.shapes = mat.NewCDense(len(unknowns[0]), modes, shapes)
	for i := range unknowns[0] {
		p.norms = append(p.norms, cmplxs.Norm(numeric.ComplexRow(p.shapes, i), 2))
	}
	p.mean, p.anomalies = numeric.Centred(unknowns)
	p.setProperties(runs)
	return p, nil
}

// principalDirections factorises harmonic k of all runs, as rows, into weights times orthogonal directions.
func principalDirections(runs []Run, k int) (weights, directions *mat.CDense, err error) {
	_, modes := runs[0].Harmonics.Dims()
	stack := mat.NewCDense(len(runs), modes, nil)
	for j, run := range runs {
		copy(numeric.ComplexRow(stack, j), numeric.ComplexRow(run.Harmonics, k))
	}
	return linalg.Principal(stack)
}

func (p *Prior) setProperties(runs []Run) {
	properties := make([][]float64, len(runs))
	frequencies := make([]float64, len(runs))
	for j, run := range runs {
		properties[j] = append(slices.Clone(run.Parameters), run.Hz)
		frequencies[j] = run.Hz
	}
	p.LowestHz, p.HighestHz = floats.Min(frequencies), floats.Max(frequencies)
	p.propertyMeans, p.propertyAnomalies = numeric.Centred(properties)
}

// Harmonics returns their number, the mean aside.
func (p *Prior) Harmonics() int { return len(p.first) - 2 }

func (p *Prior) unknowns() int { return len(p.mean) }

// Limited returns the prior in so many POD modes, and with the harmonics that a DMD of that rank could hold.
// Zero sets no limit.
func (p *Prior) Limited(modes, rank int) *Prior {
	limited := *p
	if rank > 0 {
		harmonics := min(max((rank-1)/2, 1), p.Harmonics())
		limited.first = p.first[:harmonics+2]
	}
	if modes == 0 {
		_, modes = p.shapes.Dims()
	}
	unknowns := limited.first[len(limited.first)-1]
	runs, _ := p.anomalies.Dims()
	limited.shapes = p.shapes.Slice(0, unknowns, 0, modes).(*mat.CDense)
	limited.mean = p.mean[:unknowns]
	limited.anomalies = p.anomalies.Slice(0, runs, 0, unknowns).(*mat.Dense)
	return &limited
}

// nugget returns entry i of D(ε). No unknown may leave the runs' pattern by more than its own size.
func (p *Prior) nugget(i int, epsilon float64) float64 {
	deviation := min(1, epsilon*p.norms[0]/p.norms[i])
	return deviation * deviation
}

// expand returns the harmonics that z stands for, as rows of POD coordinates.
func (p *Prior) expand(z []float64) *mat.CDense {
	_, modes := p.shapes.Dims()
	harmonics := mat.NewCDense(p.Harmonics()+1, modes, nil)
	shapes := linalg.Parts(p.shapes)
	for k := range p.Harmonics() + 1 {
		row := linalg.Parts(harmonics).RawRowView(k)
		for i := p.first[k]; i < p.first[k+1]; i++ {
			floats.AddScaled(row, z[i], shapes.RawRowView(i))
		}
	}
	return harmonics
}

// phase returns how far z is ahead of phase zero.
func (p *Prior) phase(z []float64) float64 { return math.Atan2(z[p.first[1]+1], z[p.first[1]]) }

// multiplied returns z with harmonic k multiplied by factor(k).
func (p *Prior) multiplied(z []float64, factor func(k float64) complex128) []float64 {
	product := make([]float64, len(z))
	for i := range p.first[1] {
		product[i] = real(factor(0)) * z[i]
	}
	for k := 1; k <= p.Harmonics(); k++ {
		f := factor(float64(k))
		for i := p.first[k]; i < p.first[k+1]; i += 2 {
			weight := f * complex(z[i], z[i+1])
			product[i], product[i+1] = real(weight), imag(weight)
		}
	}
	return product
}

// advanced returns z moved on by a phase.
func (p *Prior) advanced(z []float64, phase float64) []float64 {
	return p.multiplied(z, func(k float64) complex128 { return cmplx.Rect(1, k*phase) })
}

// tangent returns the derivative of z by its phase.
func (p *Prior) tangent(z []float64) []float64 {
	return p.multiplied(z, func(k float64) complex128 { return complex(0, k) })
}
