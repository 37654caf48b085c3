package tracked

import "math"

// process is the Gaussian process x″ + 2λx′ + λ²x = white noise of intensity q. It is Matérn's
// of order 3/2, with the variance q/4λ³, or for λ = 0 an integrated random walk.
type process struct {
	decay, intensity float64    // λ and q
	initial          covariance // of x and x′ at the first time
}

func matern(deviation, timeScale float64) process {
	decay := math.Sqrt(3) / timeScale
	variance := deviation * deviation
	return process{decay, 4 * variance * decay * decay * decay, covariance{xx: variance, vv: variance * decay * decay}}
}

// covariance is that of a value x and its rate v.
type covariance struct{ xx, xv, vv float64 }

// matrix is 2 × 2, by rows.
type matrix [4]float64

// sandwich returns F P Fᵀ.
func (f matrix) sandwich(p covariance) covariance {
	a, b := f[0]*p.xx+f[1]*p.xv, f[0]*p.xv+f[1]*p.vv
	c, d := f[2]*p.xx+f[3]*p.xv, f[2]*p.xv+f[3]*p.vv
	return covariance{a*f[0] + b*f[1], a*f[2] + b*f[3], c*f[2] + d*f[3]}
}

func (p covariance) plus(factor float64, q covariance) covariance {
	return covariance{p.xx + factor*q.xx, p.xv + factor*q.xv, p.vv + factor*q.vv}
}

// estimate is the mean and the covariance of a value and its rate.
type estimate struct {
	x, v float64
	covariance
}

// predict carries an estimate forward in time, and also returns the transition matrix.
func (p process) predict(e estimate, dt float64) (estimate, matrix) {
	step := p.decay * dt
	fade := math.Exp(-step)
	f := matrix{fade * (1 + step), fade * dt, -fade * step * p.decay, fade * (1 - step)}
	noise := covariance{p.intensity * dt * dt * dt / 3, p.intensity * dt * dt / 2, p.intensity * dt}
	if step > 1e-2 { // over shorter steps this difference is lost in rounding
		noise = p.initial.plus(-1, f.sandwich(p.initial))
	}
	return estimate{f[0]*e.x + f[1]*e.v, f[2]*e.x + f[3]*e.v, f.sandwich(e.covariance).plus(1, noise)}, f
}

// series is noisy readings of a process. A reading whose precision is zero is absent.
type series struct {
	times, values, precisions []float64
}

// filter is Kalman's, for the readings less a mean. It fills filtered, unless that is nil,
// and returns the deviance: −2 log likelihood, but for a constant.
func (p process) filter(s series, mean float64, filtered []estimate) (deviance float64) {
	e := estimate{covariance: p.initial}
	for j, t := range s.times {
		if j > 0 {
			e, _ = p.predict(e, t-s.times[j-1])
		}
		if s.precisions[j] > 0 {
			noise := 1 / s.precisions[j]
			innovation, variance := s.values[j]-mean-e.x, e.xx+noise
			deviance += math.Log(variance) + innovation*innovation/variance
			e.x += e.xx / variance * innovation
			e.v += e.xv / variance * innovation
			e.covariance = covariance{e.xx * noise / variance, e.xv * noise / variance, max(e.vv-e.xv*e.xv/variance, 0)}
		}
		if filtered != nil {
			filtered[j] = e
		}
	}
	return deviance
}

// smooth is Rauch, Tung and Striebel's smoother: it gives the estimate at each time from all readings.
func (p process) smooth(s series, mean float64) []estimate {
	estimates := make([]estimate, len(s.times))
	p.filter(s, mean, estimates)
	for j := len(estimates) - 2; j >= 0; j-- {
		e, next := estimates[j], estimates[j+1]
		predicted, f := p.predict(e, s.times[j+1]-s.times[j])
		determinant := predicted.xx*predicted.vv - predicted.xv*predicted.xv
		if !(determinant > 0) {
			continue
		}
		// The cross-covariance is P Fᵀ.

		cross := matrix{e.xx*f[0] + e.xv*f[1], e.xx*f[2] + e.xv*f[3], e.xv*f[0] + e.vv*f[1], e.xv*f[2] + e.vv*f[3]}
		// The gain is that times the inverse of the predicted covariance.
		gain := matrix{
			(cross[0]*predicted.vv - cross[1]*predicted.xv) / determinant,
			(cross[1]*predicted.xx - cross[0]*predicted.xv) / determinant,
			(cross[2]*predicted.vv - cross[3]*predicted.xv) / determinant,
			(cross[3]*predicted.xx - cross[2]*predicted.xv) / determinant,
		}
		dx, dv := next.x-predicted.x, next.v-predicted.v
		estimates[j].x += gain[0]*dx + gain[1]*dv
		estimates[j].v += gain[2]*dx + gain[3]*dv
		estimates[j].covariance = e.plus(1, gain.sandwich(next.plus(-1, predicted.covariance)))
	}
	for j := range estimates {
		estimates[j].x += mean
		estimates[j].xx = max(estimates[j].xx, 0)
	}
	return estimates
}

// mean returns the mean of readings that also scatter with the given variance, and that mean's own
// variance. Its prior is zero, give or take priorDeviation.
func (s series) mean(scatter, priorDeviation float64) (mean, variance float64) {
	total, certainty := 1/(priorDeviation*priorDeviation), 1/(priorDeviation*priorDeviation)
	for j, precision := range s.precisions {
		weight := precision / (1 + precision*scatter)
		mean += weight * s.values[j]
		total += weight
		certainty += precision
	}
	return mean / total, 1 / certainty
}

// density returns the precision of the readings in a unit of time.
func (s series) density() (sum float64) {
	for _, precision := range s.precisions {
		sum += precision
	}
	return sum / (s.times[len(s.times)-1] - s.times[0])
}

// leastOnLogScale returns the x between lo and hi, to within a tenth or so, at which f is least, and f there.
func leastOnLogScale(f func(x float64) float64, lo, hi, factor float64) (best, least float64) {
	best, least = lo, f(lo)
	try := func(x float64) {
		if x < lo || x > hi {
			return
		}
		if value := f(x); value < least {
			best, least = x, value
		}
	}
	for x := hi; x > lo; x /= factor {
		try(x)
	}
	for factor = math.Sqrt(factor); factor > 1.15; factor = math.Sqrt(factor) {
		centre := best
		try(centre / factor)
		try(centre * factor)
	}
	return best, least
}
