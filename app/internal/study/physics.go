package study

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"rodas/app/internal/figure"
	"rodas/app/internal/flows"
	"rodas/app/internal/synthetic"
	"rodas/app/internal/workflow"
	"rodas/solver/dmd"
	"rodas/solver/mesh"
)

// strouhal compares the dominant frequency of a DMD of the window with that of the whole domain.
func (p *plan) strouhal() func() figure.Section {
	window, whole := make([]float64, len(p.runs)), make([]float64, len(p.runs))
	p.schedule.visits = append(p.schedule.visits, func(ctx context.Context, place int, truth *flows.Run) error {
		sampling := p.samplingAt(0, trial{Sampling: p.swept})
		m, err := p.rig.Measure(ctx, truth, sampling)
		if err != nil {
			return err
		}
		fields := mat.NewDense(len(m.Times), 2*len(p.Nodes), nil)
		sampled := synthetic.NewTruth(truth, sampling)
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
		window[place], whole[place] = number(m.Values()), number(fields)
		return nil
	})
	return func() figure.Section { return p.strouhalSection(window, whole) }
}

func (p *plan) strouhalSection(window, whole []float64) figure.Section {
	parameter := p.LeadingParameter()
	table := figure.Table{Name: "strouhal", Title: "Strouhal numbers", Label: "Run"}
	table.Columns = []figure.Column{
		parameterColumn(parameter),
		{Key: "strouhal_window", Title: "St, sensors"},
		{Key: "strouhal_domain", Title: "St, whole domain"},
	}
	values := make([]float64, len(p.runs))
	for i, run := range p.runs {
		values[i] = p.value(i, parameter)
		addRow(&table, run.Name, values[i], window[i], whole[i])
	}
	trend := figure.Chart{
		Name: "strouhal-reynolds", Title: "Strouhal against Reynolds",
		X: figure.Axis{Title: parameter.Title}, Y: figure.Axis{Title: "Strouhal number"},
		Series: []figure.Series{
			{Label: "Whole domain", Style: figure.Rings, X: values, Y: whole},
			{Label: "Sensors", Style: figure.Points, Colour: 1, X: values, Y: window},
		},
	}
	ends := []float64{slices.Min(whole), slices.Max(whole)}
	agreement := figure.Chart{
		Name: "strouhal-correlation", Title: "Sensors against whole domain",
		X: figure.Axis{Title: "St, whole domain"}, Y: figure.Axis{Title: "St, sensors"},
		Series: []figure.Series{
			{Label: "Equal", Style: figure.Faint, Colour: -1, X: ends, Y: ends},
			{Label: "Test runs", Style: figure.Points, X: whole, Y: window},
		},
	}
	text := "The dominant frequency of a DMD of the sensors, and of a DMD of the whole domain. " +
		fmt.Sprintf("Their correlation is %.6f.", stat.Correlation(window, whole, nil))
	return figure.Section{
		Title: "The frequency that the sensors see", Text: text,
		Tables: []figure.Table{table}, Charts: []figure.Chart{trend, agreement},
	}
}

// paperDragErrors are those of the paper's drag table, by Reynolds number.
var paperDragErrors = map[string]float64{
	"120.601": 0.0015296, "123.895": 0.0035749, "133.411": 0.0139716, "152.195": 0.0054282,
	"160.040": 0.0033177, "163.361": 0.0025948, "163.715": 0.0025959, "165.575": 0.0008119,
	"168.510": 0.0036582, "173.123": 0.0006927, "184.017": 0.0001640, "188.369": 0.0058362,
}

func (p *plan) drag() func() figure.Section {
	show := p.showcase()
	outcomes := p.add(show, true)
	curves := make([]figure.Chart, min(len(p.runs), 4))
	p.schedule.visits = append(p.schedule.visits, func(ctx context.Context, place int, truth *flows.Run) error {
		if place < len(curves) {
			curves[place] = p.dragCurves(ctx, place, truth, show)
		}
		return nil
	})
	return func() figure.Section {
		text := fmt.Sprintf("Portilla et al.'s method at %s. ", show) +
			"The reconstruction's drag comes from its velocity alone; " +
			"the true drag comes from the solver's residual, with pressure."
		return figure.Section{Title: "Drag", Text: text, Tables: []figure.Table{p.dragTable(outcomes)}, Charts: curves}
	}
}

