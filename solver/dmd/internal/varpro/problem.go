// Package varpro fits sums of real exponentials and damped sinusoids to many series
// at once, by variable projection: for given exponents the coefficients are linear,
// so only the exponents are searched for. Times are in steps, and start at zero.
package varpro

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
)

// Term is exp(Rate τ) times cos(Angle τ) and, for a pair, sin(Angle τ). The angle of
// a term that is no pair is 0 or π, and stays so.
type Term struct {
	Rate, Angle float64
	Pair        bool
}

// Rank is the number of modes that the term stands for.
func (t Term) Rank() int {
	if t.Pair {
		return 2
	}
	return 1
}

func rankOf(terms []Term) (rank int) {
	for _, t := range terms {
		rank += t.Rank()
	}
	return rank
}

const (
	maxGrowth  = 1e4   // over the record
	minRate    = -3    // a twentyfold fall in one step
	minTurn    = 0.05  // radians over the record
	leastRidge = 1e-12 // keeps the normal equations definite
)

// Problem is the data to fit. It is not safe for concurrent use.
type Problem struct {
	times    []float64
	x        *mat.Dense // a frame to a row; the gaps hold the latest guesses
	gaps     []int      // places in x's data
	series   int        // x may be a rotation of more columns than it has
	total    float64    // ‖x‖²
	span     float64
	lattice  bool // the steps are nearly whole numbers, so that angles above π alias
	maxAngle float64
	spectrum *periodogram
}

// New returns the problem of fitting x, whose rows are the frames of the given number
// of series, in any orthonormal coordinates. The gaps are places in x's data, which
// hold first guesses and will be overwritten.
func New(times []float64, x *mat.Dense, gaps []int, series int) *Problem {
	span := times[len(times)-1]
	p := &Problem{times: times, x: x, gaps: gaps, series: series, total: squares(x), span: span, maxAngle: math.Pi}
	var coherence complex128
	for i, t := range times[1:] {
		coherence += cmplx.Rect(1, 2*math.Pi*(t-times[i]))
	}
	p.lattice = real(coherence) > 0.85*float64(len(times)-1)
	if !p.lattice {
		p.maxAngle = 1.8 * math.Pi
	}
	p.spectrum = newPeriodogram(times)
	return p
}

// values is the number of measured values.
func (p *Problem) values() float64 { return float64(len(p.times)*p.series - len(p.gaps)) }

// bounded returns the nearest term that is allowed.
func (p *Problem) bounded(t Term) Term {
	t.Rate = min(max(t.Rate, minRate), math.Log(maxGrowth)/p.span)
	if t.Pair {
		t.Angle = min(max(t.Angle, minTurn/p.span), p.maxAngle-minTurn/p.span)
	}
	return t
}

// Model is the best fit with given terms. It minimises ‖X − Φ B‖² + μ ‖B‖², where
// Φ has the terms as columns, each with an envelope of unit length. The ridge μ is
// the noise's share of one frame's energy: it biases nothing that the data determine,
// and keeps neighbouring terms from cancelling each other with huge coefficients.
type Model struct {
	Terms []Term
	// Misfit is the relative residual over the measured values.
	Misfit float64

	phi      *mat.Dense
	centres  []float64     // of each column's squared envelope, in time
	factor   *mat.TriDense // R, with RᵀR = ΦᵀΦ + μ I
	q        *mat.Dense    // Φ R⁻¹
	b        *mat.Dense
	residual *mat.Dense // zero in the gaps
	guesses  []float64  // the model's values in the gaps
	rss      float64
	size     float64 // ‖B‖²
}

// Rank is the number of modes.
func (m *Model) Rank() int { return rankOf(m.Terms) }

func (m *Model) cost(ridge float64) float64 { return m.rss + ridge*m.size }

func (p *Problem) ridge(m *Model) float64 {
	return max(leastRidge, m.rss/p.total/float64(len(p.times)))
}

// empty returns the model with no terms.
func (p *Problem) empty() *Model {
	m := &Model{Misfit: 1, residual: mat.DenseCopyOf(p.x), rss: p.total}
	for _, at := range p.gaps {
		m.guesses = append(m.guesses, p.x.RawMatrix().Data[at])
	}
	return m
}

