package workflow

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"rodas/app/internal/flows"
	"rodas/app/internal/synthetic"
	"rodas/app/internal/task"
	"rodas/io/project/record"
	"rodas/solver/flow"
)

// Like names a measurement whose sensors, frame times, gaps and noise a study copies. A rate or a duration
// in the study's Sampling overrides the measurement's. Zero is a value for the rest, so Own says which stand.
type Like struct {
	Measurement                      string
	OwnNoise, OwnMissing, OwnUntimed bool
}

// template is what a study's trials keep of the measurement that they imitate.
type template struct {
	item    Item
	times   []float64
	unread  []int // the places in a frame that never hold a value
	missing float64
}

// imitate gives the bench a measurement's sensors, and returns the measurement.
func (b *bench) imitate(item Item) (*record.Measurement, error) {
	m, err := b.project.Measurement(item)
	if err != nil {
		return nil, err
	}
	if b.rig, err = b.setting.rig(m.Sensors()); err != nil {
		return nil, fmt.Errorf("measurement %q: %w", item.Name, err)
	}
	b.like = &template{item: item, times: m.Times}
	b.like.unread, b.like.missing = synthetic.Gaps(m.Velocity, b.rig.Masked)
	return m, nil
}

// copySampling completes a sampling from a measurement. The notes say what was copied.
func (p *studyPlan) copySampling(ctx context.Context, like Like, s Sampling) (_ Sampling, notes []string, err error) {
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
	s = s.timedLike(m, excerpt, period, p.Case)
	if !like.OwnMissing {
		s.Missing = p.like.missing
	}
	if !like.OwnNoise {
		var source string
		if s.Noise, source, err = p.noiseOf(ctx, m, excerpt); err != nil {
			return s, nil, fmt.Errorf("the noise of %q cannot be estimated, so give it (--noise): %w", item.Name, err)
		}
		notes = append(notes, fmt.Sprintf("The noise is that which %s found in the measurement.", source))
	}
	copied := fmt.Sprintf("The test runs are measured like %q: %s, %s.", item.Name, p.rig.describe(), trial{Sampling: s}.data())
	return s, slices.Insert(notes, 0, copied), nil
}

func excerptNote(e synthetic.Excerpt, frames int) string {
	which := fmt.Sprintf("the first %d", e.Frames)
	if e.Stride > 1 {
		which = fmt.Sprintf("%d, one in %d,", e.Frames, e.Stride)
	}
	return fmt.Sprintf("To bound the cost, only %s of its %d frames are copied. More frames would average more noise away.",
		which, frames)
}

// timedLike fills in the rate and the duration of an excerpt of m, in cycles of that period.
func (s Sampling) timedLike(m *record.Measurement, e synthetic.Excerpt, period float64, c *Case) Sampling {
	intervals := e.Frames - 1
	if m.Untimed || intervals == 0 { // there is no rate to copy, only a number of frames
		s.PerCycle = cmp.Or(s.PerCycle, c.Sampling.PerCycle)
		s.Cycles = cmp.Or(s.Cycles, float64(e.Frames)/s.PerCycle)
		return s
	}
	rate := period * float64(intervals) / synthetic.Elapsed(m.Times, e.Stride, intervals)
	s.Cycles = cmp.Or(s.Cycles, float64(e.Frames)/rate)
	if s.PerCycle == 0 {
		s.PerCycle, s.stride = rate, e.Stride
	}
	return s
}

// meanPeriod returns that of the test runs.
func (p *studyPlan) meanPeriod() (mean float64) {
	for _, r := range p.records {
		run := flows.NewRun(p.forFlows(), &flow.Run{Record: r})
		mean += run.Period() / float64(len(p.records))
	}
	return mean
}

// noiseOf returns the noise in the bench's measurement m, and who found it: its newest reconstruction
// that is up to date and has an estimate or, failing that, the default estimator on the excerpt.
func (b *bench) noiseOf(ctx context.Context, m *record.Measurement, e synthetic.Excerpt) (float64, string, error) {
	items := slices.DeleteFunc(b.project.Items(), func(it Item) bool {
		return it.Kind != record.Reconstructions || it.Stale != "" || !slices.Contains(it.Sources, b.like.item.AsSource())
	})
	slices.SortFunc(items, func(x, y Item) int { return y.Created.Compare(x.Created) })
	for _, it := range items {
		var stored record.Reconstruction
		if err := b.project.store.Load(it.Ref, &stored); err == nil && stored.Noise > 0 {
			return stored.Noise, fmt.Sprintf("the reconstruction %q", it.Name), nil
		}
	}
	part := &record.Measurement{MeasurementHead: m.MeasurementHead}
	part.Times = nil
	for j := range e.Frames {
		part.Times = append(part.Times, m.Times[j*e.Stride])
		part.Velocity = append(part.Velocity, m.Velocity[j*e.Stride])
	}
	r, err := task.Interruptible(ctx, func() (*flows.Reconstruction, error) { return b.estimate(ctx, b.basis, b.rig, part, Estimator{}) })
	if err != nil {
		return 0, "", err
	}
	return r.Noise, fmt.Sprintf("the %s method", Methods[0]), nil
}

// blank removes from a frame what the imitated measurement never reads. A nil template removes nothing.
func (t *template) blank(frame []float64) {
	if t == nil {
		return
	}
	for _, i := range t.unread {
		frame[i] = math.NaN()
	}
}
