package assim

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// wandering is a wake whose parameter is 0.4 + size sin(ωt), and whose phase is the exact integral of its frequency.
type wandering struct{ size, omega float64 }

var pump = wandering{size: 0.04, omega: 1.7}

func (w wandering) parameter(t float64) float64 { return 0.4 + w.size*math.Sin(w.omega*t) }

func (w wandering) field(m *mesh.Mesh, t float64) []float64 {
	now := wake{parameter: w.parameter(t)}
	cycles := wake{parameter: 0.4}.hz()*t + 3*w.size*(1-math.Cos(w.omega*t))/w.omega
	return now.field(m, cycles/now.hz())
}

var coarseWindow = observe.Window(mesh.Box{Min: mesh.Point{X: 0.3, Y: 0.06}, Max: mesh.Point{X: 0.9, Y: 0.34}}, 10, 6)

func TestTrackingFollowsADriftingFlow(t *testing.T) {
	t.Parallel()
	period, nan := 1/wake{parameter: 0.4}.hz(), math.NaN()
	usual, uneven := even(0, period/4.7, 140), even(0, period/4.7, 140)
	broken := slices.Delete(slices.Clone(usual), 60, 70)
	for j := range uneven {
		uneven[j] += 0.45 * period / 4.7 * math.Sin(float64(j*j))
	}
	for name, c := range map[string]struct {
		scenario
		limit float64
	}{
		"clean":                 {scenario{pump.field, coarseWindow, usual, 0, nil}, 1e-3},
		"under two a cycle":     {scenario{pump.field, coarseWindow, even(0, period/1.6, 60), 0.03, nil}, 5e-3},
		"under a frame a cycle": {scenario{pump.field, coarseWindow, even(0, period*1.3, 40), 0.03, nil}, 6e-3},
		"uneven times":          {scenario{pump.field, coarseWindow, uneven, 0.03, nil}, 4e-3},
		"a gap of two cycles":   {scenario{pump.field, coarseWindow, broken, 0.03, nil}, 4e-3},
		"four probes":           {scenario{pump.field, probes(4), even(0, period/13.3, 400), 0.02, nil}, 5e-3},
		"400 cycles":            {scenario{pump.field, probes(8), even(0, period/3.3, 1320), 0.02, nil}, 6e-3},
		"gaps, outliers and bad frames": {scenario{pump.field, coarseWindow, usual, 0.03,
			func(r *rand.Rand, frame, _ int, v float64) float64 {
				switch fate := r.Float64(); {
				case fate < 0.2 || frame == 0 || frame == 50:
					return nan
				case fate < 0.23 || frame == 77:
					return 6 * r.NormFloat64()
				}
				return v
			}}, 5e-3},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r, mean, covered := c.judge(t)
			if r.Method != "tracked" || mean > c.limit || covered < 0.85 ||
				len(r.Warnings) > 0 || r.Score.Verdict != Good {
				t.Fatalf("the limit is %g, and the score %+v", c.limit, r.Score)
			}
			track, miss := r.Trajectory.(*Track), 0.0
			for j, time := range track.Times {
				miss += math.Pow(track.States[j][1]-pump.parameter(time), 2) / float64(len(track.Times))
			}
			if math.Sqrt(miss) > 0.15*pump.size {
				t.Errorf("the parameter is off by %g, rms", math.Sqrt(miss))
			}
		})
	}
}

func TestATracksRateIsItsDerivative(t *testing.T) {
	t.Parallel()
	r, err := Tracked(t.Context(),
		scenario{pump.field, coarseWindow, even(0, 0.05, 100), 0.01, nil}.problem(t), Settings{})
	if err != nil {
		t.Fatal(err)
	}
	b := small(t)
	for _, time := range []float64{-3, 0.51, 2.222, 4.9, 70} {
		const h = 1e-6
		slope := func(at func(float64) []float64) []float64 {
			difference := floats.SubTo(make([]float64, len(at(time))), at(time+h), at(time-h))
			floats.Scale(1/(2*h), difference)
			return difference
		}
		own, rate := slope(r.At), r.RateAt(time)
		if miss := floats.Distance(own, rate, 2) / floats.Norm(rate, 2); !(miss <= 1e-6) {
			t.Errorf("at %g s the rate is %g off its own slope", time, miss)
		}
		exact := slope(func(t float64) []float64 { return pump.field(b.mesh, t) })
		if miss := floats.Distance(b.basis.Expand(rate), exact, 2) / floats.Norm(exact, 2); time > 0 &&
			time < 5 && !(miss <= 0.02) {
			t.Errorf("at %g s the rate is %g off the true one", time, miss)
		}
	}
}

// snapshots measures a flow at random instants, which the problem labels 0, 1, 2, ….
func snapshots(t *testing.T, frames int) (Problem, []float64) {
	random, instants := rand.New(rand.NewPCG(7, 7)), make([]float64, frames)
	for j := range instants {
		instants[j] = 100 * random.Float64()
	}
	p := scenario{pump.field, coarseWindow, instants, 0.03, nil}.problem(t)
	p.Times = even(0, 1, frames)
	return p, instants
}

