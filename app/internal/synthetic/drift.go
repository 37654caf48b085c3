// Package synthetic gives measurements of a simulated flow the flaws of a real rig: a pump that
// wanders, frames at random instants, noise, gaps and wild vectors. All of it follows from a seed,
// so the flow behind a measurement can be rebuilt from the measurement's settings.
package synthetic

import (
	"math"
	"math/rand/v2"
)

// The streams of random numbers that one seed gives. Snapshot j has the stream snapshotStream + j.
const (
	noiseStream = iota
	faultStream
	driftStream
	snapshotStream
)

func stream(seed int, which uint64) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), which)) }

// MaxDrift is the largest rms of a Drift. It keeps the inflow above 0.4 of its nominal speed.
const MaxDrift = 0.2

// Drift is an inflow speed that wanders about its nominal value, by the factor
//
//	g(t) = 1 + Σₖ aₖ sin(ωₖ t + φₖ).
//
// By similarity a flow u₀ then becomes g(t) u₀(τ), with τ = ∫g dt, and its pressure and forces grow
// by g². This is quasi-steady: the flow follows without lag. The zero Drift is a steady inflow.
type Drift struct{ sines []sine }

type sine struct{ amplitude, omega, phase float64 }

// NewDrift returns a drift whose g − 1 has that rms over a long record. Its four sines last from
// 5 to 30 of the flow's periods, in irrational ratios, and have random phases.
func NewDrift(rms, period float64, seed int) (d Drift) {
	const count, shortest, longest = 4, 5.0, 30.0
	if rms == 0 {
		return d
	}
	random := stream(seed, driftStream)
	for k := range count {
		cycles := shortest * math.Pow(longest/shortest, float64(k)/(count-1))
		d.sines = append(d.sines, sine{
			amplitude: rms * math.Sqrt(2.0/count),
			omega:     2 * math.Pi / (cycles * period),
			phase:     2 * math.Pi * random.Float64(),
		})
	}
	return d
}

// State is a drift at one instant.
type State struct {
	Gain  float64 // g
	Slope float64 // dg/dt
	Lead  float64 // τ − t: how far the flow's own clock has run ahead since t = 0
}

// At returns the drift at time t.
func (d Drift) At(t float64) State {
	state := State{Gain: 1}
	for _, s := range d.sines {
		sin, cos := math.Sincos(s.omega*t + s.phase)
		state.Gain += s.amplitude * sin
		state.Slope += s.amplitude * s.omega * cos
		state.Lead += s.amplitude / s.omega * (math.Cos(s.phase) - cos)
	}
	return state
}
