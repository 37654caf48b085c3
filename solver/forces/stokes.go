package forces

import (
	"context"
	"fmt"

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
	length  float64 // the space's unit
	outline *boundary.Outline
	fixed   []int32
	factors *lu.Factors
}

// newStokes takes the stabilisation in units of h².
func newStokes(ctx context.Context, p flow.Problem, tau float64) (s *stokes, err error) {
	s = &stokes{length: p.Length}
	groups := boundary.Groups{Inlet: p.Inlet, Outlet: p.Outlet, Walls: p.Walls, Obstacle: p.Obstacle}
	if s.outline, err = boundary.Classify(p.Mesh, groups); err != nil {
		return nil, err
	}
	if s.Space, err = ns.NewSpace(p.Mesh, p.Length); err != nil {
		return nil, err
	}
	for _, n := range boundary.Nodes(s.outline.Inlet, s.outline.Walls, s.outline.Obstacle) {
		s.fixed = append(s.fixed, s.Unknown(n, 0), s.Unknown(n, 1))
	}
	s.factors, err = lu.Factor(ctx, s.Picard(0, s.fixed, func(e *fem.Element) ns.Frozen {
		return ns.Frozen{Viscosity: 1, Tau: tau * 2 * e.Area}
	}))
	if err != nil {
		return nil, fmt.Errorf("the auxiliary Stokes problem: %w", err)
	}
	return s, nil
}
