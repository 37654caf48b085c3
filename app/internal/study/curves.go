package study

import (
	"fmt"
	"slices"
	"strconv"

	"rodas/app/internal/figure"
	"rodas/app/internal/option"
	"rodas/app/internal/workflow"
	"rodas/io/casefile"
)

// curve is a series of trials that differ in one number.
type curve struct {
	x        []float64
	outcomes [][]outcome
}

func (p *plan) curve(xs []float64, at func(x float64) trial) (c curve) {
	for _, x := range xs {
		c.x = append(c.x, x)
		c.outcomes = append(c.outcomes, p.add(at(x), false))
	}
	return c
}

// mean returns the mean over the runs at each point.
func (c curve) mean(pick func(outcome) float64) (y []float64) {
	for _, outcomes := range c.outcomes {
		y = append(y, meanOf(outcomes, pick))
	}
	return y
}

// table lists the mean errors.
func (c curve) table(name, title string, first figure.Column) figure.Table {
	t := figure.Table{Name: name, Title: title, Columns: append([]figure.Column{first}, errorColumns...)}
	at, between := c.mean(atSamples), c.mean(betweenSamples)
	for i, x := range c.x {
		t.Rows = append(t.Rows, []float64{x, at[i], between[i]})
	}
	return t
}

var errorAxis = figure.Axis{Title: "Mean relative error", Log: true, Format: figure.Percent}

func (p *plan) againstModes() func() figure.Section {
	counts := []float64{5, 10, 15, 21, 30, 45, 60, 80, 100, 125, 150}
	if p.Fluid.Model == casefile.CarreauYasuda {
		counts = []float64{21, 51, 81, 111, 150, 171, 201, 231, 261, 291}
	}
	counts = slices.DeleteFunc(counts, func(n float64) bool { return int(n) > p.mostModes() })
	if len(counts) == 0 {
		counts = []float64{float64(p.mostModes())}
	}
	c := p.curve(counts, func(n float64) trial { return p.paper(p.swept.PerCycle, int(n)) })
	baseline := trial{Estimator: workflow.Estimator{Method: "nearest"}, Sampling: p.swept}
	nearest := p.add(baseline, false)
	return func() figure.Section {
		ends := []float64{counts[0], counts[len(counts)-1]}
		level := func(pick func(outcome) float64) []float64 {
			return slices.Repeat([]float64{meanOf(nearest, pick)}, 2)
		}
		axis := figure.Axis{Title: "POD modes"}
		chart := figure.Chart{Name: "error-modes", Title: "Error against POD modes", X: axis, Y: errorAxis}
		chart.Series = []figure.Series{
			{Label: "At samples", Style: figure.LinePoints, X: c.x, Y: c.mean(atSamples)},
			{Label: "Between samples", Style: figure.Dashed, Colour: 1, X: c.x, Y: c.mean(betweenSamples)},
			{Label: "Nearest run, at samples", Colour: 2, X: ends, Y: level(atSamples)},
			{Label: "Nearest run, between", Style: figure.Dashed, Colour: -1, X: ends, Y: level(betweenSamples)},
		}
		const title = "Error against modes"
		table := c.table("modes", title, figure.Column{Key: "modes", Title: "POD modes"})
		text := fmt.Sprintf("Portilla et al.'s method at %s, beside the nearest training run.", baseline)
		return figure.Section{Title: title, Text: text, Tables: []figure.Table{table}, Charts: []figure.Chart{chart}}
	}
}

var frameRates = []float64{3, 4, 5, 6, 7, 9, 11, 14, 17, 21}

func (p *plan) againstFrames() func() figure.Section {
	modes := p.showcase().Modes
	c := p.curve(frameRates, func(rate float64) trial { return p.paper(rate, modes) })
	return func() figure.Section {
		chart := func(name, title string, pick func(outcome) float64) figure.Chart {
			chart := figure.Chart{Name: name, Title: title, X: figure.Axis{Title: "Frames a cycle"}, Y: errorAxis}
			for place := range p.runs {
				s := figure.Series{Style: figure.Faint, Colour: -1, X: c.x}
				for _, outcomes := range c.outcomes {
					s.Y = append(s.Y, pick(outcomes[place]))
				}
				chart.Series = append(chart.Series, s)
			}
			chart.Series[0].Label = "Each test run"
			chart.Series = append(chart.Series,
				figure.Series{Label: "Mean", Style: figure.LinePoints, X: c.x, Y: c.mean(pick)})
			return chart
		}
		count := option.Automatic
		if modes > 0 {
			count = strconv.Itoa(modes)
		}
		const title = "Error against frames a cycle"
		text := fmt.Sprintf("Portilla et al.'s method, with %s POD modes. ", count) +
			"Harmonics above half the frame rate alias: they are right at the samples and wrong between them."
		charts := []figure.Chart{
			chart("error-frames", "At the samples", atSamples),
			chart("error-frames-between", "Between the samples", betweenSamples),
		}
		table := c.table("frames", title, figure.Column{Key: "per_cycle", Title: "Frames a cycle"})
		return figure.Section{Title: title, Text: text, Charts: charts, Tables: []figure.Table{table}}
	}
}
