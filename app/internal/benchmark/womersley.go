package benchmark

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"

	"rodas/app/internal/flows"
	"rodas/solver/fem"
	"rodas/solver/flow"
	"rodas/solver/forces"
	"rodas/solver/mesh"
)

// The pulsing pipe: its mean speed is 1 + sin ωt, at a Womersley number R √(ω/ν) of 6.
const (
	pipeRadius, pipeReynolds, womersleyNumber = 0.5, 20.0, 6.0
	pipeOmega                                 = womersleyNumber *
		womersleyNumber / (pipeRadius * pipeRadius * pipeReynolds)
)

// womersley pulses a parabolic inflow into a pipe, in which it develops.
// The errors are those from 3 to 4 diameters downstream.
func womersley(ctx context.Context, t *trial) (Quantities, error) {
	const (
		length       = 6
		from         = 3
		to           = 4
		stepsAPeriod = 100
	)
	t.layGrid(96, 20, func(x, y float64) mesh.Point {
		return mesh.Point{X: length * x, Y: pipeRadius * (1 - stretched(1-y, 3))}
	}, func(x, y float64) string {
		switch {
		case x == 0:
			return "inlet"
		case x == 1:
			return "outlet"
		case y == 0:
			return "axis"
		}
		return "walls"
	})
	t.mesh.Axisymmetric = true
	hz := pipeOmega / (2 * math.Pi)
	t.timeStep = cmp.Or(t.timeStep, 1/(hz*stepsAPeriod*t.fineness))
	p := flow.Problem{Mesh: t.mesh, Length: 1}
	p.Inlet, p.Outlet, p.Walls, p.Axis = []string{"inlet"}, []string{"outlet"}, []string{"walls"}, []string{"axis"}
	pulse := flow.Condition{Groups: p.Inlet, Speed: 1, Signal: flow.Signal{Hz: hz, Mean: 1, Amplitudes: []float64{1}}}
	run, err := t.run(ctx, p, pipeReynolds, flow.Conditions{pulse}, flow.Periodic)
	if err != nil {
		return Quantities{}, err
	}
	b, err := forces.NewBarometer(ctx, p)
	if err != nil {
		return Quantities{}, err
	}
	solved := flows.NewRun(flows.Setting{Mesh: t.mesh}, run)
	wall := b.Walls()[0].Nodes
	var velocityError, shearError relativeError
	for _, time := range run.Times {
		velocity, rate := solved.Velocity(time), solved.Rate(time)
		for _, e := range fem.Elements(t.mesh) { // the rule of the edges' middles
			for k, a := range e.Nodes {
				b := e.Nodes[(k+1)%3]
				x, r := (t.mesh.Nodes[a].X+t.mesh.Nodes[b].X)/2, (t.mesh.Nodes[a].Y+t.mesh.Nodes[b].Y)/2
				if x >= from && x <= to {
					velocityError.add(e.Area*r, (velocity[2*a]+velocity[2*b])/2, pulsingVelocity(r, time))
					velocityError.add(e.Area*r, (velocity[2*a+1]+velocity[2*b+1])/2, 0)
				}
			}
		}
		const step = 1e-7
		exact := pulsingVelocity(pipeRadius-step, time) / (step * pipeReynolds)
		for k, shear := range b.WallShear(run.Fluid, velocity, rate, b.Pressure(run.Fluid, velocity, rate))[0] {
			if x := t.mesh.Nodes[wall[k]].X; x >= from && x <= to {
				shearError.add(1, shear, exact)
			}
		}
	}
	return Quantities{Error: velocityError.value(), WallShearError: shearError.value()}, nil
}

// relativeError sums weighted squares.
type relativeError struct{ miss, size float64 }

func (e *relativeError) add(weight, got, want float64) {
	e.miss += weight * (got - want) * (got - want)
	e.size += weight * want * want
}

func (e *relativeError) value() float64 { return math.Sqrt(e.miss / e.size) }

// pulsingVelocity is Womersley's (1955): with k = i^(3/2) α and s = r/R,
//
//	u = 2 (1 − s²) + Im [(J₀(k) − J₀(ks))/(J₀(k) − 2 J₁(k)/k) exp(iωt)].
func pulsingVelocity(r, t float64) float64 {
	k, s := cmplx.Rect(womersleyNumber, 0.75*math.Pi), r/pipeRadius
	shape := (bessel(0, k) - bessel(0, k*complex(s, 0))) / (bessel(0, k) - 2*bessel(1, k)/k)
	return 2*(1-s*s) + imag(shape*cmplx.Rect(1, pipeOmega*t))
}

// bessel returns J₀ or J₁ by its power series, which serves up to |z| of about 15.
func bessel(order int, z complex128) (sum complex128) {
	term := complex(1, 0)
	if order == 1 {
		term = z / 2
	}
	for m := 1; m <= 40; m++ {
		sum += term
		term *= -z * z / complex(float64(4*m*(m+order)), 0)
	}
	return sum
}
