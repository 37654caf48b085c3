package dmd

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"rodas/solver/internal/expo"
)

var methods = []Method{Exact, TLS, Optimized, Unitary}

// signal is a sum of exponentials with random shapes, whose sizes fall by 0.6 each.
type signal struct {
	exponents []complex128
	sensors   int
	seed      uint64
}

func (s signal) at(times []float64, noise, missing float64) *mat.Dense {
	shapes, rng := rand.New(rand.NewPCG(s.seed, 1)), rand.New(rand.NewPCG(s.seed, 2))
	x := mat.NewDense(len(times), s.sensors, nil)
	for j := range s.sensors {
		for k, omega := range s.exponents {
			c := cmplx.Rect(math.Pow(0.6, float64(k))*(0.5+shapes.Float64()), 2*math.Pi*shapes.Float64())
			for i, t := range times {
				x.Set(i, j, x.At(i, j)+real(c*cmplx.Exp(omega*complex(t, 0))))
			}
		}
	}
	x.Apply(func(_, _ int, v float64) float64 {
		if rng.Float64() < missing {
			return math.NaN()
		}
		return v + noise*rng.NormFloat64()
	}, x)
	return x
}

// ring returns a wave with three harmonics that travels round a ring of sensors. Its
// modes are orthogonal, as unitary DMD requires.
func ring(frames int, noise float64) ([]float64, *mat.Dense) {
	rng, x := rand.New(rand.NewPCG(1, 1)), mat.NewDense(frames, 200, nil)
	x.Apply(func(i, j int, _ float64) float64 {
		phase := 2 * math.Pi * (float64(j)/200 - float64(i)/9.3)
		return 1 + 0.4*math.Cos(phase) + 0.16*math.Cos(2*phase) + 0.06*math.Cos(3*phase) + noise*rng.NormFloat64()
	}, x)
	return expo.Steps(frames, 0.02), x
}

func distance(values []complex128, want complex128) float64 {
	nearest := math.Inf(1)
	for _, z := range values {
		nearest = min(nearest, cmplx.Abs(z-want))
	}
	return nearest
}

// clocks returns 100 frames' times, less any dropped, in several ways.
func clocks() map[string][]float64 {
	rng := rand.New(rand.NewPCG(3, 3))
	jittered := expo.Steps(100, 1)
	for i := range jittered {
		jittered[i] += 0.8 * rng.Float64()
	}
	dropped := slices.DeleteFunc(expo.Steps(100, 1), func(float64) bool { return rng.Float64() < 0.15 })
	return map[string][]float64{"even": expo.Steps(100, 1), "jittered": jittered, "dropped": dropped}
}

var (
	transient = []complex128{0, 0.015 + 0.6i, -0.03, -0.02 + 1.2i}
	twoTones  = []complex128{0, 0.5i, 0.809i, 1i, 1.309i, 0.309i, 1.618i}
)

func TestOptimizedBetweenFrames(t *testing.T) {
	between := expo.Steps(180, 0.5)
	for i := range between {
		between[i] += 3.25
	}
	for name, exponents := range map[string][]complex128{"transient": transient, "two tones": twoTones} {
		for clock, times := range clocks() {
			cases := []struct{ noise, missing, limit float64 }{
				{0, 0, 1e-5}, {0, 0.2, 1e-4}, {0.02, 0, 0.015}, {0.02, 0.2, 0.02},
			}
			for _, sensors := range []int{2, 16, 200} {
				for _, c := range cases {
					s := signal{exponents, sensors, 1}
					d := decompose(t, times, s.at(times, c.noise, c.missing), Settings{Method: Optimized})
					if got := miss(d, between, s.at(between, 0, 0)); !(got < c.limit) || d.Rank > 2*len(exponents)-1 {
						t.Errorf("%s, %s, %d sensors, %+v: error %.2g. %s", name, clock, sensors, c, got, d.Reason)
					}
				}
			}
		}
	}
}

func TestOptimizedFollowsASaturatingOscillationOnADriftingMean(t *testing.T) {
	times, x := expo.Steps(100, 1), mat.NewDense(100, 40, nil)
	x.Apply(func(i, j int, _ float64) float64 {
		amplitude := 0.5 / math.Sqrt(1+100*math.Exp(-0.08*times[i]))
		return 1 + 0.002*times[i]*math.Cos(float64(j)) + amplitude*math.Cos(0.7*times[i]-0.3*float64(j))
	}, x)
	rng, noisy := rand.New(rand.NewPCG(1, 1)), &mat.Dense{}
	noisy.Apply(func(_, _ int, v float64) float64 { return v + 0.02*rng.NormFloat64() }, x)
	d := decompose(t, times, noisy, Settings{Method: Optimized})
	if got := miss(d, times, x); got > 0.01 || d.Energies[0] > 100*40 {
		t.Errorf("error %.2g, energies %.3g. %s", got, d.Energies, d.Reason)
	}
}

