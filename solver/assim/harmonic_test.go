package assim

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// smallFamily is the made-up wakes that the small basis was trained on.
var smallFamily = sync.OnceValues(func() (family Family, err error) {
	b, err := trainSmall()
	for run := 0; run < 16 && err == nil; run++ {
		w, times := wake{parameter: float64(run) / 15}, make([]float64, 25)
		coordinates := mat.NewDense(len(times), len(b.basis.SingularValues), nil)
		for j := range times {
			times[j] = 0.1*float64(run) + float64(j)/25/w.hz()
			coordinates.SetRow(j, b.basis.Project(w.field(b.mesh, times[j])))
		}
		var m Member
		m, err = NewMember([]float64{w.parameter}, w.hz(), times, coordinates, 12)
		family = append(family, m)
	}
	return family, err
})

// scenario is a flow and a way to measure it.
type scenario struct {
	flow    func(m *mesh.Mesh, t float64) []float64
	sensors observe.Sensors
	times   []float64
	noise   float64
	spoil   func(random *rand.Rand, frame, column int, value float64) float64
}

func even(start, step float64, n int) (times []float64) {
	for j := range n {
		times = append(times, start+step*float64(j))
	}
	return times
}

func (s scenario) problem(t testing.TB) Problem {
	t.Helper()
	b := small(t)
	family, err := smallFamily()
	if err != nil {
		t.Fatal(err)
	}
	op, err := observe.New(mesh.NewLocator(b.mesh), s.sensors)
	if err != nil {
		t.Fatal(err)
	}
	p := Problem{Basis: b.basis, W: op.W, Times: s.times, Family: family, Sensors: s.sensors}
	p.Values = mat.NewDense(len(s.times), op.W.Rows, nil)
	random := rand.New(rand.NewPCG(5, 6))
	for j, time := range s.times {
		for i, value := range op.Measure(s.flow(b.mesh, time)) {
			value += s.noise * random.NormFloat64()
			if s.spoil != nil {
				value = s.spoil(random, j, i, value)
			}
			p.Values.Set(j, i, value)
		}
	}
	return p
}

// judge runs Auto, and returns the mean error between the samples and the share of the true values within two
// deviations.
func (s scenario) judge(t *testing.T) (r *Reconstruction, mean, covered float64) {
	t.Helper()
	b := small(t)
	r, err := Auto(t.Context(), s.problem(t), Settings{})
	if err != nil {
		t.Fatal(err)
	}
	deviation := r.Deviation(b.basis)
	for i := range 20 {
		_, share := math.Modf(float64(i+1) * math.Phi)
		time := r.Start + share*(r.End-r.Start)
		got, want := b.basis.Expand(r.At(time)), s.flow(b.mesh, time)
		mean += floats.Distance(got, want, 2) / floats.Norm(want, 2) / 20
		for k, sd := range deviation(time) {
			if math.Abs(got[k]-want[k]) <= 2*sd {
				covered += 1 / float64(20*len(got))
			}
		}
	}
	t.Logf("%s: error %.3g, covered %.3f, %v %v", r.Method, mean, covered, r.Reasons[0], r.Warnings)
	return r, mean, covered
}

