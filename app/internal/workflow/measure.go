package workflow

import (
	"context"
	"errors"
	"fmt"
	"math"

	"rodas/app/internal/flows"
	"rodas/app/internal/ingest"
	"rodas/app/internal/synthetic"
	"rodas/io/project/record"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// MeasureOptions say which synthetic measurements to make.
type MeasureOptions struct {
	Name, Run string
	Replace   bool
	Sampling
	Sensors observe.Sensors // by default the case's
}

// Measure makes synthetic measurements of a run.
func (p *Project) Measure(ctx context.Context, o MeasureOptions, progress Progress) (ingest.Measured, error) {
	s, err := p.setting()
	if err = errors.Join(err, p.canMeasure(o.Name, o.Replace)); err != nil {
		return ingest.Measured{}, err
	}
	item, err := p.Find(o.Run, record.Runs)
	if err != nil {
		return ingest.Measured{}, err
	}
	progress.Stage("Measuring")
	run, err := p.runFlow(item)
	if err != nil {
		return ingest.Measured{}, err
	}
	rig, err := s.rig(o.Sensors)
	if err != nil {
		return ingest.Measured{}, err
	}
	sampling := o.withDefaults(s.Case)
	m, err := rig.measure(ctx, run, sampling)
	if err != nil {
		return ingest.Measured{}, err
	}
	result, err := p.storeMeasurement(o.Name, m, []Item{item}, append([]string{"origin", "simulated"}, sampling.settings()...)...)
	result.Warnings = append(result.Warnings, staleWarnings(item)...)
	return result, err
}

// CaseSensors returns the case's window or probes. They may be none.
func (c *Case) CaseSensors() observe.Sensors {
	if s := c.Sensors; s.HasWindow() {
		return observe.Window(s.Window, s.NX, s.NY)
	}
	return observe.Sensors{Points: c.Sensors.Probes}
}

// rig is a set of sensors placed on the mesh.
type rig struct {
	observe.Sensors
	*observe.Operator
	locator *mesh.Locator
}

// rig places the given sensors or, if there are none, the case's.
func (s setting) rig(sensors observe.Sensors) (rig, error) {
	if len(sensors.Points) == 0 {
		sensors = s.CaseSensors()
	}
	if len(sensors.Points) == 0 {
		return rig{}, errors.New("the case has no sensors; give a window or probes under [sensors]")
	}
	op, err := observe.New(s.Locator, sensors)
	return rig{sensors, op, s.Locator}, err
}

// describe counts the sensors.
func (r rig) describe() string {
	return fmt.Sprintf("%d %s", len(r.Points), ingest.SensorKind(r.Sensors))
}

// measure samples a run from its start.
func (r rig) measure(ctx context.Context, run *flows.Run, s Sampling) (*record.Measurement, error) {
	const mostValues = 2e8
	truth := newSampledFlow(run, s)
	most := math.Floor(mostValues / float64(r.W.Rows))
	var times []float64
	if s.frames() <= most || !run.Repeats() && !s.Untimed { // such a run may end in time
		times = truth.times(int(min(s.frames(), most+1)))
	}
	if len(times) == 0 || len(times) > int(most) {
		return nil, fmt.Errorf("%g frames a cycle for %g cycles is more than can be stored", s.PerCycle, s.Cycles)
	}
	reader := r.Operator
	if s.Misplace != (observe.Placement{}) {
		var err error
		if reader, err = s.Misplace.Operator(r.locator, r.Sensors); err != nil {
			return nil, fmt.Errorf("once misplaced, %w", err)
		}
	}
	values := make([][]float64, len(times))
	for j, t := range times {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		values[j] = reader.Measure(truth.Velocity(t))
		s.like.blank(values[j])
	}
	synthetic.Faults{Noise: s.Noise, Missing: s.Missing, Wild: s.Wild}.Spoil(values, s.Seed)
	m := record.NewMeasurement(r.Sensors, times, values)
	m.Untimed = s.Untimed
	return m, nil
}

// canMeasure refuses a name that imported data bear: those cannot be made again from the project.
func (p *Project) canMeasure(name string, replace bool) error {
	old, taken := p.store.Find(Ref{Kind: record.Measurements, Name: name})
	if taken && IsImported(old) && !replace {
		const text = "%s already has imported measurements named %q; choose another name, or replace them (--replace)"
		return fmt.Errorf(text, p.Path(), name)
	}
	return p.canStore(name)
}

func (p *Project) storeMeasurement(name string, m *record.Measurement, from []Item, settings ...string) (ingest.Measured, error) {
	d, err := p.Domain()
	if err != nil {
		return ingest.Measured{}, err
	}
	result := ingest.Count(d.Locator, m)
	result.Name = name
	settings = append(settings, ingest.KeySensors, result.Sensors)
	_, err = p.writer.Put(meta(record.Measurements, name, from, settings...), m)
	return result, err
}
