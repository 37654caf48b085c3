package tracked

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/internal/fourier"
)

// Run is a training run: Re Σₖ Harmonics[k] exp(ikφ), in POD coordinates.
type Run struct {
	Parameters []float64
	Hz         float64
	Harmonics  *mat.CDense
}

// A State is a point of a manifold: the phase φ, and then the parameters μ.
type State []float64

// Itself, in place of an index into a State, asks for a value and not for a derivative.
const Itself = -1

// Manifold is the family of the training runs, as a function of the State.
type Manifold struct {
	Polynomials
	// Shapes has a row for each monomial and each Fourier term: 1, cos φ, −sin φ, cos 2φ, ….
	// The terms of one monomial are neighbours.
	Shapes *mat.Dense

	frequency []float64 // f(μ), a coefficient for each monomial
	lowestHz  float64
}

// NewManifold fits a manifold with so many harmonics and POD modes to runs that are in phase.
func NewManifold(runs []Run, harmonics, modes int) (*Manifold, error) {
	terms := 2*harmonics + 1
	points := make([][]float64, len(runs))
	series := mat.NewDense(len(runs), terms*modes, nil)
	hz := make([]float64, len(runs))
	for j, run := range runs {
		points[j], hz[j] = run.Parameters, run.Hz
		addHarmonics(mat.NewDense(terms, modes, series.RawRowView(j)), run.Harmonics)
	}
	polynomials, err := choosePolynomials(points, series)
	if err != nil {
		return nil, err
	}
	vandermonde := polynomials.vandermonde(points)
	shapes, err := linalg.LeastSquares(vandermonde, series)
	if err != nil {
		return nil, err
	}
	frequency, err := linalg.LeastSquares(vandermonde, mat.NewDense(len(runs), 1, hz))
	if err != nil {
		return nil, err
	}
	return &Manifold{
		Polynomials: polynomials,
		Shapes:      mat.NewDense(len(polynomials.Powers)*terms, modes, mat.DenseCopyOf(shapes).RawMatrix().Data),
		frequency:   mat.Col(nil, 0, frequency),
		lowestHz:    floats.Min(hz),
	}, nil
}

// addHarmonics adds complex harmonics to the rows of their Fourier terms, as far as both reach.
func addHarmonics(series *mat.Dense, harmonics *mat.CDense) {
	terms, modes := series.Dims()
	count, _ := harmonics.Dims()
	for i := range modes {
		series.Set(0, i, series.At(0, i)+real(harmonics.At(0, i)))
		for k := 1; k < count && 2*k < terms; k++ {
			series.Set(2*k-1, i, series.At(2*k-1, i)+real(harmonics.At(k, i)))
			series.Set(2*k, i, series.At(2*k, i)+imag(harmonics.At(k, i)))
		}
	}
}

func (m *Manifold) terms() int { return m.Shapes.RawMatrix().Rows / len(m.Powers) }

// Periodic reports whether the manifold has a phase.
func (m *Manifold) Periodic() bool { return m.terms() > 1 }

// Hz returns f(μ). However far μ lies from the runs, a periodic flow's frequency stays positive.
func (m *Manifold) Hz(parameters []float64) (hz float64) {
	for q, coefficient := range m.frequency {
		hz += coefficient * m.monomial(q, parameters, -1)
	}
	return max(hz, 0.1*m.lowestHz)
}

// weights sets dst to the weights of the Shapes at a state, or to their derivative by one of its entries.
func (m *Manifold) weights(dst []float64, s State, by int) {
	terms := m.terms()
	waves := dst[:terms]
	if by == 0 {
		fourier.Slopes(waves, s[0])
	} else {
		fourier.Terms(waves, s[0])
	}
	for q := len(m.Powers) - 1; q >= 0; q-- { // the first overwrites the Fourier terms, so it goes last
		floats.ScaleTo(dst[q*terms:][:terms], m.monomial(q, s[1:], by-1), waves)
	}
}

// At returns the POD coordinates at a state, or their derivative by one of its entries.
func (m *Manifold) At(s State, by int) []float64 {
	rows, _ := m.Shapes.Dims()
	weights := make([]float64, rows)
	m.weights(weights, s, by)
	var coordinates mat.VecDense
	coordinates.MulVec(m.Shapes.T(), mat.NewVecDense(rows, weights))
	return coordinates.RawVector().Data
}

// Cycle returns the harmonics Hₖ(μ), as rows.
func (m *Manifold) Cycle(parameters []float64) *mat.CDense {
	_, modes := m.Shapes.Dims()
	terms := m.terms()
	series := mat.NewDense(terms, modes, nil)
	for q := range m.Powers {
		weight := m.monomial(q, parameters, -1)
		for term := range terms {
			floats.AddScaled(series.RawRowView(term), weight, m.Shapes.RawRowView(q*terms+term))
		}
	}
	return fourier.Harmonics(series)
}

// Through returns the manifold, moved so that its leading harmonics at the given parameters are the cycle's.
func (m *Manifold) Through(cycle *mat.CDense, parameters []float64) *Manifold {
	count, modes := cycle.Dims()
	own := m.Cycle(parameters)
	change := mat.NewCDense(count, modes, nil)
	linalg.Parts(change).Sub(linalg.Parts(cycle), linalg.Parts(own).Slice(0, count, 0, 2*modes))
	moved := *m
	moved.Shapes = mat.DenseCopyOf(m.Shapes)
	addHarmonics(moved.Shapes.Slice(0, m.terms(), 0, modes).(*mat.Dense), change)
	return &moved
}

// Sensitivities returns, for each parameter, the change in it that alters the flow by the flow's
// own size, once the phase and the other parameters have made up for all that they can.
func (m *Manifold) Sensitivities(parameters []float64) []float64 {
	const phases = 7
	changes, varying := make([]float64, len(parameters)), m.Varying()
	size := len(varying) + 1
	gram, energy := mat.NewDense(size, size, nil), 0.0
	for step := range phases {
		s := append(State{2 * math.Pi * float64(step) / phases}, parameters...)
		flow := m.At(s, Itself)
		energy += floats.Dot(flow, flow)
		tangents := mat.NewDense(size, len(flow), nil)
		tangents.SetRow(0, m.At(s, 0))
		for a, i := range varying {
			floats.ScaleTo(tangents.RawRowView(a+1), m.halfWidth(i), m.At(s, i+1))
		}
		var product mat.Dense
		product.Mul(tangents, tangents.T())
		gram.Add(gram, &product)
	}
	for a := range size {
		gram.Set(a, a, gram.At(a, a)+1e-9*energy)
	}
	inverse, _, err := linalg.InversePositive(gram)
	if err != nil { // only a flow that is zero everywhere
		return changes
	}
	for a, i := range varying {
		changes[i] = m.halfWidth(i) * math.Sqrt(energy*inverse.At(a+1, a+1))
	}
	return changes
}
