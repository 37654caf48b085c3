package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"rodas/app/internal/flows"
	"rodas/app/internal/task"
	"rodas/app/internal/workflow"
	"rodas/io/casefile"
	"rodas/solver/flow"
	"rodas/solver/mesh"
	"rodas/testcases"
)

// Quantities are what the DFG benchmarks compare. Those that a benchmark lacks are zero.
type Quantities struct {
	Cd       float64 `json:"cd"`
	Cl       float64 `json:"cl"`
	Dp       float64 `json:"dp"` // from the front of the cylinder to its back, in Pa
	Strouhal float64 `json:"strouhal"`
}

// Validated is a benchmark's result beside the published values.
type Validated struct {
	Benchmark string `json:"benchmark"`
	Nodes     int    `json:"nodes"`
	Quantities
	Reference Quantities `json:"reference"`
}

// benchmark is one of Schäfer and Turek's, with the values that FeatFlow and John (2004) refined.
type benchmark struct {
	name      string
	solve     func(dfg, context.Context) (Quantities, error)
	reference Quantities
}

var benchmarks = []benchmark{
	{"dfg-2d1", dfg.steady, Quantities{Cd: 5.57953523, Cl: 0.01061895, Dp: 0.11752017}},
	{"dfg-2d2", dfg.periodic, Quantities{Cd: 3.22739, Cl: 0.98657, Strouhal: 0.30184}},
	{"dfg-2d3", dfg.transient, Quantities{Cd: 2.95092158, Cl: 0.47795, Dp: -0.1116}},
}

// Benchmarks names the published benchmarks.
func Benchmarks() (names []string) {
	for _, b := range benchmarks {
		names = append(names, b.name)
	}
	return names
}

// ValidateOptions say which benchmark to run, and how finely.
type ValidateOptions struct {
	Benchmark, Mesh string
	TimeStep        float64 // in D/Ū; by default the benchmark's
}

// dfg is a benchmark about to be solved.
type dfg struct {
	problem    flow.Problem
	parameters flow.Parameters
	numerics   flow.Numerics
	taps       [2]mesh.Location
	stage      *task.Stage
}

// Validate runs a published benchmark.
func Validate(ctx context.Context, o ValidateOptions, progress workflow.Progress) (Validated, error) {
	i := slices.Index(Benchmarks(), o.Benchmark)
	text, _ := testcases.Benchmark(o.Benchmark)
	if i < 0 {
		known := strings.Join(Benchmarks(), ", ")
		return Validated{}, fmt.Errorf("there is no benchmark %q; there are %s", o.Benchmark, known)
	}
	c, err := casefile.Parse(o.Benchmark, text)
	if err != nil {
		return Validated{}, err
	}
	m, err := workflow.ReadMesh(cmp.Or(o.Mesh, "standard"))
	if err != nil {
		return Validated{}, err
	}
	d := dfg{problem: c.Problem(m), parameters: c.Runs()[0].Parameters, numerics: c.Solver}
	d.stage = progress.Stage("Solving " + o.Benchmark)
	d.numerics.TimeStep = cmp.Or(o.TimeStep, d.numerics.TimeStep)
	locator := mesh.NewLocator(m)
	for k, x := range []float64{0.15, 0.25} {
		var inside bool
		if d.taps[k], inside = locator.Locate(mesh.Point{X: x, Y: 0.2}); !inside {
			return Validated{}, fmt.Errorf("%s is no mesh of the DFG channel: (%g, 0.2) is not in it", o.Mesh, x)
		}
	}
	q, err := benchmarks[i].solve(d, ctx)
	return Validated{o.Benchmark, len(m.Nodes), q, benchmarks[i].reference}, err
}

// quantities scales the forces, and reads the pressure difference at time t.
func (d dfg) quantities(run *flow.Run, t, drag, lift float64) Quantities {
	pressure := make([]float64, len(d.problem.Mesh.Nodes))
	c := flows.Coefficient(d.parameters, d.problem.Length)
	run.PressureAt(pressure, t)
	return Quantities{Cd: c * drag, Cl: c * lift, Dp: d.taps[0].Scalar(pressure) - d.taps[1].Scalar(pressure)}
}

func (d dfg) steady(ctx context.Context) (Quantities, error) {
	run, err := flow.SolveSteady(ctx, d.problem, d.parameters)
	if err != nil {
		return Quantities{}, err
	}
	return d.quantities(run, 0, run.Drag[0], run.Lift[0]), nil
}

// periodic gives the largest drag and lift, and Δp half a period after the largest lift.
func (d dfg) periodic(ctx context.Context) (q Quantities, err error) {
	jobs := []flow.Job{{Parameters: d.parameters, Cycles: 1, PerCycle: 256}}
	_, err = flow.Sweep(ctx, d.problem, jobs, flow.SweepSettings{
		Numerics: d.numerics,
		Progress: func(p flow.Progress) { d.stage.At(p.Fraction) },
		Finished: func(_ int, run *flow.Run, failure error) error {
			if failure != nil || run.Regime != flow.Periodic {
				return cmp.Or(failure, errors.New("the flow found no limit cycle on this mesh"))
			}
			lift := slices.Max(run.Lift)
			peak := run.Times[slices.Index(run.Lift, lift)]
			q = d.quantities(run, peak+run.Period/2, slices.Max(run.Drag), lift)
			q.Strouhal = d.problem.Length / d.parameters.Speed / run.Period
			return nil
		},
	})
	return q, err
}

// transient gives the largest drag and lift under the inflow sin(πt/8), and Δp at t = 8 s.
func (d dfg) transient(ctx context.Context) (Quantities, error) {
	const end = 8
	mostDrag, mostLift := math.Inf(-1), math.Inf(-1)
	run, err := flow.Follow(ctx, d.problem, flow.Transient{
		Parameters: d.parameters, Numerics: d.numerics, Duration: end,
		Inflow: func(t float64) float64 { return math.Sin(math.Pi * t / end) },
		Observe: func(t, drag, lift float64) {
			mostDrag, mostLift = max(mostDrag, drag), max(mostLift, lift)
			d.stage.At(t / end)
		},
	})
	if err != nil {
		return Quantities{}, err
	}
	return d.quantities(run, end, mostDrag, mostLift), nil
}
