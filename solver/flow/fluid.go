package flow

import (
	"errors"
	"math"

	"rodas/solver/internal/ns"
)

// Fluid is a Carreau-Yasuda fluid, in SI units. Its viscosity is
//
//	η(γ̇) = η∞ + (η₀ − η∞)(1 + (λγ̇)ᵃ)^((n−1)/a).
//
// With Lambda zero, or Index one, it is Newtonian with the viscosity η₀.
type Fluid struct {
	Density      float64 // ρ
	Viscosity    float64 // η₀, at rest
	ViscosityInf float64 // η∞
	Lambda       float64 // λ, a time
	Yasuda       float64 // a
	Index        float64 // n, the power-law index
}

// Newtonian reports whether the viscosity is the same at every shear rate.
func (f Fluid) Newtonian() bool { return f.law().Newtonian() }

// Apparent returns the viscosity at a shear rate.
func (f Fluid) Apparent(shearRate float64) float64 { return f.law().At(shearRate) }

func (f Fluid) law() ns.Rheology {
	return ns.Rheology{Rest: f.Viscosity, Limit: f.ViscosityInf, Lambda: f.Lambda, Yasuda: f.Yasuda, Index: f.Index}
}

// Parameters tell one run of a family from the others.
type Parameters struct {
	Fluid Fluid
	Speed float64 // Ū: the mean inflow speed, and the unit of the conditions' speeds

	Conditions *Conditions // nil for none
}

// Reynolds returns ρŪD/η₀ for the reference length D.
func (p Parameters) Reynolds(length float64) float64 {
	return p.Fluid.Density * p.Speed * length / p.Fluid.Viscosity
}

// scaled returns the viscosity law in the units in which ρ, Ū and D are one.
// In those, runs differ in nothing else but their conditions.
func (p Parameters) scaled(length float64) ns.Rheology {
	law, unit := p.Fluid.law(), p.Fluid.Density*p.Speed*length
	law.Rest, law.Limit, law.Lambda = law.Rest/unit, law.Limit/unit, law.Lambda*p.Speed/length
	return law
}

func (p Parameters) check() error {
	f := p.Fluid
	switch {
	case !positive(p.Speed) || !positive(f.Density) || !positive(f.Viscosity):
		return errors.New("the inflow speed, the density and the viscosity must be positive")
	case !f.Newtonian() && !(positive(f.Lambda) && positive(f.Yasuda) && positive(f.Index) && f.ViscosityInf >= 0):
		return errors.New("a Carreau-Yasuda fluid needs positive λ, a and n, and an η∞ that is not negative")
	}
	return p.checkConditions()
}

func positive(x float64) bool { return x > 0 && !math.IsInf(x, 0) }
