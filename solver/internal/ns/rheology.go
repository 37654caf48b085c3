package ns

import "math"

// Rheology is the Carreau-Yasuda law ν∞ + (ν₀ − ν∞)(1 + (λγ̇)ᵃ)^((n−1)/a).
type Rheology struct {
	Rest, Limit           float64 // ν₀ and ν∞
	Lambda, Yasuda, Index float64 // λ, a and n
}

// Newtonian reports whether the viscosity is ν₀ at every shear rate.
func (r Rheology) Newtonian() bool { return r.Lambda == 0 || r.Index == 1 }

// At returns the viscosity at a shear rate.
func (r Rheology) At(shearRate float64) float64 {
	if r.Newtonian() {
		return r.Rest
	}
	return r.Limit + (r.Rest-r.Limit)*math.Pow(1+math.Pow(r.Lambda*shearRate, r.Yasuda), (r.Index-1)/r.Yasuda)
}
