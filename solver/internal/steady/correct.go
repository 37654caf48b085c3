package steady

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rodas/linalg"
	"rodas/solver/internal/ns"
)

// correct takes the solution of the linear elements to that of a quadratic space, by defect correction: the
// bubbles join the residual, but not the Jacobian. Anderson's method accelerates the iteration.
func (s *Solver) correct(ctx context.Context, solution Solution, values []float64) (Solution, error) {
	const memory, mostIterations = 8, 150
	var iterates, updates [][]float64 // newest first
	x := solution.State
	for range mostIterations {
		if err := ctx.Err(); err != nil {
			return Solution{}, err
		}
		update := make([]float64, len(x))
		ns.Residual(update, s.Space.Elements, x, nil, solution.Terms)
		s.Space.AddCorrection(update, x, nil, solution.Terms)
		s.solveConstrained(update, x, values)
		solution.Iterations++
		solution.State = floats.SubTo(make([]float64, len(x)), x, update)
		if ns.VelocityNorm(update) < corrected {
			return solution, nil
		}
		kept := min(len(iterates), memory-1)
		iterates = slices.Insert(iterates[:kept], 0, solution.State)
		updates = slices.Insert(updates[:kept], 0, update)
		weights := make([]float64, len(iterates))
		linalg.AndersonWeights(weights, func(i, j int) float64 { return floats.Dot(updates[i], updates[j]) })
		x = make([]float64, len(x))
		for i, weight := range weights {
			floats.AddScaled(x, weight, iterates[i])
		}
	}
	return Solution{}, ErrNoSolution
}
