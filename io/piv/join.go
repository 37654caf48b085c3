package piv

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"rodas/io/internal/numbering"
)

// joiner makes one series of the records of files and zones.
type joiner struct {
	ctx      context.Context
	settings Settings
	files    *listing
	meter    *meter
	records  []*record
	vectors  int
	unlike   error // that records differ in their points, unless they are particles
	mixed    bool  // the records have different points: other probes, or particles
}

// add takes the records of the next file, and fails as early as it can.
func (j *joiner) add(path string, records []*record) error {
	for _, r := range records {
		r.source, j.records = path+r.source, append(j.records, r)
		first := j.records[0]
		switch {
		case r.Format != first.Format || r.clock != first.clock && (r.clock.isColumn() || first.clock.isColumn()):
			const format = "%s: this file (%s) is not of the same kind as %s (%s)"
			return fmt.Errorf(format, r.source, r.Format, first.source, first.Format)
		case r.LengthUnit != first.LengthUnit || r.VelocityUnit != first.VelocityUnit:
			return fmt.Errorf("%s: the units are %q and %q, but those of %s are %q and %q",
				r.source, r.LengthUnit, r.VelocityUnit, first.source, first.LengthUnit, first.VelocityUnit)
		case first.arrangement.matches(r.arrangement):
			r.arrangement = first.arrangement
		case r.si && r.clock == timed && min(r.arrangement.nx, first.arrangement.nx) == 0:
			j.mixed = true
		case max(r.arrangement.nx, first.arrangement.nx) == 0: // allowed if they prove to be particles
			j.mixed, j.unlike = true, cmp.Or(j.unlike, otherGrid(r, first))
		default:
			return otherGrid(r, first)
		}
		j.vectors += len(r.Times) * len(r.arrangement.points)
		if j.vectors > maxVectors {
			return fmt.Errorf("%s: %w", r.source, errTooMany)
		}
	}
	if first := j.records[0]; first.clock < stamped && len(j.files.paths) > 1 && !j.namesGiveTimes() {
		return j.needInterval("the files carry no times")
	}
	return nil
}

func otherGrid(r, first *record) error {
	return fmt.Errorf("%s: the frames must share one grid, but this has %s, and %s has %s",
		r.source, r.arrangement.describe(), first.source, first.arrangement.describe())
}

// namesGiveTimes reports whether each file is one frame, and is named after its time. OpenFOAM's times may be whole.
func (j *joiner) namesGiveTimes() bool {
	first := j.records[0]
	if j.files.times == nil && first.Format == "openfoam" {
		j.files.times = numbering.FolderTimes(j.files.paths)
	}
	return j.files.times != nil && first.clock == inTurn && len(first.Times) == 1
}

// since returns the seconds from some epoch to the record's own, or zero if either is not known.
func (r *record) since(epoch time.Time) float64 {
	if r.epoch.IsZero() || epoch.IsZero() {
		return 0
	}
	return float64(r.epoch.Unix()-epoch.Unix()) + float64(r.epoch.Nanosecond()-epoch.Nanosecond())/1e9
}

// alignEpochs counts all clock times from the earliest epoch or, if that lies long before, from the first frame.
func (j *joiner) alignEpochs() {
	const longBefore = 1e5 // s
	epoch := slices.MinFunc(j.records, func(a, b *record) int { return a.epoch.Compare(b.epoch) }).epoch
	if epoch.IsZero() {
		return
	}
	start := math.Inf(1)
	for _, r := range j.records {
		start = min(start, r.since(epoch)+r.Times[0])
	}
	if start < longBefore {
		start = 0
	}
	for _, r := range j.records {
		floats.AddConst(r.since(epoch)-start, r.Times)
	}
}

func (a *arrangement) describe() string {
	size := fmt.Sprint(len(a.points))
	if a.nx > 0 {
		size = fmt.Sprintf("%d × %d", a.nx, a.ny)
	}
	first, last := a.points[0], a.points[len(a.points)-1]
	return fmt.Sprintf("%s points from (%.6g, %.6g) to (%.6g, %.6g)", size, first.X, first.Y, last.X, last.Y)
}

func (j *joiner) needInterval(cause string) error {
	if j.settings.Interval == 0 && !j.settings.Raw && !j.settings.Untimed {
		return fmt.Errorf("%s: %s, so %w", j.files.paths[0], cause, ErrNoInterval)
	}
	return nil
}

func (j *joiner) series() (*Series, error) {
	first := j.records[0]
	s := &Series{
		Format: first.Format, LengthUnit: first.LengthUnit, VelocityUnit: first.VelocityUnit, YDown: first.YDown,
	}
	s.Warnings = j.files.warnings
	if j.settings.Scale != 0 && !first.usedScale && !j.settings.Raw {
		s.warn("Nothing is in pixels, so the given size of a pixel is not used.")
	}
	if j.settings.PulseGap != 0 && !first.usedGap && !j.settings.Raw {
		s.warn("The vectors are velocities, so the given time between exposures is not used.")
	}
	if err := j.setTimes(s); err != nil {
		return nil, err
	}
	dropped, all := tally{}, j.records
	if err := j.gather(s); err != nil {
		return nil, err
	}
	for _, r := range all {
		for _, warning := range r.Warnings {
			s.warn("%s", warning)
		}
		for mark, count := range r.dropped {
			dropped[mark] += count
		}
	}
	dropped.warn(s)
	s.Frames = len(s.Times) + j.files.unread
	if most := j.settings.MostFrames; most > 0 && len(s.Times) > most {
		s.Times, s.Values = s.Times[:most], slices.Clone(s.Values[:most])
	}
	if err := s.reviewGaps(first.particles); err != nil && !j.settings.Raw {
		return nil, fmt.Errorf("%s: %w", j.files.paths[0], err)
	}
	return s, nil
}

