package flow

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"golang.org/x/sync/errgroup"

	"rodas/solver/internal/boundary"
	"rodas/solver/internal/ns"
	"rodas/solver/internal/steady"
)

// SolveSteady solves the equations without their time derivative, in float64. It does not test that the flow is stable.
func SolveSteady(ctx context.Context, p Problem, parameters Parameters) (*Run, error) {
	d, err := newDomain(p)
	if err = errors.Join(err, parameters.check()); err != nil {
		return nil, err
	}
	values, err := d.boundaryValues(parameters, 0)
	if err != nil {
		return nil, err
	}
	solution, err := d.steadySolver(math.Inf(1)).Solve(ctx, parameters.scaled(p.Length), values(0))
	if errors.Is(err, steady.ErrNoSolution) {
		return nil, fmt.Errorf("no steady flow was found at Re %.4g; it may have none that is stable",
			parameters.Reynolds(p.Length))
	} else if err != nil {
		return nil, err
	}
	return d.steadyRun(parameters, solution), nil
}

func (d *domain) steadySolver(dt float64) *steady.Solver {
	return &steady.Solver{Space: d.Space, Constraints: d.Constraints, Dt: dt}
}

func (d *domain) steadyRun(p Parameters, solution steady.Solution) *Run {
	residual := make([]float64, d.Space.Size())
	ns.Residual(residual, d.Space.Elements, solution.State, nil, solution.Terms)
	d.Space.AddCorrection(residual, solution.State, nil, solution.Terms)
	var x, y float64
	for _, n := range d.Body {
		x, y = x-residual[3*n], y-residual[3*n+1]
	}
	return d.instant(Record{Parameters: p, Regime: Steady, Steps: solution.Iterations}, 0, solution.State, x, y)
}

// surelyUnsteady spares the search for a steady flow where there can be none: under a
// signal, or past a free bluff body in the plane, well above the onset of shedding.
func (d *domain) surelyUnsteady(p Parameters) bool {
	const shedding = 75 // a Reynolds number on the body's width; shedding starts near 47 in an open stream
	if p.ForcingHz() != 0 {
		return true
	}
	turns := slices.ContainsFunc(p.Conditions.list(), func(c Condition) bool { return c.Rotation != 0 })
	if d.problem.Mesh.Axisymmetric || turns || len(d.outline.Inlet) == 0 {
		return false
	}
	return slices.ContainsFunc(boundary.Chains(d.outline.Obstacle), func(path []int32) bool {
		x, y := d.outline.Bounds(path).Size()
		reynolds := p.WallReynolds(d.problem.Length) * min(x, y) / d.problem.Length
		if slender := max(x, y) > 3*min(x, y); slender { // it stays steady for longer
			reynolds /= 3
		}
		return path[0] == path[len(path)-1] && reynolds > shedding
	})
}

// finishSteady finishes those of some jobs whose steady flow is stable, and returns the others.
// The jobs come with the most viscous first, and each worker takes a stretch of them.
func (s *sweep) finishSteady(ctx context.Context, order []int) (unsteady []int, err error) {
	const leastShare = 3 // a worker's first run starts from rest, and costs about as much as so many more
	candidates := slices.DeleteFunc(slices.Clone(order), func(job int) bool {
		return s.surelyUnsteady(s.jobs[job].Parameters)
	})
	if len(candidates) == 0 || s.movingStart != nil {
		return order, nil
	}
	finished := make([]bool, len(s.jobs))
	group, ctx := errgroup.WithContext(ctx)
	for share := range slices.Chunk(candidates, max((len(candidates)+s.workers()-1)/s.workers(), leastShare)) {
		group.Go(func() error { return s.steadyStretch(ctx, share, finished) })
	}
	err = group.Wait()
	return slices.DeleteFunc(order, func(job int) bool { return finished[job] }), err
}

// steadyStretch solves jobs in turn, until one has no stable steady flow.
// That one and those after it are left to time steps.
func (s *sweep) steadyStretch(ctx context.Context, jobs []int, finished []bool) error {
	const mostHeld = 16 // solutions that wait for their test
	solver := s.steadySolver(s.TimeStep)
	if s.steadyStart != nil {
		solver.Guess(s.stateOf(s.steadyStart))
	}
	for batch := range slices.Chunk(jobs, mostHeld) {
		var solutions []steady.Solution
		for _, job := range batch {
			solution, err := solver.Solve(ctx, s.jobs[job].scaled(s.problem.Length), s.schedules[job](0))
			if err != nil {
				break
			}
			solutions = append(solutions, solution)
		}
		stable := s.countStable(batch[:len(solutions)], func(k int) bool {
			growth, err := solver.Growth(ctx, solutions[k])
			return err != nil || growth >= 0
		})
		for k, job := range batch[:stable] {
			finished[job] = true
			if err := s.finishWithoutSteps(job, s.steadyRun(s.jobs[job].Parameters, solutions[k])); err != nil {
				return err
			}
		}
		if stable < len(batch) {
			break
		}
	}
	return ctx.Err()
}

// countStable returns how many jobs come before the first unstable one. The test costs more than a solution.
// So where they differ in the Reynolds number alone, all below a stable one are taken to be stable.
func (s *sweep) countStable(jobs []int, unstable func(k int) bool) int {
	differs := func(job int) bool {
		return !s.jobs[job].Fluid.Newtonian() || !slices.Equal(s.schedules[job](0), s.schedules[jobs[0]](0))
	}
	if slices.ContainsFunc(jobs, differs) {
		for k := range jobs {
			if unstable(k) {
				return k
			}
		}
	} else if last := len(jobs) - 1; last >= 0 && unstable(last) {
		return sort.Search(last, unstable)
	}
	return len(jobs)
}

func (s *sweep) finishWithoutSteps(job int, run *Run) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.summary.Steady++
	if s.Progress != nil {
		s.Progress(Progress{Fraction: float64(s.summary.Steady) / float64(len(s.jobs)), Job: job})
	}
	return s.Finished(job, run, nil)
}
