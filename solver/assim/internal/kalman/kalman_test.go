package kalman

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim/internal/numeric"
)

// spiral is a damped rotation driven by noise, of unit variance: its covariance at a lag τ is exp(−τ/memory) R(τ).
type spiral struct{ step, memory float64 }

func (s spiral) covariance(lag float64) *mat.Dense {
	sin, cos := math.Sincos(lag)
	decay := math.Exp(-math.Abs(lag) / s.memory)
	return mat.NewDense(2, 2, []float64{decay * cos, -decay * sin, decay * sin, decay * cos})
}

func (s spiral) run(seed uint64, frames int) Run {
	random := rand.New(rand.NewPCG(seed, 1))
	run := Run{Parameters: []float64{float64(seed)}, Coordinates: mat.NewDense(frames, 2, nil)}
	z := numeric.Normals(random, 2, 1)
	for j := range frames {
		z = numeric.Combination(z, s.covariance(-s.step))
		floats.Add(z, numeric.Normals(random, 2, math.Sqrt(1-math.Exp(-2*s.step/s.memory))))
		run.Times = append(run.Times, float64(j)*s.step)
		run.Coordinates.SetRow(j, z)
	}
	return run
}

func (s spiral) model(t *testing.T, gt *mat.Dense) Model {
	climate, err := NewClimate([]Run{s.run(1, 20000), s.run(2, 20000)}, 2)
	if err != nil {
		t.Fatal(err)
	}
	m, err := NewModel(climate, gt)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// The exact posterior of a Gaussian process is one dense solve, which knows nothing of filters, blocks or regressions.
func TestTheSmootherIsTheGaussianPosterior(t *testing.T) {
	t.Parallel()
	const noise = 0.3
	process := spiral{step: 0.25, memory: 8}
	m := process.model(t, mat.NewDense(2, 1, []float64{1, 0}))
	truth := process.run(3, 700)
	random := rand.New(rand.NewPCG(4, 4))
	m.Noise, m.Memory = noise, math.Inf(1)
	var frames []Frame
	for j := 0; j < len(truth.Times); j += 1 + random.IntN(4) { // uneven times, over more than one block
		frames = append(frames,
			NewFrame(truth.Times[j], []float64{truth.Coordinates.At(j, 0) + noise*random.NormFloat64()}))
	}
	path, err := Smooth(t.Context(), m, frames, 0)
	if err != nil {
		t.Fatal(err)
	}
	gram, readings := mat.NewDense(len(frames), len(frames), nil), mat.NewVecDense(len(frames), nil)
	for i, a := range frames {
		for j, b := range frames {
			gram.Set(i, j, process.covariance(a.Time-b.Time).At(0, 0))
		}
		gram.Set(i, i, 1+noise*noise)
		readings.SetVec(i, a.Values[0])
	}
	var weights mat.VecDense
	if err := weights.SolveVec(gram, readings); err != nil {
		t.Fatal(err)
	}
	var miss, actual, claimed float64
	for k, at := range path.Times {
		exact := make([]float64, 2)
		for j, f := range frames {
			floats.AddScaled(exact, weights.AtVec(j), mat.Col(nil, 0, process.covariance(at-f.Time)))
		}
		estimate, root := m.Coordinates(path.States[k]), math.Sqrt(float64(len(path.Times)))
		miss = math.Hypot(miss, floats.Distance(estimate, exact, 2)/root)
		actual = math.Hypot(actual, floats.Distance(estimate, truth.At(at), 2)/root)
		claimed = math.Hypot(claimed, path.Deviations[k]/root)
	}
	if !(miss <= 0.08 && math.Abs(actual/claimed-1) <= 0.15) {
		t.Errorf("it lies %.3f from the posterior mean, and claims an error of %.3f for %.3f", miss, claimed, actual)
	}
}

func TestCalibrationFindsTheNoiseAndUselessTimes(t *testing.T) {
	t.Parallel()
	process := spiral{step: 0.25, memory: 40}
	gt := mat.NewDense(2, 4, []float64{1, 0, 1, 1, 0, 1, 1, -1})
	m, truth, random := process.model(t, gt), process.run(3, 4000), rand.New(rand.NewPCG(5, 5))
	for _, shuffled := range []bool{false, true} {
		var frames []Frame
		for j := range 100 {
			row := 2 * j
			if shuffled {
				row = random.IntN(len(truth.Times))
			}
			values := numeric.Combination(truth.Coordinates.RawRowView(row), gt)
			floats.Add(values, numeric.Normals(random, len(values), 0.2))
			frames = append(frames, NewFrame(0.5*float64(j), values))
		}
		if err := m.Calibrate(t.Context(), frames, 2, false); err != nil {
			t.Fatal(err)
		}
		if shuffled != (m.Memory <= m.Period) || math.Abs(m.Noise/0.2-1) > 0.25 {
			t.Errorf("shuffled %v: the noise is %.3f, and the memory %.3g periods",
				shuffled, m.Noise, m.Memory/m.Period)
		}
	}
}

func TestBinAveragesWhatIsPresent(t *testing.T) {
	nan := math.NaN()
	frames := Bin([]float64{0, 0.1, 1}, mat.NewDense(3, 2, []float64{1, nan, 3, 5, nan, nan}), 0.5)
	if len(frames) != 2 || frames[0].Time != 0.05 || !floats.Equal(frames[0].Values, []float64{2, 5}) ||
		!floats.Equal(frames[0].Counts, []float64{2, 1}) || Present(frames[1].Counts) != 0 {
		t.Errorf("%+v", frames)
	}
}
