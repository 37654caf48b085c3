package flow

import (
	"math"
	"time"

	"rodas/solver/internal/kernel"
)

// settlingTime guesses how long a run takes to settle, in D/Ū: the stream must pass
// the domain about twice.
func (p Problem) settlingTime() float64 { return 2*max(p.Mesh.Bounds().Size())/p.Length + 5 }

// Forecast guesses the wall time of a sweep of so many runs on a present-day
// workstation. It may well be off by a factor of two.
func Forecast(p Problem, runs int, s SweepSettings) (time.Duration, error) {
	const plain = 40 // times that plain Go is slower
	shares, kind, err := s.distribute(runs)
	if err != nil {
		return 0, err
	}
	rounds := math.Ceil(float64(shares[0]) / float64(kind.Width))
	if kind.Name == kernel.Plain {
		rounds = plain * float64(shares[0]) / float64(kind.Width)
	}
	steps := rounds * p.settlingTime() / s.WithDefaults().TimeStep
	return p.timeOf(steps), nil
}

// ForecastEnsemble guesses, as roughly,
// the wall time that an [Ensemble] of eight takes to follow so many seconds of a flow.
func ForecastEnsemble(p Problem, n Numerics, reference Parameters, seconds float64) time.Duration {
	return p.timeOf(seconds * reference.Speed / p.Length / n.WithDefaults().TimeStep)
}

// timeOf returns that of so many steps of full lanes.
func (p Problem) timeOf(steps float64) time.Duration {
	const (
		nodes, seconds = 6400, 0.003 // a mesh, and a step on it
		growth         = 1.3         // the exponent of that time in the number of nodes
		bubbles        = 1.3         // the factor on it for a quadratic mesh
		longest        = 1e9         // seconds, which a Duration can hold
	)
	total := steps * seconds * math.Pow(float64(len(p.Mesh.Nodes))/nodes, growth)
	if p.Mesh.VelocityDegree() == 2 {
		total *= bubbles
	}
	return time.Duration(min(total, longest) * float64(time.Second))
}
