package study

import (
	"math"

	"rodas/app/internal/figure"
	"rodas/app/internal/synthetic"
	"rodas/app/internal/workflow"
	"rodas/io/casefile"
	"rodas/io/project/record"
)

// pastThePaper sets the default estimator against the paper's method, on data that are
// undersampled, noisy and gappy. Both choose their own modes and rank.
func (p *plan) pastThePaper() func() figure.Section {
	const rate = 4.7
	with := func(method string, s synthetic.Sampling) trial {
		s.Cycles, s.Seed = p.swept.Cycles, p.swept.Seed
		return trial{Estimator: workflow.Estimator{Method: method}, Sampling: s}
	}
	conditions := []synthetic.Sampling{
		{PerCycle: rate},
		{PerCycle: 5},
		{PerCycle: rate, Noise: 0.05},
		{PerCycle: rate, Noise: 0.1},
		{PerCycle: rate, Noise: 0.05, Missing: 0.2, Wild: 0.02},
	}
	var paper, auto [][]outcome
	for _, s := range conditions {
		paper = append(paper, p.add(with("rodas", s), false))
		auto = append(auto, p.add(with("auto", s), false))
	}
	pair := func(xs []float64, at func(float64) synthetic.Sampling) [2]curve {
		return [2]curve{
			p.curve(xs, func(x float64) trial { return with("rodas", at(x)) }),
			p.curve(xs, func(x float64) trial { return with("auto", at(x)) }),
		}
	}
	atRate := func(x float64) synthetic.Sampling { return synthetic.Sampling{PerCycle: x, Noise: 0.05} }
	atNoise := func(x float64) synthetic.Sampling { return synthetic.Sampling{PerCycle: rate, Noise: x} }
	byRate := pair([]float64{2.3, 3.3, rate, 8.3, 17}, atRate)
	byNoise := pair([]float64{0, 0.01, 0.05, 0.1, 0.2}, atNoise)
	return func() figure.Section {
		table := figure.Table{Name: "estimators", Title: "Error between the samples", Label: "Data"}
		table.Columns = []figure.Column{
			{Key: "rodas", Title: "Portilla et al.'s method", Format: figure.Percent},
			{Key: "auto", Title: "auto", Format: figure.Percent},
		}
		for i, s := range conditions {
			addRow(&table, trial{Sampling: s}.String(),
				meanOf(paper[i], betweenSamples), meanOf(auto[i], betweenSamples))
		}
		chart := func(name, title string, x figure.Axis, c [2]curve) figure.Chart {
			return figure.Chart{Name: name, Title: title, X: x, Y: errorAxis, Series: []figure.Series{
				{Label: "Portilla et al.'s method", Style: figure.LinePoints, X: c[0].x, Y: c[0].mean(betweenSamples)},
				{Label: "auto", Style: figure.LinePoints, Colour: 1, X: c[1].x, Y: c[1].mean(betweenSamples)}}}
		}
		return figure.Section{Title: "Past Portilla et al.", Tables: []figure.Table{table, p.parameterTable(auto[2])},
			Text: "Errors between the samples, over the whole domain. Each method chooses its own settings.",
			Charts: []figure.Chart{
				chart("estimators-frames", "At 5 % noise", figure.Axis{Title: "Frames a cycle"}, byRate),
				chart("estimators-noise", "At 4.7 frames a cycle",
					figure.Axis{Title: "Noise", Format: figure.Percent}, byNoise),
			}}
	}
}

// parameterTable lists each run's true parameters beside the estimates and their intervals.
func (p *plan) parameterTable(outcomes []outcome) figure.Table {
	t := figure.Table{
		Name: "parameters", Title: "Parameters found by auto, at 4.7 frames a cycle and 5 % noise", Label: "Run",
	}
	parameters := p.OwnParameters()
	for _, parameter := range parameters {
		estimated := figure.Column{Key: "estimated_" + parameter.Name, Title: "Estimated"}
		interval := figure.Column{Key: parameter.Name + "_two_sd", Title: "± two deviations"}
		t.Columns = append(t.Columns, parameterColumn(parameter), estimated, interval)
	}
	for place, o := range outcomes {
		var row []float64
		for _, parameter := range parameters {
			estimate := o.estimate(parameter)
			row = append(row, p.value(place, parameter), estimate.Value, 2*estimate.Deviation)
		}
		addRow(&t, p.runs[place].Name, row...)
	}
	return t
}

// estimate returns that of a parameter, with NaN for numbers if there is none.
func (o outcome) estimate(p casefile.Parameter) record.Estimate {
	for _, e := range o.estimates {
		if e.Name == p.Name {
			return e
		}
	}
	return record.Estimate{Name: p.Name, Value: math.NaN(), Deviation: math.NaN()}
}
