// Package cycle finds the period of a recorded flow, and the harmonics that its frames determine.
package cycle

import (
	"math"

	"rodas/solver/flow"
)

// Oscillating is the regime of a run that has a period, but whose frames are not spread
// evenly over whole cycles. Its record holds only between its first and last times.
const Oscillating flow.Regime = "oscillating"

// How far a run may be from periodic, as a share of its fluctuation.
const (
	closeMisfit = 0.05 // beyond this it departs from its cycle
	looseMisfit = 0.5  // beyond this it has no period
)

// Caveat is what keeps a record from describing its cycle well. Zero is none.
type Caveat int

// The caveats.
const (
	NoPeriod    Caveat = iota + 1 // none was found
	Unresolved                    // the frames' phases determine no harmonic
	Departs                       // the record is not close to periodic
	UnderACycle                   // the period was found from less than one cycle
)

// Finding is what Classify has to say beside the regime and the period.
type Finding struct {
	Caveat Caveat
	Period float64 // as fitted or given, before it is rounded to a whole number of cycles
	Misfit float64 // the share of the fluctuation that the period's harmonics leave unexplained
}

// Classify sets a run's regime and cycles, and finds its period unless that is set. The run must have a frame.
func Classify(run *flow.Run) Finding {
	times := run.Times
	signal := fluctuation(run.Velocity)
	if signal == nil {
		run.Regime, run.Period = flow.Steady, 0
		return Finding{}
	}
	known := run.Period > 0
	if !known {
		run.Period = findPeriod(times, signal)
	}
	found := Finding{Period: run.Period, Misfit: 1}
	harmonics := 0
	if run.Period > 0 {
		harmonics = resolvedHarmonics(times, run.Period)
		found.Misfit = harmonicMisfit(times, signal, run.Period, harmonics)
	}

	run.Regime = Oscillating
	span := times[len(times)-1] - times[0]
	switch {
	case !known && (found.Misfit > looseMisfit || span < 0.7*run.Period):
		run.Regime, run.Period = flow.Unsettled, 0
		found.Caveat = NoPeriod
	case harmonics == 0:
		found.Caveat = Unresolved
	case found.Misfit > closeMisfit:
		found.Caveat = Departs
	}
	if found.Caveat != 0 {
		return found
	}

	frames := float64(len(times))
	step := span / (frames - 1)
	cycles := frames * step / run.Period
	if !known && cycles < 0.99 {
		found.Caveat = UnderACycle
	}
	whole := math.Round(cycles)
	coversWholeCycles := whole >= 1 && frames >= 8*whole && math.Abs(cycles-whole) < 1e-3
	if coversWholeCycles && evenlySpaced(times, step) {
		run.Regime, run.Cycles = flow.Periodic, int(whole)
		if !known {
			run.Period = frames * step / whole
		}
	}
	return found
}

func evenlySpaced(times []float64, step float64) bool {
	for i, t := range times {
		if math.Abs(t-times[0]-float64(i)*step) > 1e-3*step {
			return false
		}
	}
	return true
}