func TestUnevenTimesRevealAFrequencyAboveHalfTheFrameRate(t *testing.T) {
	times := clocks()["jittered"]
	d := decompose(t, times, signal{[]complex128{0, 1.3i, 3.9i}, 4, 1}.at(times, 0.01, 0), Settings{Method: Optimized})
	if d.Rank != 5 || distance(d.Exponents, 3.9i) > 1e-3 {
		t.Errorf("exponents %.4f", d.Exponents)
	}
	for k, omega := range d.Exponents {
		if cmplx.Abs(cmplx.Exp(omega*complex(d.Step, 0))-d.Eigenvalues[k]) > 1e-12 {
			t.Errorf("ω = %v, but λ = %v", omega, d.Eigenvalues[k])
		}
	}
}

func TestOnlyOptimizedTakesUnevenTimesAndEmptyFrames(t *testing.T) {
	s, even, dropped := signal{transient, 8, 1}, clocks()["even"], clocks()["dropped"]
	holed := s.at(even, 0, 0)
	holed.SetRow(7, slices.Repeat([]float64{math.NaN()}, 8))
	for _, c := range []struct {
		times []float64
		x     *mat.Dense
	}{{even, holed}, {dropped, s.at(dropped, 0, 0)}} {
		for _, method := range methods {
			d, err := Decompose(c.times, c.x, Settings{Method: method})
			if method != Optimized {
				if err == nil || !strings.Contains(err.Error(), "--method optimized") {
					t.Errorf("%s: got %v", method, err)
				}
			} else if err != nil || d.Step != 1 || distance(d.Exponents, transient[1]) > 1e-7 {
				t.Errorf("got %v, %v", d, err)
			}
		}
	}
}

func TestAStandingWaveNeedsOneDelay(t *testing.T) {
	times, x := expo.Steps(40, 1), mat.NewDense(40, 2, nil)
	x.Apply(func(k, j int, _ float64) float64 { return float64(j+1) * math.Cos(0.5*float64(k)) }, x)
	if d := decompose(t, times, x, Settings{}); d.Misfit < 0.5 ||
		!strings.Contains(strings.Join(d.Warnings, ""), "delays") {
		t.Errorf("without delays: misfit %g, %q", d.Misfit, d.Warnings)
	}
	variants := []Settings{
		{Delays: 1}, {Delays: 1, Rank: 2}, {Delays: 5},
		{Method: TLS, Delays: 1},
		{Method: Optimized}, {Method: Optimized, Delays: 1, Rank: 2},
	}
	for _, s := range variants {
		d := decompose(t, times, x, s)
		_, columns := d.Modes.Dims()
		exponentError := max(distance(d.Exponents, 0.5i), distance(d.Exponents, -0.5i))
		if d.Rank != 2 || columns != 2 || exponentError > 1e-9 || miss(d, times, x) > 1e-8 {
			t.Errorf("%+v: exponents %v, error %g", s, d.Exponents, miss(d, times, x))
		}
	}
}

func TestNoiseDampsOnlyExactDMD(t *testing.T) {
	times, bias := expo.Steps(200, 1), map[Method]float64{}
	for _, method := range methods {
		for seed := range uint64(20) {
			d := decompose(t, times, signal{[]complex128{0.5i}, 6, seed}.at(times, 0.3, 0),
				Settings{Method: method, Rank: 2})
			bias[method] += real(d.Exponents[0]) / 20
		}
	}
	t.Log(bias)
	limit := -bias[Exact] / 20
	if math.Abs(bias[TLS]) > limit || math.Abs(bias[Optimized]) > limit || math.Abs(bias[Unitary]) > 1e-12 {
		t.Fail()
	}
}

func TestTheFirstTimeDoesNotMatter(t *testing.T) {
	times, x := ring(60, 0.02)
	later := slices.Clone(times)
	for i := range later {
		later[i]++
	}
	for _, method := range methods {
		s := Settings{Method: method, Delays: 1}
		a, b := decompose(t, times, x, s), decompose(t, later, x, s)
		got, want := miss(b, later, x), miss(a, times, x)
		if a.Rank != 7 || b.Rank != 7 || b.Start != 1 || got > 0.025 || math.Abs(got-want) > 1e-8 {
			t.Errorf("%s: error %g at rank %d from t = 1, and %g at rank %d from 0", method, got, b.Rank, want, a.Rank)
		}
	}
}

func TestEveryMethodTakesANegativeEigenvalue(t *testing.T) {
	times := expo.Steps(40, 1)
	x := mat.NewDense(40, 2, slices.Repeat([]float64{1.3, 0.7, 0.7, 1.3}, 20))
	for _, method := range methods {
		d := decompose(t, times, x, Settings{Method: method})
		if d.Rank != 2 || distance(d.Exponents, math.Pi*1i) > 1e-9 || miss(d, times, x) > 1e-8 {
			t.Errorf("%s: exponents %v, error %g", method, d.Exponents, miss(d, times, x))
		}
	}
}

