package varpro

import (
	"cmp"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
)

// periodogram finds spectral peaks at any times, by moving each frame to the nearest
// slot of a fine, even grid.
type periodogram struct {
	fft     *fourier.FFT
	slots   []int
	perStep float64
}

func newPeriodogram(times []float64) *periodogram {
	g := &periodogram{perStep: 1}
	if slices.ContainsFunc(times, func(t float64) bool { return math.Abs(t-math.Round(t)) > 0.11 }) {
		g.perStep = 6
	}
	// A record that is mostly pauses wraps around, which samples its spectrum more coarsely.
	span := min(times[len(times)-1]+1, 32*float64(len(times)))
	length := 1 << bits.Len(uint(3*span*g.perStep))
	for _, t := range times {
		g.slots = append(g.slots, int(math.Mod(math.Round(t*g.perStep), float64(length))))
	}
	g.fft = fourier.NewFFT(length)
	return g
}

// peaks returns the angles, below limit, of the highest few peaks in the summed
// spectra of x's columns.
func (g *periodogram) peaks(x *mat.Dense, limit float64) (angles []float64) {
	const few = 3
	x = leading(x)
	grid := make([]float64, g.fft.Len())
	power, bin := make([]float64, len(grid)/2+1), 2*math.Pi*g.perStep/float64(len(grid))
	var spectrum []complex128
	for j := range x.RawMatrix().Cols {
		clear(grid)
		for i, slot := range g.slots {
			grid[slot] += x.At(i, j)
		}
		spectrum = g.fft.Coefficients(spectrum, grid)
		for k, z := range spectrum {
			power[k] += real(z)*real(z) + imag(z)*imag(z)
		}
	}
	var tops []int
	for k := 1; k < len(power) && float64(k)*bin <= limit; k++ {
		if (k == 1 || power[k] >= power[k-1]) && (k+1 == len(power) || power[k] >= power[k+1]) {
			tops = append(tops, k)
		}
	}
	slices.SortStableFunc(tops, func(j, k int) int { return cmp.Compare(power[k], power[j]) })
	for _, k := range tops[:min(few, len(tops))] {
		angles = append(angles, min(float64(k), float64(len(power)-2))*bin)
	}
	return angles
}

// leading returns x along roughly its strongest few directions, by subspace iteration.
func leading(x *mat.Dense) *mat.Dense {
	const few = 6
	frames, columns := x.Dims()
	if columns <= few {
		return x
	}
	rng, y := rand.New(rand.NewPCG(1, 1)), mat.NewDense(frames, few, nil)
	y.Apply(func(_, _ int, _ float64) float64 { return rng.NormFloat64() }, y)
	for range 2 {
		directions, _, err := linalg.QR(product(x.T(), y))
		if err != nil {
			return x
		}
		y = product(x, directions)
	}
	return y
}

// candidate is a further term, with the fall in the residual's squares that it would
// bring if no exponent moved.
type candidate struct {
	Term
	gain float64
}

// candidates returns terms that the model may lack, the best first: steady, growing and
// decaying ones at the residual's peaks, at no frequency, and at half the frame rate.
func (p *Problem) candidates(m *Model, pairs bool) []candidate {
	var terms []Term
	add := func(angle float64, pair bool) {
		for _, growth := range []float64{0, -3, 3, -15} {
			terms = append(terms, p.bounded(Term{growth / p.span, angle, pair}))
		}
	}
	add(0, false)
	if p.lattice {
		add(math.Pi, false)
	}
	if pairs {
		for _, angle := range p.spectrum.peaks(m.residual, p.maxAngle) {
			add(angle, true)
		}
	}
	c, _ := p.basis(terms)
	if m.q != nil {
		c.Sub(c, product(m.q, product(m.q.T(), c)))
	}
	projection := product(c.T(), m.residual)
	inTime, inSpace := product(c.T(), c), product(projection, projection.T())
	floor := max(1e-8, p.ridge(m))
	found, k := make([]candidate, len(terms)), 0
	for i, t := range terms {
		found[i] = candidate{t, explained(inTime, inSpace, k, t.Pair, floor)}
		k += t.Rank()
	}
	// A pair's gain is discounted for its second mode. Above half the frame rate it is
	// discounted further, so that of two aliases the slower wins a tie.
	score := func(c candidate) float64 {
		if c.Angle > math.Pi {
			return 0.7 * c.gain
		} else if c.Pair {
			return 0.75 * c.gain
		}
		return c.gain
	}
	slices.SortStableFunc(found, func(a, b candidate) int { return cmp.Compare(score(b), score(a)) })
	return found
}

// explained returns the trace of (A + floor I)⁻¹ B over the diagonal blocks of one term,
// which start at k.
func explained(a, b *mat.Dense, k int, pair bool, floor float64) float64 {
	first := a.At(k, k) + floor
	if !pair {
		return b.At(k, k) / first
	}
	second, cross := a.At(k+1, k+1)+floor, a.At(k, k+1)
	return (second*b.At(k, k) + first*b.At(k+1, k+1) - 2*cross*b.At(k, k+1)) / (first*second - cross*cross)
}
