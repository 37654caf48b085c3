package workflow

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"rodas/app/internal/figure"
	"rodas/app/internal/flows"
	"rodas/app/internal/ingest"
	"rodas/io/casefile"
	"rodas/io/project/record"
)

// Fact is a labelled value, ready to be read.
type Fact struct{ Label, Value string }

// Details is what there is to say about an item, and to plot of it.
type Details struct {
	Facts    []Fact
	Notes    []string // sentences
	Warnings []string
	Sections []Section
}

func (d *Details) fact(label, format string, values ...any) {
	d.Facts = append(d.Facts, Fact{label, fmt.Sprintf(format, values...)})
}

// Join returns both sets of details as one.
func (d Details) Join(more Details) Details {
	return Details{slices.Concat(d.Facts, more.Facts), slices.Concat(d.Notes, more.Notes),
		slices.Concat(d.Warnings, more.Warnings), slices.Concat(d.Sections, more.Sections)}
}

// Details returns what an item records. It reads no snapshots or POD modes; Analyse gives the rest.
func (p *Project) Details(item Item) (d Details, err error) {
	s, err := p.setting()
	if err != nil {
		return d, err
	}
	switch item.Kind {
	case record.Cases:
		d = s.caseDetails()
	case record.Meshes:
		d.fact("Nodes", "%d", len(s.Nodes))
		d.fact("Triangles", "%d", len(s.Triangles))
	case record.Runs:
		return p.runDetails(s, item)
	case record.Bases:
		d, err = p.basisDetails(item)
		return d.Join(Details{Warnings: mixedBasisWarnings(item)}), err
	case record.Measurements:
		return p.measurementDetails(s, item)
	case record.DMDs:
		return p.dmdDetails(item)
	case record.Reconstructions:
		return p.reconstructionDetails(item)
	case record.Studies:
		return p.studyDetails(item)
	}
	return d, nil
}

func (s setting) caseDetails() (d Details) {
	d.fact("Fluid", "%s", map[casefile.Model]string{casefile.Newtonian: "Newtonian", casefile.CarreauYasuda: "Carreau-Yasuda"}[s.Fluid.Model])
	d.fact("Density", "%g kg/m³", s.Fluid.Density)
	d.fact("Viscosity", "%g Pa s", s.Fluid.Viscosity)
	d.fact("Reference length", "%g m", s.Reference.Length)
	d.fact("Reynolds number", "%g to %g", s.Training.Reynolds.Min, s.Training.Reynolds.Max)
	d.fact("Training runs", "%d", len(s.TrainingRuns()))
	d.fact("Test runs", "%d", len(s.TestRuns()))
	d.fact("Sensors", "%d %s", len(s.CaseSensors().Points), ingest.SensorKind(s.CaseSensors()))
	series := []figure.Series{{Label: "Training", Style: figure.Points}, {Label: "Test", Style: figure.Rings, Colour: 1}}
	y := figure.Axis{Title: "Inflow speed (m/s)"}
	for _, run := range s.Runs() {
		set, value := &series[0], run.Parameters.Speed
		if run.Test {
			set = &series[1]
		}
		if s.Fluid.Model == casefile.CarreauYasuda {
			y.Title, value = casefile.ParameterNamed("index").Title, run.Parameters.Fluid.Index
		}
		set.X, set.Y = append(set.X, run.Reynolds), append(set.Y, value)
	}
	d.Sections = []Section{{Title: "Parameters", Charts: []figure.Chart{
		{Name: "parameters", Title: "The case's runs", X: figure.Axis{Title: casefile.ParameterNamed("reynolds").Title}, Y: y, Series: series}}}}
	return d
}

func (p *Project) runDetails(s setting, item Item) (d Details, err error) {
	r, err := p.RunRecord(item)
	if err != nil {
		return d, err
	}
	d.fact(casefile.ParameterNamed("reynolds").Title, "%.6g", r.Reynolds(s.Reference.Length))
	if r.Fluid.Lambda != 0 {
		d.fact(casefile.ParameterNamed("index").Title, "%.3g", r.Fluid.Index)
	}
	d.fact("Inflow speed", "%.4g m/s", r.Speed)
	d.fact("Regime", "%s", r.Regime)
	if r.Period > 0 {
		d.fact("Frequency", "%.5g Hz", 1/r.Period)
	}
	d.fact("Frames", "%d", len(r.Times))
	return d, nil
}

func (p *Project) basisDetails(item Item) (d Details, err error) {
	var b record.BasisHead
	if err := p.store.Load(item.Ref, &b); err != nil {
		return d, err
	}
	d.fact("Modes", "%d", len(b.SingularValues))
	d.fact("Snapshots", "%d", b.Snapshots)
	chart := singularChart(b.SingularValues)
	table := figure.Table{Name: "singular-values", Title: "Values", Columns: []figure.Column{
		{Key: "mode", Title: "Mode"}, {Key: "singular_value", Title: "Singular value"}, {Key: "relative", Title: "Relative to the first"}}}
	for i, value := range b.SingularValues {
		table.Rows = append(table.Rows, []float64{float64(i + 1), value, value / b.SingularValues[0]})
	}
	d.Sections = []Section{{Title: "Singular values", Charts: []figure.Chart{chart}, Tables: []figure.Table{table}}}
	return d, nil
}

