package benchmark

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"rodas/app/internal/flows"
	"rodas/app/internal/task"
	"rodas/app/internal/workflow"
	"rodas/io/casefile"
	"rodas/solver/flow"
	"rodas/solver/mesh"
	"rodas/testcases"
)

// dfg is a benchmark about to be solved.
type dfg struct {
	problem    flow.Problem
	parameters flow.Parameters
	numerics   flow.Numerics
	taps       [2]mesh.Location
	stage      *task.Stage
}

// onDFG sets one of Schäfer and Turek's benchmarks up for the function that solves it.
func onDFG(solve func(dfg, context.Context) (Quantities, error)) solver {
	return func(ctx context.Context, o Options, stage *task.Stage) (int, Quantities, error) {
		d, err := newDFG(o, stage)
		if err != nil {
			return 0, Quantities{}, err
		}
		q, err := solve(d, ctx)
		return len(d.problem.Mesh.Nodes), q, err
	}
}

func newDFG(o Options, stage *task.Stage) (dfg, error) {
	text, _ := testcases.Benchmark(o.Name)
	c, err := casefile.Parse(o.Name, text)
	if err != nil {
		return dfg{}, err
	}
	m, err := workflow.ReadMesh(cmp.Or(o.Mesh, "standard"))
	if err != nil {
		return dfg{}, err
	}
	m.Quadratic = true
	d := dfg{problem: c.Problem(m), parameters: c.Runs()[0].Parameters, numerics: c.Solver, stage: stage}
	d.numerics.TimeStep = cmp.Or(o.TimeStep, d.numerics.TimeStep)
	locator := mesh.NewLocator(m)
	for k, x := range []float64{0.15, 0.25} {
		var inside bool
		if d.taps[k], inside = locator.Locate(mesh.Point{X: x, Y: 0.2}); !inside {
			return dfg{}, fmt.Errorf("%s is no mesh of the DFG channel: (%g, 0.2) is not in it", o.Mesh, x)
		}
	}
	return d, nil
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
