package tracked

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"rodas/solver/assim/internal/numeric"

	"gonum.org/v1/gonum/stat"
)

const (
	// TimeFactorTolerance is how far a flow's frequency may lie from that of like training runs,
	// before the times are suspected.
	TimeFactorTolerance = 0.08
	// mostCycles between frames can be counted. Beyond that, a few per cent in the frequency add up to half a cycle.
	mostCycles     = 12
	leastCoherence = 0.6
)

// commonMistakes are the time factors that usual mistakes give: frames in reverse, every other frame, a wrong unit.
var commonMistakes = []float64{-1, 0.5, 2, 1e-3, 1e3, 0.1, 10, 1e-6, 1e6, 1.0 / 3, 3, 0.25, 4}

// Clock is what the frames' phases say of their stated times.
type Clock struct {
	// Explains is whether the times predict the phases, at the TimeFactor.
	Explains bool
	// TimeFactor is κ: the time that seems to pass between frames, over the time stated.
	TimeFactor float64
	// Cycles is the usual number of cycles between frames, by the stated times and the runs' frequency.
	Cycles float64
	// Shortest is the least interval, in seconds, that would give the usual step in phase.
	Shortest float64
}

// intervals holds, from each frame to the next, the phase's step and the step that the stated times imply.
type intervals struct{ measured, expected []float64 }

// coherence returns the mean cosine of the steps' errors at a time factor: one if all agree, and zero by chance.
// Steps over many cycles, which a small drift spoils, weigh less.
func (v intervals) coherence(timeFactor float64) float64 {
	const drift = 0.02
	var sum, total float64
	for j, expected := range v.expected {
		weight := 1 / (1 + numeric.Square(drift*timeFactor*expected))
		sum += weight * math.Cos(v.measured[j]-timeFactor*expected)
		total += weight
	}
	return sum / total
}

// refine moves a time factor to the nearby peak of the coherence.
func (v intervals) refine(timeFactor float64) float64 {
	for range 6 {
		var slope, curvature float64
		for j, expected := range v.expected {
			weight := 1 / (1 + numeric.Square(0.1*timeFactor*expected))
			slope += weight * expected * math.Sin(v.measured[j]-timeFactor*expected)
			curvature += weight * expected * expected
		}
		timeFactor += slope / curvature
	}
	return timeFactor
}

// ReadClock compares the phases that Locate found with the frames' stated times.
func (t *Tracker) ReadClock(times []float64) Clock {
	const most = 4000 // intervals, which is plenty
	var v intervals
	last := -1
	for frame := 0; frame < t.Frames() && len(v.measured) < most; frame++ {
		if t.Knots[frame].Deviation[0] >= unknownPhase {
			continue
		}
		if last >= 0 {
			from, to := t.State(last), t.State(frame)
			v.measured = append(v.measured, to[0]-from[0])
			v.expected = append(v.expected, math.Pi*(t.Hz(from[1:])+t.Hz(to[1:]))*(times[frame]-times[last]))
		}
		last = frame
	}
	if len(v.measured) == 0 {
		return Clock{}
	}
	usual := stat.Quantile(0.5, stat.Empirical, slices.Sorted(slices.Values(v.expected)), nil)
	var sum complex128
	for j, measured := range v.measured {
		if math.Abs(v.expected[j]-usual) < 0.3*usual {
			sum += cmplx.Rect(1, measured)
		}
	}
	step := cmplx.Phase(sum)
	clock := Clock{Cycles: usual / (2 * math.Pi)}
	clock.Shortest = math.Mod(step+2*math.Pi, 2*math.Pi) / (2 * math.Pi * t.Hz(t.MeanParameters()))
	clock.TimeFactor, clock.Explains = v.chooseTimeFactor(usual, step)
	return clock
}

