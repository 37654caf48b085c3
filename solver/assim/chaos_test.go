package assim

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/assim/internal/numeric"
	"rodas/solver/pod"
)

// lorenz is the Lorenz-96 system as a Model: dxᵢ/dt = (xᵢ₊₁ − xᵢ₋₂) xᵢ₋₁ − ν xᵢ + F. Its parameter is F.
type lorenz struct {
	states, before   [][]float64
	forcing, damping []float64
	steps, failsAt   int
}

const ringSize, ringStep, ringForcing = 20, 0.01, 5

func newLorenz(members int) *lorenz {
	return &lorenz{
		states: make([][]float64, members), before: make([][]float64, members),
		forcing: make([]float64, members), damping: make([]float64, members),
	}
}

func (l *lorenz) Step() float64            { return ringStep }
func (l *lorenz) Forced() []int            { return nil }
func (l *lorenz) Drive(int, []float64)     {}
func (l *lorenz) Failed(int) bool          { return l.failsAt > 0 && l.steps >= l.failsAt }
func (l *lorenz) Pressure(m int) []float64 { return slices.Clone(l.states[m][:ringSize/2]) }

func (l *lorenz) Force(m int) (drag, lift float64) { return floats.Sum(l.states[m]), l.states[m][0] }

func (l *lorenz) Start(m int, x []float64) {
	l.states[m], l.before[m] = slices.Clone(x), slices.Clone(x)
}

func (l *lorenz) SetFluid(m int, parameters []float64, viscosity float64) {
	l.forcing[m], l.damping[m] = parameters[0], viscosity
}

func (l *lorenz) Advance(ctx context.Context) error {
	for m, x := range l.states {
		rate := func(x []float64) []float64 {
			r := make([]float64, ringSize)
			for i := range r {
				advection := (x[(i+1)%ringSize] - x[(i+ringSize-2)%ringSize]) * x[(i+ringSize-1)%ringSize]
				r[i] = advection - l.damping[m]*x[i] + l.forcing[m]
			}
			return r
		}
		middle := floats.AddScaledTo(make([]float64, ringSize), x, ringStep/2, rate(x))
		l.before[m], l.states[m] = x, floats.AddScaledTo(middle, x, ringStep, rate(middle))
	}
	l.steps++
	return ctx.Err()
}

func (l *lorenz) Velocities(dst *mat.Dense, before float64) {
	for m, x := range l.states {
		floats.ScaleTo(dst.RawRowView(m), 1-before/ringStep, x)
		floats.AddScaled(dst.RawRowView(m), before/ringStep, l.before[m])
	}
}

func (l *lorenz) Correct(increments *mat.Dense) {
	for m, x := range l.states {
		floats.Add(x, increments.RawRowView(m))
	}
}

// ringRun returns frames of the ring, a tenth of its time apart, once it has forgotten its start.
func ringRun(seed uint64, frames int) (times []float64, states *mat.Dense) {
	l := newLorenz(1)
	l.Start(0, numeric.Normals(rand.New(rand.NewPCG(seed, 1)), ringSize, 1))
	l.SetFluid(0, []float64{ringForcing}, 1)
	states = mat.NewDense(frames, ringSize, nil)
	for j := -200; j < frames; j++ {
		for range 10 {
			_ = l.Advance(context.Background())
		}
		if j >= 0 {
			times = append(times, float64(j)/10)
			states.SetRow(j, l.states[0])
		}
	}
	return times, states
}

var ringFamily = sync.OnceValue(func() (family Family) {
	for seed := range uint64(6) {
		times, states := ringRun(seed, 1500)
		m, _ := NewMember([]float64{ringForcing}, 0, times, states, 0)
		m.Times, m.Coordinates = times, states
		family = append(family, m)
	}
	return family
})

var everyOther = []int{0, 2, 4, 6, 8, 10, 12, 14, 16, 18}

// ring measures some values of a run of its own, and returns the truth, which goes on past the record.
func ring(measured []int) (Problem, *mat.Dense) {
	const frames, noise = 300, 0.1
	times, truth := ringRun(99, frames+200)
	var entries []linalg.Entry
	for s, i := range measured {
		entries = append(entries, linalg.Entry{Row: int32(s), Col: int32(i), Val: 1})
	}
	identity := mat.DenseCopyOf(mat.NewDiagDense(ringSize, slices.Repeat([]float64{1}, ringSize)))
	p := Problem{
		Basis: &pod.Basis{Modes: identity, SingularValues: slices.Repeat([]float64{1}, ringSize)}, Family: ringFamily(),
		W: linalg.NewCSR(len(measured), ringSize, entries), Times: times[:frames],
		Values: mat.NewDense(frames, len(measured), nil),
		Solver: &Solver{
			New:  func(_ []float64, members int) (Model, error) { return newLorenz(members), nil },
			Cost: func([]float64, float64) time.Duration { return time.Second },
		},
	}
	random := rand.New(rand.NewPCG(7, 7))
	p.Values.Apply(func(j, s int, _ float64) float64 {
		return truth.At(j, measured[s]) + noise*random.NormFloat64()
	}, p.Values)
	return p, truth
}

