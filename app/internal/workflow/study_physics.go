package workflow

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"rodas/app/internal/figure"
	"rodas/app/internal/flows"
	"rodas/solver/dmd"
	"rodas/solver/mesh"
)

// strouhal compares the dominant frequency of a DMD of the window with that of the whole domain.
func (p *studyPlan) strouhal() func() Section {
	n := len(p.runs)
	reynolds, window, whole := make([]float64, n), make([]float64, n), make([]float64, n)
	p.agenda.visits = append(p.agenda.visits, func(ctx context.Context, place int, truth *flows.Run) error {
		sampling := p.samplingAt(0, trial{Sampling: p.swept})
		m, err := p.rig.measure(ctx, truth, sampling)
		if err != nil {
			return err
		}
		fields := mat.NewDense(len(m.Times), 2*len(p.Nodes), nil)
		sampled := newSampledFlow(truth, sampling)
		for j, t := range m.Times {
			fields.SetRow(j, sampled.Velocity(t))
		}
		number := func(values *mat.Dense) float64 {
			d, err := dmd.Decompose(m.Times, values, dmd.Settings{MaxRank: 21})
			if err != nil {
				return math.NaN() // a gap in the chart
			}
			return d.DominantHz * p.Reference.Length / truth.Run.Speed
		}
		reynolds[place], window[place], whole[place] = truth.Run.Reynolds(p.Reference.Length), number(m.Values()), number(fields)
		return nil
	})
	return func() Section {
		table := figure.Table{Name: "strouhal", Title: "Strouhal numbers", Label: "Run", Columns: []figure.Column{
			{Key: "reynolds", Title: "Re"}, {Key: "strouhal_window", Title: "St, sensors"}, {Key: "strouhal_domain", Title: "St, whole domain"}}}
		for i, run := range p.runs {
			table.Labels, table.Rows = append(table.Labels, run.Name), append(table.Rows, []float64{reynolds[i], window[i], whole[i]})
		}
		ends := []float64{slices.Min(whole), slices.Max(whole)}
		return Section{Title: "The frequency that the sensors see", Tables: []figure.Table{table},
			Text: fmt.Sprintf("The dominant frequency of a DMD of the sensors, and of a DMD of the whole domain. Their correlation is %.6f.", stat.Correlation(window, whole, nil)),
			Charts: []figure.Chart{
				{Name: "strouhal-reynolds", Title: "Strouhal against Reynolds", X: figure.Axis{Title: "Reynolds number"}, Y: figure.Axis{Title: "Strouhal number"}, Series: []figure.Series{
					{Label: "Whole domain", Style: figure.Rings, X: reynolds, Y: whole},
					{Label: "Sensors", Style: figure.Points, Colour: 1, X: reynolds, Y: window}}},
				{Name: "strouhal-correlation", Title: "Sensors against whole domain", X: figure.Axis{Title: "St, whole domain"}, Y: figure.Axis{Title: "St, sensors"}, Series: []figure.Series{
					{Label: "Equal", Style: figure.Faint, Colour: -1, X: ends, Y: ends},
					{Label: "Test runs", Style: figure.Points, X: whole, Y: window}}},
			}}
	}
}

// paperDragErrors are those of the paper's drag table, by Reynolds number.
var paperDragErrors = map[string]float64{
	"120.601": 0.0015296, "123.895": 0.0035749, "133.411": 0.0139716, "152.195": 0.0054282,
	"160.040": 0.0033177, "163.361": 0.0025948, "163.715": 0.0025959, "165.575": 0.0008119,
	"168.510": 0.0036582, "173.123": 0.0006927, "184.017": 0.0001640, "188.369": 0.0058362,
}

func (p *studyPlan) drag() func() Section {
	show := p.showcase()
	outcomes, curves := p.add(show, true), make([]figure.Chart, min(len(p.runs), 4))
	p.agenda.visits = append(p.agenda.visits, func(ctx context.Context, place int, truth *flows.Run) error {
		if place < len(curves) {
			curves[place] = p.dragCurves(ctx, place, truth, show)
		}
		return nil
	})
	return func() Section {
		table := figure.Table{Name: "drag", Title: "Mean drag coefficient", Label: "Run", Columns: []figure.Column{
			{Key: "reynolds", Title: "Re"}, {Key: "true_cd", Title: "True"}, {Key: "mean_cd", Title: "Reconstructed"}, dragErrorColumn}}
		if p.Name == "cylinder" {
			table.Columns = append(table.Columns, figure.Column{Key: "paper_drag_error", Title: "The paper's error", Format: figure.Percent})
		}
		for place, o := range outcomes {
			re := p.records[place].Reynolds(p.Reference.Length)
			theirs, known := paperDragErrors[fmt.Sprintf("%.3f", re)]
			if !known {
				theirs = math.NaN()
			}
			table.Labels = append(table.Labels, p.runs[place].Name)
			table.Rows = append(table.Rows, []float64{re, o.trueCd, o.meanCd, o.dragError(), theirs}[:len(table.Columns)])
		}
		return Section{Title: "Drag", Tables: []figure.Table{table}, Charts: curves, Text: fmt.Sprintf(
			"The paper's method at %s. The reconstruction's drag comes from its velocity alone; the true drag comes from the solver's residual, with pressure.", show)}
	}
}

