package assim

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/dmd"
	"rodas/solver/mesh"
	"rodas/solver/observe"
	"rodas/solver/pod"
)

func TestCleanDataAtAndBetweenFrames(t *testing.T) {
	b, w := small(t), wake{parameter: 0.43}
	p, truth := b.measure(t, w, wide, 17, 0)
	r := assimilate(t, p, Settings{})
	const between, h = 1.4321, 1e-6
	at, off := b.score(r, truth), b.score(r, map[float64][]float64{between: w.field(b.mesh, between)})
	t.Logf("error %.1e at the frames, %.1e between; misfit %.1e. %q", at, off, r.Misfit, r.Reasons)
	if !(max(at, off, r.Misfit) <= 1e-3) || math.Abs(r.DominantHz/w.hz()-1) > 1e-8 || len(r.Warnings) > 0 {
		t.Errorf("%g Hz, warnings %q", r.DominantHz, r.Warnings)
	}
	slope := r.At(between + h)
	floats.Sub(slope, r.At(between-h))
	floats.Scale(1/(2*h), slope)
	if miss := floats.Distance(slope, r.RateAt(between), 2) / floats.Norm(slope, 2); !(miss <= 1e-7) {
		t.Errorf("the rate is off by %g", miss)
	}
}

// The steps as the paper writes them: normal equations, and modes at full size.
func TestMatchesThePapersFormulas(t *testing.T) {
	const n, rank = 15, 7
	b := small(t)
	p, _ := b.measure(t, wake{parameter: 0.7}, window, 9.3, 0.02)
	d, err := dmd.Decompose(p.Times, p.Values, dmd.Settings{Rank: rank})
	if err != nil {
		t.Fatal(err)
	}
	phi, gt := b.basis.Modes.Slice(0, n, 0, p.W.Cols).T(), mat.NewDense(n, p.W.Rows, nil)
	for k := range n {
		p.W.MulVecTo(gt.RawRowView(k), b.basis.Modes.RawRowView(k))
	}
	var normal, inverse, lift, first mat.Dense
	normal.Mul(gt, gt.T())
	if err := inverse.Inverse(&normal); err != nil {
		t.Fatal(err)
	}
	lift.Product(phi, &inverse, gt)
	measured := mat.NewCDense(p.W.Rows, rank, nil)
	for i := range p.W.Rows {
		for k := range rank {
			measured.Set(i, k, d.Modes.At(k, i))
		}
	}
	psi, state := linalg.MulComplex(&lift, measured), make([]complex128, p.W.Cols)
	first.Mul(&lift, p.Values.RowView(0))
	for i := range state {
		state[i] = complex(first.At(i, 0), 0)
	}
	amplitudes, err := linalg.ComplexLeastSquares(psi, state)
	if err != nil {
		t.Fatal(err)
	}
	full := Reconstruction{Coefficients: mat.NewCDense(rank, p.W.Cols, nil), Exponents: d.Exponents, Start: p.Times[0]}
	for i := range p.W.Cols {
		for k := range rank {
			full.Coefficients.Set(k, i, psi.At(i, k)*amplitudes[k])
		}
	}
	r := assimilate(t, p, Settings{Modes: n, Rank: rank})
	if miss := b.score(r, map[float64][]float64{1.77: full.At(1.77)}); !(miss <= 1e-9) {
		t.Errorf("the two differ by %g", miss)
	}
}

func TestAutomaticSettingsAreNearTheBest(t *testing.T) {
	b := small(t)
	for _, c := range []struct {
		name                  string
		sensors               observe.Sensors
		perCycle, noise, warp float64
	}{
		{"clean", window, 17, 0, 0},
		{"1 % noise", window, 16.2, 0.01, 0},
		{"model error", window, 16.2, 0, 1},
		{"model error and 1 % noise", window, 16.2, 0.01, 1},
		{"sparse, 5 % noise", window, 5.3, 0.05, 1},
		{"20 % noise", window, 16.2, 0.2, 0},
		{"8 probes", probes(8), 16.2, 0.01, 1},
		{"30 probes", probes(30), 16.2, 0.01, 1},
	} {
		t.Run(c.name, func(t *testing.T) {
			var automatic, oracle float64
			for _, parameter := range []float64{0.17, 0.55, 0.83} {
				p, truth := b.measure(t, wake{parameter, c.warp}, c.sensors, c.perCycle, c.noise)
				r, best, bestModes := assimilate(t, p, Settings{}), math.Inf(1), 0
				for _, n := range []int{5, 8, 11, 15, 21, 30, 45, 100} {
					if n > p.W.Rows {
						break
					}
					if e := b.score(assimilate(t, p, Settings{Modes: n}), truth); e < best {
						best, bestModes = e, n
					}
				}
				rank, n := r.Dims()
				t.Logf("%d modes, rank %d: %.2f %%; best, with %d modes: %.2f %% %q",
					n, rank, 100*b.score(r, truth), bestModes, 100*best, r.Warnings)
				automatic, oracle = automatic+b.score(r, truth), oracle+best
			}
			if !(automatic <= 1.3*oracle) {
				t.Errorf("the automatic error is %.2f times the best", automatic/oracle)
			}
		})
	}
}

