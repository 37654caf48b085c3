package dmd

import (
	"fmt"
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

const hz = 4.5

// wave describes a travelling wave at hz, with harmonics that fall by 0.4 each.
type wave struct {
	sensors, frames, harmonics int
	perCycle, noise, drift     float64
	seed                       uint64
}

func (w wave) sample() ([]float64, *mat.Dense) {
	rng := rand.New(rand.NewPCG(w.seed, 1))
	times, x := expo.Steps(w.frames, 1/(hz*w.perCycle)), mat.NewDense(w.frames, w.sensors, nil)
	for j := range w.sensors {
		place := rng.Float64()
		for i, t := range times {
			v, settling := 1+0.3*place, w.drift*math.Exp(-0.3*hz*t)
			for h := 1.0; h <= float64(w.harmonics); h++ {
				v += (1 + h*settling) * math.Pow(0.4, h) * math.Cos(2*math.Pi*h*(2*place-hz*t)+h*h+settling)
			}
			x.Set(i, j, float64(float32(v+w.noise*rng.NormFloat64())))
		}
	}
	return times, x
}

func decompose(t rapid.TB, times []float64, x *mat.Dense, s Settings) *Result {
	t.Helper()
	d, err := Decompose(times, x, s)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// miss returns the relative error of the model that d describes.
func miss(d *Result, times []float64, x *mat.Dense) float64 {
	var residual mat.Dense
	residual.Apply(func(i, j int, v float64) float64 {
		for k, omega := range d.Exponents {
			v -= real(d.Modes.At(k, j) * d.Amplitudes[k] * cmplx.Exp(omega*complex(times[i]-d.Start, 0)))
		}
		return v
	}, x)
	relative := mat.Norm(&residual, 2) / mat.Norm(x, 2)
	if math.IsNaN(relative) {
		return math.Inf(1) // so that it exceeds every limit
	}
	return relative
}

func TestAutomaticRank(t *testing.T) {
	for name, c := range map[string]struct {
		wave
		lowest, highest int
		miss, hzError   float64 // against the noiseless wave
	}{
		"17 a cycle":            {wave{560, 102, 14, 17, 0, 0, 1}, 17, 17, 1e-6, 1e-8},
		"17 a cycle, settling":  {wave{560, 102, 14, 17, 0, 1e-4, 1}, 17, 21, 1e-4, 1e-5},
		"17.3 a cycle":          {wave{560, 104, 14, 17.3, 0, 1e-4, 1}, 21, 33, 1e-4, 1e-5},
		"5 a cycle, settling":   {wave{560, 30, 14, 5, 0, 1e-4, 1}, 5, 5, 1e-4, 1e-5},
		"4.7 a cycle":           {wave{560, 29, 14, 4.7, 0, 0, 1}, 19, 27, 1e-4, 1e-5},
		"1 % noise":             {wave{560, 96, 14, 16.1, 0.01, 0, 1}, 9, 13, 0.01, 1e-4},
		"5 % noise, 5.3":        {wave{560, 32, 14, 5.3, 0.05, 0, 1}, 5, 9, 0.035, 1e-3},
		"30 % noise":            {wave{560, 96, 14, 16.1, 0.3, 0, 1}, 3, 5, 0.15, 2e-3},
		"one cycle of 6 frames": {wave{40, 6, 2, 5.5, 0, 0, 1}, 5, 5, 1e-6, 1e-6},
	} {
		t.Run(name, func(t *testing.T) {
			times, x := c.sample()
			d := decompose(t, times, x, Settings{})
			c.noise = 0
			_, clean := c.sample()
			got := miss(d, times, clean)
			t.Logf("error %.1e, %.6f Hz. %s", got, d.DominantHz, d.Reason)
			rankInRange := d.Rank >= c.lowest && d.Rank <= c.highest
			if !rankInRange || got > c.miss || math.Abs(d.DominantHz/hz-1) > c.hzError || len(d.Warnings) > 0 {
				t.Errorf("warnings: %q", d.Warnings)
			}
		})
	}
}

// With few sensors the median singular value is no measure of the noise.
func TestAutomaticRankOfFewProbesIsNearTheBest(t *testing.T) {
	for seed := range uint64(5) {
		w := wave{16, 96, 14, 16.1, 0, 0, seed}
		_, clean := w.sample()
		w.noise = 0.01
		times, x := w.sample()
		best := math.Inf(1)
		for rank := 1; rank <= 16; rank++ {
			best = min(best, miss(decompose(t, times, x, Settings{Rank: rank}), times, clean))
		}
		d := decompose(t, times, x, Settings{})
		if got := miss(d, times, clean); got > 1.2*best {
			t.Errorf("error %.4f, and %.4f at the best rank. %s", got, best, d.Reason)
		}
	}
}

func TestAutomaticRankKeepsPairsAndDoesNotGrow(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := wave{100, rapid.IntRange(40, 70).Draw(t, "frames"), 4, rapid.Float64Range(9, 17).Draw(t, "a cycle"),
			rapid.Float64Range(0, 0.1).Draw(t, "noise"), 0, rapid.Uint64().Draw(t, "seed")}
		times, x := w.sample()
		d := decompose(t, times, x, Settings{MaxRank: rapid.IntRange(0, 12).Draw(t, "bound")})
		if d.Rank%2 != 1 || d.Rank > 9 {
			t.Fatalf("%s", d.Reason)
		}
		for _, lambda := range d.Eigenvalues {
			if cmplx.Abs(lambda) > 1.01 {
				t.Fatalf("eigenvalue %v grows", lambda)
			}
		}
	})
}