// setTimes turns each record's Times into seconds.
func (j *joiner) setTimes(s *Series) error {
	first, interval := j.records[0], j.settings.Interval
	j.alignEpochs()
	if j.namesGiveTimes() && interval == 0 && len(j.records) == len(j.files.paths)-j.files.unread {
		for i, r := range j.records {
			r.stamp(j.files.times[i], j.settings)
		}
		if first.Format != "openfoam" {
			s.warn("The times are taken from the files' names: %g s for the first.", first.Times[0])
		}
	}
	s.Timed = first.clock == timed
	if s.Timed {
		if interval != 0 {
			s.warn("The file has its own times, so the given interval between frames is not used.")
		}
		return nil
	}
	cause := "the file has no column t, nor other times"
	if first.clock == stamped {
		s.Timed, cause = j.stampsRise(), "the time stamps do not rise from frame to frame"
		if s.Timed && interval == 0 {
			if j.files.numbers != nil {
				_, _ = j.files.counts(s) // for its note of gaps
			}
			return nil
		} else if s.Timed {
			s.warn("The given interval between frames is used in place of the time stamps.")
		}
	}
	if len(j.records) > 1 || len(first.Times) > 1 {
		if err := j.needInterval(cause); err != nil {
			return err
		}
	}
	if first.clock != numbered {
		if err := j.count(s); err != nil {
			return err
		}
	}
	for _, r := range j.records {
		for i := range r.Times {
			r.Times[i] *= cmp.Or(interval, 1)
			if math.IsInf(r.Times[i], 0) {
				return fmt.Errorf("%s: the interval between frames, %g s, is too long", r.source, interval)
			}
		}
	}
	return nil
}

func (j *joiner) stampsRise() bool {
	for i, r := range j.records {
		if r.clock != stamped || i > 0 && r.Times[0] <= slices.Max(j.records[i-1].Times) {
			return false
		}
	}
	return true
}

// count numbers the frames: by their files if each has one, and else in turn.
func (j *joiner) count(s *Series) error {
	counts, err := j.files.counts(s)
	if err != nil {
		return err
	}
	frames := 0
	for _, r := range j.records {
		for i := range r.Times {
			r.Times[i] = float64(frames)
			frames++
		}
	}
	if frames == len(counts)-j.files.unread {
		for i, r := range j.records {
			r.Times[0] = counts[i]
		}
	} else if len(counts) > 0 && counts[len(counts)-1] >= float64(len(counts)) {
		const format = "%s: the files hold several frames each and one file is missing, so the times are not known"
		return fmt.Errorf(format, j.files.paths[0])
	}
	return nil
}

// gather puts the frames in the order of time.
func (j *joiner) gather(s *Series) error {
	if j.mixed {
		if err := j.merge(); err != nil {
			return err
		}
	}
	a := j.records[0].arrangement
	s.Points, s.NX, s.NY = a.points, a.nx, a.ny
	if len(j.records) == 1 {
		s.Times, s.Values = j.records[0].Times, j.records[0].Values
		return nil
	}
	type instant struct {
		*record
		index int
	}
	var instants []instant
	for _, r := range j.records {
		for i := range r.Times {
			instants = append(instants, instant{r, i})
		}
	}
	slices.SortStableFunc(instants, func(a, b instant) int { return cmp.Compare(a.Times[a.index], b.Times[b.index]) })
	for k, at := range instants {
		time := at.Times[at.index]
		if k > 0 && time == s.Times[k-1] {
			return fmt.Errorf("%s: the time %g s stands in %s too", at.source, time, instants[k-1].source)
		}
		s.Times = append(s.Times, time)
		s.Values = append(s.Values, at.Values[at.index])
	}
	return nil
}

// merge makes one record of tables with different probes.
func (j *joiner) merge() error {
	c := newCollector(nil, j.meter)
	c.probes, c.merging, c.place = true, true, "file"
	for file, r := range j.records {
		for k, values := range r.Values {
			for i, p := range r.arrangement.points {
				if err := c.add(r.Times[k], p, values[2*i], values[2*i+1], file+1); err != nil {
					return fmt.Errorf("%s: %w", r.source, err)
				}
			}
		}
	}
	j.records = j.records[:1]
	if err := c.fill(j.ctx, j.records[0]); err != nil {
		return cmp.Or(j.unlike, fmt.Errorf("%s and the files after it: %w", j.files.paths[0], err))
	}
	if j.records[0].particles {
		return nil
	}
	return j.unlike
}