// ringError returns the rms error and the rms spread over some frames.
func ringError(r *Reconstruction, truth *mat.Dense, from, to int) (miss, spread float64) {
	for j := from; j < to; j++ {
		miss = math.Hypot(miss, floats.Distance(r.At(float64(j)/10), truth.RawRowView(j), 2))
		spread = math.Hypot(spread, mat.Norm(r.SpreadAt(float64(j)/10), 2))
	}
	root := math.Sqrt(float64((to - from) * ringSize))
	return miss / root, spread / root
}

func byMethod(t *testing.T, p Problem, method string, s Settings) *Reconstruction {
	t.Helper()
	r, err := Assimilate(t.Context(), p, method, s)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestTheSolverFollowsChaosWhereStatisticsCannot(t *testing.T) {
	t.Parallel()
	p, truth := ring(everyOther)
	p.Values.Set(150, 3, 25) // an outlier
	p.Values.SetRow(160, slices.Repeat([]float64{math.NaN()}, ringSize/2))
	smoothed, solved := byMethod(t, p, "kalman", Settings{}), byMethod(t, p, "solver", Settings{Forecast: 15})
	linear, claimed := ringError(smoothed, truth, 50, 300)
	miss, spread := ringError(solved, truth, 50, 300)
	t.Logf("kalman %.3f (claims %.3f), solver %.3f (claims %.3f), noise %.3g",
		linear, claimed, miss, spread, solved.Noise)
	if !(miss <= linear/2 && math.Abs(math.Log(claimed/linear)) <= 0.4 && math.Abs(math.Log(spread/miss)) <= 0.8) ||
		solved.Outliers == 0 {
		t.Errorf("the errors or their spreads are off, or the outlier was taken (%d left out)", solved.Outliers)
	}

	soon, soonSpread := ringError(solved, truth, 300, 305)
	late, lateSpread := ringError(solved, truth, 430, 450)
	_, beyond := ringError(solved, truth, 490, 500)
	if !(soon <= linear && lateSpread >= 4*soonSpread && late <= 2*lateSpread && beyond >= lateSpread/1.5) {
		t.Errorf("the forecast is off by %.2f ± %.2f, then by %.2f ± %.2f, and then claims %.2f",
			soon, soonSpread, late,
			lateSpread, beyond)
	}
	series := solved.Trajectory.(*Series)
	if drag := series.Interpolate(solved.Solution.Forces, 20)[0]; math.Abs(drag-floats.Sum(truth.RawRowView(200))) > 2 {
		t.Errorf("the model's own force is %.2f, not %.2f", drag, floats.Sum(truth.RawRowView(200)))
	}
}

func TestAutoTakesTheSolverOnlyWhereItPays(t *testing.T) {
	t.Parallel()
	p, _ := ring(slices.Concat(everyOther, []int{1, 7, 11, 17})) // the last four are held out
	var announced time.Duration
	p.Solver.Begin = func(cost time.Duration) func(float64) {
		announced = cost
		return nil
	}
	if r := byMethod(t, p, "auto", Settings{}); r.Method != "solver" || announced != time.Second {
		t.Errorf("auto took %s, and announced %v: %q", r.Method, announced, r.Reasons)
	}
	says := func(r *Reconstruction, words string) bool {
		return r.Method == "kalman" && strings.Contains(strings.Join(slices.Concat(r.Reasons, r.Warnings), " "), words)
	}
	wrong := newLorenz(8)
	p.Solver.New = func([]float64, int) (Model, error) { return frozen{wrong}, nil }
	if r := byMethod(t, p, "auto", Settings{}); !says(r, "did not predict") || wrong.steps > 2500 {
		t.Errorf("with the wrong equations, after %d steps: %s, %q", wrong.steps, r.Method, r.Reasons)
	}
	p.Solver.New = func([]float64, int) (Model, error) {
		l := newLorenz(8)
		l.failsAt = 100
		return l, nil
	}
	if r := byMethod(t, p, "solver", Settings{}); !says(r, "diverged at t = 1 s") {
		t.Errorf("after a divergence: %s, %q", r.Method, r.Warnings)
	}
	p.Solver.Cost = func([]float64, float64) time.Duration { return 3 * time.Hour }
	if r := byMethod(t, p, "auto", Settings{}); !says(r, "would take about 3 hours") {
		t.Errorf("with a slow solver: %s, %q", r.Method, r.Reasons)
	}
}

// frozen has the wrong equations: it stands still.
type frozen struct{ *lorenz }

func (f frozen) Advance(context.Context) error {
	f.steps++
	return nil
}

func TestTheSolverStopsWhenCancelled(t *testing.T) {
	t.Parallel()
	p, _ := ring(everyOther)
	ctx, cancel := context.WithCancel(t.Context())
	p.Solver.Begin = func(time.Duration) func(float64) { return func(float64) { cancel() } }
	if _, err := Assimilate(ctx, p, "solver", Settings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestKalmanWithoutTimes(t *testing.T) {
	t.Parallel()
	p, truth := ring(everyOther)
	timed, _ := ringError(byMethod(t, p, "kalman", Settings{}), truth, 0, 300)
	p.Untimed = true
	r := byMethod(t, p, "auto", Settings{})
	miss, claimed := ringError(r, truth, 0, 300)
	if r.Method != "kalman" || len(r.Labels()) != 300 || miss < timed || math.Abs(claimed/miss-1) > 0.25 {
		t.Errorf("%s is off by %.2f, claims %.2f, and with times it is %.2f", r.Method, miss, claimed, timed)
	}
	if !floats.Equal(r.At(0.12), r.At(0.1)) {
		t.Error("the nearest frame does not hold")
	}
}

func TestLiveFiltersChaosAndTakesALateFrameAlone(t *testing.T) {
	t.Parallel()
	p, truth := ring(everyOther)
	live, err := NewLive(p, Settings{})
	if err != nil {
		t.Fatal(err)
	}
	var filtered, alone float64
	var states [][]float64
	for j, at := range p.Times {
		now, err := live.Take(at, p.Values.RawRowView(j))
		late, lateErr := live.Take(at, p.Values.RawRowView(j))
		if err = errors.Join(err, lateErr); err != nil {
			t.Fatal(err)
		}
		filtered = math.Hypot(filtered, floats.Distance(now.Coordinates, truth.RawRowView(j), 2))
		alone = math.Hypot(alone, floats.Distance(late.Coordinates, truth.RawRowView(j), 2))
		states = append(states, now.State)
	}
	joined, _ := ringError(live.Reconstruction(p.Times, states, byMethod(t, p, "kalman", Settings{})), truth, 0, 300)
	if filtered > 0.9*alone || math.Abs(joined*math.Sqrt(300*ringSize)/filtered-1) > 1e-9 {
		t.Errorf("the filter is off by %.1f, single frames by %.1f, and the joined states by %.3f",
			filtered, alone, joined)
	}
	if _, err := live.Take(99, slices.Repeat([]float64{math.NaN()}, ringSize/2)); !errors.Is(err, ErrEmptyFrame) {
		t.Errorf("an empty frame gives %v", err)
	}
}

func TestProbesForChaosAreSpreadOut(t *testing.T) {
	t.Parallel()
	p, _ := ring(everyOther)
	pairs := func(sensors []int) *linalg.CSR {
		var entries []linalg.Entry
		for row := range 2 * len(sensors) {
			entries = append(entries, linalg.Entry{Row: int32(row), Col: int32(2*sensors[row/2] + row%2), Val: 1})
		}
		return linalg.NewCSR(2*len(sensors), ringSize, entries)
	}
	campaign := Campaign{Noise: 0.05, PerCycle: 12, Cycles: 5}
	p.W = pairs([]int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9})
	chosen, err := Place(t.Context(), p, 4, campaign)
	if err != nil {
		t.Fatal(err)
	}
	var expected [2]float64
	for i, sensors := range [][]int{chosen, {0, 1, 2, 3}} {
		p.W = pairs(sensors)
		if expected[i], err = ExpectedError(t.Context(), p, campaign); err != nil {
			t.Fatal(err)
		}
	}
	if !(expected[0] < 0.95*expected[1]) {
		t.Errorf("the probes %v promise %.3f, and four neighbours %.3f", chosen, expected[0], expected[1])
	}
}