// envelope sets dst to exp(rate τ), scaled to unit length, and returns its centre.
func (p *Problem) envelope(dst []float64, rate float64) (centre float64) {
	sum := 0.0
	for i, t := range p.times {
		dst[i] = math.Exp(max(rate*t, -100)) // clear of slow subnormal numbers
		sum += dst[i] * dst[i]
		centre += dst[i] * dst[i] * t
	}
	floats.Scale(1/math.Sqrt(sum), dst)
	return centre / sum
}

// basis returns Φ, and the centre of each column.
func (p *Problem) basis(terms []Term) (*mat.Dense, []float64) {
	phi := mat.NewDense(len(p.times), rankOf(terms), nil)
	envelope := make([]float64, len(p.times))
	var centres []float64
	for _, term := range terms {
		k, centre := len(centres), p.envelope(envelope, term.Rate)
		for i, t := range p.times {
			sin, cos := math.Sincos(term.Angle * t)
			row := phi.RawRowView(i)
			row[k] = envelope[i] * cos
			if term.Pair {
				row[k+1] = envelope[i] * sin
			}
		}
		for range term.Rank() {
			centres = append(centres, centre)
		}
	}
	return phi, centres
}

// solve fits the coefficients. Gaps start from the guesses and take the fit's own
// values, which over the iterations removes their influence (expectation-maximisation).
// It returns nil if the terms are too alike to be told apart.
func (p *Problem) solve(terms []Term, guesses []float64, ridge float64) *Model {
	m := &Model{Terms: terms, guesses: slices.Clone(guesses)}
	m.phi, m.centres = p.basis(terms)
	normal := product(m.phi.T(), m.phi)
	for k := range m.centres {
		normal.Set(k, k, normal.At(k, k)+ridge)
	}
	var err error
	if m.factor, err = linalg.Cholesky(normal); err != nil {
		return nil
	}
	m.q = mat.DenseCopyOf(m.phi)
	blas64.Trsm(blas.Right, blas.NoTrans, 1, m.factor.RawTriangular(), m.q.RawMatrix())

	x, passes := p.x.RawMatrix().Data, 1
	if len(p.gaps) > 0 { // Passes over few series cost little beside the basis.
		passes = max(1, min(10, 160/p.series))
	}
	m.b, m.residual = &mat.Dense{}, &mat.Dense{}
	for range passes {
		for i, at := range p.gaps {
			x[at] = m.guesses[i]
		}
		m.b.Mul(m.q.T(), p.x)
		m.residual.Mul(m.q, m.b)
		fitted := m.residual.RawMatrix().Data
		for i, at := range p.gaps {
			m.guesses[i], x[at] = fitted[at], fitted[at]
		}
	}
	residual := m.residual.RawMatrix().Data
	floats.SubTo(residual, x, residual)
	blas64.Trsm(blas.Left, blas.NoTrans, 1, m.factor.RawTriangular(), m.b.RawMatrix())
	m.rss, m.size = squares(m.residual), squares(m.b)
	m.Misfit = math.Sqrt(m.rss / (squares(p.x) - floats.Dot(m.guesses, m.guesses)))
	return m
}

// Coefficients returns the c of term k, for which the term is Re c exp((Rate + i Angle) τ),
// in x's coordinates, and the mean of |exp(Rate τ)|² over the frames.
func (p *Problem) Coefficients(m *Model, k int) (c []complex128, power float64) {
	row, envelope := rankOf(m.Terms[:k]), make([]float64, len(p.times))
	p.envelope(envelope, m.Terms[k].Rate)
	for j, cos := range m.b.RawRowView(row) {
		sin := 0.0
		if m.Terms[k].Pair {
			sin = m.b.At(row+1, j)
		}
		c = append(c, complex(cos*envelope[0], -sin*envelope[0]))
	}
	return c, 1 / (envelope[0] * envelope[0] * float64(len(p.times)))
}

func product(a, b mat.Matrix) *mat.Dense {
	var c mat.Dense
	c.Mul(a, b)
	return &c
}

// squares returns ‖A‖² of a matrix that is no slice of another.
func squares(a *mat.Dense) float64 { return floats.Dot(a.RawMatrix().Data, a.RawMatrix().Data) }