// In these short records, rank 2 joins the mean and half of the wave into one slow, damped pair.
func TestAutomaticRankPassesOverAFalseSlowPair(t *testing.T) {
	for _, w := range []wave{{100, 43, 4, 16.57, 0.039, 0, 262}, {100, 44, 4, 16.95, 0.061, 0, 324}} {
		times, x := w.sample()
		if forced := decompose(t, times, x, Settings{Rank: 2}); imag(forced.Eigenvalues[0]) == 0 {
			t.Fatalf("%+v: rank 2 has no false pair, but %v", w, forced.Eigenvalues)
		}
		if d := decompose(t, times, x, Settings{MaxRank: 2}); d.Rank != 1 {
			t.Errorf("%+v: %s", w, d.Reason)
		}
	}
}

func TestKnownSpectrumWithANegativeEigenvalueAndALateStart(t *testing.T) {
	want := []complex128{-0.9, cmplx.Rect(1.05, 0.7), cmplx.Rect(1.05, -0.7), 0.5}
	times, x := make([]float64, 40), mat.NewDense(40, 6, nil)
	for i := range times {
		times[i] = 1000 + 0.1*float64(i)
		for j := range 6 {
			for k, lambda := range want {
				x.Set(i, j, x.At(i, j)+
					real(cmplx.Rect(1, float64((j+1)*(k+1)))*cmplx.Pow(lambda, complex(float64(i), 0))))
			}
		}
	}
	d := decompose(t, times, x, Settings{})
	for _, lambda := range want {
		if !slices.ContainsFunc(d.Eigenvalues, func(z complex128) bool { return cmplx.Abs(z-lambda) < 1e-10 }) {
			t.Errorf("%v is not among %v", lambda, d.Eigenvalues)
		}
	}
	if got := miss(d, times, x); d.Rank != 4 || got > 1e-10 || math.Abs(d.DominantHz-7/(2*math.Pi)) > 1e-9 {
		t.Errorf("error %g, %g Hz. %s", got, d.DominantHz, d.Reason)
	}
}

func TestSteadyNoisyAndVanishingRecords(t *testing.T) {
	for _, noise := range []float64{0, 0.05, 100} {
		times, x := wave{80, 50, 0, 10, noise, 0, 1}.sample()
		if d := decompose(t, times, x, Settings{}); d.Rank != 1 || d.DominantHz != 0 && noise < 1 {
			t.Errorf("noise %g: %g Hz. %s", noise, d.DominantHz, d.Reason)
		}
	}
	times, x := []float64{0, 1, 2}, mat.NewDense(3, 2, []float64{1e300, 2e300, 0, 0, 0, 0})
	if got := miss(decompose(t, times, x, Settings{}), times, x); !(got < 1e-9) {
		t.Errorf("an impulse is missed by %g", got)
	}
}

