// Package ns is the discrete Navier-Stokes problem in plain Go: P1/P1 elements
// with SUPG and PSPG, at unit density. A quadratic mesh adds the terms of [WeakBubbles].
// It is the reference for the tuned kernels.
//
// A state holds u, v and p for each node in turn. In an axisymmetric mesh y is the radius,
// and integrals are over one radian.
package ns

import (
	"math"

	"rodas/solver/fem"
)

// The constants of the stabilisation's τ. The paper has 2 for Advective; a third of its τ
// damps the wake less, and is still stable. Inverse is C_I, from the inverse estimate.
const (
	Advective = 6
	Inverse   = 12
)

// Nodal holds u, v and p at an element's three corners.
type Nodal [3][3]float64

// Gather picks an element's corners out of a state.
func Gather(e *fem.Element, state []float64) (x Nodal) {
	for k, n := range e.Nodes {
		x[k] = [3]float64(state[3*n:])
	}
	return x
}

// gradient returns ∂/∂x and ∂/∂y of component c.
func (x *Nodal) gradient(e *fem.Element, c int) (dx, dy float64) {
	first, second := x[1][c]-x[0][c], x[2][c]-x[0][c]
	return e.DX[1]*first + e.DX[2]*second, e.DY[1]*first + e.DY[2]*second
}

// ShearRate returns γ̇ on the element.
func (x *Nodal) ShearRate(e *fem.Element) float64 {
	ux, uy := x.gradient(e, 0)
	vx, vy := x.gradient(e, 1)
	plane := fem.ShearRate(ux, uy, vx, vy)
	if e.Axisymmetric() {
		return math.Hypot(plane, math.Sqrt2*x.hoopStrain(e))
	}
	return plane
}

// mean returns component c at the centroid.
func (x *Nodal) mean(c int) float64 { return (x[0][c] + x[1][c] + x[2][c]) * (1.0 / 3) }

// Frozen is what Picard's iteration holds fixed on an element.
type Frozen struct {
	Wind      Nodal // the convecting velocity
	Viscosity float64
	Tau       float64
}

// Freeze takes the wind and the viscosity from x, and from them
//
//	τ = [(C_A/Δt)² + (C_A |u|/h)² + (C_I ν/h²)²]^(−1/2),  h² = 2·area.
//
// A steady problem has an infinite dt.
func Freeze(e *fem.Element, x *Nodal, fluid Rheology, dt float64) Frozen {
	nu := fluid.At(x.ShearRate(e))
	u, v, h2 := x.mean(0), x.mean(1), 2*e.Area
	diffusion := Inverse * nu / h2
	return Frozen{*x, nu, 1 / math.Sqrt(Advective*Advective*(1/(dt*dt)+(u*u+v*v)/h2)+diffusion*diffusion)}
}

// acceleration returns ∂u/∂t + wind·∇u at the corners.
func (f *Frozen) acceleration(rate *Nodal, ux, uy, vx, vy float64) (a Nodal) {
	for k, w := range f.Wind {
		a[k][0] = rate[k][0] + w[0]*ux + w[1]*uy
		a[k][1] = rate[k][1] + w[0]*vx + w[1]*vy
	}
	return a
}

// MeanAcceleration returns ∂u/∂t + wind·∇u at the centroid.
func (f *Frozen) MeanAcceleration(e *fem.Element, x, rate *Nodal) (ax, ay float64) {
	ux, uy := x.gradient(e, 0)
	vx, vy := x.gradient(e, 1)
	a := f.acceleration(rate, ux, uy, vx, vy)
	return a.mean(0), a.mean(1)
}

// Weak returns the element's share of
//
//	(a, w) + (2ν∇ˢu, ∇ˢw) − (p, ∇·w) + (∇·u, q) + τ (a + ∇p, wind·∇w + ∇q)
//
// for each corner's test functions w and q, where a = ∂u/∂t + wind·∇u and rate is
// ∂u/∂t. The last term is integrated at the centroid, the others exactly.
// For a given Frozen, it is linear in x and rate.
func Weak(e *fem.Element, x, rate *Nodal, f *Frozen) (r Nodal) {
	if e.Axisymmetric() {
		return weakRing(e, x, rate, f)
	}
	ux, uy := x.gradient(e, 0)
	vx, vy := x.gradient(e, 1)
	px, py := x.gradient(e, 2)
	a := f.acceleration(rate, ux, uy, vx, vy)
	ax, ay, p := a.mean(0), a.mean(1), x.mean(2)
	sx, sy := f.Tau*(ax+px), f.Tau*(ay+py)
	xx, xy, yy := 2*f.Viscosity*ux-p, f.Viscosity*(uy+vx), 2*f.Viscosity*vy-p
	wx, wy := f.Wind.mean(0), f.Wind.mean(1)
	for k := range 3 {
		dx, dy := e.DX[k], e.DY[k]
		along := wx*dx + wy*dy
		r[k][0] = e.Area * ((a[k][0]+3*ax)/12 + xx*dx + xy*dy + sx*along)
		r[k][1] = e.Area * ((a[k][1]+3*ay)/12 + xy*dx + yy*dy + sy*along)
		r[k][2] = e.Area * ((ux+vy)/3 + sx*dx + sy*dy)
	}
	return r
}

// Terms are the coefficients of one run's equations at one time step.
type Terms struct {
	Fluid Rheology
	Dt    float64
	Lead  float64 // ∂u/∂t = Lead·u + the history of earlier steps
}

// share returns an element's part of the nonlinear residual.
func (t Terms) share(e *fem.Element, x *Nodal, history Nodal) Nodal {
	rate := history
	for k := range 3 {
		rate[k][0] += t.Lead * x[k][0]
		rate[k][1] += t.Lead * x[k][1]
	}
	frozen := Freeze(e, x, t.Fluid, t.Dt)
	return Weak(e, x, &rate, &frozen)
}

// Residual sets r to the nonlinear residual of the state x, summed over the elements. A nil history is zero.
func Residual(r []float64, elements []fem.Element, x, history []float64, t Terms) {
	clear(r)
	for i := range elements {
		e := &elements[i]
		local := Gather(e, x)
		var past Nodal
		if history != nil {
			past = Gather(e, history)
		}
		share := t.share(e, &local, past)
		share.AddTo(r, e)
	}
}

// AddTo adds the corners' values to a state.
func (x *Nodal) AddTo(state []float64, e *fem.Element) {
	for k, n := range e.Nodes {
		for c := range 3 {
			state[3*int(n)+c] += x[k][c]
		}
	}
}