// chooseTimeFactor takes the usual interval's expected and measured steps. Time factors that differ by whole cycles
// between frames fit alike. Of those it prefers one near 1, then that of a common mistake, and then the nearest to 1.
func (v intervals) chooseTimeFactor(usual, step float64) (timeFactor float64, explains bool) {
	const mistakeTolerance, alike = 0.05, 0.1
	nearest := (step + 2*math.Pi*math.Round((usual-step)/(2*math.Pi))) / usual
	starts := slices.Concat([]float64{1, nearest, step / usual, 0.96, 1.04}, commonMistakes)
	type peak struct{ timeFactor, coherence float64 }
	var peaks []peak
	best := leastCoherence
	for _, start := range starts {
		p := v.refine(start)
		if math.Abs(p)*usual < 2*math.Pi*mostCycles && p != 0 {
			peaks = append(peaks, peak{p, v.coherence(p)})
			best = max(best, v.coherence(p))
		}
	}
	peaks = slices.DeleteFunc(peaks, func(p peak) bool { return p.coherence < max(best-alike, leastCoherence) })
	if len(peaks) == 0 {
		return 1, false
	}
	slices.SortStableFunc(peaks, func(a, b peak) int {
		return cmp.Compare(math.Abs(a.timeFactor-1), math.Abs(b.timeFactor-1))
	})
	chosen := peaks[0]
	if math.Abs(chosen.timeFactor-1) < TimeFactorTolerance {
		return chosen.timeFactor, true
	}
	for _, mistake := range commonMistakes {
		i := slices.IndexFunc(peaks, func(p peak) bool {
			return math.Abs(p.timeFactor/mistake-1) < mistakeTolerance && math.Abs(p.timeFactor)*usual < 2*math.Pi
		})
		if i >= 0 {
			chosen = peaks[i]
			break
		}
	}
	// By Rayleigh's test, n steps at random reach a coherence R with a chance of exp(−nR²).
	significant := float64(len(v.measured))*chosen.coherence*chosen.coherence > 6
	// Frames that are too many cycles apart to count fit some time factor by chance,
	// unless they are really close together.
	countable := usual < 2*math.Pi*mostCycles ||
		math.Abs(chosen.timeFactor)*usual < 2*math.Pi && IsCommonMistake(chosen.timeFactor)
	return chosen.timeFactor, significant && countable
}

// IsCommonMistake reports whether a time factor lies near one that a usual mistake gives.
func IsCommonMistake(timeFactor float64) bool { return RoundTimeFactor(timeFactor) != timeFactor }

// RoundTimeFactor returns the time factor of the usual mistake that lies near, or else the time factor itself.
func RoundTimeFactor(timeFactor float64) float64 {
	for _, mistake := range commonMistakes {
		if math.Abs(timeFactor/mistake-1) < 0.05 {
			return mistake
		}
	}
	return timeFactor
}

// UseTimes counts the whole cycles between the frames, and makes later iterations smooth in time.
// There must be at least two frames.
func (t *Tracker) UseTimes(times []float64, timeFactor float64) {
	t.Times, t.timeFactor = times, timeFactor
	expected := t.expectedPhases(timeFactor)
	// A phase-locked loop: its reference follows the frames within a cycle or so, and one bad frame does not throw it.
	reference, locked := 0.0, false
	for j, k := range t.Knots {
		gain := 1.0
		if j > 0 {
			reference += expected[j] - expected[j-1]
		}
		if k.Deviation[0] >= unknownPhase {
			k.Value[0] = reference
			continue
		}
		if locked {
			gain = min(math.Abs(expected[j]-expected[j-1])/math.Pi+0.05, 1)
		}
		miss := math.Remainder(k.Value[0]-reference, 2*math.Pi)
		k.Value[0] = reference + miss
		reference, locked = reference+gain*miss, true
	}
	t.fillGaps(expected)
}

// fillGaps adds knots where frames are half a cycle apart or more, which carry the larger error between them.
func (t *Tracker) fillGaps(expected []float64) {
	const most = 7
	frames, times := t.Knots, t.Times
	t.Knots, t.Times, t.knotOf = nil, nil, nil
	for j, k := range frames {
		extra := 0
		if j > 0 {
			extra = int(min(math.Abs(expected[j]-expected[j-1])/math.Pi, most))
		}
		for i := range extra {
			time := times[j-1] + (times[j]-times[j-1])*float64(i+1)/float64(extra+1)
			if time > t.Times[len(t.Times)-1] && time < times[j] {
				t.Times = append(t.Times, time)
				t.Knots = append(t.Knots, Knot{slices.Clone(k.Value), slices.Clone(k.Rate), slices.Clone(k.Deviation)})
			}
		}
		t.knotOf = append(t.knotOf, len(t.Knots))
		t.Times = append(t.Times, times[j])
		t.Knots = append(t.Knots, k)
	}
}

// MeanLine fits the frames' phases with a line in time. It returns the phase at the first frame,
// the frequency, and the rms distance from the line in radians.
func (t *Tracker) MeanLine() (phase, hz, wander float64) {
	elapsed, phases := make([]float64, t.Frames()), make([]float64, t.Frames())
	for j, knot := range t.knotOf {
		elapsed[j], phases[j] = t.Times[knot]-t.Times[0], t.State(j)[0]
	}
	phase, slope := stat.LinearRegression(elapsed, phases, nil, false)
	for j := range phases {
		wander += numeric.Square(phases[j]-phase-slope*elapsed[j]) / float64(len(phases))
	}
	return phase, slope / (2 * math.Pi), math.Sqrt(wander)
}
