package ingest

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"rodas/app/internal/words"
	"rodas/io/series"
	"rodas/solver/cycle"
	"rodas/solver/flow"
)

// lacksTime reports whether one of so many frames cannot be timed.
func (r *RunReader) lacksTime(f frame, frames int) bool {
	return f.Time == nil && frames > 1 && r.options.Interval == 0
}

func (r *RunReader) askForInterval(err error) error {
	return fmt.Errorf("%w %s", err, r.options.hint(KeyInterval))
}

// schedule returns the frames with their times, in order, and whether those are the files' own.
func (r *RunReader) schedule(frames []frame) (ordered []frame, ownTimes bool, err error) {
	stamps := make([]series.Stamp, len(frames))
	for i, f := range frames {
		stamps[i] = f.Stamp
	}
	interval := r.options.Interval
	timing, err := series.Schedule(stamps, interval)
	if errors.Is(err, series.ErrUntimed) {
		err = r.askForInterval(err)
	}
	if err != nil {
		return nil, false, err
	}
	for i, k := range timing.Order {
		f := frames[k]
		f.time = timing.Times[i]
		ordered = append(ordered, f)
	}

	switch {
	case timing.Whole && interval > 0:
		r.warn("The files' times are whole numbers, so they were taken to count frames, %g s apart.", interval)
	case timing.Whole:
		const text = "The files' times are whole numbers, and were taken as seconds. " +
			"If they count frames, give the interval %s."
		r.warn(text, r.options.hint(KeyInterval))
	case timing.Own && interval > 0 && len(frames) > 1:
		r.warn("The files have their own times, so the interval of %g s was not used.", interval)
	}
	var gaps []string
	for _, path := range timing.Gaps {
		gaps = append(gaps, filepath.Base(path))
	}
	if gaps != nil {
		r.warn("The numbering has a gap after %s, which was kept as a gap in time.", words.Abridge(gaps))
	}
	return ordered, timing.Own, nil
}

// fromStart leaves out the frames before the start, if one is given.
func (r *RunReader) fromStart(frames []frame) ([]frame, error) {
	start := r.options.Start
	if start == nil {
		return frames, nil
	}
	end := frames[len(frames)-1].time
	frames = slices.DeleteFunc(frames, func(f frame) bool { return f.time < *start })
	if len(frames) == 0 {
		return nil, fmt.Errorf("the run ends at %g s, before the start at %g s", end, *start)
	}
	return frames, nil
}

// classify sets a run's regime and period, and warns if they are doubtful.
func (r *RunReader) classify(run *flow.Run) {
	start, period := r.options.hint(KeyStart), r.options.hint(KeyPeriod)
	found := cycle.Classify(run)
	switch found.Caveat {
	case cycle.NoPeriod:
		const text = "No period was found in the %d frames, so the run tells a basis nothing of the flow's cycle. " +
			"Leave out a start-up %s, or give the period %s."
		r.warn(text, len(run.Times), start, period)
	case cycle.Unresolved:
		r.warn("The frames cover too little of the cycle of %.5g s to tell a basis its shape.", found.Period)
	case cycle.Departs:
		const text = "The run departs from a cycle of %.5g s by %.0f %% of its fluctuation. " +
			"If it includes a start-up, leave that out %s."
		r.warn(text, found.Period, 100*found.Misfit, start)
	case cycle.UnderACycle:
		const text = "The frames cover less than a cycle, so the period of %.4g s is uncertain. " +
			"If you know it, give it %s."
		r.warn(text, found.Period, period)
	}
}