func TestSnapshotsNeedNoTimes(t *testing.T) {
	t.Parallel()
	b := small(t)
	for _, c := range []struct {
		frames int
		stated bool
	}{{30, true}, {30, false}, {1, true}, {1, false}} {
		p, instants := snapshots(t, c.frames)
		p.Untimed = c.stated
		r, err := Auto(t.Context(), p, Settings{})
		if err != nil {
			t.Fatal(err)
		}
		truth := map[float64][]float64{}
		for j, instant := range instants {
			truth[p.Times[j]] = pump.field(b.mesh, instant)
		}
		text := strings.Join(slices.Concat(r.Reasons, r.Warnings), " ")
		if miss := b.score(r, truth); !r.Untimed || !(miss <= 0.008) || strings.Contains(text, "periodic") {
			t.Errorf("%+v: the error is %g: %s", c, miss, text)
		}
		if noticed := strings.Contains(text, "times explain nothing"); noticed != (!c.stated && c.frames > 1) {
			t.Errorf("%+v: %s", c, text)
		}
		if hz := r.Cycle().DominantHz; math.Abs(hz/wake{parameter: 0.4}.hz()-1) > 0.03 {
			t.Errorf("%+v: the cycle's frequency is %g", c, hz)
		}
	}
}

func meanField(m *mesh.Mesh, w wake) []float64 {
	mean := make([]float64, 2*len(m.Nodes))
	for j := range 11 {
		floats.AddScaled(mean, 1.0/11, w.field(m, float64(j)/11/w.hz()))
	}
	return mean
}

func TestOneMeanFieldOrProfileIsEnough(t *testing.T) {
	t.Parallel()
	b := small(t)
	mean := meanField(b.mesh, wake{parameter: 0.63})
	profile := observe.Window(mesh.Box{Min: mesh.Point{X: 0.5, Y: 0.03}, Max: mesh.Point{X: 0.51, Y: 0.38}}, 1, 24)
	for name, sensors := range map[string]observe.Sensors{"field": coarseWindow, "profile": {Points: profile.Points}} {
		for _, steadyRuns := range []bool{true, false} {
			p := scenario{
				func(*mesh.Mesh, float64) []float64 { return mean }, sensors, []float64{0}, 0.02, nil,
			}.problem(t)
			if steadyRuns {
				p.Family = slices.Clone(p.Family)
				for j := range p.Family {
					p.Family[j].Hz = 0
				}
			}
			r, err := Auto(t.Context(), p, Settings{})
			if err != nil {
				t.Fatal(err)
			}
			miss := b.score(r, map[float64][]float64{0: mean})
			e := r.Parameters[0]
			if !(miss <= 0.006) || r.IsTimeMean() == steadyRuns ||
				r.Score.Verdict != Good || math.Abs(e.Value-0.63) > 3*e.Deviation {
				t.Errorf("%s, steady runs %t: the error is %g, with %+v and %+v", name, steadyRuns, miss, e, r.Score)
			}
		}
	}
}

func TestManySensorsAreAveragedInGroups(t *testing.T) {
	t.Parallel()
	w := wake{parameter: 0.37}
	dense := observe.Window(mesh.Box{Min: mesh.Point{X: 0.3, Y: 0.06}, Max: mesh.Point{X: 0.9, Y: 0.34}}, 70, 50)
	r, mean, _ := scenario{w.field, dense, even(0, 0.05, 20), 0.1, func(r *rand.Rand, _, _ int, v float64) float64 {
		switch fate := r.Float64(); {
		case fate < 0.03:
			return math.NaN()
		case fate < 0.04:
			return 50
		}
		return v
	}}.judge(t)
	clean := scenario{w.field, coarseWindow, even(0, 0.05, 20), 0, nil}.problem(t).Values
	rms := mat.Norm(clean, 2) / math.Sqrt(float64(len(clean.RawMatrix().Data)))
	if mean > 2e-3 || math.Abs(r.Noise*rms/0.1-1) > 0.2 || math.Abs(float64(r.Outliers)/(0.01*20*7000)-1) > 0.15 {
		t.Errorf("the noise is %g, with %d outliers", r.Noise, r.Outliers)
	}
}

func TestNothingGrowsOutsideTheRecord(t *testing.T) {
	t.Parallel()
	// A mean, a growing and a decaying wave, and two large terms that cancel within the record.
	r := &Reconstruction{Start: 1, End: 2, Exponents: []complex128{0, 3 + 20i, -40 + 7i, 1i, 1.001i},
		Coefficients: mat.NewCDense(5, 2, []complex128{1, 0, 0, 0.02, 0.1, 0, 0, 100, 0, -100})}
	largest := 0.0
	for _, time := range even(1, 0.001, 1001) {
		largest = max(largest, floats.Norm(r.At(time), 2))
	}
	for _, time := range []float64{-1e9, -5, 0.9, 2.1, 10, 3000, 1e12} {
		if size := floats.Norm(r.At(time), 2); !(size < 1.5*largest) || floats.HasNaN(r.RateAt(time)) {
			t.Errorf("at %g s the flow is %g, and within the record at most %g", time, size, largest)
		}
	}
}