func singularChart(values []float64) figure.Chart {
	return figure.Chart{Name: "singular-values", Title: "Singular values", X: figure.Axis{Title: "Mode"}, Y: figure.Axis{Title: "Singular value", Log: true},
		Series: []figure.Series{{Style: figure.LinePoints, X: counting(len(values)), Y: values}}}
}

func (p *Project) measurementDetails(s setting, item Item) (d Details, err error) {
	m, err := p.Measurement(item)
	if err != nil {
		return d, err
	}
	counts := ingest.Count(s.Locator, m)
	d.fact("Sensors", "%d %s", counts.Points, counts.Sensors)
	d.fact("Frames", "%d", counts.Frames)
	if m.Untimed {
		d.fact("Time", "none: independent snapshots")
	} else {
		d.fact("Time", "%.4g to %.4g s", m.Times[0], m.Times[len(m.Times)-1])
	}
	d.fact("Missing vectors", "%d", counts.Missing)
	d.Warnings = counts.Warnings
	chart := figure.Chart{Name: "signal", Title: "Mean over the sensors", X: figure.Axis{Title: "Time (s)"}, Y: figure.Axis{Title: "Velocity (m/s)"}}
	for c, name := range []string{"u", "v"} {
		series := figure.Series{Label: name, Style: figure.LinePoints, Colour: c, X: m.Times}
		for _, frame := range m.Velocity {
			sum, known := 0.0, 0.0
			for i := c; i < len(frame); i += 2 {
				if !math.IsNaN(frame[i]) {
					sum, known = sum+frame[i], known+1
				}
			}
			series.Y = append(series.Y, sum/known)
		}
		if m.Untimed {
			chart.X.Title, series.Style = "Frame", figure.Points
		}
		chart.Series = append(chart.Series, series)
	}
	d.Sections = []Section{{Title: "Signal", Charts: []figure.Chart{chart}}}
	return d, nil
}

func (d *Details) findings(f record.Findings) {
	d.fact("Frequency", "%.5g Hz", f.DominantHz)
	d.fact("Misfit", "%s", Percent(f.Misfit))
	d.Notes, d.Warnings = f.Reasons, f.Warnings
}

func (p *Project) dmdDetails(item Item) (d Details, err error) {
	r, err := p.Decomposition(item)
	if err != nil {
		return d, err
	}
	d.fact("Rank", "%d", len(r.Eigenvalues))
	d.findings(r.Findings)
	circle, values, stems := figure.Series{Style: figure.Faint, Colour: -1}, figure.Series{Style: figure.Points}, figure.Series{Style: figure.Stems}
	for i := range 181 {
		sin, cos := math.Sincos(float64(i) * math.Pi / 90)
		circle.X, circle.Y = append(circle.X, cos), append(circle.Y, sin)
	}
	table := figure.Table{Name: "spectrum", Title: "Modes", Columns: []figure.Column{
		{Key: "mode", Title: "Mode"}, {Key: "frequency_hz", Title: "Frequency (Hz)"}, {Key: "growth_per_s", Title: "Growth rate (1/s)"},
		{Key: "amplitude_m_per_s", Title: "Amplitude (m/s)"}, {Key: "modulus", Title: "|λ|"}}}
	for k, m := range Modes(r) {
		values.X, values.Y = append(values.X, real(m.Eigenvalue)), append(values.Y, imag(m.Eigenvalue))
		if m.Hz >= 0 { // the others are their conjugates
			stems.X, stems.Y = append(stems.X, m.Hz), append(stems.Y, m.Amplitude)
		}
		table.Rows = append(table.Rows, []float64{float64(k + 1), m.Hz, m.Growth, m.Amplitude, cmplx.Abs(m.Eigenvalue)})
	}
	d.Sections = []Section{{Title: "Spectrum", Tables: []figure.Table{table}, Charts: []figure.Chart{
		{Name: "eigenvalues", Title: "Eigenvalues", X: figure.Axis{Title: "Re λ"}, Y: figure.Axis{Title: "Im λ"}, Square: true, Series: []figure.Series{circle, values}},
		{Name: "amplitudes", Title: "Amplitudes", X: figure.Axis{Title: "Frequency (Hz)"}, Y: figure.Axis{Title: "Amplitude (m/s)", Log: true}, Series: []figure.Series{stems}},
	}}}
	if len(r.SingularValues) > 0 {
		d.Sections = append(d.Sections, Section{Title: "Singular values", Charts: []figure.Chart{singularChart(r.SingularValues)}})
	}
	return d, nil
}

func (d *Details) errors(e flows.Errors) {
	d.fact("Error at samples", "%s", Percent(e.AtSamples))
	d.fact("Error between", "%s", Percent(e.BetweenSamples))
}
