package numeric

import "math"

// Minimise looks at f on a grid of so many intervals from lo to hi, and then narrows
// in on the least value until it is placed to the tolerance. The result may lie up
// to one interval outside the range.
func Minimise(f func(float64) float64, lo, hi float64, intervals int, tolerance float64) float64 {
	step := (hi - lo) / float64(intervals)
	best, least := lo, math.Inf(1)
	for i := range intervals + 1 {
		x := lo + float64(i)*step
		if value := f(x); value < least {
			best, least = x, value
		}
	}
	return Refine(f, best, least, step, tolerance)
}

// Refine narrows in on a minimum of f within a step of x, where f is fx. It moves to
// the vertex of the parabola through the best three points, or failing that by the
// golden section of the larger side.
func Refine(f func(float64) float64, x, fx, step, tolerance float64) float64 {
	lo, hi := x-step, x+step
	flo, fhi := f(lo), f(hi)
	for round := 0; hi-lo > 3*tolerance && round < 60; round++ {
		p, q := (x-lo)*(fx-fhi), (x-hi)*(fx-flo)
		next := x - ((x-lo)*p-(x-hi)*q)/(2*(p-q))
		side := hi - x
		if x-lo > side {
			side = lo - x
		}
		switch {
		case !(next > lo && next < hi) || round%4 == 3:
			next = x + side/(math.Phi*math.Phi)
		case math.Abs(next-x) < tolerance:
			next = x + math.Copysign(tolerance, side)
		}
		value := f(next)
		if value < fx {
			x, next, fx, value = next, x, value, fx
		}
		if next < x {
			lo, flo = next, value
		} else {
			hi, fhi = next, value
		}
	}
	return x
}
