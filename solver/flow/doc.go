// Package flow solves the incompressible Navier-Stokes equations, in the plane or about
// an axis, for Newtonian and Carreau-Yasuda fluids.
//
// The elements are P1/P1 with SUPG and PSPG, and the time derivative is the optimized BDF2. On a quadratic mesh
// the velocity gains edge bubbles, and the time derivative goes towards BDF3.
//
// Each step is Picard's iteration in the form x ← x − P⁻¹r(x),
// with Anderson's acceleration. The residual r is evaluated without a matrix, and
// P is a Picard matrix whose factorisation is kept for as long as it serves: the
// fixed point does not depend on it.
//
// Sweep runs a family of flows to their limit cycles. Scaled to Ū = 1 they differ only in
// viscosity and in their boundary values, so neighbours share P and step together in SIMD
// lanes. Where a stable steady flow exists, Sweep finds that by Newton's method instead.
// SolveSteady and Follow solve one flow: with no time, or from rest under a varying inflow.
package flow
