package describe

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"rodas/app/internal/figure"
	"rodas/app/internal/flows"
	"rodas/app/internal/ingest"
	"rodas/app/internal/synthetic"
	"rodas/app/internal/workflow"
	"rodas/io/casefile"
	"rodas/io/project/record"
	"rodas/solver/flow"
)

// Fact is a labelled value, ready to be read.
type Fact struct{ Label, Value string }

// Details is what there is to say about an item, and to plot of it.
type Details struct {
	Facts    []Fact
	Notes    []string // sentences
	Warnings []string
	Sections []figure.Section
}

func (d *Details) fact(label, format string, values ...any) {
	d.Facts = append(d.Facts, Fact{label, fmt.Sprintf(format, values...)})
}

// Join returns both sets of details as one.
func (d Details) Join(more Details) Details {
	return Details{
		Facts:    slices.Concat(d.Facts, more.Facts),
		Notes:    slices.Concat(d.Notes, more.Notes),
		Warnings: slices.Concat(d.Warnings, more.Warnings),
		Sections: slices.Concat(d.Sections, more.Sections),
	}
}

// Recorded returns the details that an item records. It reads no snapshots or POD modes; Analyse gives the rest.
func Recorded(p *workflow.Project, item workflow.Item) (d Details, err error) {
	c, domain, err := caseAndDomain(p)
	if err != nil {
		return d, err
	}
	switch item.Kind {
	case record.Cases:
		d = caseDetails(c)
	case record.Meshes:
		d.fact("Nodes", "%d", len(domain.Nodes))
		d.fact("Triangles", "%d", len(domain.Triangles))
	case record.Runs:
		return runDetails(p, c, item)
	case record.Bases:
		d, err = basisDetails(p, item)
		return d.Join(Details{Warnings: workflow.MixedBasisWarnings(item)}), err
	case record.Measurements:
		return measurementDetails(p, domain, item)
	case record.Layouts:
		return layoutDetails(p, item)
	case record.DMDs:
		return dmdDetails(p, item)
	case record.Reconstructions:
		return reconstructionDetails(p, item)
	case record.Studies:
		return studyDetails(p, item)
	}
	return d, nil
}

var modelTitles = map[casefile.Model]string{casefile.Newtonian: "Newtonian", casefile.CarreauYasuda: "Carreau-Yasuda"}

func caseDetails(c *workflow.Case) (d Details) {
	if c.Axisymmetric() {
		d.fact("Flow", "axisymmetric")
	}
	if c.Effective() {
		d.Notes = []string{c.Assumption()}
	}
	d.fact("Fluid", "%s", modelTitles[c.Fluid.Model])
	d.fact("Density", "%g kg/m³", c.Fluid.Density)
	d.fact("Viscosity", "%g Pa s", c.Fluid.Viscosity)
	d.fact("Reference length", "%g m", c.Reference.Length)
	for _, p := range rangedParameters(c.Case) {
		extent := c.Extent(p)
		d.fact(p.Title, "%g to %g", extent.Min, extent.Max)
	}
	d.fact("Training runs", "%d", len(c.TrainingRuns()))
	d.fact("Test runs", "%d", len(c.TestRuns()))
	d.fact("Sensors", "%s", synthetic.CountSensors(c.CaseSensors()))
	d.Sections = []figure.Section{{Title: "Parameters", Charts: runCharts(c.Case)}}
	return d
}

