package flow

import (
	"math"
	"slices"

	"rodas/solver/internal/lagrange"
	"rodas/solver/internal/ns"

	"gonum.org/v1/gonum/floats"
)

// change returns how far apart two states' velocities are, relative to the first.
func change(a, b []float64) float64 {
	if b == nil {
		return math.Inf(1)
	}
	return ns.VelocityNorm(floats.SubTo(make([]float64, len(a)), a, b)) / ns.VelocityNorm(a)
}

// trace follows one lane from the start of its run. Its unit of time is the step.
type trace struct {
	*ensemble
	lane       int
	drag, lift []float64 // after each step
}

// now returns the time of the newest level.
func (t *trace) now() float64 { return float64(len(t.lift) - 1) }

// weights returns the share of each level, newest first, in the state at a recent time.
func (t *trace) weights(time float64) []float64 {
	nodes := make([]float64, min(levelCount, len(t.lift)))
	for k := range nodes {
		nodes[k] = t.now() - float64(k)
	}
	return lagrange.Weights(nodes, time)
}

// stateAt returns the state at a recent time.
func (t *trace) stateAt(time float64) []float64 {
	state := make([]float64, t.Space.Size())
	if time == t.now() {
		t.state(state, t.lane)
		return state
	}
	w := t.weights(time)
	t.kernel.Blend(state, t.lane, t.levels[:len(w)], w)
	return state
}

// valueAt returns the drag or the lift at a recent time.
func (t *trace) valueAt(series []float64, time float64) (value float64) {
	for k, w := range t.weights(time) {
		value += w * series[len(series)-1-k]
	}
	return value
}

// section is a Poincaré section: the flow at a moment when the lift rose through its mean, or a signal began anew.
type section struct {
	time  float64
	state []float64
}

// cycleWatch finds a limit cycle by comparing the whole flow at successive sections.
type cycleWatch struct {
	level    float64   // the mean lift
	levelSet float64   // when that was last estimated
	opposite []float64 // the flow as the lift fell through its mean; nil until it has
	sections []section // the latest few, newest first
	period   float64   // the best estimate so far
	forced   int       // periods of a signal that have passed
}

// look is called after each step. It reports whether the flow now repeats itself;
// the cycle then begins at sections[0].
func (w *cycleWatch) look(t *trace) bool {
	const longest = 12 // D/Ū without a section, after which the level must be off
	n := len(t.lift)
	if n < levelCount {
		return false
	}
	wait := t.now() - w.levelSet
	overdue := wait > max(longest/t.TimeStep, 2*w.period)
	if overdue || n == int(2/t.TimeStep) {
		recent := t.lift[n-1-int(wait/2):]
		w.level, w.levelSet, w.opposite = (slices.Min(recent)+slices.Max(recent))/2, t.now(), nil
	}
	lift, before := t.lift[n-1], t.lift[n-2]
	if w.opposite == nil {
		if lift < w.level && lift < before {
			w.opposite = t.stateAt(t.now())
		}
		return false
	}
	if lift < w.level {
		return false
	}
	lo, hi := t.now()-1, t.now()
	for range 30 { // bisect for the time at which the lift crossed the level
		if mid := (lo + hi) / 2; t.valueAt(t.lift, mid) < w.level {
			lo = mid
		} else {
			hi = mid
		}
	}
	return w.cross(t, section{lo, t.stateAt(lo)})
}

// cross takes a new section, and reports whether it repeats an earlier one.
func (w *cycleWatch) cross(t *trace, s section) bool {
	// A small oscillation, growing or dying slowly, must not pass for a cycle.
	tolerance := t.Settled * min(1, 10*change(s.state, w.opposite))
	earlier := w.push(s)
	w.opposite, w.levelSet = nil, t.now()
	if len(earlier) == 0 {
		return false
	}
	// The lift is at the level at both ends, so the steps between give the excess over it.
	w.period = s.time - earlier[0].time
	between := t.lift[int(earlier[0].time)+1 : len(t.lift)-1]
	w.level += (floats.Sum(between) - w.level*float64(len(between))) / w.period
	return w.repeats(earlier, tolerance)
}

// lookForced is look for a flow under a signal of a period, in steps. Its sections lie at the signal's time zero.
func (w *cycleWatch) lookForced(t *trace, period float64) bool {
	time := period * float64(w.forced+1)
	if t.now() < time {
		return false
	}
	w.forced++
	w.period = period
	return w.repeats(w.push(section{time, t.stateAt(time)}), t.Settled)
}

// push takes a new section, and returns those before it.
func (w *cycleWatch) push(s section) (earlier []section) {
	const kept = 3 // sections that one cycle may hold
	earlier = w.sections
	w.sections = append([]section{s}, earlier[:min(len(earlier), kept-1)]...)
	return earlier
}

// repeats reports whether the newest section repeats an earlier one, and then sets the period.
func (w *cycleWatch) repeats(earlier []section, tolerance float64) bool {
	s := w.sections[0]
	for _, old := range earlier {
		c := change(s.state, old.state)
		switch {
		case c < tolerance:
			w.period = s.time - old.time
			return true
		case c < 100*tolerance: // this is the cycle, and it has yet to settle
			return false
		}
	}
	return false
}

// restWatch finds a steady flow. It compares states over two intervals in the golden
// ratio, which no oscillation divides both of.
type restWatch struct {
	state         []float64
	next          float64 // the time of the next comparison
	looks, passed int
}

// look is called after each step, and reports whether the flow has come to rest.
func (w *restWatch) look(t *trace) bool {
	if t.now() < w.next {
		return false
	}
	state := t.stateAt(t.now())
	w.passed++
	if change(state, w.state) >= t.Settled {
		w.passed = 0
	}
	w.looks++
	intervals := [2]float64{3, 3 * math.Phi} // in D/Ū
	w.state = state
	w.next = t.now() + intervals[w.looks%2]/t.TimeStep
	return w.passed == 2
}
