package varpro

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

const frames, series = 60, 4

// truth is a mean, a steady wave and a damped one: five modes.
var truth = []Term{{}, {0, 0.7, true}, {-0.02, 1.9, true}}

// amplitude is the c of true term k in series j.
func amplitude(k, j int) complex128 { return cmplx.Rect(1/float64(k+1), float64(k*(j+1))) }

// sample returns the true terms at steps that stray by up to jitter, with white noise.
func sample(seed uint64, jitter, noise float64) ([]float64, *mat.Dense) {
	random := rand.New(rand.NewPCG(seed, 1))
	times := make([]float64, frames)
	for i := 1; i < frames; i++ {
		times[i] = float64(i) + jitter*(2*random.Float64()-1)
	}
	x := mat.NewDense(frames, series, nil)
	x.Apply(func(i, j int, _ float64) float64 {
		value := noise * random.NormFloat64()
		for k, term := range truth {
			value += real(amplitude(k, j) * cmplx.Exp(complex(term.Rate*times[i], term.Angle*times[i])))
		}
		return value
	}, x)
	return times, x
}

// checkFit compares the rank, and each term's exponent and coefficients, with the truth.
func checkFit(t *testing.T, p *Problem, m *Model, tolerance float64) {
	t.Helper()
	if m == nil || m.Rank() != rankOf(truth) {
		t.Fatalf("got %+v", m)
	}
	for k, want := range truth {
		found := slices.IndexFunc(m.Terms, func(got Term) bool {
			return math.Hypot(got.Rate-want.Rate, got.Angle-want.Angle) < tolerance
		})
		if found < 0 {
			t.Fatalf("%v is not among %v", want, m.Terms)
		}
		coefficients, _ := p.Coefficients(m, found)
		for j, got := range coefficients {
			if !(cmplx.Abs(got-amplitude(k, j)) < 20*tolerance) {
				t.Errorf("term %d has %v in series %d, want %v", k, got, j, amplitude(k, j))
			}
		}
	}
}

func TestExactDataAtEvenAndUnevenTimes(t *testing.T) {
	for _, jitter := range []float64{0, 0.4} {
		times, x := sample(1, jitter, 0)
		p := New(times, x, nil, series)
		checkFit(t, p, p.Fit(Goal{Rank: 5}), 1e-9)
	}
}

func TestGapsDoNotBiasTheFit(t *testing.T) {
	times, x := sample(1, 0, 0)
	var gaps []int
	for at := 3; at < frames*series; at += 7 {
		gaps = append(gaps, at)
		x.RawMatrix().Data[at] = 0
	}
	p := New(times, x, gaps, series)
	checkFit(t, p, p.Fit(Goal{Rank: 5}), 1e-7)
}

func TestChosenRankLeavesTheNoise(t *testing.T) {
	for seed := range uint64(10) {
		times, x := sample(seed, 0, 0.02)
		p := New(times, x, nil, series)
		checkFit(t, p, p.Fit(Goal{Rank: 11, Choose: true}), 2e-3)
	}
}

func TestDescentIsMinusHalfTheGradient(t *testing.T) {
	times, x := sample(1, 0.3, 0.1)
	p := New(times, x, nil, series)
	terms := []Term{{0.01, 0.68, true}, {-0.03, 1.93, true}}
	_, descent := p.linearise(p.solve(terms, nil, 0))
	const h = 1e-6
	for i, got := range descent {
		rss := func(shift float64) float64 {
			moved := slices.Clone(terms)
			if i%2 == 0 {
				moved[i/2].Rate += shift
			} else {
				moved[i/2].Angle += shift
			}
			return p.solve(moved, nil, 0).rss
		}
		want := -(rss(h) - rss(-h)) / (4 * h)
		if !(math.Abs(got/want-1) < 1e-5) {
			t.Errorf("parameter %d: got %g, and finite differences %g", i, got, want)
		}
	}
}
