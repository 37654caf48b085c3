package harmonic

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// UsualModelError is the relative model error that is assumed unless the data rule it out.
	UsualModelError = 0.01
	// RuledOut is the rise in the deviance that rules a value out.
	RuledOut = 4
	// LeastNoise is float32's rounding, relative.
	LeastNoise = 1e-6

	leastEpsilon = 1e-5
)

// ratios returns the diagonal of S for a model error.
func (f *Fit) ratios(modelError float64) []float64 {
	return floats.ScaleTo(make([]float64, len(f.errorShape)), max(modelError/f.noise, 1e-2), f.errorShape)
}

// solve returns the posterior. If asked to, it first moves σₘ and then ε to where the data are most likely.
func (f *Fit) solve(s *sampling, innovation signal, tune bool) (*posterior, error) {
	l, err := newLikelihood(f.operator, s, f.ratios(f.modelError))
	if err != nil {
		return nil, err
	}
	prior, err := f.newPriorPrecision(f.epsilon)
	if err != nil {
		return nil, err
	}
	best, err := f.condition(l, prior, innovation)
	if err != nil || !tune {
		return best, err
	}

	modelErrors := lineSearch{
		factor: 2, least: max(0.02*f.noise, LeastNoise*f.RMS), most: f.RMS, usual: UsualModelError * f.RMS,
	}
	best, f.modelError, err = modelErrors.descend(best, f.modelError, func(modelError float64) (*posterior, error) {
		l, err := newLikelihood(f.operator, s, f.ratios(modelError))
		if err != nil {
			return nil, err
		}
		return f.condition(l, prior, innovation)
	})
	if err != nil {
		return nil, err
	}

	l = best.likelihood
	epsilons := lineSearch{factor: math.Sqrt(10), least: leastEpsilon, most: 1.01}
	best, f.epsilon, err = epsilons.descend(best, f.epsilon, func(epsilon float64) (*posterior, error) {
		prior, err := f.newPriorPrecision(epsilon)
		if err != nil {
			return nil, err
		}
		return f.condition(l, prior, innovation)
	})
	return best, err
}

// lineSearch moves a hyperparameter by a factor at a time, within bounds, while the deviance falls.
// Below the usual value, a larger one is preferred unless the data rule it out.
type lineSearch struct{ factor, least, most, usual float64 }

// descend starts from x, whose posterior is best. It tries downwards first, and upwards if that gains nothing.
func (s lineSearch) descend(
	best *posterior, x float64, at func(float64) (*posterior, error),
) (*posterior, float64, error) {
	start := x
	for _, factor := range []float64{1 / s.factor, s.factor} {
		for factor < 1 && x*factor >= s.least || factor > 1 && x*factor <= s.most {
			next := x * factor
			p, err := at(next)
			if err != nil {
				return nil, x, err
			}
			penalty := 0.0
			if max(next, x) <= 1.01*s.usual {
				penalty = math.Copysign(RuledOut, 1-factor)
			}
			if p.deviance+penalty >= best.deviance {
				break
			}
			best, x = p, next
		}
		if x != start {
			break
		}
	}
	return best, x, nil
}
