package flow_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"rodas/solver/flow"
	"rodas/solver/mesh"
)

// box is a rectangle from the origin whose sides are the groups "inlet", "outlet", "bottom" and "top".
func box(length, height float64, nx, ny int) *mesh.Mesh {
	m := mesh.Rectangle(mesh.Box{Max: mesh.Point{X: length, Y: height}}, nx, ny)
	bottom, top := mesh.Boundary{Name: "bottom"}, mesh.Boundary{Name: "top"}
	for walls := range slices.Chunk(m.Boundaries[2].Edges, 2) {
		bottom.Edges, top.Edges = append(bottom.Edges, walls[0]), append(top.Edges, walls[1])
	}
	m.Boundaries = append(m.Boundaries[:2], bottom, top)
	return m
}

func duct(m *mesh.Mesh) flow.Problem {
	return flow.Problem{Mesh: m, Length: 1, Inlet: []string{"inlet"}, Outlet: []string{"outlet"},
		Walls: []string{"bottom", "top"}}
}

func pipe(length float64, nx, ny int) flow.Problem {
	p := duct(box(length, 0.5, nx, ny))
	p.Mesh.Axisymmetric, p.Walls, p.Axis = true, []string{"top"}, []string{"bottom"}
	return p
}

func driven(viscosity float64, conditions ...flow.Condition) flow.Job {
	list := flow.Conditions(conditions)
	parameters := flow.Parameters{Fluid: flow.Fluid{Density: 1, Viscosity: viscosity}, Speed: 1, Conditions: &list}
	return flow.Job{Parameters: parameters, Cycles: 1, PerCycle: 16}
}

func finished(t *testing.T, p flow.Problem, s flow.SweepSettings, jobs ...flow.Job) []*flow.Run {
	t.Helper()
	runs, failures := sweep(t, p, s, jobs...)
	if err := errors.Join(failures...); err != nil {
		t.Fatal(err)
	}
	return runs
}

// largestError compares a frame with an exact velocity, at the nodes where that is not NaN.
func largestError(m *mesh.Mesh, velocity []float32, exact func(mesh.Point) (u, v float64)) (worst float64) {
	for n, p := range m.Nodes {
		if u, v := exact(p); !math.IsNaN(u) {
			worst = max(worst, math.Hypot(float64(velocity[2*n])-u, float64(velocity[2*n+1])-v))
		}
	}
	return worst
}

func TestPoiseuillePipeConvergesAtSecondOrder(t *testing.T) {
	t.Parallel()
	miss := func(cells int) float64 {
		p := pipe(3, 6*cells, cells)
		run := finished(t, p, flow.SweepSettings{}, driven(0.05))[0]
		if run.Regime != flow.Steady {
			t.Fatalf("the run is %s", run.Regime)
		}
		return largestError(p.Mesh, run.Velocity[0], func(at mesh.Point) (u, v float64) {
			if at.X < 1 || at.X > 1.5 {
				return math.NaN(), 0
			}
			return 2 - 8*at.Y*at.Y, 0
		})
	}
	coarse, fine := miss(6), miss(24)
	if order := math.Log2(coarse/fine) / 2; !(order > 1.7 && fine < 0.005) {
		t.Errorf("the errors are %.2g and %.2g, of order %.2f", coarse, fine, order)
	}
}

// A uniform stream between slip walls stays uniform, at whatever angle they lie,
// in both the steady and the tuned solver.
func TestSlipOnInclinedWalls(t *testing.T) {
	t.Parallel()
	for _, angle := range []float64{0.4, 1.2, -2.5} {
		p := duct(box(3, 1, 18, 6))
		sin, cos := math.Sincos(angle)
		for n, at := range p.Mesh.Nodes {
			p.Mesh.Nodes[n] = mesh.Point{X: at.X*cos - at.Y*sin, Y: at.X*sin + at.Y*cos}
		}
		p.UniformInflow, p.Slip = true, p.Walls
		marched, err := flow.Follow(t.Context(), p, flow.Transient{Parameters: driven(0.1).Parameters, Duration: 8})
		if err != nil {
			t.Fatal(err)
		}
		for _, run := range append(finished(t, p, flow.SweepSettings{}, driven(0.1)), marched) {
			miss := largestError(p.Mesh, run.Velocity[0], func(mesh.Point) (u, v float64) { return cos, sin })
			if !(miss < 1e-4) {
				t.Errorf("at %g rad the %s flow is off by %g", angle, run.Regime, miss)
			}
		}
	}
}