func TestMaskedAndMissingValuesAreIgnored(t *testing.T) {
	b, s := small(t), wide
	s.Points = append(slices.Clone(s.Points), mesh.Point{X: -1})
	p, truth := b.measure(t, wake{parameter: 0.3}, s, 12.4, 0)
	p.Values.Apply(func(i, j int, v float64) float64 {
		switch {
		case j >= 560:
			return 1e6
		case j == 7 || (i*i+31*j+i*j)%41 == 0:
			return math.NaN()
		}
		return v
	}, p.Values)
	r := assimilate(t, p, Settings{})
	if got := b.score(r, truth); !(got < 2e-3 && r.Misfit < 1e-3) || len(r.Warnings) != 1 {
		t.Errorf("error %g, misfit %g, warnings %q", got, r.Misfit, r.Warnings)
	}
}

func TestAdvice(t *testing.T) {
	b, w := small(t), wake{parameter: 0.3}
	few, _ := b.measure(t, w, probes(8), 12.4, 0)
	// Pixels within a few triangles see only those triangles' nodes.
	spot := mesh.Box{Min: mesh.Point{X: 0.5, Y: 0.2}, Max: mesh.Point{X: 0.53, Y: 0.23}}
	tiny, _ := b.measure(t, w, observe.Window(spot, 6, 6), 12.4, 0)
	for want, p := range map[string]Problem{"too few sensors": few, "ill-conditioned": tiny} {
		_, err := RODAS(t.Context(), p, Settings{Modes: 45})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Fatalf("got %v, want %q", err, want)
		}
		var most int
		_, advice, _ := strings.Cut(err.Error(), "use at most ")
		if _, err := fmt.Sscan(advice, &most); err != nil {
			t.Fatal(err)
		}
		assimilate(t, p, Settings{Modes: most})
	}
	if _, err := RODAS(t.Context(), few, Settings{Modes: 151}); err == nil ||
		!strings.Contains(err.Error(), "only 150 modes") {
		t.Errorf("got %v", err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := RODAS(cancelled, few, Settings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}

	noisy, _ := b.measure(t, w, window, 12.4, 0.05)
	flipped, _ := b.measure(t, w, window, 12.4, 0)
	flipped.Values.Apply(func(_, j int, v float64) float64 { return v * float64(1-2*(j%2)) }, flipped.Values)
	for want, r := range map[string]*Reconstruction{
		"amplify":                 assimilate(t, noisy, Settings{Modes: 80}),
		"exceeds the 4 POD":       assimilate(t, noisy, Settings{Modes: 4, Rank: 7}),
		"misses the measurements": assimilate(t, flipped, Settings{}),
	} {
		if !strings.Contains(strings.Join(r.Warnings, " "), want) {
			t.Errorf("got %q, want %q", r.Warnings, want)
		}
	}
}

func ExampleRODAS() {
	// A wave travels along 100 points, of which sensors see five near the start.
	ctx := context.Background()
	wave := func(x int, t float64) float64 { return 1 + 0.5*math.Sin(0.3*float64(x)-2*math.Pi*t) }
	builder, _ := pod.NewBuilder(100, pod.Settings{Modes: 3})
	for frame := range 10 {
		snapshot := make([]float32, 100)
		for x := range snapshot {
			snapshot[x] = float32(wave(x, 0.1*float64(frame)))
		}
		_ = builder.Add(ctx, snapshot)
	}
	basis, _ := builder.Basis(ctx)

	var sensors []linalg.Entry
	times, values := make([]float64, 12), mat.NewDense(12, 5, nil)
	for i := range 5 {
		sensors = append(sensors, linalg.Entry{Row: int32(i), Col: int32(3 * i), Val: 1})
		for frame := range times {
			times[frame] = 0.17 * float64(frame)
			values.Set(frame, i, wave(3*i, times[frame]))
		}
	}
	r, _ := RODAS(ctx,
		Problem{Basis: basis, W: linalg.NewCSR(5, 100, sensors), Times: times, Values: values}, Settings{})
	fmt.Printf("%.3f Hz; far away and between frames, %.4f for %.4f\n",
		r.DominantHz, basis.Expand(r.At(0.4))[90], wave(90, 0.4))
	// Output: 1.000 Hz; far away and between frames, 0.6990 for 0.6990
}

// BenchmarkRODAS assimilates 280 pixels by 104 frames, with 300 modes of 12,800 values.
func BenchmarkRODAS(b *testing.B) {
	large, err := train(159, 39, 20, 300)
	if err != nil {
		b.Fatal(err)
	}
	for _, c := range []struct {
		name        string
		noise, warp float64
		settings    Settings
	}{{"clean", 0, 0, Settings{}}, {"noisy", 0.01, 1, Settings{}}, {"100-modes", 0, 0, Settings{Modes: 100}}} {
		p, _ := large.measure(b, wake{0.43, c.warp}, window, 17.4, c.noise)
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				assimilate(b, p, c.settings)
			}
		})
	}
}
