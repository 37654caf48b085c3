// Package live reconstructs frames as they arrive, and stores the record and its reconstruction when they stop.
package live

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"time"

	"rodas/app/internal/flows"
	"rodas/app/internal/ingest"
	"rodas/app/internal/synthetic"
	"rodas/app/internal/workflow"
	"rodas/solver/assim"
	"rodas/solver/observe"
)

// Options say what to follow. The Name is the reconstruction's; see [RecordName].
type Options struct {
	ingest.Measurements
	ingest.Source
	Basis string // by default the newest
}

// RecordName returns the name of the measurement that goes with a reconstruction.
func RecordName(reconstruction string) string { return reconstruction + "-record" }

// Frame is the answer to one. On a body of revolution the forces are in N; without an obstacle they are not numbers.
type Frame struct {
	Time    float64      `json:"t"`
	Misfit  float64      `json:"misfit"`
	Drag    flows.Number `json:"drag_n_per_m"`
	Lift    flows.Number `json:"lift_n_per_m"`
	Latency float64      `json:"latency_s"` // from its arrival to this answer

	Number   int             `json:"-"` // from one
	Sensors  observe.Sensors `json:"-"`
	Measured []float64       `json:"-"`
	Flow     *flows.Instant  `json:"-"`
}

// Viewer is told of what happens. An error from Show stops the following.
type Viewer struct {
	Show func(Frame) error
	Warn func(sentence string)
}

// session is a source being followed.
type session struct {
	Options
	Viewer
	bench     workflow.Bench
	basisItem workflow.Item
	basis     *workflow.Basis
	balance   *flows.Balance // nil without an obstacle
	spool     *spool

	layout    *ingest.Layout
	rig       synthetic.Rig
	estimator *assim.Live
	answered  int
	misfits   misfitAlarm
}

// Watch answers a source's frames until the context ends or the source does. It then stores them, with their
// reconstruction, whatever has become of the context.
func Watch(ctx context.Context, p *workflow.Project, o Options, v Viewer, progress workflow.Progress) (Stored, error) {
	s, err := begin(ctx, p, o, v)
	if err != nil {
		return Stored{}, err
	}
	defer s.spool.close()
	failure := o.Follow(ctx, s.bench.Locator, s.Source, s.answer, v.Warn)
	if s.spool.frames == 0 && failure == nil {
		failure = fmt.Errorf("no frame has arrived from %s, so nothing was stored", o.Title())
	}
	if s.spool.frames == 0 {
		return Stored{}, failure
	}
	stored, err := s.store(context.WithoutCancel(ctx), progress)
	if failure != nil {
		stored.Warnings = append(stored.Warnings, fmt.Sprintf("The following stopped early: %v.", failure))
	}
	return stored, err
}

func begin(ctx context.Context, p *workflow.Project, o Options, v Viewer) (s *session, err error) {
	s = &session{Options: o, Viewer: v}
	if s.bench, err = p.Bench(); err != nil {
		return nil, err
	}
	if err := s.bench.CanStore(o.Name); err != nil {
		return nil, err
	}
	if err := s.bench.CanStoreRecord(RecordName(o.Name), o.Replace); err != nil {
		return nil, err
	}
	if s.basisItem, s.basis, err = s.bench.ChooseBasis(o.Basis); err != nil {
		return nil, err
	}
	if s.balance, err = s.bench.Balance(ctx); err != nil {
		return nil, err
	}
	for _, warning := range workflow.StaleWarnings(s.basisItem) {
		v.Warn(warning)
	}
	s.Points = len(s.bench.CaseSensors().Points)
	s.spool, err = newSpool(filepath.Dir(p.Path()))
	return s, err
}

// restart sets the sensors up, and voids any frames so far.
func (s *session) restart(layout *ingest.Layout) (err error) {
	if s.rig, err = s.bench.Rig(layout.Sensors); err != nil {
		return err
	}
	problem := s.basis.Informed(s.rig)
	problem.Untimed = s.Untimed
	if s.estimator, err = assim.NewLive(problem, assim.Settings{}); err != nil {
		return err
	}
	s.layout = layout
	return s.spool.clear()
}

func (s *session) answer(a ingest.Arrival) error {
	if a.Layout != s.layout {
		if err := s.restart(a.Layout); err != nil {
			return err
		}
	}
	if a.Stretch != 0 {
		s.spool.stretch(a.Stretch)
	}
	at, err := s.estimator.Take(a.Time, a.Values)
	if err != nil {
		s.Warn(fmt.Sprintf("Left out: the frame at t = %g s: %v.", a.Time, err))
		return nil
	}
	if err := s.spool.add(a.Time, a.Values, at.State); err != nil || a.Again {
		return err
	}
	s.answered++
	frame := Frame{
		Time: a.Time, Misfit: at.Misfit, Drag: flows.Number(math.NaN()), Lift: flows.Number(math.NaN()),
		Number: s.answered, Sensors: a.Sensors, Measured: a.Values,
		Flow: s.bench.Flows().Instant(s.basis.Basis, a.Time, at),
	}
	if s.balance != nil {
		drag, lift := s.balance.Force(frame.Flow.Parameters().Fluid,
			frame.Flow.Velocity(a.Time), frame.Flow.Rate(a.Time))
		frame.Drag, frame.Lift = flows.Number(drag), flows.Number(lift)
	}
	if warning := s.misfits.review(at.Misfit); warning != "" {
		s.Warn(warning)
	}
	frame.Latency = time.Since(a.Arrived).Seconds()
	return s.Show(frame)
}

// misfitAlarm notices frames that go on fitting badly.
type misfitAlarm struct {
	bad  int // frames in a row
	said bool
}

// review returns a warning, once, when a misfit is one too many.
func (d *misfitAlarm) review(misfit float64) string {
	const large, frames = 0.2, 5
	d.bad++
	if misfit < large {
		d.bad = 0
	}
	if d.bad < frames || d.said {
		return ""
	}
	d.said = true
	return fmt.Sprintf("The frames do not fit the basis: the misfit is %s, so the field and the forces are rough at "+
		"best. Check the units, the sign of v and the window's position.", workflow.Percent(misfit))
}
