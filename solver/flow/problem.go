package flow

import (
	"cmp"
	"errors"

	"rodas/solver/internal/boundary"
	"rodas/solver/mesh"
)

// Problem is what all runs of a family share: the domain and its boundary conditions.
type Problem struct {
	Mesh   *mesh.Mesh
	Length float64 // D, the reference length of Re, St and the force coefficients

	// The names of the mesh's boundaries in each role. Every edge of the outline needs a role. An outlet
	// is free of traction, and a closed domain has neither inlet nor outlet. Forces are those on the obstacle.
	Inlet, Outlet, Walls, Obstacle []string
	Axis                           []string // of an axisymmetric mesh

	UniformInflow bool     // rather than a parabola, across each inlet that has no [Condition] of its own
	SlipWalls     bool     // the fluid slips along all walls, and does not stick to them
	Slip          []string // single walls and obstacles along which it slips
}

// AxisError is a mesh that does not suit an axisymmetric flow.
type AxisError = boundary.AxisError

// Check reports what keeps the problem from being solved: a boundary that the mesh
// lacks, an edge with no role, a way in with none out, or an [AxisError].
func (p Problem) Check() error { return p.CheckConditions(nil) }

// CheckConditions is Check for a run with conditions. The fault of one of them is a [ConditionError].
func (p Problem) CheckConditions(conditions *Conditions) error {
	o, err := p.outline()
	if err != nil {
		return err
	}
	fixed, _ := o.Constraints()
	_, err = p.newDrive(o, fixed, conditions.list())
	return err
}

func (p Problem) outline() (*boundary.Outline, error) {
	if !positive(p.Length) {
		return nil, errors.New("the reference length must be positive")
	}
	return boundary.Classify(p.Mesh, boundary.Groups{
		Inlet: p.Inlet, Outlet: p.Outlet, Walls: p.Walls, Obstacle: p.Obstacle, Axis: p.Axis,
		Slip: p.Slip, SlipWalls: p.SlipWalls,
	})
}

// Numerics are the solver's settings. A zero field takes its default.
type Numerics struct {
	TimeStep  float64 // in units of D/Ū; 0.025
	Tolerance float64 // the rms velocity update that ends a step's iteration, over Ū; 1e-5
	Settled   float64 // the relative change from cycle to cycle that counts as a limit cycle; 1e-4
	MaxTime   float64 // in units of D/Ū, after which a run is recorded as it is; 400
}

// WithDefaults returns n with the default in each field that is zero.
func (n Numerics) WithDefaults() Numerics {
	return Numerics{
		TimeStep:  cmp.Or(n.TimeStep, 0.025),
		Tolerance: cmp.Or(n.Tolerance, 1e-5),
		Settled:   cmp.Or(n.Settled, 1e-4),
		MaxTime:   cmp.Or(n.MaxTime, 400),
	}
}

// UsualPeriod stands for the period of a flow that has none, in D/Ū: that of shedding at a Strouhal number of 0.25.
const UsualPeriod = 4

// Job asks for one run, and for the record to take once it has settled.
type Job struct {
	Parameters
	Cycles   int // whole cycles to record
	PerCycle int // frames in each

	// Duration and Spacing, in D/Ū, are the length of the record of a flow that never settles, and the time between its
	// frames. If they are zero, such a flow is recorded as if its period were [UsualPeriod].
	Duration, Spacing float64
}
