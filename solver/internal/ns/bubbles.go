package ns

import (
	"rodas/solver/fem"
	"rodas/solver/internal/bubble"
	"rodas/solver/mesh"
)

// RecoveryOf returns that of a quadratic mesh, and nil for any other.
func RecoveryOf(m *mesh.Mesh) *bubble.Recovery {
	if m.VelocityDegree() == 1 {
		return nil
	}
	return bubble.New(m.Nodes, m.Triangles)
}

// Bubbles holds the heights β of u and v on the edges opposite an element's corners; see package bubble.
type Bubbles [3][2]float64

// BubbleField holds the bubbles of a velocity field and of its time derivative, on all edges.
type BubbleField struct {
	edges          [][3]int32
	velocity, rate [][2]float64
}

// Recover finds the bubbles of two fields, in which a node has stride values. A nil rate is zero.
func Recover(r *bubble.Recovery, velocity, rate []float64, stride int) BubbleField {
	f := BubbleField{edges: r.Edges, velocity: r.Velocity(velocity, stride)}
	if rate != nil {
		f.rate = r.Velocity(rate, stride)
	}
	return f
}

// AddShare adds [WeakBubbles] of e, which is element i, to its share r of the residual.
func (f BubbleField) AddShare(r *Nodal, i int, e *fem.Element, frozen *Frozen) {
	var b, rate Bubbles
	for k, edge := range f.edges[i] {
		b[k] = f.velocity[edge]
		if f.rate != nil {
			rate[k] = f.rate[edge]
		}
	}
	share := WeakBubbles(e, &b, &rate, frozen)
	for k := range share {
		r[k][0], r[k][1], r[k][2] = r[k][0]+share[k][0], r[k][1]+share[k][1], r[k][2]+share[k][2]
	}
}

// meanGradient returns that of component c over the element.
func (b *Bubbles) meanGradient(e *fem.Element, c int) (dx, dy float64) {
	for k := range 3 {
		dx, dy = dx-4.0/3*e.DX[k]*b[k][c], dy-4.0/3*e.DY[k]*b[k][c]
	}
	return dx, dy
}

// BubbleCurvature returns the second derivatives of the unit bubble on the edge opposite corner k.
func BubbleCurvature(e *fem.Element, k int) (xx, xy, yy float64) {
	i, j := (k+1)%3, (k+2)%3
	return 8 * e.DX[i] * e.DX[j], 4 * (e.DX[i]*e.DY[j] + e.DX[j]*e.DY[i]), 8 * e.DY[i] * e.DY[j]
}

// laplacian returns Δb − ∇(∇·b).
// The second term vanishes in the true flow, and without it a lagged correction is more stable.
func (b *Bubbles) laplacian(e *fem.Element) (l [2]float64) {
	for k := range 3 {
		xx, xy, yy := BubbleCurvature(e, k)
		l[0] += yy*b[k][0] - xy*b[k][1]
		l[1] += xx*b[k][1] - xy*b[k][0]
	}
	return l
}

// WeakBubbles returns what [Weak] gains, to first order, when the linear velocity u = f.Wind becomes u + b:
//
//	(∂b/∂t + b·∇u − b ∇·u, w) − (b, u·∇w) + (2ν∇ˢb, ∇ˢw) − (b, ∇q) + τ (a, u·∇w + ∇q),
//
// where a = ∂b/∂t + b·∇u + u·∇b − νΔb is averaged over the element. The terms u·∇b and ∇·b have been integrated by
// parts, which leaves nothing on the outline, since b vanishes there. The element must be plane.
func WeakBubbles(e *fem.Element, b, rate *Bubbles, f *Frozen) (r Nodal) {
	var gradX, gradY, bx, by [2]float64
	for c := range 2 {
		gradX[c], gradY[c] = f.Wind.gradient(e, c)
		bx[c], by[c] = b.meanGradient(e, c)
	}
	divergence, laplacian := gradX[0]+gradY[1], b.laplacian(e)
	wx, wy := f.Wind.mean(0), f.Wind.mean(1)
	shear := f.Viscosity * (by[0] + bx[1])
	stressX, stressY := [2]float64{2 * f.Viscosity * bx[0], shear}, [2]float64{shear, 2 * f.Viscosity * by[1]}
	var massFlux [2]float64
	for c := range 2 {
		// Over the element, the mean of a sum of bubbles times shape function k is (2 Σβ − βₖ)/15.
		sum := b[0][c] + b[1][c] + b[2][c]
		fluxX, fluxY := stressX[c], stressY[c]
		var inertia [3]float64
		for k := range 3 {
			inertia[k] = rate[k][c] + b[k][0]*gradX[c] + b[k][1]*gradY[c] - b[k][c]*divergence
			moment := (2*sum - b[k][c]) * (1.0 / 15)
			fluxX, fluxY = fluxX-moment*f.Wind[k][0], fluxY-moment*f.Wind[k][1]
		}
		total := inertia[0] + inertia[1] + inertia[2]
		stabilising := f.Tau * (total*(1.0/3) + wx*bx[c] + wy*by[c] - f.Viscosity*laplacian[c])
		fluxX, fluxY = fluxX+stabilising*wx, fluxY+stabilising*wy
		massFlux[c] = stabilising - sum*(1.0/3)
		for k := range 3 {
			r[k][c] = e.Area * ((2*total-inertia[k])*(1.0/15) + fluxX*e.DX[k] + fluxY*e.DY[k])
		}
	}
	for k := range 3 {
		r[k][2] = e.Area * (massFlux[0]*e.DX[k] + massFlux[1]*e.DY[k])
	}
	return r
}

// AddCorrection adds to r the bubbles' share of the residual, for a state and its time derivative, which may be nil.
// A linear space has none.
func (s *Space) AddCorrection(r, x, rate []float64, t Terms) {
	if s.Bubbles == nil {
		return
	}
	field := Recover(s.Bubbles, x, rate, 3)
	for i := range s.Elements {
		e := &s.Elements[i]
		local := Gather(e, x)
		frozen := Freeze(e, &local, t.Fluid, t.Dt)
		var share Nodal
		field.AddShare(&share, i, e, &frozen)
		share.AddTo(r, e)
	}
}
