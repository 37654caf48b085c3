package workflow

import (
	"cmp"
	"context"
	"math"
	"slices"

	"rodas/app/internal/figure"
	"rodas/app/internal/flows"
	"rodas/io/project/record"
)

// Analyse returns the details that have to be computed from an item's fields: the forces
// of a flow and, where its truth is known, the error of a reconstruction.
func (p *Project) Analyse(ctx context.Context, item Item) (d Details, err error) {
	c, err := p.Case()
	if err != nil || !slices.Contains(FlowKinds, item.Kind) {
		return d, err
	}
	if d, err = p.errorDetails(ctx, item); err != nil || len(c.Boundaries.Obstacle) == 0 {
		return d, err
	}
	f, err := p.Forces(ctx, ForceOptions{Item: item.String()}, nil)
	if err != nil {
		return d, err
	}
	d.fact("Mean drag (N/m)", "%s", PlusMinus(f.MeanDrag, float64(f.MeanDragSD)))
	d.fact("Mean Cd", "%.4g", f.MeanCd)
	d.fact("RMS Cl", "%.4g", f.RMSCl)
	if f.Strouhal > 0 {
		d.fact("Strouhal number", "%.4f", f.Strouhal)
	}
	d.Sections = slices.Insert(d.Sections, 0, Section{Title: "Drag and lift", Charts: f.Charts(), Tables: []figure.Table{f.Table()}})
	if f.Untimed && f.Strouhal > 0 {
		cycle, err := p.Forces(ctx, ForceOptions{Item: item.String(), Cycle: true}, nil)
		if err != nil {
			return d, err
		}
		d.Sections = slices.Insert(d.Sections, 1, Section{Title: "Phase-averaged forces", Charts: cycle.Charts()})
	}
	return d, nil
}

func (p *Project) errorDetails(ctx context.Context, item Item) (d Details, err error) {
	measurement, gone := p.Source(item, record.Measurements)
	if gone == nil {
		_, gone = p.Source(measurement, record.Runs)
	}
	if gone != nil {
		return d, ctx.Err() // there is no truth to compare with
	}
	m, err := p.Measurement(measurement)
	if err != nil {
		return d, err
	}
	truth, err := p.Truth(measurement)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return d, err
	}
	r, err := p.Reconstruction(item)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return d, err
	}
	d.errors(flows.Compare(r, truth, m.Times))
	const instants = 200
	var curve figure.Series
	axis := figure.Axis{Title: "Time (s)"}
	for i := 0; i <= instants && ctx.Err() == nil; i++ {
		t := r.Start + (r.End-r.Start)*float64(i)/instants
		if m.Untimed { // only the frames have a truth
			t, curve.Style, axis.Title = math.Round(t), figure.Points, "Frame"
		}
		if slices.Contains(curve.X, t) {
			continue
		}
		curve.X, curve.Y = append(curve.X, t), append(curve.Y, flows.RelativeError(r.Velocity(t), truth.Velocity(t)))
	}
	d.Sections = []Section{{Title: "Error", Charts: []figure.Chart{{Name: "error", Title: "Error against the simulated truth",
		X: axis, Y: figure.Axis{Title: "Error", Format: figure.Percent}, Series: []figure.Series{curve}}}}}
	return d, ctx.Err()
}
