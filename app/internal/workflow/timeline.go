package workflow

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"rodas/app/internal/flows"
)

// Timeline chooses the instants of an export or an animation.
// By default a run gives its own frames, and a reconstruction 24 a cycle. Untimed frames are always their own.
type Timeline struct {
	From, To *float64 // in s; by default the item's span
	Rate     float64  // frames a second of the flow's time
	PerCycle float64  // frames a cycle, if there is no Rate
	Cycle    bool     // of the phase-averaged cycle, and not of the record
}

// Times returns the instants for a flow.
func (l Timeline) Times(f flows.Flow) ([]float64, error) {
	const most = 100_000
	if run, ok := f.(*flows.Run); ok && l == (Timeline{}) {
		return run.Run.Times, nil
	}
	from, to := f.Span()
	from, to = *cmp.Or(l.From, &from), *cmp.Or(l.To, &to)
	if labels := flows.FrameLabels(f); labels != nil {
		labels = slices.DeleteFunc(slices.Clone(labels), func(t float64) bool { return t < from || t > to })
		if len(labels) == 0 {
			return nil, fmt.Errorf("no frame lies between %g and %g", from, to)
		}
		return labels, nil
	}
	rate := cmp.Or(l.Rate, cmp.Or(l.PerCycle, 24)/f.Period())
	frames := math.Floor((to-from)*rate+1e-9) + 1
	if !(to >= from && frames <= most) {
		return nil, fmt.Errorf("from %g s to %g s at %g frames a second is not between 1 and %d frames",
			from, to, rate, most)
	}
	times := make([]float64, int(frames))
	for i := range times {
		times[i] = from + float64(i)/rate
	}
	return times, nil
}