func TestGapsAreFilledAndDeadSensorsDropped(t *testing.T) {
	for noise, limit := range map[float64]float64{0: 1e-4, 0.02: 0.012} {
		w := wave{200, 80, 5, 13.3, 0, 0, 1}
		_, clean := w.sample()
		w.noise = noise
		times, x := w.sample()
		rng := rand.New(rand.NewPCG(2, 2))
		x.Apply(func(_, j int, v float64) float64 {
			if j == 199 || rng.Float64() < 0.1 {
				return math.NaN()
			}
			return v
		}, x)
		d := decompose(t, times, x, Settings{})
		got := miss(d, times, clean.Slice(0, 80, 0, 199).(*mat.Dense))
		t.Logf("noise %g: error %.1e. %s %q", noise, got, d.Reason, d.Warnings)
		warned := len(d.Warnings) == 1 && strings.Contains(d.Warnings[0], "filled")
		if !(got < limit) || !cmplx.IsNaN(d.Modes.At(0, 199)) || !warned {
			t.Fail()
		}
	}
}

func TestRoundedTimes(t *testing.T) {
	times, x := wave{30, 96, 3, 16, 0, 0, 1}.sample()
	for i, v := range times {
		times[i] = math.Round(1000*(v+1)) / 1000
	}
	if d := decompose(t, times, x, Settings{}); math.Abs(d.DominantHz/hz-1) > 1e-4 {
		t.Errorf("%g Hz", d.DominantHz)
	}
}

func TestBadRecords(t *testing.T) {
	nan := math.NaN()
	for _, c := range []struct {
		want          string
		times, values []float64
		rank          int
	}{
		{"at least 3 frames", []float64{0, 1}, []float64{1, 2}, 0},
		{"frame 4 comes 2 s after frame 3", []float64{0, 1, 2, 4, 5}, []float64{1, 2, 3, 4, 5}, 0},
		{"must increase", []float64{0, 1, 1}, []float64{1, 2, 3}, 0},
		{"time of frame 2", []float64{0, nan, 1}, []float64{1, 2, 3}, 0},
		{"infinite", []float64{0, 1, 2}, []float64{1, math.Inf(1), 3}, 0},
		{"frame 2, at 1 s, has no values", []float64{0, 1, 2}, []float64{1, nan, 3}, 0},
		{"no sensor", []float64{0, 1, 2}, []float64{nan, nan, nan}, 0},
		{"zero", []float64{0, 1, 2}, []float64{0, 0, 0}, 0},
		{"zero", []float64{0, 1, 2}, []float64{0, 0, 1}, 0},
		{"use rank 1 or less", []float64{0, 1, 2}, []float64{1, 2, 3}, 2},
		{"positive", []float64{0, 1, 2}, []float64{1, 2, 3}, -1},
	} {
		_, err := Decompose(c.times, mat.NewDense(len(c.values), 1, c.values), Settings{Rank: c.rank})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func ExampleDecompose() {
	// A wave of 2 Hz travels past ten sensors, on a mean flow.
	times, values := make([]float64, 30), mat.NewDense(30, 10, nil)
	for i := range times {
		times[i] = 0.04 * float64(i)
		for j := range 10 {
			values.Set(i, j, 1+0.3*math.Sin(2*math.Pi*2*times[i]-0.5*float64(j)))
		}
	}
	d, _ := Decompose(times, values, Settings{})
	fmt.Printf("rank %d, %.3f Hz\n", d.Rank, d.DominantHz)
	// Output: rank 3, 2.000 Hz
}

func BenchmarkDecompose(b *testing.B) {
	times, x := wave{560, 104, 14, 17.3, 0, 1e-4, 1}.sample()
	for b.Loop() {
		decompose(b, times, x, Settings{})
	}
}
