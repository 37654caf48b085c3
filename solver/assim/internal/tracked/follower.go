package tracked

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/assim/internal/numeric"
)

// Follower finds each frame's state as it arrives, by an iterated extended Kalman filter. From one frame to the next,
// the phase advances at the frequency of the parameters, and both wander at random.
type Follower struct {
	tracker *Tracker // of the newest frame alone
	last    *located // nil before the first frame
	time    float64
	usual   float64 // the noise, lately
}

// located is a state, with the covariance of its free entries in the Tracker's units.
type located struct {
	state      State
	covariance *mat.Dense
	noise      float64 // of the residuals
}

// NewFollower takes Gᵀ, what the sensors see of each POD mode.
func NewFollower(m *Manifold, modes *mat.Dense) *Follower {
	t := newTracker(m, Data{Modes: modes})
	t.knotOf, t.Knots, t.usedUp = []int{0}, make([]Knot, 1), float64(len(t.free))
	return &Follower{tracker: t}
}

// Take returns the knot of a frame, in which NaN marks what is missing. A frame stands alone if it is
// untimed, or no later than the last. The rms is that of the readings.
func (f *Follower) Take(time float64, values []float64, rms float64, untimed bool) (Knot, error) {
	const lost, better = 1.5, 0.7 // times the usual noise; times the prediction's
	t := f.tracker
	t.Values, t.RMS = mat.NewDense(1, len(values), values), rms
	follows := f.last != nil && !untimed && time > f.time
	var best *located
	var err error
	if follows {
		t.scale = f.usual
		if best, err = f.refine(f.predict(time - f.time)); err != nil {
			return Knot{}, err
		}
	}
	if best == nil || best.noise > lost*f.usual {
		fresh, err := f.refine(f.search(best))
		if err != nil {
			return Knot{}, err
		}
		if best == nil || fresh.noise < better*best.noise {
			best = fresh
		}
	}
	if f.last == nil {
		f.usual = best.noise
	}
	if f.last == nil || time > f.time {
		f.last = best
		f.time = time
		f.usual = 0.9*f.usual + 0.1*min(best.noise, 2*f.usual)
	}
	knot := Knot{slices.Clone(best.state), make(State, len(best.state)), make(State, len(best.state))}
	for a, entry := range t.free {
		knot.Deviation[entry] = t.unit(entry) * math.Sqrt(best.covariance.At(a, a))
	}
	if t.Periodic() {
		knot.Rate[0] = 2 * math.Pi * t.Hz(best.state[1:])
	}
	return knot, nil
}

// predict returns the last state, some time later.
func (f *Follower) predict(elapsed float64) located {
	const (
		phaseWalk, rateDeviation = 0.05, 0.03 // the phase's deviation after a cycle, in radians; its rate's, relative
		parameterWalk            = 0.05       // a parameter's after a cycle, in half-widths of its range
	)
	t, cycles := f.tracker, 1.0
	next := located{state: slices.Clone(f.last.state), covariance: mat.DenseCopyOf(f.last.covariance)}
	if t.Periodic() {
		cycles = elapsed * t.Hz(next.state[1:])
		next.state[0] += 2 * math.Pi * cycles
	}
	for a, entry := range t.free {
		growth := parameterWalk * parameterWalk * cycles
		if entry == 0 {
			growth = phaseWalk*phaseWalk*cycles + numeric.Square(2*math.Pi*rateDeviation*cycles)
		}
		next.covariance.Set(a, a, next.covariance.At(a, a)+min(growth, 4))
	}
	return next
}

// search returns the best entry of the table, within half a turn of a prediction if there is one.
func (f *Follower) search(predicted *located) located {
	size := max(len(f.tracker.free), 1)
	found := located{state: f.tracker.search()[0], covariance: mat.NewDense(size, size, nil)}
	for a := range size {
		found.covariance.Set(a, a, 1)
	}
	if predicted != nil {
		found.state[0] = predicted.state[0] + math.Remainder(found.state[0]-predicted.state[0], 2*math.Pi)
	}
	return found
}

// refine corrects a prior by the frame.
func (f *Follower) refine(prior located) (*located, error) {
	const iterations = 3
	t := f.tracker
	size := len(t.free)
	result := &located{state: slices.Clone(prior.state), covariance: prior.covariance}
	t.Knots[0].Value = result.state
	precision, _, err := linalg.InversePositive(prior.covariance)
	if err != nil {
		return nil, err
	}
	offset := make([]float64, size) // of the result from the prior
	for range iterations {
		n := t.linearise(nil)[0]
		result.noise = t.noise
		if size == 0 {
			break
		}
		information := mat.NewDense(size, size, n.information)
		information.Add(information, precision)
		if result.covariance, _, err = linalg.InversePositive(information); err != nil {
			return nil, err
		}
		floats.Sub(n.gradient, numeric.Combination(offset, precision))
		for a, step := range numeric.Combination(n.gradient, result.covariance) {
			entry := t.free[a]
			result.state[entry] += t.unit(entry) * min(max(step, -1), 1)
			if entry > 0 {
				result.state[entry] = t.bounded(entry-1, result.state[entry])
			}
			offset[a] = (result.state[entry] - prior.state[entry]) / t.unit(entry)
		}
	}
	return result, nil
}
