package live

import (
	"context"
	"fmt"

	"rodas/app/internal/flows"
	"rodas/app/internal/memory"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
	"rodas/solver/assim"
)

// Stored describes what was kept.
type Stored struct {
	Record string // the measurement's name
	Frames int
	// Assimilated describes the reconstruction. It has no Name if none could be made; its Warnings then say why.
	workflow.Assimilated
}

// These bound a record that is assimilated at once, so that stopping takes seconds.
const mostValues, mostFrames = 2_000_000, 4000

// store stages the record and its reconstruction.
func (s *session) store(ctx context.Context, progress workflow.Progress) (stored Stored, err error) {
	progress.Stage("Storing the record")
	frames, points := s.spool.frames, s.spool.values/2
	for frames > 1 && memory.Check(memory.ForMeasurement(frames, points+s.spool.state), "", "") != nil {
		frames /= 2
	}
	if frames < s.spool.frames {
		s.Warn(fmt.Sprintf("Only the last %d of the %d frames fit in memory, and are stored.", frames, s.spool.frames))
	}
	times, values, states, err := s.spool.read(frames)
	if err != nil {
		return stored, err
	}
	if twice := frames - len(times); twice > 0 {
		s.Warn(fmt.Sprintf("%d frames have the time of another, and are not stored.", twice))
	}
	m := record.NewMeasurement(s.layout.Sensors, times, values)
	m.Untimed = s.Untimed
	stored.Record, stored.Frames = RecordName(s.Name), len(times)
	item, err := s.bench.StoreRecord(stored.Record, m, s.layout.Settings)
	if err != nil {
		return stored, err
	}
	progress.Stage("Assimilating the record")
	r, estimator, err := s.reconstruct(ctx, m, states)
	if err != nil {
		stored.Warnings = []string{fmt.Sprintf("The record is stored, but it could not be reconstructed: %v.", err)}
		return stored, nil
	}
	stored.Assimilated, err = s.bench.StoreReconstruction(s.Name, r, estimator, item, s.basisItem)
	return stored, err
}

// reconstruct assimilates a record, which then gains from its later frames too. Of a long one it joins the live states.
func (s *session) reconstruct(
	ctx context.Context, m *record.Measurement, states [][]float64,
) (r *flows.Reconstruction, e workflow.Estimator, err error) {
	const leastFrames = 100
	first := len(m.Times) - max(min(mostValues/s.spool.values, mostFrames), leastFrames)
	if first <= 0 {
		r, err = s.bench.Scored(ctx, s.basis, s.rig, m, e)
		return r, e, err
	}
	end := *m
	end.Times, end.Velocity, e.Method = m.Times[first:], m.Velocity[first:], s.estimator.Method()
	like, err := s.bench.Scored(ctx, s.basis, s.rig, &end, e)
	if err != nil {
		return nil, e, err
	}
	r = flows.NewReconstruction(s.bench.Flows(), s.basis.Basis,
		s.estimator.Reconstruction(m.Times, states, like.Reconstruction))
	r.Estimates = like.Estimates
	return r, e, nil
}

// Sentence says what was stored.
func (s Stored) Sentence() string {
	text := fmt.Sprintf("Stored %s as %q", words.Counted(s.Frames, "frame"), s.Record)
	if s.Name == "" {
		return text + "."
	}
	text += fmt.Sprintf(", and their reconstruction by the %s method as %q.", s.Method, s.Name)
	if s.Verdict == assim.Good { // any other verdict is among the warnings
		text += " " + s.Judgement
	}
	if s.Method == "kalman" && s.Verdict != assim.Good {
		text += " Assimilating the record lets the solver try, which may do much better."
	}
	return text
}
