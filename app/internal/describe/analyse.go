package describe

import (
	"cmp"
	"context"
	"math"
	"slices"

	"rodas/app/internal/figure"
	"rodas/app/internal/flows"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

// Analyse returns the details that have to be computed from an item's fields: the forces
// of a flow and, where its truth is known, the error of a reconstruction.
func Analyse(ctx context.Context, p *workflow.Project, item workflow.Item) (d Details, err error) {
	c, err := p.Case()
	if err != nil || !slices.Contains(workflow.FlowKinds, item.Kind) {
		return d, err
	}
	d, err = errorDetails(ctx, p, item)
	if err != nil {
		return d, err
	}
	hasObstacle := len(c.Boundaries.Obstacle) > 0
	f, err := workflow.Forces(ctx, p, workflow.ForceOptions{Item: item.String(), Walls: !hasObstacle}, nil)
	if err != nil {
		return d, err
	}
	if hasObstacle {
		d.fact("Mean drag ("+f.Unit+")", "%s", PlusMinus(f.MeanDrag, float64(f.MeanDragSD)))
		d.fact("Mean Cd", "%.4g", f.MeanCd)
		d.fact("RMS Cl", "%.4g", f.RMSCl)
	}
	if f.Strouhal > 0 {
		d.fact("Strouhal number", "%.4f", f.Strouhal)
	}
	for _, fact := range f.Facts() {
		d.fact(fact[0], "%s", fact[1])
	}
	if f.Duct != nil && len(f.Walls) > 0 {
		d.Sections = slices.Insert(d.Sections, 0, wallSection(f.Duct))
	}
	if !hasObstacle {
		return d, nil
	}
	forces := figure.Section{Title: "Drag and lift", Charts: f.Charts(), Tables: []figure.Table{f.Table()}}
	d.Sections = slices.Insert(d.Sections, 0, forces)
	if f.Untimed && f.Strouhal > 0 {
		cycle, err := workflow.Forces(ctx, p, workflow.ForceOptions{Item: item.String(), Cycle: true}, nil)
		if err != nil {
			return d, err
		}
		d.Sections = slices.Insert(d.Sections, 1,
			figure.Section{Title: "Phase-averaged forces", Charts: cycle.Charts()})
	}
	return d, nil
}

func wallSection(d *flows.Duct) figure.Section {
	table := d.Table()
	table.Title = "Wall values"
	return figure.Section{Title: "Walls", Charts: d.Charts(), Tables: []figure.Table{table}}
}

// Walls returns the pressure and the shear along a flow's bodies and walls, unless Analyse has. They take longer.
func Walls(ctx context.Context, p *workflow.Project, item workflow.Item) (d Details, err error) {
	c, err := p.Case()
	if err != nil || !slices.Contains(workflow.FlowKinds, item.Kind) ||
		len(c.Boundaries.Obstacle) == 0 || c.Axisymmetric() {
		return d, err
	}
	f, err := p.Flow(item)
	if err != nil {
		return d, err
	}
	duct, err := workflow.Walls(ctx, p, f, nil)
	if err == nil && len(duct.Walls) > 0 {
		d.Sections = []figure.Section{wallSection(duct)}
	}
	return d, err
}

func errorDetails(ctx context.Context, p *workflow.Project, item workflow.Item) (d Details, err error) {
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
	truth, err := workflow.Truth(p, measurement)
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
	axis := figure.Time
	for i := 0; i <= instants && ctx.Err() == nil; i++ {
		t := r.Start + (r.End-r.Start)*float64(i)/instants
		if m.Untimed { // only the frames have a truth
			t, curve.Style, axis.Title = math.Round(t), figure.Points, "Frame"
		}
		if slices.Contains(curve.X, t) {
			continue
		}
		addPoint(&curve, t, flows.RelativeError(r.Velocity(t), truth.Velocity(t)))
	}
	chart := figure.Chart{Name: "error", Title: "Error against the simulated truth", X: axis, Y: errorAxis}
	chart.Series = []figure.Series{curve}
	d.Sections = []figure.Section{{Title: "Error", Charts: []figure.Chart{chart}}}
	return d, ctx.Err()
}