func (p *plan) dragTable(outcomes []outcome) figure.Table {
	parameter := p.LeadingParameter()
	table := figure.Table{Name: "drag", Title: "Mean drag coefficient", Label: "Run"}
	table.Columns = []figure.Column{
		parameterColumn(parameter), {Key: "true_cd", Title: "True"},
		{Key: "mean_cd", Title: "Reconstructed"}, dragErrorColumn,
	}
	if p.Name == "cylinder" {
		theirs := figure.Column{Key: "paper_drag_error", Title: "Portilla et al.'s error", Format: figure.Percent}
		table.Columns = append(table.Columns, theirs)
	}
	for place, o := range outcomes {
		value := p.value(place, parameter)
		theirs, known := paperDragErrors[fmt.Sprintf("%.3f", value)]
		if !known {
			theirs = math.NaN()
		}
		row := []float64{value, o.trueCd, o.meanCd, o.dragError(), theirs}
		addRow(&table, p.runs[place].Name, row[:len(table.Columns)]...)
	}
	return table
}

// dragCurves draws two cycles of a run's drag, and of its reconstruction's if there is one.
func (p *plan) dragCurves(ctx context.Context, place int, truth *flows.Run, t trial) figure.Chart {
	const points = 97
	run, scale := truth.Run, flows.Coefficient(truth.Parameters(), p.ReferenceArea())
	c, err := p.try(ctx, place, truth, t)
	actual := figure.Series{Label: "Truth", Colour: -1}
	found := figure.Series{Label: "Portilla et al.'s method", Style: figure.Dashed}
	better, betterErr := p.try(ctx, place, truth,
		trial{Estimator: workflow.Estimator{Method: "auto"}, Sampling: t.Sampling})
	auto := figure.Series{Label: "auto", Style: figure.Dashed, Colour: 1}
	add := func(s *figure.Series, r *flows.Reconstruction, time float64) {
		drag, _ := p.balance.Force(r.Parameters().Fluid, r.Velocity(time), r.Rate(time))
		s.X = append(s.X, time)
		s.Y = append(s.Y, scale*drag)
	}
	sampled := synthetic.NewTruth(truth, p.samplingAt(place, t))
	for i := range points {
		time := run.Times[0] + 2*truth.Period()*float64(i)/(points-1)
		if run.Drag != nil {
			actual.X, actual.Y = append(actual.X, time), append(actual.Y, scale*sampled.Drag(time))
		}
		if err == nil {
			add(&found, c.Reconstruction, time)
		}
		if betterErr == nil {
			add(&auto, better.Reconstruction, time)
		}
	}
	return figure.Chart{
		Name: fmt.Sprintf("drag-%d", place+1), Title: "Drag at " + p.RunTitle(run.Parameters),
		X: figure.Time, Y: figure.Axis{Title: "Drag coefficient"},
		Series: []figure.Series{actual, found, auto},
	}
}

// profiles draws u and v across the channel beside the obstacle, for the first run of each index.
func (p *plan) profiles() func() figure.Section {
	show, charts := p.showcase(), make([][]figure.Chart, len(p.runs))
	bounds, x := p.Bounds(), p.obstacleCentre().X
	from, to := mesh.Point{X: x, Y: bounds.Min.Y}, mesh.Point{X: x, Y: bounds.Max.Y}
	p.schedule.visits = append(p.schedule.visits, func(ctx context.Context, place int, truth *flows.Run) error {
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
				Name:  fmt.Sprintf("profile-%s-%d", name, place+1),
				Title: name + " at " + p.RunTitle(truth.Parameters()),
				X:     figure.Axis{Title: "y (m)"}, Y: figure.Axis{Title: name + " (m/s)"},
				Series: []figure.Series{
					series(c.Truth, "Truth", figure.Line, -1, 411),
					series(c.Reconstruction, "Reconstruction", figure.Rings, 0, 62)}})
		}
		return nil
	})
	return func() figure.Section {
		const format = "The velocity across the channel at x = %.4g m, for each rheology: " +
			"Portilla et al.'s method at %s."
		text := fmt.Sprintf(format, x, show)
		return figure.Section{Title: "Profiles beside the obstacle", Text: text, Charts: slices.Concat(charts...)}
	}
}

// obstacleCentre returns the middle of the box around the obstacle.
func (p *plan) obstacleCentre() mesh.Point {
	var points []mesh.Point
	for _, b := range p.Mesh.Boundaries {
		if slices.Contains(p.Case.Boundaries.Obstacle, b.Name) {
			for _, e := range b.Edges {
				points = append(points, p.Nodes[e[0]], p.Nodes[e[1]])
			}
		}
	}
	box := mesh.BoundsOf(points)
	return mesh.Point{X: (box.Min.X + box.Max.X) / 2, Y: (box.Min.Y + box.Max.Y) / 2}
}
