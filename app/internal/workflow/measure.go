package workflow

import (
	"context"
	"errors"
	"fmt"

	"rodas/app/internal/flows"
	"rodas/app/internal/ingest"
	"rodas/app/internal/synthetic"
	"rodas/io/project/record"
	"rodas/solver/observe"
)

// MeasureOptions say which synthetic measurements to make.
type MeasureOptions struct {
	Name, Run string
	Replace   bool
	synthetic.Sampling
	Sensors observe.Sensors // by default the case's
}

// Measure makes synthetic measurements of a run.
func (p *Project) Measure(ctx context.Context, o MeasureOptions, progress Progress) (ingest.Measured, error) {
	s, err := p.setting()
	if err = errors.Join(err, canMeasure(p, o.Name, o.Replace)); err != nil {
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
	sampling := o.WithDefaults(s.Case.Case)
	m, err := rig.Measure(ctx, run, sampling)
	if err != nil {
		return ingest.Measured{}, err
	}
	settings := append([]string{"origin", "simulated"}, sampling.Settings()...)
	result, err := storeMeasurement(p, o.Name, m, []Item{item}, settings...)
	result.Warnings = append(result.Warnings, StaleWarnings(item)...)
	return result, err
}

// CaseSensors returns the case's window or probes. They may be none.
func (c *Case) CaseSensors() observe.Sensors {
	if s := c.Sensors; s.HasWindow() {
		return observe.Window(s.Window, s.NX, s.NY)
	}
	return observe.Sensors{Points: c.Sensors.Probes}
}

// rig places the given sensors or, if there are none, the case's.
func (s setting) rig(sensors observe.Sensors) (synthetic.Rig, error) {
	if len(sensors.Points) == 0 {
		sensors = s.CaseSensors()
	}
	if len(sensors.Points) == 0 {
		return synthetic.Rig{}, errors.New("the case has no sensors; give a window or probes under [sensors]")
	}
	return synthetic.NewRig(s.Locator, sensors)
}

// Truth returns the flow that synthetic measurements were made of.
func Truth(p *Project, measurement Item) (flows.Flow, error) {
	item, err := p.Source(measurement, record.Runs)
	if err != nil {
		return nil, err
	}
	run, err := p.runFlow(item)
	if err != nil {
		return nil, err
	}
	return synthetic.NewTruth(run, synthetic.Restore(measurement.Setting)), nil
}

// canMeasure refuses a name that imported data bear: those cannot be made again from the project.
func canMeasure(p *Project, name string, replace bool) error {
	old, taken := p.store.Find(Ref{Kind: record.Measurements, Name: name})
	if taken && IsImported(old) && !replace {
		const text = "%s already has imported measurements named %q; choose another name, or replace them (--replace)"
		return fmt.Errorf(text, p.Path(), name)
	}
	return p.canStore(name)
}

func storeMeasurement(
	p *Project, name string, m *record.Measurement, from []Item, settings ...string,
) (ingest.Measured, error) {
	d, err := p.Domain()
	if err != nil {
		return ingest.Measured{}, err
	}
	result := ingest.Count(d.Locator, m)
	result.Name = name
	settings = append(settings, ingest.KeySensors, result.Sensors)
	_, err = p.store.Put(meta(record.Measurements, name, from, settings...), m)
	return result, err
}
