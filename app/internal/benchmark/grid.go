package benchmark

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"rodas/app/internal/task"
	"rodas/solver/flow"
	"rodas/solver/mesh"
)

// trial is a benchmark on a mapped grid of its own, in units in which ρ, Ū and D are one.
type trial struct {
	fineness float64 // cells along each line, over those of the standard grid
	timeStep float64
	stage    *task.Stage
	mesh     *mesh.Mesh
}

// onGrid sets a trial up for the function that solves it.
func onGrid(solve func(context.Context, *trial) (Quantities, error)) solver {
	return func(ctx context.Context, o Options, stage *task.Stage) (int, Quantities, error) {
		fineness, known := map[string]float64{"coarse": 0.625, "standard": 1, "fine": 2}[cmp.Or(o.Mesh, "standard")]
		if !known {
			return 0, Quantities{}, fmt.Errorf("%s has meshes of its own: coarse, standard and fine, not %q",
				o.Name, o.Mesh)
		}
		t := &trial{fineness: fineness, timeStep: o.TimeStep, stage: stage}
		q, err := solve(ctx, t)
		return len(t.mesh.Nodes), q, err
	}
}

// layGrid maps the unit square, with so many cells on the standard grid. It names each edge of
// the outline after its middle in that square. The map must keep the square's orientation.
func (t *trial) layGrid(nx, ny float64, place func(s, t float64) mesh.Point, name func(s, t float64) string) {
	even := func(cells float64) int { return 2 * int(math.Round(cells*t.fineness/2)) }
	m := mesh.Rectangle(mesh.Box{Max: mesh.Point{X: 1, Y: 1}}, even(nx), even(ny))
	m.Boundaries = nil
	groups := map[string]int{}
	for _, e := range m.Outline() {
		a, b := m.Nodes[e[0]], m.Nodes[e[1]]
		own := name((a.X+b.X)/2, (a.Y+b.Y)/2)
		if _, known := groups[own]; !known {
			groups[own], m.Boundaries = len(m.Boundaries), append(m.Boundaries, mesh.Boundary{Name: own})
		}
		m.Boundaries[groups[own]].Edges = append(m.Boundaries[groups[own]].Edges, e)
	}
	for n, p := range m.Nodes {
		m.Nodes[n] = place(p.X, p.Y)
	}
	m.Quadratic = true
	t.mesh = m
}

// stretched maps the unit interval to itself, with steps that grow by a ratio from the first to the last.
func stretched(s, ratio float64) float64 { return (math.Pow(ratio, s) - 1) / (ratio - 1) }

// crowded maps it with steps that are shorter at both ends, by a share.
func crowded(s, share float64) float64 { return s - share*math.Sin(2*math.Pi*s)/(2*math.Pi) }

// run solves one flow as a sweep would, and holds it to a regime.
func (t *trial) run(ctx context.Context, p flow.Problem, reynolds float64, c flow.Conditions,
	want flow.Regime) (run *flow.Run, err error) {
	p.Mesh, p.Length = t.mesh, 1
	parameters := flow.Parameters{Fluid: flow.Fluid{Density: 1, Viscosity: 1 / reynolds}, Speed: 1, Conditions: &c}
	_, err = flow.Sweep(ctx, p, []flow.Job{{Parameters: parameters, Cycles: 1, PerCycle: 32}}, flow.SweepSettings{
		Numerics: flow.Numerics{TimeStep: t.timeStep},
		Progress: func(p flow.Progress) { t.stage.At(p.Fraction) },
		Finished: func(_ int, finished *flow.Run, failure error) error {
			run = finished
			if failure == nil && run.Regime != want {
				return fmt.Errorf("the flow is %s on this mesh, not %s", run.Regime, want)
			}
			return failure
		},
	})
	return run, err
}