func TestHarmonicCopesWithPoorData(t *testing.T) {
	w := wake{parameter: 0.37}
	period, nan := 1/w.hz(), math.NaN()
	sparse, uneven := even(0, period/4.7, 29), even(0, period/4.7, 29)
	for j := range uneven {
		uneven[j] += 0.45 * period / 4.7 * math.Sin(float64(j*j))
	}
	for name, c := range map[string]struct {
		scenario
		limit float64
	}{
		"4.7 a cycle":           {scenario{w.field, window, sparse, 0, nil}, 1e-3},
		"starting at t = 1":     {scenario{w.field, window, even(1, period/4.7, 29), 0, nil}, 1e-3},
		"exactly 5 a cycle":     {scenario{w.field, window, even(0, period/5, 30), 0, nil}, 1e-3},
		"under a frame a cycle": {scenario{w.field, window, even(0, period*1.37, 25), 0.02, nil}, 3e-3},
		"uneven times":          {scenario{w.field, window, uneven, 0.05, nil}, 4e-3},
		"dropped frames": {
			scenario{w.field, window, slices.Delete(slices.Clone(sparse), 7, 13), 0.05, nil}, 4e-3,
		},
		"fewer values than modes": {scenario{w.field, probes(4), even(0, period/13.3, 80), 0.02, nil}, 0.01},
		"u alone": {scenario{w.field, window, sparse, 0.05, func(_ *rand.Rand, _, column int, v float64) float64 {
			return []float64{v, nan}[column%2]
		}}, 6e-3},
		"gaps, an empty frame and outliers": {scenario{w.field, window, sparse, 0.05,
			func(r *rand.Rand, frame, _ int, v float64) float64 {
				switch fate := r.Float64(); {
				case fate < 0.2 || frame == 0:
					return nan
				case fate < 0.201:
					return 1e9
				case fate < 0.23:
					return 6 * r.NormFloat64()
				}
				return v
			}}, 4e-3},
	} {
		t.Run(name, func(t *testing.T) {
			r, mean, covered := c.judge(t)
			if r.Method != "harmonic" || mean > c.limit || covered < 0.8 || len(r.Warnings) > 0 {
				t.Errorf("the limit is %g", c.limit)
			}
			e := r.Parameters[0]
			if math.Abs(e.Value-w.parameter) > min(4*e.Deviation+1e-3, 0.02) || math.Abs(r.DominantHz/w.hz()-1) > 1e-3 {
				t.Errorf("the parameter is %+v and the frequency %g", e, r.DominantHz)
			}
		})
	}
}

func TestAutoLeavesHarmonicsWhenTheFlowDoesNotRepeat(t *testing.T) {
	a, b := wake{parameter: 0.3}, wake{parameter: 0.72}
	mean := meanField(small(t).mesh, a)
	for name, flow := range map[string]func(*mesh.Mesh, float64) []float64{
		"two frequencies": func(m *mesh.Mesh, t float64) []float64 {
			return floats.AddScaledTo(make([]float64, len(mean)), a.field(m, t), 0.5, b.field(m, t))
		},
		"a transient": func(m *mesh.Mesh, t float64) []float64 {
			wave := floats.SubTo(make([]float64, len(mean)), a.field(m, t), mean)
			return floats.AddScaledTo(wave, mean, math.Exp(-t), wave)
		},
		"a steady flow": func(*mesh.Mesh, float64) []float64 { return mean },
	} {
		t.Run(name, func(t *testing.T) {
			r, mean, covered := scenario{flow, wide, even(1e-3, 0.012, 120), 0.02, nil}.judge(t)
			if r.Method != "optimized" || mean > 0.03 || covered < 0.75 {
				t.Fail()
			}
		})
	}
}

func TestHarmonicWarnsOfDataThatItCannotTrust(t *testing.T) {
	w := wake{parameter: 0.37}
	times := even(0, 1/w.hz()/7.3, 44)
	flipV := func(_ *rand.Rand, _, column int, v float64) float64 { return v * float64(1-2*(column%2)) }
	timeScaled := func(m *mesh.Mesh, t float64) []float64 { return w.field(m, 1.25*t) }
	for want, s := range map[string]scenario{
		"do not fit the basis:": {w.field, window, times, 0.02, flipV},
		"in time":               {timeScaled, window, times, 0.02, nil},
		"ambiguous":             {w.field, window, even(0, 1.02/w.hz(), 6), 0.02, nil},
	} {
		r, err := Harmonic(t.Context(), s.problem(t), Settings{})
		if err != nil || !strings.Contains(strings.Join(r.Warnings, " "), want) {
			t.Errorf("want a warning with %q; got %v, %v", want, r.Warnings, err)
		}
	}
}

func TestModelErrorWidensTheBars(t *testing.T) {
	exact, _, _ := scenario{wake{parameter: 0.6}.field, window, even(0, 0.03, 50), 0.01, nil}.judge(t)
	warped, _, covered := scenario{wake{parameter: 0.6, warp: 1}.field, window, even(0, 0.03, 50), 0.01, nil}.judge(t)
	if exact.ModelError > 0.002 || warped.ModelError < 0.005 || covered < 0.85 {
		t.Errorf("the model errors are %g and %g", exact.ModelError, warped.ModelError)
	}
}
