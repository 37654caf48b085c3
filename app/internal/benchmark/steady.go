package benchmark

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rodas/app/internal/flows"
	"rodas/solver/flow"
	"rodas/solver/forces"
	"rodas/solver/mesh"
)

// cavity is the unit square under a lid that slides along x, at Re 1000.
func cavity(ctx context.Context, t *trial) (Quantities, error) {
	t.layGrid(96, 96, func(x, y float64) mesh.Point {
		return mesh.Point{X: crowded(x, 0.85), Y: crowded(y, 0.85)}
	}, func(_, y float64) string {
		if y == 1 {
			return "lid"
		}
		return "walls"
	})
	lid := flow.Conditions{{Groups: []string{"lid"}, Speed: 1}}
	run, err := t.run(ctx, flow.Problem{Walls: []string{"walls", "lid"}}, 1000, lid, flow.Steady)
	if err != nil {
		return Quantities{}, err
	}
	var u, v []mesh.Point // along the upright centre line, and along the level one
	for n, p := range t.mesh.Nodes {
		if math.Abs(p.X-0.5) < 1e-9 {
			u = append(u, mesh.Point{X: p.Y, Y: float64(run.Velocity[0][2*n])})
		}
		if math.Abs(p.Y-0.5) < 1e-9 {
			v = append(v, mesh.Point{X: p.X, Y: float64(run.Velocity[0][2*n+1])})
		}
	}
	return Quantities{UMin: extreme(u, -1), VMax: extreme(v, 1), VMin: extreme(v, -1)}, nil
}

// extreme returns a curve's largest value or, for the sign −1, its least,
// on the parabola through the three points around it.
func extreme(curve []mesh.Point, sign float64) float64 {
	order := func(a, b mesh.Point) int { return cmp.Compare(sign*a.Y, sign*b.Y) }
	k := slices.Index(curve, slices.MaxFunc(curve[1:len(curve)-1], order))
	a, b, c := curve[k-1], curve[k], curve[k+1]
	before, after := (b.Y-a.Y)/(b.X-a.X), (c.Y-b.Y)/(c.X-b.X)
	curvature := (after - before) / (c.X - a.X)
	slope := before + curvature*(b.X-a.X)
	return b.Y - slope*slope/(4*curvature)
}

// step is Gartling's channel, 30 long and 1 high, with a parabolic inflow over the upper half of its end, at Re 800.
func step(ctx context.Context, t *trial) (Quantities, error) {
	const height = 0.5 // of the step
	t.layGrid(240, 48, func(x, y float64) mesh.Point {
		return mesh.Point{X: 30 * stretched(x, 12), Y: y}
	}, func(x, y float64) string {
		switch {
		case x == 0 && y > height:
			return "inlet"
		case x == 1:
			return "outlet"
		case y == 0:
			return "floor"
		}
		return "walls"
	})
	p := flow.Problem{Mesh: t.mesh, Length: 1, Inlet: []string{"inlet"}, Outlet: []string{"outlet"},
		Walls: []string{"floor", "walls"}}
	run, err := t.run(ctx, p, 800, nil, flow.Steady)
	if err != nil {
		return Quantities{}, err
	}
	b, err := forces.NewBarometer(ctx, p)
	if err != nil {
		return Quantities{}, err
	}
	velocity := make([]float64, 2*len(t.mesh.Nodes))
	pressure := make([]float64, len(t.mesh.Nodes))
	run.VelocityAt(velocity, 0)
	run.PressureAt(pressure, 0)
	stresses := b.WallShear(run.Fluid, velocity, make([]float64, len(velocity)), pressure)
	for i, wall := range b.Walls() {
		shear := stresses[i]
		for k := floats.MinIdx(shear) + 1; k < len(shear); k++ {
			from, to := t.mesh.Nodes[wall.Nodes[k-1]], t.mesh.Nodes[wall.Nodes[k]]
			if to.Y == 0 && shear[k-1] < 0 && shear[k] >= 0 {
				return Quantities{Reattachment: (from.X + (to.X-from.X)*shear[k-1]/(shear[k-1]-shear[k])) / height}, nil
			}
		}
	}
	return Quantities{}, errors.New("the flow does not reattach on this mesh")
}

// sphere lies in a uniform stream at Re 100, in a cylinder of fluid 60 diameters long and wide.
func sphere(ctx context.Context, t *trial) (Quantities, error) {
	const near, far = 0.5, 30
	t.layGrid(96, 80, func(around, out float64) mesh.Point {
		sin, cos := math.Sincos(math.Pi * around)
		toBox := far / max(sin, math.Abs(cos))
		share := stretched(out, 600)
		radius := near + share*(far-near) + share*share*(toBox-far)
		return mesh.Point{X: -radius * cos, Y: radius * math.Round(sin*1e12) / 1e12}
	}, func(around, out float64) string {
		switch {
		case out == 0:
			return "sphere"
		case out < 1:
			return "axis"
		case around < 0.25:
			return "inlet"
		}
		return "outlet"
	})
	t.mesh.Axisymmetric = true
	p := flow.Problem{UniformInflow: true}
	p.Inlet, p.Outlet, p.Obstacle, p.Axis = []string{"inlet"}, []string{"outlet"}, []string{"sphere"}, []string{"axis"}
	run, err := t.run(ctx, p, 100, nil, flow.Steady)
	if err != nil {
		return Quantities{}, err
	}
	return Quantities{Cd: run.Drag[0] * flows.Coefficient(run.Parameters, math.Pi/4)}, nil
}
