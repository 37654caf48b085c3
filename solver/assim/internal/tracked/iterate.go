package tracked

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/assim/internal/numeric"
)

// Bandwidth is the fastest change that the smoother may follow, as a share of the shedding frequency.
type Bandwidth float64

// A model error repeats each cycle, and passes for a ripple in the phase and the parameters. Until
// it has been taken out of the data, the smoother must be too slow to follow that ripple.
const (
	BelowShedding Bandwidth = 1.0 / 3
	Unlimited     Bandwidth = 1e3
)

const (
	meanPrior        = 3    // how far the mean parameters may lie from the runs' middle, in half-widths
	longestStep      = 0.7  // of one iteration: in radians, or in half-widths
	highestPrecision = 1e9  // of one frame's phase or scaled parameter
	unknownPhase     = 1.4  // the deviation, in radians, that stands for the error of a phase at random
	timeFactorPrior  = 0.05 // how far the frequency may lie from κ f(μ)
)

// Iterate linearises about the present states and estimates them anew, so many times.
//
// Within an iteration the directions of the state take turns, each with the others held. The
// parameters' directions are the eigenvectors of their information, which the data tell apart.
func (t *Tracker) Iterate(ctx context.Context, iterations int, limit Bandwidth) error {
	for range iterations {
		if err := ctx.Err(); err != nil {
			return err
		}
		normals := t.linearise(nil)
		t.usedUp = 0
		if err := t.updateParameters(normals, limit); err != nil {
			return err
		}
		if t.Periodic() {
			t.updatePhases(normals, limit)
		}
	}
	return nil
}

// readings returns where each frame's data, taken alone, would put the state along a direction,
// from its present position there.
func (t *Tracker) readings(normals []normal, direction, positions []float64) series {
	s := series{t.Times, make([]float64, len(t.Times)), make([]float64, len(t.Times))}
	size := len(direction)
	for frame, n := range normals {
		precision := 0.0
		for a, component := range direction {
			precision += component * floats.Dot(n.information[a*size:][:size], direction)
		}
		if knot := t.knotOf[frame]; precision > 0 {
			step := floats.Dot(n.gradient, direction) / precision
			limit := longestStep + 3/math.Sqrt(precision) // noise is not cut off
			s.values[knot] = positions[knot] + min(max(step, -limit), limit)
			s.precisions[knot] = min(precision, highestPrecision)
		}
	}
	return s
}

func (t *Tracker) updateParameters(normals []normal, limit Bandwidth) error {
	varying := t.Varying()
	if len(varying) == 0 {
		return nil
	}
	size, first := len(t.free), len(t.free)-len(varying)
	total := mat.NewDense(size, size, nil)
	for _, n := range normals {
		floats.Add(total.RawMatrix().Data, n.information)
	}
	_, axes, err := linalg.EigenSym(total.Slice(first, size, first, size))
	if err != nil {
		return err
	}
	for _, k := range t.Knots {
		clear(k.Rate[1:])
		clear(k.Deviation[1:])
	}
	for index := range varying {
		axis := axes.RawRowView(index)
		direction := append(make([]float64, first), axis...)
		positions := make([]float64, len(t.Knots))
		for knot, k := range t.Knots {
			for a, i := range varying {
				positions[knot] += axis[a] * (k.Value[i+1] - t.middle(i)) / t.halfWidth(i)
			}
		}
		readings := t.readings(normals, direction, positions)
		estimates := t.smoothParameter(readings, limit)
		for knot, e := range estimates {
			k := t.Knots[knot]
			for a, i := range varying {
				unit := axis[a] * t.halfWidth(i)
				k.Value[i+1] += unit * (e.x - positions[knot])
				k.Rate[i+1] += unit * e.v
				k.Deviation[i+1] = math.Hypot(k.Deviation[i+1], unit*math.Sqrt(e.xx))
			}
			t.usedUp += min(readings.precisions[knot]*e.xx, 1)
		}
		for frame, n := range normals { // the later directions start from this move
			move := estimates[t.knotOf[frame]].x - positions[t.knotOf[frame]]
			for a := range n.gradient {
				n.gradient[a] -= move * floats.Dot(n.information[a*size:][:size], direction)
			}
		}
	}
	for _, k := range t.Knots {
		for _, i := range varying {
			if held := t.bounded(i, k.Value[i+1]); held != k.Value[i+1] {
				k.Value[i+1], k.Rate[i+1] = held, 0
			}
		}
	}
	return nil
}