// runCharts plots each further parameter of a case's runs against the leading one or, if there is none, their speed.
func runCharts(c *casefile.Case) (charts []figure.Chart) {
	value := func(p casefile.Parameter) func(flow.Parameters) float64 {
		return func(run flow.Parameters) float64 {
			v, _ := c.Values(run).Get(p.Name)
			return v
		}
	}
	leading := c.LeadingParameter()
	chart := func(name, title string, y func(flow.Parameters) float64) figure.Chart {
		series := []figure.Series{
			{Label: "Training", Style: figure.Points}, {Label: "Test", Style: figure.Rings, Colour: 1},
		}
		for _, run := range c.Runs() {
			set := &series[0]
			if run.Test {
				set = &series[1]
			}
			addPoint(set, value(leading)(run.Parameters), y(run.Parameters))
		}
		return figure.Chart{
			Name: name, Title: "The case's runs", Series: series,
			X: figure.Axis{Title: leading.Title}, Y: figure.Axis{Title: title},
		}
	}
	for _, p := range c.OwnParameters()[1:] {
		if extent := c.Extent(p); extent.Min == extent.Max {
			continue
		}
		name := "parameters"
		if charts != nil {
			name += "-" + p.Name
		}
		charts = append(charts, chart(name, p.Title, value(p)))
	}
	if charts == nil {
		speed := func(run flow.Parameters) float64 { return run.Speed }
		charts = append(charts, chart("parameters", "Inflow speed (m/s)", speed))
	}
	return charts
}

func addPoint(s *figure.Series, x, y float64) {
	s.X = append(s.X, x)
	s.Y = append(s.Y, y)
}

func runDetails(p *workflow.Project, c *workflow.Case, item workflow.Item) (d Details, err error) {
	r, err := p.RunRecord(item)
	if err != nil {
		return d, err
	}
	for _, v := range c.OwnValues(r.Parameters) {
		if parameter := casefile.ParameterNamed(v.Name); v.Name != casefile.Speed {
			d.fact(parameter.Title, "%.*g", parameter.Digits, v.Value)
		}
	}
	d.fact("Inflow speed", "%.4g m/s", r.Speed)
	d.fact("Regime", "%s", r.Regime)
	if r.Period > 0 {
		d.fact("Frequency", "%.5g Hz", 1/r.Period)
	}
	d.fact("Frames", "%d", len(r.Times))
	if c.Effective() {
		d.Notes = []string{c.Assumption()}
	}
	return d, nil
}

func basisDetails(p *workflow.Project, item workflow.Item) (d Details, err error) {
	b, err := workflow.Read[record.BasisHead](p, item)
	if err != nil {
		return d, err
	}
	d.fact("Modes", "%d", len(b.SingularValues))
	d.fact("Snapshots", "%d", b.Snapshots)
	if e := b.MeshError; e != nil {
		d.fact("Mesh error", "%s", workflow.Percent(e.Velocity))
		d.Notes = []string{"A run on a finer mesh shows this one's error to be about " + flows.MeshErrorText(e) + "."}
		d.Warnings = flows.MeshWarnings(e)
	}
	chart := singularChart(b.SingularValues)
	table := figure.Table{Name: "singular-values", Title: "Values", Columns: []figure.Column{
		{Key: "mode", Title: "Mode"},
		{Key: "singular_value", Title: "Singular value"},
		{Key: "relative", Title: "Relative to the first"},
	}}
	for i, value := range b.SingularValues {
		table.Rows = append(table.Rows, []float64{float64(i + 1), value, value / b.SingularValues[0]})
	}
	d.Sections = []figure.Section{
		{Title: "Singular values", Charts: []figure.Chart{chart}, Tables: []figure.Table{table}},
	}
	return d, nil
}

func singularChart(values []float64) figure.Chart {
	series := figure.Series{Style: figure.LinePoints, Y: values}
	for i := range values {
		series.X = append(series.X, float64(i+1))
	}
	return figure.Chart{
		Name: "singular-values", Title: "Singular values",
		X: figure.Axis{Title: "Mode"}, Y: figure.Axis{Title: "Singular value", Log: true},
		Series: []figure.Series{series},
	}
}

func layoutDetails(p *workflow.Project, item workflow.Item) (d Details, err error) {
	l, err := workflow.LayoutOf(p, item)
	d.fact("Probes", "%d", len(l.Points))
	d.fact("Planned noise", "%s", workflow.Percent(l.Noise))
	d.fact("Expected error", "%s", workflow.Percent(l.ExpectedError))
	d.Notes = []string{"The most useful probe comes first. The expected error leaves out the model's own."}
	d.Sections = []figure.Section{{Tables: []figure.Table{l.Table()}}}
	return d, err
}

