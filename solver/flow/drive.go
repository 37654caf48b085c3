package flow

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rodas/solver/internal/boundary"
	"rodas/solver/mesh"
)

// ConditionError is a fault in one of a run's conditions that only the mesh shows.
type ConditionError struct {
	Condition int // from zero
	Cause     error
}

func (e *ConditionError) Error() string {
	return fmt.Sprintf("condition %d: %v", e.Condition+1, e.Cause)
}
func (e *ConditionError) Unwrap() error { return e.Cause }

// drive gives one run's prescribed velocities: a sum of patterns, each times its signal.
type drive struct {
	patterns [][]float64
	signals  []Signal
}

// at returns the values at a time, in seconds, and then zeros up to a length.
func (d drive) at(t float64, length int) []float64 {
	values := make([]float64, length)
	for j, pattern := range d.patterns {
		floats.AddScaled(values[:len(pattern)], d.signals[j].At(t), pattern)
	}
	return values
}

// newDrive lays a run's conditions on the outline.
func (p Problem) newDrive(o *boundary.Outline, fixed []boundary.Constraint, conditions Conditions) (drive, error) {
	var inflows, walls []boundary.Motion
	var inflowSignals, wallSignals []Signal
	var moving []boundary.Edge
	plain := slices.Clone(o.Inlet)
	for i, c := range conditions {
		inlets := o.Within(c.Groups, o.Inlet)
		solid := o.Within(c.Groups, slices.Concat(o.Walls, o.Obstacle))
		var motion boundary.Motion
		var err error
		switch {
		case (len(inlets) > 0) == (len(solid) > 0):
			err = errors.New("its boundaries must be all inlets, or all walls and obstacles")
		case len(inlets) > 0:
			motion, err = o.Inflow(inlets, p.jet(c))
			inflows = append(inflows, motion)
			inflowSignals = append(inflowSignals, c.Signal)
			plain = slices.DeleteFunc(plain, func(e boundary.Edge) bool { return slices.Contains(inlets, e) })
		default:
			motion, err = p.wallMotion(o, solid, c)
			walls = append(walls, motion)
			wallSignals = append(wallSignals, c.Signal)
			moving = append(moving, solid...)
		}
		if err != nil {
			return drive{}, &ConditionError{i, err}
		}
	}
	jet := p.jet(Condition{Speed: 1})
	// Stored runs on linear plane meshes rest on this.
	jet.ShortFlux = p.UniformInflow && !p.Mesh.Axisymmetric && !p.Mesh.Quadratic
	motion, err := o.Inflow(plain, jet)
	if err != nil {
		return drive{}, err
	}
	inflows = append(inflows, motion)
	inflowSignals = append(inflowSignals, Signal{})
	return drive{o.Values(fixed, inflows, walls, moving), append(inflowSignals, wallSignals...)}, nil
}

func (p Problem) jet(c Condition) boundary.Jet {
	if p.UniformInflow {
		c.Profile.Shape = cmp.Or(c.Profile.Shape, Uniform)
	}
	return boundary.Jet{Profile: c.Profile.At, Speed: c.Speed, Slope: math.Tan(c.Angle * math.Pi / 180)}
}

func (p Problem) wallMotion(o *boundary.Outline, edges []boundary.Edge, c Condition) (boundary.Motion, error) {
	switch {
	case slices.ContainsFunc(edges, o.Slips):
		return nil, errors.New("a slip wall cannot move the fluid")
	case c.Rotation != 0 && c.Speed != 0:
		return nil, errors.New("a wall cannot both slide and rotate")
	case c.Rotation != 0 && p.Mesh.Axisymmetric:
		return nil, errors.New("a wall cannot rotate in an axisymmetric flow, which has no swirl")
	case c.Speed != 0:
		return o.Sliding(edges, c.Speed)
	case c.Rotation != 0:
		return o.Rotating(edges, 2*c.Rotation/p.Length)
	}
	rest := boundary.Motion{}
	for _, n := range boundary.Nodes(edges) {
		rest[n] = mesh.Point{}
	}
	return rest, nil
}
