package workflow

import (
	"math"

	"rodas/app/internal/figure"
	"rodas/io/casefile"
)

// pastThePaper sets the default estimator against the paper's method, on data that are
// undersampled, noisy and gappy. Both choose their own modes and rank.
func (p *studyPlan) pastThePaper() func() Section {
	const rate = 4.7
	with := func(method string, s Sampling) trial {
		s.Cycles, s.Seed = p.swept.Cycles, p.swept.Seed
		return trial{Estimator{Method: method}, s}
	}
	conditions := []Sampling{{PerCycle: rate}, {PerCycle: 5}, {PerCycle: rate, Noise: 0.05}, {PerCycle: rate, Noise: 0.1}, {PerCycle: rate, Noise: 0.05, Missing: 0.2, Wild: 0.02}}
	var paper, auto [][]outcome
	for _, s := range conditions {
		paper, auto = append(paper, p.add(with("rodas", s), false)), append(auto, p.add(with("auto", s), false))
	}
	pair := func(xs []float64, at func(float64) Sampling) [2]curve {
		return [2]curve{
			p.curve(xs, func(x float64) trial { return with("rodas", at(x)) }),
			p.curve(xs, func(x float64) trial { return with("auto", at(x)) }),
		}
	}
	byRate := pair([]float64{2.3, 3.3, rate, 8.3, 17}, func(x float64) Sampling { return Sampling{PerCycle: x, Noise: 0.05} })
	byNoise := pair([]float64{0, 0.01, 0.05, 0.1, 0.2}, func(x float64) Sampling { return Sampling{PerCycle: rate, Noise: x} })
	return func() Section {
		table := figure.Table{Name: "estimators", Title: "Error between the samples", Label: "Data", Columns: []figure.Column{
			{Key: "rodas", Title: "The paper's method", Format: figure.Percent}, {Key: "auto", Title: "auto", Format: figure.Percent}}}
		for i, s := range conditions {
			table.Labels = append(table.Labels, trial{Sampling: s}.String())
			table.Rows = append(table.Rows, []float64{meanOf(paper[i], betweenSamples), meanOf(auto[i], betweenSamples)})
		}
		chart := func(name, title string, x figure.Axis, c [2]curve) figure.Chart {
			return figure.Chart{Name: name, Title: title, X: x, Y: errorAxis, Series: []figure.Series{
				{Label: "The paper's method", Style: figure.LinePoints, X: c[0].x, Y: c[0].mean(betweenSamples)},
				{Label: "auto", Style: figure.LinePoints, Colour: 1, X: c[1].x, Y: c[1].mean(betweenSamples)}}}
		}
		return Section{Title: "Past the paper", Tables: []figure.Table{table, p.parameterTable(auto[2])},
			Text: "Errors between the samples, over the whole domain. Each method chooses its own settings.",
			Charts: []figure.Chart{
				chart("estimators-frames", "At 5 % noise", figure.Axis{Title: "Frames a cycle"}, byRate),
				chart("estimators-noise", "At 4.7 frames a cycle", figure.Axis{Title: "Noise", Format: figure.Percent}, byNoise),
			}}
	}
}

// parameterTable lists each run's true parameters beside the estimates and their intervals.
func (p *studyPlan) parameterTable(outcomes []outcome) figure.Table {
	t := figure.Table{Name: "parameters", Title: "Parameters found by auto, at 4.7 frames a cycle and 5 % noise", Label: "Run"}
	parameterNames := []string{"reynolds", "index"}
	names, symbols := parameterNames[:1], []string{"Re", "n"}
	if p.Fluid.Model == casefile.CarreauYasuda {
		names = parameterNames
	}
	for i, name := range names {
		t.Columns = append(t.Columns, figure.Column{Key: name, Title: symbols[i]},
			figure.Column{Key: "estimated_" + name, Title: "Estimated"}, figure.Column{Key: name + "_two_sd", Title: "± two deviations"})
	}
	for place, o := range outcomes {
		truth := []float64{p.records[place].Reynolds(p.Reference.Length), p.records[place].Fluid.Index}
		var row []float64
		for i, name := range names {
			interval, known := o.Intervals[name]
			if !known {
				interval = [2]float64{math.NaN(), math.NaN()}
			}
			row = append(row, truth[i], (interval[0]+interval[1])/2, (interval[1]-interval[0])/2)
		}
		t.Labels, t.Rows = append(t.Labels, p.runs[place].Name), append(t.Rows, row)
	}
	return t
}