// dragCurves draws two cycles of a run's drag, and of its reconstruction's if there is one.
func (p *studyPlan) dragCurves(ctx context.Context, place int, truth *flows.Run, t trial) figure.Chart {
	const points = 97
	run, scale := truth.Run, flows.Coefficient(truth.Parameters(), p.Reference.Length)
	c, err := p.try(ctx, place, truth, t)
	actual, found := figure.Series{Label: "Truth", Colour: -1}, figure.Series{Label: "The paper's method", Style: figure.Dashed}
	better, betterErr := p.try(ctx, place, truth, trial{Estimator{Method: "auto"}, t.Sampling})
	auto := figure.Series{Label: "auto", Style: figure.Dashed, Colour: 1}
	add := func(s *figure.Series, r *flows.Reconstruction, time float64) {
		drag, _ := p.balance.Force(r.Parameters().Fluid, r.Velocity(time), r.Rate(time))
		s.X, s.Y = append(s.X, time), append(s.Y, scale*drag)
	}
	sampled := newSampledFlow(truth, p.samplingAt(place, t))
	for i := range points {
		time := run.Times[0] + 2*truth.Period()*float64(i)/(points-1)
		if run.Drag != nil {
			actual.X, actual.Y = append(actual.X, time), append(actual.Y, scale*sampled.drag(time))
		}
		if err == nil {
			add(&found, c.Reconstruction, time)
		}
		if betterErr == nil {
			add(&auto, better.Reconstruction, time)
		}
	}
	return figure.Chart{Name: fmt.Sprintf("drag-%d", place+1), Title: "Drag at " + p.runTitle(run.Parameters),
		X: figure.Axis{Title: "Time (s)"}, Y: figure.Axis{Title: "Drag coefficient"}, Series: []figure.Series{actual, found, auto}}
}

// profiles draws u and v across the channel beside the obstacle, for the first run of each index.
func (p *studyPlan) profiles() func() Section {
	show, charts := p.showcase(), make([][]figure.Chart, len(p.runs))
	bounds, x := p.Bounds(), p.obstacleCentre().X
	from, to := mesh.Point{X: x, Y: bounds.Min.Y}, mesh.Point{X: x, Y: bounds.Max.Y}
	p.agenda.visits = append(p.agenda.visits, func(ctx context.Context, place int, truth *flows.Run) error {
		for _, earlier := range p.records[:place] {
			if earlier.Fluid.Index == truth.Run.Fluid.Index {
				return nil
			}
		}
		c, err := p.try(ctx, place, truth, show)
		if err != nil {
			return ctx.Err() // the section goes without this run
		}
		time := c.Measurement.Times[len(c.Measurement.Times)/2]
		for component, name := range []string{"u", "v"} {
			series := func(f flows.Flow, label string, style figure.Style, colour, points int) figure.Series {
				distance, values := p.Profile(flows.Component(f.Velocity(time), component), from, to, points)
				for i := range distance {
					distance[i] += from.Y
				}
				return figure.Series{Label: label, Style: style, Colour: colour, X: distance, Y: values}
			}
			charts[place] = append(charts[place], figure.Chart{
				Name: fmt.Sprintf("profile-%s-%d", name, place+1), Title: name + " at " + p.runTitle(truth.Parameters()),
				X: figure.Axis{Title: "y (m)"}, Y: figure.Axis{Title: name + " (m/s)"},
				Series: []figure.Series{
					series(c.Truth, "Truth", figure.Line, -1, 411),
					series(c.Reconstruction, "Reconstruction", figure.Rings, 0, 62)}})
		}
		return nil
	})
	return func() Section {
		return Section{Title: "Profiles beside the obstacle", Charts: slices.Concat(charts...),
			Text: fmt.Sprintf("The velocity across the channel at x = %.4g m, for each rheology: the paper's method at %s.", x, show)}
	}
}

// obstacleCentre returns the middle of the box around the obstacle.
func (s setting) obstacleCentre() mesh.Point {
	var points []mesh.Point
	for _, b := range s.Mesh.Boundaries {
		if slices.Contains(s.Case.Boundaries.Obstacle, b.Name) {
			for _, e := range b.Edges {
				points = append(points, s.Nodes[e[0]], s.Nodes[e[1]])
			}
		}
	}
	box := mesh.BoundsOf(points)
	return mesh.Point{X: (box.Min.X + box.Max.X) / 2, Y: (box.Min.Y + box.Max.Y) / 2}
}
