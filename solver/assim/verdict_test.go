package assim

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rodas/linalg"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

func TestFaultsInTheDataAreNamed(t *testing.T) {
	t.Parallel()
	w := wake{parameter: 0.37}
	times := even(0, 1/w.hz()/5.3, 32)
	paced := func(timeFactor float64) scenario {
		stated := floats.ScaleTo(make([]float64, len(times)), 1/math.Abs(timeFactor), times)
		return scenario{func(m *mesh.Mesh, t float64) []float64 {
			return w.field(m, timeFactor*t)
		}, coarseWindow, stated, 0.03, nil}
	}
	scaled := func(factor float64) scenario {
		return scenario{
			w.field, coarseWindow, times, 0.03, func(_ *rand.Rand, _, _ int, v float64) float64 { return factor * v },
		}
	}
	for want, s := range map[string]scenario{
		"--time-factor 0.5)":    paced(0.5),
		"--time-factor 2)":      paced(2),
		"--time-factor 0.001)":  paced(1e-3),
		"--time-factor 1000)":   paced(1e3),
		"backwards in time":     paced(-1),
		"1000 times too large":  scaled(1000),
		"100 times too small":   scaled(0.01),
		"3.3 times too large":   scaled(1 / 0.3048),
		"flow runs backwards: ": scaled(-1),
	} {
		t.Run(want, func(t *testing.T) {
			t.Parallel()
			r, err := Auto(t.Context(), s.problem(t), Settings{})
			if err != nil {
				t.Fatal(err)
			}
			if len(r.Warnings) == 0 || !strings.Contains(r.Warnings[0], want) || r.Score.Verdict != Unusable {
				t.Errorf("the verdict is %s, with the warnings %q", r.Score.Verdict, r.Warnings)
			}
		})
	}
}

// withTurbulence adds smooth eddies that come and go at random, as turbulence does, to a wake.
func withTurbulence(w wake, size float64) func(*mesh.Mesh, float64) []float64 {
	return func(m *mesh.Mesh, t float64) []float64 {
		field, random := w.field(m, t), rand.New(rand.NewPCG(9, 9))
		for range 30 {
			kx := 15 * random.NormFloat64()
			ky := 15 * random.NormFloat64()
			omega := 40 * random.NormFloat64()
			phase := 7 * random.Float64()
			for i, p := range m.Nodes {
				wave := size * math.Cos(kx*p.X+ky*p.Y+omega*t+phase) / math.Hypot(kx, ky) / math.Sqrt(15)
				field[2*i], field[2*i+1] = field[2*i]+ky*wave, field[2*i+1]-kx*wave
			}
		}
		return field
	}
}

func TestTheVerdictFollowsTheTrueError(t *testing.T) {
	t.Parallel()
	w := wake{parameter: 0.37}
	for want, s := range map[Verdict]scenario{
		Good:     {w.field, coarseWindow, even(0, 0.031, 50), 0.2, nil}, // noise is no error
		Rough:    {withTurbulence(w, 0.25), coarseWindow, even(0, 0.031, 50), 0.03, nil},
		Unusable: {withTurbulence(w, 2), coarseWindow, even(0, 0.031, 50), 0.03, nil},
	} {
		t.Run(string(want), func(t *testing.T) {
			t.Parallel()
			r, mean, covered := s.judge(t)
			narrow := want != Unusable && covered < 0.8
			misjudged := mean > 2*r.Score.Expected || want != Good && mean < r.Score.Expected/2.5
			if r.Score.Verdict != want || narrow || misjudged {
				t.Errorf("the score is %+v", r.Score)
			}
			if strings.Contains(r.Reasons[0], "are periodic") != (want == Good) {
				t.Error(r.Reasons[0])
			}
		})
	}
}

func TestAPartOfACycleIsNotCalledPeriodic(t *testing.T) {
	t.Parallel()
	w := wake{parameter: 0.37}
	r, _, _ := scenario{withTurbulence(w, 0.25), coarseWindow, even(0, 0.07/w.hz()/20, 21), 0.03, nil}.judge(t)
	if text := strings.Join(r.Reasons, " "); strings.Contains(text, "periodic") || r.Score.Verdict == Good {
		t.Errorf("%s: %s", r.Score.Verdict, text)
	}
}