// Lanes of one sweep have their own walls' speeds and frequencies.
// Each must give Stokes's layer, u = exp(−η) sin(ωt − η).
func TestOscillatingWallsSettleByTheirOwnPeriods(t *testing.T) {
	t.Parallel()
	const viscosity, height = 0.05, 2
	p := flow.Problem{Mesh: box(12, height, 24, 64), Length: 1, Outlet: []string{"inlet", "outlet"},
		Walls: []string{"bottom", "top"}}
	speeds, frequencies := []float64{0.1, -0.2, 0.15}, []float64{0.25, 0.31, 0.4}
	var jobs []flow.Job
	for i, speed := range speeds {
		signal := flow.Signal{Hz: frequencies[i], Amplitudes: []float64{1}}
		jobs = append(jobs, driven(viscosity, flow.Condition{Groups: []string{"bottom"}, Speed: speed, Signal: signal}))
	}
	for i, run := range finished(t, p, flow.SweepSettings{Numerics: flow.Numerics{Settled: 1e-3}}, jobs...) {
		if run.Regime != flow.Periodic || math.Abs(run.Period*frequencies[i]-1) > 1e-9 {
			t.Fatalf("run %d is %s, with the period %g", i, run.Regime, run.Period)
		}
		omega := 2 * math.Pi * frequencies[i]
		for frame, time := range run.Times {
			miss := largestError(p.Mesh, run.Velocity[frame], func(at mesh.Point) (u, v float64) {
				if math.Abs(at.X-6) > 0.1 {
					return math.NaN(), 0
				}
				eta := at.Y * math.Sqrt(omega/(2*viscosity))
				return speeds[i] * math.Exp(-eta) * math.Sin(omega*time-eta), 0
			})
			if !(miss < 0.02*math.Abs(speeds[i])) {
				t.Errorf("run %d, frame %d: off by %g", i, frame, miss)
			}
		}
	}
}

// The onset of shedding in this channel lies near Re 49. The steady flow exists beyond it, and must not be taken there.
func TestOnlyStableFlowsAreSolvedAsSteady(t *testing.T) {
	t.Parallel()
	regimes, steps := map[int]flow.Regime{}, map[int]int{}
	settings := flow.SweepSettings{Workers: 1, Numerics: flow.Numerics{MaxTime: 20}}
	settings.Finished = func(job int, run *flow.Run, failure error) error {
		if failure == nil {
			regimes[job], steps[job] = run.Regime, run.Steps
		}
		return failure
	}
	jobs := []flow.Job{atReynolds(30), atReynolds(46), atReynolds(53), atReynolds(65)}
	summary, err := flow.Sweep(t.Context(), cylinder(t, "coarse"), jobs, settings)
	if err != nil {
		t.Fatal(err)
	}
	for job := range jobs {
		if (regimes[job] == flow.Steady) != (job < 2) {
			t.Errorf("job %d is %s", job, regimes[job])
		}
	}
	if summary.Steady != 2 || summary.Steps != steps[2]+steps[3] {
		t.Errorf("the summary is %+v, for the steps %v", summary, steps)
	}
}

// A closed cavity's steady solution is where time steps come to rest, so one family may hold runs of both kinds.
func TestSteadyCavityIsWhereTimeStepsEnd(t *testing.T) {
	t.Parallel()
	t.Run("linear", func(t *testing.T) { compareCavities(t, false) })
	t.Run("quadratic", func(t *testing.T) { compareCavities(t, true) })
}

func compareCavities(t *testing.T, quadratic bool) {
	p := flow.Problem{Mesh: box(1, 1, 20, 20), Length: 1, Walls: []string{"inlet", "outlet", "bottom", "top"}}
	p.Mesh.Quadratic = quadratic
	job := driven(0.02, flow.Condition{Groups: []string{"top"}, Speed: 1})
	marched, err := flow.Follow(t.Context(), p, flow.Transient{Parameters: job.Parameters, Duration: 15})
	if err != nil {
		t.Fatal(err)
	}
	solved := finished(t, p, flow.SweepSettings{}, job)[0]
	if d := distance(solved, marched); !(d < 1e-4) {
		t.Errorf("the velocities differ by %g", d)
	}
	if a, b := solved.Pressure[0][200], marched.Pressure[0][200]; !(math.Abs(float64(a-b)) < 1e-4) {
		t.Errorf("the pressures are %g and %g", a, b)
	}
}

func TestSignalsAndProfiles(t *testing.T) {
	harmonics := flow.Signal{Hz: 2, Mean: 1, Amplitudes: []float64{0.5, 0.25}, Phases: []float64{0, 90}}
	table := flow.Signal{Hz: 0.5, Table: []mesh.Point{{X: 1, Y: 0}, {X: 2, Y: 3}, {X: 5, Y: 0}}}
	blunt := flow.Profile{Shape: flow.Blunt, Flatness: 3, Tilt: 0.1}
	for _, c := range [][2]float64{
		{flow.Signal{}.At(7), 1}, {harmonics.At(0.125), 1.25}, {harmonics.At(-0.5), 1.25},
		{table.At(0.5), 3}, {table.At(3), 2}, {blunt.At(-0.5), 0.875 * 0.95},
	} {
		if math.Abs(c[0]-c[1]) > 1e-12 {
			t.Errorf("got %g, want %g", c[0], c[1])
		}
	}
}

func TestImpossibleConditionsAreNamed(t *testing.T) {
	p := duct(box(2, 1, 4, 4))
	for want, c := range map[string]flow.Condition{
		"all inlets, or all walls": {Groups: []string{"inlet", "top"}, Speed: 1},
		"no circle":                {Groups: []string{"top"}, Rotation: 1},
		"both slide and rotate":    {Groups: []string{"top"}, Rotation: 1, Speed: 1},
		"carries no flow": {Groups: []string{"inlet"},
			Profile: flow.Profile{Shape: flow.Tabulated, Table: []mesh.Point{{}}}},
	} {
		err := p.CheckConditions(&flow.Conditions{c})
		if _, named := errors.AsType[*flow.ConditionError](err); !named || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
