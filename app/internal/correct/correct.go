// Package correct changes an imported measurement in its project: its interval, units, placement and part.
package correct

import (
	"context"
	"fmt"
	"math"

	"rodas/app/internal/ingest"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
	"rodas/solver/observe"
)

// Begin returns the options that a measurement stands at, to be changed and given to [Store].
func Begin(p *workflow.Project, item workflow.Item) (*ingest.Correction, error) {
	if !workflow.IsImported(item) {
		return nil, fmt.Errorf("the measurement %q was made from a run; measure that again instead", item.Name)
	}
	definition, err := p.Case()
	if err != nil {
		return nil, err
	}
	if _, err := p.Measurement(item); err != nil { // it is sound, and fits in memory
		return nil, err
	}
	stored, err := workflow.Read[record.Corrected](p, item)
	if err != nil {
		return nil, err
	}
	c, err := ingest.NewCorrection(item, stored)
	if err != nil {
		return nil, fmt.Errorf("%s: the measurement %q, as it was imported, is damaged: %w", p.Path(), item.Name, err)
	}
	c.Speeds = ingest.SpeedsOf(definition.Case)
	return c, nil
}

// Store replaces the measurement by its correction. What was made from it becomes stale.
func Store(p *workflow.Project, c *ingest.Correction) (ingest.Measured, error) {
	bench, err := p.Bench()
	if err == nil {
		err = bench.CanStore(c.Name)
	}
	if err != nil {
		return ingest.Measured{}, err
	}
	corrected, settings, err := c.Apply(bench.Locator)
	if err != nil {
		return ingest.Measured{}, err
	}
	result := ingest.Count(bench.Locator, &corrected.Measurement)
	result.Name = c.Name
	settings = append(settings, ingest.KeySensors, result.Sensors)
	return result, bench.Store(workflow.Ref{Kind: record.Measurements, Name: c.Name}, nil, settings, corrected)
}

// Move shifts and turns a correction's sensors about their centre.
func Move(p *workflow.Project, c *ingest.Correction, by observe.Placement) error {
	if by == (observe.Placement{}) {
		return nil
	}
	domain, err := p.Domain()
	if err != nil {
		return err
	}
	preview, err := c.Preview(domain.Locator)
	if err == nil {
		c.Move(preview.Sensors, by)
	}
	return err
}

// Align moves a correction's sensors to where the data fit the newest basis best, and returns by how much.
// That is zero unless they fit clearly better there.
func Align(
	ctx context.Context, p *workflow.Project, c *ingest.Correction, progress workflow.Progress,
) (observe.Placement, error) {
	progress.Stage("Aligning")
	bench, err := p.Bench()
	if err != nil {
		return observe.Placement{}, err
	}
	corrected, _, err := c.Apply(bench.Locator)
	if err != nil {
		return observe.Placement{}, err
	}
	r, err := bench.Fit(ctx, &corrected.Measurement, workflow.Estimator{Align: true})
	if err != nil {
		return observe.Placement{}, fmt.Errorf("measurement %q: %w", c.Name, err)
	}
	r.Placement.Degrees = math.Round(1000*r.Placement.Degrees) / 1000 // further digits would only be noise
	if r.Placement != (observe.Placement{}) {
		c.Move(corrected.Sensors(), r.Placement)
	}
	return r.Placement, nil
}

// Moved puts what Align did in a sentence.
func Moved(by observe.Placement) string {
	if by == (observe.Placement{}) {
		return "No other placement nearby fits clearly better, so the sensors stay where they are."
	}
	const text = "The sensors are moved by (%.3g, %.3g) mm, turned by %.2f° and scaled by %.3f."
	degrees := math.Round(100*by.Degrees)/100 + 0 // never −0
	return fmt.Sprintf(text, 1e3*by.Shift.X, 1e3*by.Shift.Y, degrees, by.Scale())
}