func TestEveryMethodIsScored(t *testing.T) {
	t.Parallel()
	p := scenario{wake{parameter: 0.37}.field, coarseWindow, even(0, 0.02, 50), 0.02, nil}.problem(t)
	for _, method := range Methods() {
		r, err := Assimilate(t.Context(), p, method, Settings{})
		if method == "solver" { // this problem has no equations of motion
			if err == nil {
				t.Error("the solver method ran without a solver")
			}
			continue
		}
		if err != nil {
			t.Fatal(err)
		}
		if s := r.Score; !(s.Error > 0.01 && s.Skill > 0.5 && s.Skill < 1) || s.Sentence() == "" {
			t.Errorf("%s: %+v", method, s)
		}
	}
}

func TestAlignmentFindsThePlacement(t *testing.T) {
	t.Parallel()
	b, w := small(t), wake{parameter: 0.37}
	locator := mesh.NewLocator(b.mesh)
	measured := func(truth observe.Placement) Problem {
		p := scenario{w.field, truth.Apply(coarseWindow), even(0, 0.043, 30), 0.03, nil}.problem(t)
		inverse := observe.Placement{Degrees: -truth.Degrees, Stretch: 1/truth.Scale() - 1}
		for uv := range slices.Chunk(p.Values.RawMatrix().Data, 2) {
			uv[0], uv[1] = inverse.TrueVelocity(uv[0], uv[1])
		}
		p.Sensors = coarseWindow
		p.Misplaced = func(placement observe.Placement) (*linalg.CSR, error) {
			op, err := placement.Operator(locator, coarseWindow)
			if err != nil {
				return nil, err
			}
			return op.W, nil
		}
		p.W, _ = p.Misplaced(observe.Placement{})
		return p
	}
	run := func(p Problem, align bool) *Reconstruction {
		r, err := Auto(t.Context(), p, Settings{Align: align})
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	truth := observe.Placement{Shift: mesh.Point{X: 0.02, Y: -0.01}, Degrees: 2, Stretch: 0.03}
	p := measured(truth)
	aligned, stated := run(p, true), run(p, false)
	got := aligned.Placement
	if math.Hypot(got.Shift.X-truth.Shift.X, got.Shift.Y-truth.Shift.Y) > 2e-3 || math.Abs(got.Degrees-2) > 0.1 ||
		math.Abs(got.Stretch-0.03) > 3e-3 || aligned.Score.Verdict != Good {
		t.Errorf("got %+v, with %+v", got, aligned.Score)
	}
	if stated.BetterPlacement == nil ||
		!strings.Contains(stated.Warnings[0], "--align") || stated.Score.Verdict == Good {
		t.Errorf("without alignment the warnings are %q", stated.Warnings)
	}
	if r := run(measured(observe.Placement{}), true); r.Placement != (observe.Placement{}) || len(r.Warnings) > 0 {
		t.Errorf("well-placed sensors were moved by %+v: %q", r.Placement, r.Warnings)
	}
}

// However few or poor the data, the answer is an error or a finite flow with a verdict.
func TestScantDataGiveAnErrorOrAFiniteFlow(t *testing.T) {
	t.Parallel()
	random, b, answered := rand.New(rand.NewPCG(8, 8)), small(t), 0
	for trial := range 120 {
		lost, step := []float64{0, 0.3, 0.9}[random.IntN(3)], math.Pow(10, -4+6*random.Float64())
		s := scenario{wake{parameter: random.Float64()}.field,
			probes(1 + random.IntN(9)), even(1, step, 1+random.IntN(12)), 0.05,
			func(r *rand.Rand, _, _ int, v float64) float64 {
				if r.Float64() < lost {
					return math.NaN()
				}
				return v
			}}
		p := s.problem(t)
		p.Untimed = trial%5 == 0
		if trial%4 == 0 {
			p.Family = p.Family[:1+random.IntN(3)]
		}
		r, err := Assimilate(t.Context(), p, []string{"auto", "tracked"}[trial%2], Settings{})
		if err != nil {
			continue
		}
		answered++
		values := slices.Concat(r.At(r.End), r.RateAt(r.Start-1), r.Deviation(b.basis)((r.Start+r.End)/2),
			[]float64{
				r.Score.Expected, r.Misfit, r.Noise, r.DominantHz, r.Parameters[0].Value, r.Parameters[0].Deviation,
			})
		if sum := floats.Sum(values); math.IsNaN(sum-sum) || r.Score.Verdict == "" {
			t.Errorf("trial %d: %s gives %v and %+v", trial, r.Method, values[len(values)-6:], r.Score)
		}
	}
	if answered < 90 {
		t.Errorf("only %d trials were answered", answered)
	}
}