func measurementDetails(p *workflow.Project, domain *workflow.Domain, item workflow.Item) (d Details, err error) {
	m, err := p.Measurement(item)
	if err != nil {
		return d, err
	}
	counts := ingest.Count(domain.Locator, m)
	d.fact("Sensors", "%d %s", counts.Points, counts.Sensors)
	d.fact("Frames", "%d", counts.Frames)
	if m.Untimed {
		d.fact("Time", "none: independent snapshots")
	} else {
		d.fact("Time", "%.4g to %.4g s", m.Times[0], m.Times[len(m.Times)-1])
		if n := len(m.Times); n > 1 {
			d.fact("Mean frame rate", "%.5g Hz", float64(n-1)/(m.Times[n-1]-m.Times[0]))
		}
	}
	d.fact("Missing vectors", "%d", counts.Missing)
	d.Warnings = counts.Warnings
	chart := figure.Chart{
		Name: "signal", Title: "Mean over the sensors",
		X: figure.Time, Y: figure.Axis{Title: "Velocity (m/s)"},
	}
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
	d.Sections = []figure.Section{{Title: "Signal", Charts: []figure.Chart{chart}}}
	return d, nil
}

func (d *Details) findings(f record.Findings) {
	d.fact("Frequency", "%.5g Hz", f.DominantHz)
	d.fact("Misfit", "%s", workflow.Percent(f.Misfit))
	d.Notes, d.Warnings = f.Reasons, f.Warnings
}

func dmdDetails(p *workflow.Project, item workflow.Item) (d Details, err error) {
	r, err := p.Decomposition(item)
	if err != nil {
		return d, err
	}
	d.fact("Rank", "%d", len(r.Eigenvalues))
	d.findings(r.Findings)
	d.Sections = []figure.Section{spectrumSection(workflow.Modes(r))}
	if len(r.SingularValues) > 0 {
		chart := singularChart(r.SingularValues)
		d.Sections = append(d.Sections, figure.Section{Title: "Singular values", Charts: []figure.Chart{chart}})
	}
	return d, nil
}

func spectrumSection(modes []workflow.Mode) figure.Section {
	circle := figure.Series{Style: figure.Faint, Colour: -1}
	for i := range 181 {
		sin, cos := math.Sincos(float64(i) * math.Pi / 90)
		addPoint(&circle, cos, sin)
	}
	table := figure.Table{Name: "spectrum", Title: "Modes", Columns: []figure.Column{
		{Key: "mode", Title: "Mode"},
		{Key: "frequency_hz", Title: "Frequency (Hz)"},
		{Key: "growth_per_s", Title: "Growth rate (1/s)"},
		{Key: "amplitude_m_per_s", Title: "Amplitude (m/s)"},
		{Key: "modulus", Title: "|λ|"},
	}}
	values, stems := figure.Series{Style: figure.Points}, figure.Series{Style: figure.Stems}
	for k, m := range modes {
		addPoint(&values, real(m.Eigenvalue), imag(m.Eigenvalue))
		if m.Hz >= 0 { // the others are their conjugates
			addPoint(&stems, m.Hz, m.Amplitude)
		}
		table.Rows = append(table.Rows, []float64{float64(k + 1), m.Hz, m.Growth, m.Amplitude, cmplx.Abs(m.Eigenvalue)})
	}
	eigenvalues := figure.Chart{
		Name: "eigenvalues", Title: "Eigenvalues", Square: true, Series: []figure.Series{circle, values},
		X: figure.Axis{Title: "Re λ"}, Y: figure.Axis{Title: "Im λ"},
	}
	amplitudes := figure.Chart{
		Name: "amplitudes", Title: "Amplitudes", Series: []figure.Series{stems},
		X: figure.Axis{Title: "Frequency (Hz)"}, Y: figure.Axis{Title: "Amplitude (m/s)", Log: true},
	}
	return figure.Section{
		Title: "Spectrum", Tables: []figure.Table{table}, Charts: []figure.Chart{eigenvalues, amplitudes},
	}
}

func (d *Details) errors(e flows.Errors) {
	d.fact("Error at samples", "%s", workflow.Percent(e.AtSamples))
	d.fact("Error between", "%s", workflow.Percent(e.BetweenSamples))
}
