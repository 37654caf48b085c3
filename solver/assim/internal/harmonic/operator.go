package harmonic

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim/internal/numeric"
)

// ErrBlind says that the sensors read nothing of any training run.
var ErrBlind = errors.New("the sensors see nothing of the basis's first mode; move them into the flow")

// operator is the forward operator A, from a prior's unknowns to every sensor's Fourier coefficients.
//
// Unknown i, of harmonic k, adds parts[0][i, s] to sensor s's cosine term of that harmonic,
// and parts[1][i, s] to its sine term.
type operator struct {
	*Prior
	parts [2]*mat.Dense    // unknowns × sensors
	grams [2][2]*mat.Dense // parts[a] parts[b]ᵀ
	term  [2][]int         // the term that each part of each unknown adds to
}

// newOperator takes Gᵀ, the POD modes at the sensors.
func newOperator(p *Prior, gt *mat.Dense) (*operator, error) {
	op := &operator{Prior: p}
	unknowns, modes := p.shapes.Dims()
	_, sensors := gt.Dims()
	shapes := [2]*mat.Dense{mat.NewDense(unknowns, modes, nil), mat.NewDense(unknowns, modes, nil)}
	for i := range unknowns {
		for j, c := range numeric.ComplexRow(p.shapes, i) {
			shapes[0].Set(i, j, real(c))
			shapes[1].Set(i, j, imag(c))
		}
	}
	for a := range 2 {
		op.parts[a] = &mat.Dense{}
		op.parts[a].Mul(shapes[a], gt.Slice(0, modes, 0, sensors))
		for k := range p.Harmonics() + 1 {
			term := max(2*k-1+a, 0) // the mean has no sine, and its second part is zero
			for range p.first[k+1] - p.first[k] {
				op.term[a] = append(op.term[a], term)
			}
		}
	}
	for a := range 2 {
		for b := a; b < 2; b++ {
			op.grams[a][b] = &mat.Dense{}
			op.grams[a][b].Mul(op.parts[a], op.parts[b].T())
		}
	}
	op.grams[1][0] = mat.DenseCopyOf(op.grams[0][1].T())
	if floats.Max(op.termSizes()) == 0 {
		return nil, ErrBlind
	}
	return op, nil
}

func (op *operator) sensors() int { return op.parts[0].RawMatrix().Cols }
func (op *operator) terms() int   { return 2*op.Harmonics() + 1 }

// forward returns A z: the Fourier coefficients, terms × sensors.
func (op *operator) forward(z []float64) *mat.Dense {
	coefficients := mat.NewDense(op.terms(), op.sensors(), nil)
	for a, part := range op.parts {
		for i, weight := range z {
			floats.AddScaled(coefficients.RawRowView(op.term[a][i]), weight, part.RawRowView(i))
		}
	}
	return coefficients
}

// adjoint is the transpose of forward.
func (op *operator) adjoint(coefficients *mat.Dense) []float64 {
	z := make([]float64, op.unknowns())
	for a, part := range op.parts {
		for i := range z {
			z[i] += floats.Dot(coefficients.RawRowView(op.term[a][i]), part.RawRowView(i))
		}
	}
	return z
}

// termSizes returns the rms size of each Fourier term at the sensors, over the training runs.
func (op *operator) termSizes() []float64 {
	sizes := make([]float64, op.terms())
	for a := range 2 {
		for i, term := range op.term[a] {
			sizes[term] += op.grams[a][a].At(i, i) / float64(op.sensors())
		}
	}
	for term := range sizes {
		if term > 0 { // a complex weight's two parts share one unit of variance
			sizes[term] /= 2
		}
		sizes[term] = math.Sqrt(sizes[term])
	}
	return sizes
}

// normalMatrix returns the upper triangle of Σₛ Aₛᵀ Mₛ Aₛ. Most sensors share one M, for which the sum is
// a spatial Gram matrix times a temporal one, entry by entry. For the others, excess holds Mₛ − M.
func (op *operator) normalMatrix(shared *mat.Dense, others []int, excess []*mat.Dense) *mat.Dense {
	size := op.unknowns()
	normal := mat.NewDense(size, size, nil)
	for i := range size {
		row := normal.RawRowView(i)
		cos := shared.RawRowView(op.term[0][i])
		sin := shared.RawRowView(op.term[1][i])
		cosCos, cosSin := op.grams[0][0].RawRowView(i), op.grams[0][1].RawRowView(i)
		sinCos, sinSin := op.grams[1][0].RawRowView(i), op.grams[1][1].RawRowView(i)
		for j := i; j < size; j++ {
			c, s := op.term[0][j], op.term[1][j]
			row[j] = cosCos[j]*cos[c] + cosSin[j]*cos[s] + sinCos[j]*sin[c] + sinSin[j]*sin[s]
		}
	}
	const batch = 256 // sensors at a time
	for lo := 0; lo < len(others); lo += batch {
		hi := min(lo+batch, len(others))
		op.addExcess(normal, others[lo:hi], excess[lo:hi])
	}
	return normal
}

// addExcess adds Aₛᵀ excess Aₛ for some sensors, a harmonic's rows at a time.
func (op *operator) addExcess(normal *mat.Dense, sensors []int, excess []*mat.Dense) {
	size, rows := op.unknowns(), 2*len(sensors)
	parts := mat.NewDense(rows, size, nil) // each sensor's cosine part, then its sine part
	weighted := mat.NewDense(rows, size, nil)
	for q, s := range sensors {
		mat.Col(parts.RawRowView(2*q), s, op.parts[0])
		mat.Col(parts.RawRowView(2*q+1), s, op.parts[1])
	}
	for k := range op.Harmonics() + 1 {
		lo, hi := op.first[k], op.first[k+1]
		for q := range sensors {
			cos, sin := parts.RawRowView(2*q), parts.RawRowView(2*q+1)
			for a := range 2 {
				row := weighted.RawRowView(2*q + a)
				m := excess[q].RawRowView(op.term[a][lo])
				for j := lo; j < size; j++ {
					row[j] = m[op.term[0][j]]*cos[j] + m[op.term[1][j]]*sin[j]
				}
			}
		}
		var product mat.Dense
		product.Mul(parts.Slice(0, rows, lo, hi).T(), weighted.Slice(0, rows, lo, size))
		block := normal.Slice(lo, hi, lo, size).(*mat.Dense)
		block.Add(block, &product)
	}
}