// smoothParameter fits the most likely Matérn process to the readings of a scaled parameter.
func (t *Tracker) smoothParameter(s series, limit Bandwidth) []estimate {
	const leastDrift, mostDrift = 1e-5, 3.0
	hz := t.Hz(t.MeanParameters())
	timeScales := []float64{1e-3} // of a frame's number: each is independent of the last
	if t.Timed() {
		period := 1 / math.Abs(t.timeFactor*hz)
		timeScales = []float64{40 * period, 13 * period, 4 * period, 1.5 * period}
	}
	var best process
	var mean, meanVariance float64
	least := math.Inf(1)
	for _, timeScale := range timeScales {
		deviation, deviance := leastOnLogScale(func(deviation float64) float64 {
			mean, _ := s.mean(deviation*deviation, meanPrior)
			return matern(deviation, timeScale).filter(s, mean, nil)
		}, leastDrift, mostDrift, 8)
		if deviance < least {
			best, least = matern(deviation, timeScale), deviance
			mean, meanVariance = s.mean(deviation*deviation, meanPrior)
		}
	}
	if t.Timed() {
		s = slowed(s, best, 2*math.Pi*t.timeFactor*hz*float64(limit))
	}
	estimates := best.smooth(s, mean)
	for j := range estimates {
		estimates[j].xx += meanVariance
	}
	return estimates
}

// slowed lowers the readings' precision until the smoother's cut-off is no more than ω, in radians a second.
// That cut-off is the fourth root of the process's intensity times the precision in a second.
func slowed(s series, p process, omega float64) series {
	if excess := p.intensity * s.density() / math.Pow(omega, 4); excess > 1 {
		s.precisions = floats.ScaleTo(make([]float64, len(s.precisions)), 1/excess, s.precisions)
	}
	return s
}

func (t *Tracker) updatePhases(normals []normal, limit Bandwidth) {
	direction := make([]float64, len(t.free))
	direction[0] = 1
	phases := make([]float64, len(t.Knots))
	for knot, k := range t.Knots {
		phases[knot] = k.Value[0]
	}
	s := t.readings(normals, direction, phases)
	if !t.Timed() {
		for knot, k := range t.Knots {
			if s.precisions[knot] > 0 {
				k.Value[0] += min(max(s.values[knot]-k.Value[0], -longestStep), longestStep)
				t.usedUp++
			}
			k.Rate[0] = 2 * math.Pi * t.Hz(k.Value[1:])
			k.Deviation[0] = min(1/math.Sqrt(s.precisions[knot]), unknownPhase)
		}
		return
	}

	expected := t.expectedPhases(t.timeFactor)
	floats.Sub(s.values, expected)
	omega := 2 * math.Pi * math.Abs(t.timeFactor) * t.Hz(t.MeanParameters())
	walk := func(wander float64) process { // wander is the relative change of the frequency in one cycle
		intensity := numeric.Square(wander*omega) * omega / (2 * math.Pi)
		return process{
			intensity: intensity,
			initial:   covariance{xx: math.Pi * math.Pi, vv: numeric.Square(timeFactorPrior * omega)},
		}
	}
	wander, _ := leastOnLogScale(func(wander float64) float64 {
		return walk(wander).filter(s, phases[0], nil)
	}, 1e-6, 0.5, 6)
	for knot, e := range walk(wander).smooth(slowed(s, walk(wander), omega*float64(limit)), phases[0]) {
		k := t.Knots[knot]
		k.Value[0] = expected[knot] + e.x
		k.Rate[0] = 2*math.Pi*t.timeFactor*t.Hz(k.Value[1:]) + e.v
		k.Deviation[0] = min(math.Sqrt(e.xx), unknownPhase)
		t.usedUp += min(s.precisions[knot]*e.xx, 1)
	}
}

// expectedPhases returns 2πκ ∫ f(μ) dt, from the first knot to each.
func (t *Tracker) expectedPhases(timeFactor float64) []float64 {
	phases := make([]float64, len(t.Knots))
	before := t.Hz(t.Knots[0].Value[1:])
	for knot := 1; knot < len(phases); knot++ {
		hz := t.Hz(t.Knots[knot].Value[1:])
		phases[knot] = phases[knot-1] + math.Pi*timeFactor*(before+hz)*(t.Times[knot]-t.Times[knot-1])
		before = hz
	}
	return phases
}
