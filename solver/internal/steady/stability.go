package steady

import (
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/linalg/lu"
	"rodas/solver/internal/ns"
)

const (
	// shift is σ, of the order of the angular frequencies at which flows start to oscillate, in Ū/D.
	shift = 2.0
	// krylovSize is the number of Arnoldi steps.
	krylovSize = 100
	// converged is the residual of a Ritz pair, relative, below which it counts as an eigenpair.
	converged = 1e-3
)

// Growth returns the largest growth rate of a small disturbance of a solution, in Ū/D, or −∞ if all
// die too fast to be found. The flow is stable if it is negative.
//
// A disturbance x exp(λt) solves (J + λM) x = 0, with the Jacobian J and the inertia M. Arnoldi's method finds
// the outer eigenvalues θ = 1/(σ − λ) of (J + σM)⁻¹M. That takes the stable half plane into a disc,
// so a growing mode lies outside all others, and is among the first to converge.
func (s *Solver) Growth(ctx context.Context, flow Solution) (float64, error) {
	factors, err := lu.Factor(ctx, ns.Jacobian(s.Space, flow.State, flow.Terms, shift, s.Constraints))
	if err != nil {
		return 0, err
	}
	inertia := ns.Inertia(s.Space, flow.State, flow.Terms, s.Constraints)
	operator := func(dst, x []float64) {
		inertia.MulVecTo(dst, x)
		factors.Solve(dst)
		for p := 2; p < len(dst); p += 3 { // the pressure follows from the velocity, and has no inertia
			dst[p] = 0
		}
	}
	hessenberg, err := arnoldi(ctx, operator, s.Space.Size())
	if err != nil {
		return 0, err
	}
	_, steps := hessenberg.Dims()
	values, vectors, err := linalg.Eigen(hessenberg.Slice(0, steps, 0, steps))
	if err != nil {
		return 0, err
	}
	growth := math.Inf(-1)
	for k, theta := range values {
		residual := hessenberg.At(steps, steps-1) * cmplx.Abs(vectors.At(steps-1, k))
		if residual < converged*cmplx.Abs(theta) && cmplx.Abs(theta) > converged/shift {
			growth = max(growth, real(shift-1/theta))
		}
	}
	return growth, nil
}

// arnoldi returns the Hessenberg matrix of an operator, with one row more than columns, from a seeded random start.
func arnoldi(ctx context.Context, operator func(dst, x []float64), size int) (*mat.Dense, error) {
	basis := mat.NewDense(krylovSize+1, size, nil)
	hessenberg := mat.NewDense(krylovSize+1, krylovSize, nil)
	random, noise := rand.New(rand.NewPCG(1, 2)), make([]float64, size)
	for i := range noise {
		noise[i] = random.NormFloat64()
	}
	first := basis.RawRowView(0)
	operator(first, noise)
	floats.Scale(1/floats.Norm(first, 2), first)
	var projection mat.VecDense
	for j := range krylovSize {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		next, known := basis.RawRowView(j+1), basis.Slice(0, j+1, 0, size)
		operator(next, basis.RawRowView(j))
		for range 2 { // Gram-Schmidt twice keeps the basis orthogonal to rounding
			var weights mat.VecDense
			weights.MulVec(known, mat.NewVecDense(size, next))
			projection.MulVec(known.T(), &weights)
			floats.Sub(next, projection.RawVector().Data)
			for i := range j + 1 {
				hessenberg.Set(i, j, hessenberg.At(i, j)+weights.AtVec(i))
			}
		}
		norm := math.Sqrt(floats.Dot(next, next))
		hessenberg.Set(j+1, j, norm)
		if norm < 1e-12 { // a tiny mesh has no more directions
			return hessenberg.Slice(0, j+2, 0, j+1).(*mat.Dense), nil
		}
		floats.Scale(1/norm, next)
	}
	return hessenberg, nil
}
