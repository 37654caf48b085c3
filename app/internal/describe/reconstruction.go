package describe

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"rodas/app/internal/figure"
	"rodas/app/internal/workflow"
	"rodas/io/casefile"
	"rodas/io/project/record"
	"rodas/solver/assim"
)

func reconstructionDetails(p *workflow.Project, item workflow.Item) (d Details, err error) {
	r, err := workflow.Read[record.Reconstruction](p, item)
	if err != nil {
		return d, err
	}
	if s := r.Score; s != nil {
		d.fact("Verdict", "%s", s.Verdict)
		d.fact("Expected error", "%s", workflow.Percent(s.Expected))
		if !math.IsNaN(s.Error) {
			d.fact("Held-out error", "%s", workflow.Percent(s.Error))
			d.fact("Held-out skill", "%.2f", s.Skill)
		}
	}
	d.fact("Method", "%s", r.Method)
	if len(r.Coefficients) > 0 {
		d.fact("POD modes", "%d", len(r.Coefficients[0]))
	}
	if r.Track == nil && r.Series == nil {
		d.fact("Exponentials", "%d", len(r.Exponents))
	}
	d.findings(r.Findings)
	if r.Score != nil && r.Score.Verdict == assim.Good { // any other is among the warnings
		d.Notes = slices.Insert(d.Notes, 0, assim.Score(*r.Score).Sentence())
	}
	if r.Spread != nil || r.Series != nil {
		d.fact("Noise", "%s", workflow.Percent(r.Noise))
		d.fact("Model error", "%s", workflow.Percent(r.ModelError))
	}
	for _, e := range r.Estimates {
		d.fact(casefile.ParameterNamed(e.Name).Title, "%s", PlusMinus(e.Value, e.Deviation))
	}
	if s := r.Solution; s != nil {
		d.fact("Viscosity factor", "%s", PlusMinus(s.Viscosity, s.ViscosityDeviation))
		d.fact("Forecast until", "%.6g s", r.Series.Times[len(r.Series.Times)-1])
		d.Sections = []figure.Section{solutionSection(r)}
	}
	if placed := r.Placement; placed != nil {
		d.fact("Sensors' shift", "%.3g, %.3g mm", 1e3*placed.Shift[0], 1e3*placed.Shift[1])
		d.fact("Turn and scale", "%.2f°, %.3f", placed.Degrees, placed.Scale)
	}
	if r.Track != nil && len(r.Track.Times) > 1 {
		d.Sections = []figure.Section{driftSection(r)}
	}
	return d, nil
}

// driftSection charts a track's parameters and frequency over the record, and lists them.
func driftSection(r *record.Reconstruction) figure.Section {
	track := r.Track
	x, style := figure.Time, figure.Line
	if r.Untimed {
		x.Title, style = "Frame", figure.Points
	}
	section := figure.Section{Title: "Drift"}
	table := figure.Table{Name: "drift", Title: "Drift values", Columns: []figure.Column{{Key: "t", Title: x.Title}}}
	for _, t := range track.Times {
		table.Rows = append(table.Rows, []float64{t})
	}
	add := func(key, title string, series figure.Series) {
		series.X, series.Style, series.Colour = track.Times, style, len(section.Charts)
		chart := figure.Chart{
			Name: key, Title: title, X: x, Y: figure.Axis{Title: title}, Series: []figure.Series{series},
		}
		section.Charts = append(section.Charts, chart)
		table.Columns = append(table.Columns, figure.Column{Key: key, Title: title})
		for j, y := range series.Y {
			table.Rows[j] = append(table.Rows[j], y)
		}
	}
	for _, e := range r.Estimates {
		entry := 1 + slices.Index(track.Names, e.Name)
		if entry == 0 || entry > len(track.Ranges) {
			continue
		}
		var series figure.Series
		for j, state := range track.States {
			series.Y = append(series.Y, state[entry])
			if !r.Untimed {
				series.Spread = append(series.Spread, 2*track.Deviations[j][entry])
			}
		}
		// The track gives the changes. Their mean is better known from the fit to all frames.
		offset := e.Value - stat.Mean(series.Y, nil)
		for j := range series.Y {
			series.Y[j] += offset
		}
		add(e.Name, casefile.ParameterNamed(e.Name).Title, series)
	}
	if r.DominantHz > 0 {
		var series figure.Series
		for _, rate := range track.Rates {
			series.Y = append(series.Y, rate[0]/(2*math.Pi))
		}
		add("frequency_hz", "Frequency (Hz)", series)
	}
	section.Tables = []figure.Table{table}
	return section
}

// solutionSection charts the parameters as the solver went, and its ensemble's spread.
func solutionSection(r *record.Reconstruction) figure.Section {
	section := figure.Section{Title: "Drift"}
	add := func(key string, y figure.Axis, values []float64) {
		series := figure.Series{X: r.Series.Times, Y: values, Colour: len(section.Charts)}
		chart := figure.Chart{
			Name: key, Title: y.Title, X: figure.Time, Y: y, Series: []figure.Series{series},
		}
		section.Charts = append(section.Charts, chart)
	}
	for _, e := range r.Estimates {
		if column := slices.Index(r.Solution.Names, e.Name); column >= 0 {
			var values []float64
			for _, row := range r.Solution.Parameters {
				values = append(values, float64(row[column]))
			}
			add(e.Name, figure.Axis{Title: casefile.ParameterNamed(e.Name).Title}, values)
		}
	}
	spread := floats.ScaleTo(make([]float64, len(r.Series.Times)), 1/floats.Norm(r.Series.Mean, 2), r.Series.Deviations)
	add("spread", figure.Axis{Title: "The ensemble's spread", Format: figure.Percent}, spread)
	return section
}

// HasCycle reports whether a reconstruction has a phase-averaged cycle. It reads no basis.
func HasCycle(p *workflow.Project, item workflow.Item) bool {
	type head struct {
		record.Findings
		Method  string  `h5:"method"`
		Start   float64 `h5:"start"`
		End     float64 `h5:"end"`
		Untimed bool    `h5:"untimed"`
	}
	r, err := workflow.Read[head](p, item)
	return err == nil && (r.Method == "tracked" || !r.Untimed && (r.End-r.Start)*r.DominantHz >= 1)
}
