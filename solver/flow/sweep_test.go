package flow_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rodas/assets"
	"rodas/io/gmsh"
	"rodas/solver/flow"
	"rodas/solver/mesh"
)

func cylinder(t testing.TB, size string) flow.Problem {
	t.Helper()
	data, err := assets.Mesh(size)
	if err != nil {
		t.Fatal(err)
	}
	file, err := gmsh.Parse(size, data)
	if err != nil {
		t.Fatal(err)
	}
	return flow.Problem{Mesh: file.Mesh, Length: 0.1,
		Inlet: []string{"inlet"}, Outlet: []string{"outlet"}, Walls: []string{"walls"}, Obstacle: []string{"obstacle"}}
}

func atReynolds(re float64) flow.Job {
	fluid := flow.Fluid{Density: 1, Viscosity: 1e-3}
	return flow.Job{Parameters: flow.Parameters{Fluid: fluid, Speed: re / 100}, Cycles: 1, PerCycle: 40}
}

func sweep(t testing.TB, p flow.Problem, s flow.SweepSettings, jobs ...flow.Job) ([]*flow.Run, []error) {
	t.Helper()
	runs, failures := make([]*flow.Run, len(jobs)), make([]error, len(jobs))
	s.Finished = func(job int, run *flow.Run, failure error) error {
		runs[job], failures[job] = run, failure
		return nil
	}
	if _, err := flow.Sweep(t.Context(), p, jobs, s); err != nil {
		t.Fatal(err)
	}
	return runs, failures
}

// distance returns the largest relative difference of two runs' frames.
func distance(a, b *flow.Run) (worst float64) {
	x, y := make([]float64, len(a.Velocity[0])), make([]float64, len(a.Velocity[0]))
	for i := range a.Times {
		a.VelocityAt(x, a.Times[i])
		b.VelocityAt(y, b.Times[i])
		worst = max(worst, floats.Distance(x, y, 2)/floats.Norm(y, 2))
	}
	return worst
}

func TestSweepTellsRegimesApartAndALaneFailsAlone(t *testing.T) {
	t.Parallel()
	water := atReynolds(100)
	water.Fluid.Density, water.Speed = 1000, 1e-3
	absurd := atReynolds(100)
	absurd.Fluid = flow.Fluid{Density: 1, Viscosity: 1e-3, Lambda: 100, Yasuda: 2, Index: 12}
	p := cylinder(t, "coarse")
	p.Mesh.Quadratic = true
	runs, failures := sweep(t, p, flow.SweepSettings{}, atReynolds(100), atReynolds(20), absurd, water)
	if err := errors.Join(failures[0], failures[1], failures[3]); err != nil {
		t.Fatal(err)
	}
	if failures[2] == nil || !strings.Contains(failures[2].Error(), "time_step") {
		t.Errorf("the absurd fluid gave %v, not advice", failures[2])
	}
	// The references are those of the DFG benchmarks 2D-2 and 2D-1.
	near := func(got, want, tolerance float64) bool { return math.Abs(got/want-1) <= tolerance }
	strouhal, peakDrag := 0.1/runs[0].Period, 20*slices.Max(runs[0].Drag)
	if r := runs[0]; r.Regime != flow.Periodic || !near(strouhal, 0.30184, 0.02) || !near(peakDrag, 3.22739, 0.01) {
		t.Errorf("Re 100: %s, period %g, drag %g", r.Regime, r.Period, slices.Max(r.Drag))
	}
	if r := runs[1]; r.Regime != flow.Steady || len(r.Times) != 1 || math.Abs(500*r.Drag[0]/5.57953523-1) > 0.005 {
		t.Errorf("Re 20: %s, %d frames, drag %g", r.Regime, len(r.Times), r.Drag[0])
	}
	// Water at the same Re is the same flow, 1000 times slower, with 1000 times less force.
	if a, b := runs[0], runs[3]; math.Abs(b.Period/a.Period-1e3) > 0.1 || math.Abs(a.Drag[7]/b.Drag[7]-1e3) > 0.1 {
		t.Errorf("water: period %g against %g, drag %g against %g", b.Period, a.Period, b.Drag[7], a.Drag[7])
	}
}

// The tuned sweep, in which the run shares P and may start from a neighbour's cycle,
// must give what plain Go gives alone with a tight tolerance.
func TestTunedSweepMatchesPlain(t *testing.T) {
	t.Parallel()
	p := refined(t, 4)
	p.Mesh.Quadratic = true
	var jobs []flow.Job
	for i := range 18 {
		index := 0.75 + 0.25*float64(i%3)
		fluid := flow.Fluid{Density: 1, Viscosity: 5e-3, ViscosityInf: 1e-3, Lambda: 0.02, Yasuda: 1.25, Index: index}
		parameters := flow.Parameters{Speed: 5 + 0.1*float64(i), Fluid: fluid}
		jobs = append(jobs, flow.Job{Cycles: 1, PerCycle: 20, Parameters: parameters})
	}
	tuned, failures := sweep(t, p, flow.SweepSettings{Workers: 1, Numerics: flow.Numerics{Settled: 2e-5}}, jobs...)
	plain, more := sweep(t, p,
		flow.SweepSettings{Kernel: "go", Numerics: flow.Numerics{Tolerance: 1e-8, Settled: 2e-5}}, jobs[5])
	if err := errors.Join(append(failures, more...)...); err != nil {
		t.Fatal(err)
	}
	d, period := distance(tuned[5], plain[0]), math.Abs(tuned[5].Period/plain[0].Period-1)
	t.Logf("the fields differ by %.2g and the periods by %.2g", d, period)
	if !(d <= 1e-4 && period <= 2e-5) {
		t.Fail()
	}
}

func TestSweepStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	summary, err := flow.Sweep(ctx, cylinder(t, "coarse"), []flow.Job{atReynolds(100)}, flow.SweepSettings{
		Finished: func(int, *flow.Run, error) error { return errors.New("the run finished") },
		Progress: func(flow.Progress) { cancel() },
	})
	if !errors.Is(err, context.Canceled) || summary.Steps > 10 {
		t.Errorf("got %v after %d steps", err, summary.Steps)
	}
}

func TestCheckNamesAndLocatesBoundaries(t *testing.T) {
	m := mesh.Rectangle(mesh.Box{Max: mesh.Point{X: 3, Y: 1}}, 6, 4)
	untagged := &mesh.Mesh{Nodes: m.Nodes, Triangles: m.Triangles, Boundaries: m.Boundaries[:2]}
	for want, p := range map[string]flow.Problem{
		`no boundary "sides" for the walls; it has "inlet", "outlet", "walls"`: {Mesh: m, Walls: []string{"sides"}},
		`"walls", from (0, 0) to (3, 0)`:                                       {Mesh: m},
		"from (0, 0) to (3, 0) (the first of 2 such stretches) is in no":       {Mesh: untagged},
	} {
		p.Length, p.Inlet, p.Outlet = 1, []string{"inlet"}, []string{"outlet"}
		if err := p.Check(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestPeriodicRecordInterpolatesAtAnyTime(t *testing.T) {
	run := flow.Run{Record: flow.Record{Regime: flow.Periodic, Period: 0.5, Cycles: 2}}
	wave := func(t float64) float64 { return math.Sin(4*math.Pi*t) + 0.2*math.Cos(12*math.Pi*t) }
	for i := range 80 {
		run.Times = append(run.Times, float64(i)/80)
		run.Velocity = append(run.Velocity, []float32{float32(wave(run.Times[i]))})
	}
	got := []float64{0}
	for _, time := range []float64{-3.21, 0, 0.004, 0.5, 0.999, 77.77} {
		run.VelocityAt(got, time)
		if !(math.Abs(got[0]-wave(time)) <= 2e-6) {
			t.Errorf("at %g: got %g, want %g", time, got[0], wave(time))
		}
	}
}

// Between slip walls a uniform stream stays uniform. Between no-slip walls it becomes
// Poiseuille's parabola, with the pressure gradient 12 μ Ū / H².
func TestInflowAndWallConditions(t *testing.T) {
	const height, speed, viscosity = 0.004, 0.002, 1e-3 // water in a small channel
	m := mesh.Rectangle(mesh.Box{Max: mesh.Point{X: 6 * height, Y: height}}, 90, 30)
	locator := mesh.NewLocator(m)
	at := func(x, y float64) mesh.Location {
		l, _ := locator.Locate(mesh.Point{X: x * height, Y: y * height})
		return l
	}
	for _, slip := range []bool{true, false} {
		p := flow.Problem{Mesh: m, Length: height, UniformInflow: true, SlipWalls: slip}
		p.Inlet, p.Outlet, p.Walls = []string{"inlet"}, []string{"outlet"}, []string{"walls"}
		fluid := flow.Fluid{Density: 1000, Viscosity: viscosity}
		run, err := flow.SolveSteady(t.Context(), p, flow.Parameters{Speed: speed, Fluid: fluid})
		if err != nil {
			t.Fatal(err)
		}
		velocity, pressure := make([]float64, 2*len(m.Nodes)), make([]float64, len(m.Nodes))
		run.VelocityAt(velocity, 0)
		run.PressureAt(pressure, 0)
		centre, _ := at(3, 0.5).Velocity(velocity)
		wall, _ := at(3, 0).Velocity(velocity)
		drop := at(2, 0.5).Scalar(pressure) - at(4, 0.5).Scalar(pressure)
		poiseuille := 12 * viscosity * speed / (height * height)
		gradient := drop / (2 * height) / poiseuille
		got, want := []float64{centre / speed, wall / speed, gradient}, []float64{1, 1, 0}
		if flux := 29.0 / 30; !slip { // the corners stick, which costs a cell's flux
			want = []float64{1.5 * flux, 0, flux}
		}
		if !(floats.Distance(got, want, 2) <= 0.01) {
			t.Errorf("slip %v: the centre speed, the wall speed and the gradient are %v, not %v", slip, got, want)
		}
	}
}