func TestANoisyFirstFrameDoesNotSetTheAmplitudes(t *testing.T) {
	times, clean := ring(100, 0)
	x, rng := mat.DenseCopyOf(clean), rand.New(rand.NewPCG(1, 1))
	for j := range 200 {
		x.Set(0, j, x.At(0, j)*1.1+0.1*rng.NormFloat64())
	}
	for _, method := range methods {
		// Amplitudes from the first frame alone would be 10 % too large.
		if got := miss(decompose(t, times, x, Settings{Method: method, Rank: 7}), times, clean); got > 0.04 {
			t.Errorf("%s: error %.3g", method, got)
		}
	}
}

func TestAutomaticRankIsNeitherZeroNorSpurious(t *testing.T) {
	for _, method := range methods {
		times, x := wave{80, 50, 0, 10, 100, 0, 1}.sample()
		if d := decompose(t, times, x, Settings{Method: method}); d.Rank != 1 {
			t.Errorf("%s, on noise: %s", method, d.Reason)
		}
		_, clean := ring(96, 0)
		times, x = ring(96, 0.02)
		d := decompose(t, times, x, Settings{Method: method})
		grows := slices.ContainsFunc(d.Eigenvalues, func(z complex128) bool { return cmplx.Abs(z) > 1.005 })
		if got := miss(d, times, clean); got > 0.012 || grows {
			t.Errorf("%s: error %.3g, eigenvalues %.3f", method, got, d.Eigenvalues)
		}
	}
}

func TestARecordServesEveryMethod(t *testing.T) {
	times := expo.Steps(60, 1)
	x := signal{transient, 12, 1}.at(times, 0.01, 0.05)
	record, err := NewRecord(times, x)
	if err != nil {
		t.Fatal(err)
	}
	for _, method := range slices.Concat(methods, methods) {
		s := Settings{Method: method, Rank: 6}
		got, err := record.Decompose(s)
		if want := decompose(t, times, x, s); err != nil || math.Abs(got.Misfit-want.Misfit) > 1e-9 {
			t.Errorf("%s: got %v, %v, want the misfit %g", method, got, err, want.Misfit)
		}
	}
}

// Whatever the data, the answer is an error or a finite model with its pairs together.
func TestAnyRecordGivesAFiniteModelOrAnError(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		frames, columns := rapid.IntRange(3, 14).Draw(t, "frames"), rapid.IntRange(1, 8).Draw(t, "columns")
		value := rapid.OneOf(rapid.Float64Range(-2, 2), rapid.SampledFrom([]float64{0, 0, 1, math.NaN()}))
		x := mat.NewDense(frames, columns, rapid.SliceOfN(value, frames*columns, frames*columns).Draw(t, "values"))
		s := Settings{Method: rapid.SampledFrom(methods).Draw(t, "method"), Rank: rapid.IntRange(0, 5).Draw(t, "rank"),
			MaxRank: rapid.IntRange(0, 4).Draw(t, "bound"), Delays: rapid.IntRange(0, 3).Draw(t, "delays")}
		times := expo.Steps(frames, 1)
		times[frames-1] += rapid.SampledFrom([]float64{0, 0, 0.4, 1e6}).Draw(t, "pause")
		d, err := Decompose(times, x, s)
		if err != nil {
			if strings.Contains(err.Error(), "LAPACK") || strings.Contains(err.Error(), "not finite") {
				t.Fatal(err)
			}
			return
		}
		notAsAsked := s.Rank > 0 && d.Rank != s.Rank
		overBound := s.Rank == 0 && s.MaxRank > 0 && d.Rank > s.MaxRank
		if d.Rank < 1 || notAsAsked || overBound || math.IsNaN(d.Misfit-d.Misfit) {
			t.Fatal(d.Reason, d.Misfit)
		}
		for k, lambda := range d.Eigenvalues {
			leadsPair := imag(lambda) != 0 && imag(d.Exponents[k]) > 0
			if cmplx.IsNaN(d.Exponents[k]*d.Amplitudes[k]) || leadsPair && d.Eigenvalues[k+1] != cmplx.Conj(lambda) {
				t.Fatal(d.Eigenvalues, d.Amplitudes)
			}
		}
	})
}

func TestBadSettings(t *testing.T) {
	times, x := wave{4, 10, 1, 5, 0.1, 0, 1}.sample()
	for want, s := range map[string]Settings{
		"no DMD method": {Method: "best"}, "zero or more": {Delays: -1}, "at most 7 delays": {Delays: 8},
		"--delays": {Rank: 5}, "use rank 8 or less": {Method: Optimized, Rank: 9},
	} {
		if _, err := Decompose(times, x, s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func BenchmarkOptimized(b *testing.B) {
	times := expo.Steps(100, 1)
	_, clean := wave{560, 100, 14, 17.3, 0, 1e-4, 1}.sample()
	for name, x := range map[string]*mat.Dense{
		"clean": clean,
		"noisy": signal{twoTones, 560, 1}.at(times, 0.02, 0),
		"gappy": signal{twoTones, 560, 1}.at(times, 0.02, 0.2),
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				decompose(b, times, x, Settings{Method: Optimized})
			}
		})
	}
}
