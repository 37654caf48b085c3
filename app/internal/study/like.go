package study

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"rodas/app/internal/flows"
	"rodas/app/internal/synthetic"
	"rodas/app/internal/task"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
	"rodas/solver/observe"
)

// Like names a measurement whose sensors, frame times, gaps and noise a study copies. A rate or a duration
// in the study's Sampling overrides the measurement's. Zero is a value for the rest, so Own says which stand.
type Like struct {
	Measurement                      string
	OwnNoise, OwnMissing, OwnUntimed bool
}

// imitate gives the bench a measurement's sensors, and returns the measurement.
func (b *bench) imitate(item workflow.Item) (*record.Measurement, error) {
	m, err := b.project.Measurement(item)
	if err != nil {
		return nil, err
	}
	if b.rig, err = b.Rig(m.Sensors()); err != nil {
		return nil, fmt.Errorf("measurement %q: %w", item.Name, err)
	}
	b.like, b.likeItem = &synthetic.Template{Times: m.Times}, item
	b.like.Unread, b.missing = observe.Gaps(m.Velocity, b.rig.Masked)
	return m, nil
}

// copySampling completes a sampling from a measurement. The notes say what was copied.
func (p *plan) copySampling(
	ctx context.Context, like Like, s synthetic.Sampling,
) (_ synthetic.Sampling, notes []string, err error) {
	item, err := p.project.Find(like.Measurement, record.Measurements)
	if err != nil {
		return s, nil, err
	}
	m, err := p.imitate(item)
	if err != nil {
		return s, nil, err
	}
	period := p.meanPeriod()
	duration := float64(p.Sampling.Cycles) * period
	if m.Untimed {
		duration = 0
	}
	excerpt := synthetic.ChooseExcerpt(m.Times, len(m.Points), duration)
	if !like.OwnUntimed {
		s.Untimed = m.Untimed
	}
	if excerpt.Frames < len(m.Times) && s.Cycles == 0 {
		notes = append(notes, excerptNote(excerpt, len(m.Times)))
	}
	s = timedLike(s, m, excerpt, period, p.Case)
	if !like.OwnMissing {
		s.Missing = p.missing
	}
	if !like.OwnNoise {
		var source string
		if s.Noise, source, err = p.noiseOf(ctx, m, excerpt); err != nil {
			return s, nil, fmt.Errorf("the noise of %q cannot be estimated, so give it (--noise): %w", item.Name, err)
		}
		notes = append(notes, fmt.Sprintf("The noise is that which %s found in the measurement.", source))
	}
	sensors := synthetic.CountSensors(p.rig.Sensors)
	copied := fmt.Sprintf("The test runs are measured like %q: %s, %s.", item.Name, sensors, trial{Sampling: s}.data())
	return s, slices.Insert(notes, 0, copied), nil
}

func excerptNote(e synthetic.Excerpt, frames int) string {
	which := fmt.Sprintf("the first %d", e.Frames)
	if e.Stride > 1 {
		which = fmt.Sprintf("%d, one in %d,", e.Frames, e.Stride)
	}
	return fmt.Sprintf("To bound the cost, only %s of its %d frames are copied. "+
		"More frames would average more noise away.",
		which, frames)
}

// timedLike fills in the rate and the duration of an excerpt of m, in cycles of that period.
func timedLike(
	s synthetic.Sampling, m *record.Measurement, e synthetic.Excerpt, period float64, c *workflow.Case,
) synthetic.Sampling {
	intervals := e.Frames - 1
	if m.Untimed || intervals == 0 { // there is no rate to copy, only a number of frames
		s.PerCycle = cmp.Or(s.PerCycle, c.Sampling.PerCycle)
		s.Cycles = cmp.Or(s.Cycles, float64(e.Frames)/s.PerCycle)
		return s
	}
	rate := period * float64(intervals) / synthetic.Elapsed(m.Times, e.Stride, intervals)
	s.Cycles = cmp.Or(s.Cycles, float64(e.Frames)/rate)
	if s.PerCycle == 0 {
		s.PerCycle, s.Stride = rate, e.Stride
	}
	return s
}

// meanPeriod returns that of the test runs.
func (p *plan) meanPeriod() (mean float64) {
	for _, r := range p.records {
		mean += p.Period(r) / float64(len(p.records))
	}
	return mean
}

// noiseOf returns the noise in the bench's measurement m, and who found it: its newest reconstruction
// that is up to date and has an estimate or, failing that, the default estimator on the excerpt.
func (b *bench) noiseOf(ctx context.Context, m *record.Measurement, e synthetic.Excerpt) (float64, string, error) {
	items := slices.DeleteFunc(b.project.Items(), func(it workflow.Item) bool {
		return it.Kind != record.Reconstructions || it.Stale != "" ||
			!slices.Contains(it.Sources, b.likeItem.AsSource())
	})
	slices.SortFunc(items, func(x, y workflow.Item) int { return y.Created.Compare(x.Created) })
	for _, it := range items {
		stored, err := workflow.Read[record.Reconstruction](b.project, it)
		if err == nil && stored.Noise > 0 {
			return stored.Noise, fmt.Sprintf("the reconstruction %q", it.Name), nil
		}
	}
	part := &record.Measurement{MeasurementHead: m.MeasurementHead}
	part.Times = nil
	for j := range e.Frames {
		part.Times = append(part.Times, m.Times[j*e.Stride])
		part.Velocity = append(part.Velocity, m.Velocity[j*e.Stride])
	}
	r, err := task.Interruptible(ctx, func() (*flows.Reconstruction, error) {
		return b.Estimate(ctx, b.basis, b.rig, part, workflow.Estimator{}, false)
	})
	if err != nil {
		return 0, "", err
	}
	return r.Noise, fmt.Sprintf("the %s method", workflow.Methods[0]), nil
}
