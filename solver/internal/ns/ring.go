package ns

import "rodas/solver/fem"

// hoopStrain returns v/r at the centroid.
func (x *Nodal) hoopStrain(e *fem.Element) float64 { return x.mean(1) / e.MeanRadius() }

// moment returns ∫ f r over the element, per area, for component c.
func (x *Nodal) moment(e *fem.Element, c int) float64 {
	sum := 9 * x.mean(c) * e.MeanRadius()
	for k, radius := range e.Radius {
		sum += x[k][c] * radius
	}
	return sum / 12
}

// tested returns ∫ f w over the element, per area, for component c and the shape function w of corner k.
func (x *Nodal) tested(k, c int) float64 { return (x[k][c] + 3*x.mean(c)) / 12 }

// testedMoment is tested with the weight r. It takes the component's moment.
func (x *Nodal) testedMoment(e *fem.Element, k, c int, moment float64) float64 {
	own, sum, radii := x[k][c], 3*x.mean(c), 3*e.MeanRadius()
	return (12*moment + own*(2*e.Radius[k]+radii) + sum*e.Radius[k]) / 60
}

// weakRing is Weak for axisymmetric flow without swirl. Every integral has the weight r, the
// divergence gains v/r, and the hoop stress 2νv/r − p acts on the radial test function.
// The viscous part of that stress and the stabilisation are integrated at the centroid, the rest exactly.
func weakRing(e *fem.Element, x, rate *Nodal, f *Frozen) (r Nodal) {
	ux, uy := x.gradient(e, 0)
	vx, vy := x.gradient(e, 1)
	px, py := x.gradient(e, 2)
	a := f.acceleration(rate, ux, uy, vx, vy)
	radius := e.MeanRadius()
	ax, ay, p := a.moment(e, 0), a.moment(e, 1), x.moment(e, 2)
	sx, sy := radius*f.Tau*(a.mean(0)+px), radius*f.Tau*(a.mean(1)+py)
	nu := radius * f.Viscosity
	xx, xy, yy := 2*nu*ux-p, nu*(uy+vx), 2*nu*vy-p
	hoop := 2 * f.Viscosity * x.hoopStrain(e) / 3
	wx, wy := f.Wind.mean(0), f.Wind.mean(1)
	for k := range 3 {
		dx, dy := e.DX[k], e.DY[k]
		along := wx*dx + wy*dy
		divergence := (ux+vy)*(e.Radius[k]+3*radius)/12 + x.tested(k, 1)
		r[k][0] = e.Area * (a.testedMoment(e, k, 0, ax) + xx*dx + xy*dy + sx*along)
		r[k][1] = e.Area * (a.testedMoment(e, k, 1, ay) + xy*dx + yy*dy + sy*along + hoop - x.tested(k, 2))
		r[k][2] = e.Area * (divergence + sx*dx + sy*dy)
	}
	return r
}
