package forces

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"rodas/linalg/lu"
	"rodas/solver/fem"
	"rodas/solver/flow"
	"rodas/solver/internal/boundary"
	"rodas/solver/internal/ns"
)

// stokes is a factorised Stokes problem of unit viscosity on a flow's domain, whose
// velocity is prescribed wherever the flow's is.
type stokes struct {
	*ns.Space
	problem flow.Problem // whose Length is the space's unit
	outline *boundary.Outline
	fixed   []int32
	factors *lu.Factors
}

// newStokes takes the stabilisation in units of h².
func newStokes(ctx context.Context, p flow.Problem, tau float64) (s *stokes, err error) {
	s = &stokes{problem: p}
	groups := boundary.Groups{
		Inlet: p.Inlet, Outlet: p.Outlet, Walls: p.Walls, Obstacle: p.Obstacle, Axis: p.Axis,
		Slip: p.Slip, SlipWalls: p.SlipWalls,
	}
	if s.outline, err = boundary.Classify(p.Mesh, groups); err != nil {
		return nil, err
	}
	if s.Space, err = ns.NewSpace(p.Mesh, p.Length); err != nil {
		return nil, err
	}
	for _, n := range boundary.Nodes(s.outline.Inlet, s.outline.Walls, s.outline.Obstacle) {
		s.fixed = append(s.fixed, s.Unknown(n, 0), s.Unknown(n, 1))
	}
	for _, n := range boundary.Nodes(s.outline.Axis) {
		s.fixed = append(s.fixed, s.Unknown(n, 1))
	}
	if len(s.outline.Outlet) == 0 {
		s.fixed = append(s.fixed, ns.LastPressure(s.Space))
	}
	s.factors, err = lu.Factor(ctx, s.Picard(0, s.fixed, func(e *fem.Element) ns.Frozen {
		return ns.Frozen{Viscosity: 1, Tau: tau * 2 * e.Area}
	}))
	if err != nil {
		return nil, fmt.Errorf("the auxiliary Stokes problem: %w", err)
	}
	return s, nil
}

// revolution returns the factor from the weak form's integrals to whole ones: 2π about an axis, and one in the plane.
func (s *stokes) revolution() float64 {
	if s.problem.Mesh.Axisymmetric {
		return 2 * math.Pi
	}
	return 1
}

// piece is an unbroken stretch of the outline.
type piece struct {
	name  string
	nodes []int32 // with the fluid to their left; a loop ends where it began
}

// pieces parts edges into stretches, each named after the first of some groups that it starts in. Those of one
// name are numbered, by rising x and then y.
func (s *stokes) pieces(groups []string, edges []boundary.Edge) (pieces []piece) {
	paths := boundary.Chains(edges)
	slices.SortStableFunc(paths, func(a, b []int32) int {
		p, q := s.outline.Bounds(a).Min, s.outline.Bounds(b).Min
		if math.Abs(p.X-q.X) > 0.01*s.problem.Length {
			return cmp.Compare(p.X, q.X)
		}
		return cmp.Compare(p.Y, q.Y)
	})
	for _, group := range groups {
		var own []piece
		paths = slices.DeleteFunc(paths, func(path []int32) bool {
			if len(s.outline.Within([]string{group}, []boundary.Edge{{path[0], path[1]}})) == 0 {
				return false
			}
			own = append(own, piece{group, path})
			return true
		})
		for i := 0; i < len(own) && len(own) > 1; i++ {
			own[i].name = fmt.Sprintf("%s %d", group, i+1)
		}
		pieces = append(pieces, own...)
	}
	return pieces
}

// piecesByGroup is pieces, with a break wherever one group meets another. An edge in several goes to the first.
func (s *stokes) piecesByGroup(groups []string, edges []boundary.Edge) (pieces []piece) {
	taken := map[boundary.Edge]bool{}
	for _, group := range groups {
		own := slices.DeleteFunc(s.outline.Within([]string{group}, edges),
			func(e boundary.Edge) bool { return taken[e] })
		for _, e := range own {
			taken[e] = true
		}
		pieces = append(pieces, s.pieces([]string{group}, own)...)
	}
	return pieces
}
