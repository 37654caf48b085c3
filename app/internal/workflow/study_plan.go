package workflow

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"rodas/app/internal/figure"
	"rodas/io/casefile"
	"rodas/solver/flow"
)

// studyPlan lays out a full study. Each of its sections first asks for trials, and
// returns a function that draws the section once those have run.
type studyPlan struct {
	*bench
	agenda  agenda
	swept   Sampling // what the sections start from
	records []flow.Record
}

// sweptLike returns the sampling that a study's sections vary. They try the paper's method, which needs
// frames at even times; and they take the case's rate and duration for a measurement's, to bound their cost.
func (b *bench) sweptLike(own Sampling) Sampling {
	if b.like != nil {
		own.PerCycle, own.Cycles = 0, 0
	}
	own.Untimed, own.stride = false, 0
	return own.withDefaults(b.Case)
}

func (p *studyPlan) add(t trial, drag bool) []outcome { return p.agenda.add(p.bench, t, drag) }

func (p *studyPlan) sections() []func() Section {
	sections := []func() Section{p.besideThePaper(), p.strouhal(), p.againstModes(), p.againstFrames(), p.pastThePaper()}
	if p.balance != nil {
		sections = append(sections, p.drag())
	}
	if p.Fluid.Model == casefile.CarreauYasuda && p.balance != nil {
		sections = append(sections, p.profiles())
	}
	return sections
}

// paper returns the paper's method on the study's data, at a rate and with so many modes.
// If the basis or the sensors are too small for those, the number is left to the data.
func (p *studyPlan) paper(perCycle float64, modes int) trial {
	t := trial{Estimator{Method: "rodas", Modes: modes}, p.swept}
	if t.PerCycle = perCycle; modes > p.mostModes() {
		t.Modes = 0
	}
	return t
}

func (p *studyPlan) mostModes() int {
	return min(len(p.basis.SingularValues), 2*(len(p.rig.Points)-len(p.rig.Masked)))
}

// showcase is the setting of the paper's pictures of fields, drag and profiles.
func (p *studyPlan) showcase() trial {
	if p.Fluid.Model == casefile.CarreauYasuda {
		return p.paper(10, 150)
	}
	return p.paper(5, 45)
}

// String describes a trial for a caption.
func (t trial) String() string {
	parts := []string{t.timing()}
	if t.Modes > 0 {
		parts = append(parts, fmt.Sprintf("%d modes", t.Modes))
	}
	return strings.Join(append(parts, t.flaws()...), ", ")
}

// data describes a trial with its duration.
func (t trial) data() string {
	if t.Untimed {
		return t.String()
	}
	return fmt.Sprintf("%s, over %.4g cycles", t, t.Cycles)
}

// claim is a figure that the paper reports.
type claim struct {
	method   string
	perCycle float64
	modes    int
	what     string
	value    float64
}

// The kinds of claim that are about the drag; the others are about the field.
const (
	meanDrag  = "mean drag, mean error"
	worstDrag = "mean drag, worst error"
)

// claims are the paper's results, by the name of the case.
var claims = map[string][]claim{
	"cylinder": {
		{"rodas", 17, 45, "the paper's is a bound", 0.01},
		{"rodas", 17, 100, "the paper's is its best", 0.001},
		{"nearest", 17, 0, "the nearest run", 0.0086},
		{"rodas", 5, 45, "the paper's is a bound", 0.03},
		{"rodas", 5, 45, meanDrag, 0.0037},
		{"rodas", 5, 45, worstDrag, 0.014},
	},
	"carreau": {{"rodas", 10, 150, "the paper's is approximate", 0.01}},
}

func (p *studyPlan) besideThePaper() func() Section {
	list, title := claims[p.Name], "Beside the paper"
	if list == nil {
		show := p.showcase()
		title = "The paper's method and its rival"
		list = []claim{
			{"rodas", show.PerCycle, show.Modes, "the paper's method", math.NaN()},
			{"nearest", p.swept.PerCycle, 0, "the nearest run", math.NaN()},
		}
	}
	var labels []string
	var results [][]outcome
	for _, c := range list {
		t := p.paper(c.perCycle, c.modes)
		t.Method, t.Sampling = c.method, Sampling{PerCycle: t.PerCycle, Cycles: t.Cycles, Seed: t.Seed}
		labels, results = append(labels, fmt.Sprintf("%s (%s)", t, c.what)), append(results, p.add(t, c.what == meanDrag))
	}
	return func() Section {
		table := figure.Table{Name: "paper", Title: title, Label: "Setting", Labels: labels, Columns: []figure.Column{
			{Key: "paper", Title: "The paper", Format: figure.Percent},
			{Key: "ours", Title: "Ours", Format: figure.Percent},
			{Key: "ours_between_samples", Title: "Ours, between samples", Format: figure.Percent},
		}}
		for i, c := range list {
			row := []float64{c.value, meanOf(results[i], atSamples), meanOf(results[i], betweenSamples)}
			switch c.what {
			case meanDrag:
				row[1], row[2] = meanOf(results[i], outcome.dragError), math.NaN()
			case worstDrag:
				row[1], row[2] = worstOf(results[i], outcome.dragError), math.NaN()
			}
			table.Rows = append(table.Rows, row)
		}
		return Section{Title: title, Tables: []figure.Table{table},
			Text: "Clean data. The paper scores a field only at the instants that were measured; the last column scores it between them."}
	}
}

// curve is a series of trials that differ in one number.
type curve struct {
	x        []float64
	outcomes [][]outcome
}

func (p *studyPlan) curve(xs []float64, at func(x float64) trial) (c curve) {
	for _, x := range xs {
		c.x, c.outcomes = append(c.x, x), append(c.outcomes, p.add(at(x), false))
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

func (p *studyPlan) againstModes() func() Section {
	counts := []float64{5, 10, 15, 21, 30, 45, 60, 80, 100, 125, 150}
	if p.Fluid.Model == casefile.CarreauYasuda {
		counts = []float64{21, 51, 81, 111, 150, 171, 201, 231, 261, 291}
	}
	counts = slices.DeleteFunc(counts, func(n float64) bool { return int(n) > p.mostModes() })
	if len(counts) == 0 {
		counts = []float64{float64(p.mostModes())}
	}
	c := p.curve(counts, func(n float64) trial { return p.paper(p.swept.PerCycle, int(n)) })
	rival := trial{Estimator{Method: "nearest"}, p.swept}
	nearest := p.add(rival, false)
	return func() Section {
		ends := []float64{counts[0], counts[len(counts)-1]}
		level := func(pick func(outcome) float64) []float64 { return slices.Repeat([]float64{meanOf(nearest, pick)}, 2) }
		return Section{Title: "Error against modes", Text: fmt.Sprintf("The paper's method at %s, beside the nearest training run.", rival),
			Tables: []figure.Table{c.table("modes", "Error against modes", figure.Column{Key: "modes", Title: "POD modes"})},
			Charts: []figure.Chart{{Name: "error-modes", Title: "Error against POD modes", X: figure.Axis{Title: "POD modes"}, Y: errorAxis, Series: []figure.Series{
				{Label: "At samples", Style: figure.LinePoints, X: c.x, Y: c.mean(atSamples)},
				{Label: "Between samples", Style: figure.Dashed, Colour: 1, X: c.x, Y: c.mean(betweenSamples)},
				{Label: "Nearest run, at samples", Colour: 2, X: ends, Y: level(atSamples)},
				{Label: "Nearest run, between", Style: figure.Dashed, Colour: -1, X: ends, Y: level(betweenSamples)},
			}}}}
	}
}

var frameRates = []float64{3, 4, 5, 6, 7, 9, 11, 14, 17, 21}

func (p *studyPlan) againstFrames() func() Section {
	modes := p.showcase().Modes
	c := p.curve(frameRates, func(rate float64) trial { return p.paper(rate, modes) })
	return func() Section {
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
			chart.Series = append(chart.Series, figure.Series{Label: "Mean", Style: figure.LinePoints, X: c.x, Y: c.mean(pick)})
			return chart
		}
		return Section{Title: "Error against frames a cycle",
			Text:   fmt.Sprintf("The paper's method, with %s POD modes. Harmonics above half the frame rate alias: they are right at the samples and wrong between them.", automatic(modes)),
			Charts: []figure.Chart{chart("error-frames", "At the samples", atSamples), chart("error-frames-between", "Between the samples", betweenSamples)},
			Tables: []figure.Table{c.table("frames", "Error against frames a cycle", figure.Column{Key: "per_cycle", Title: "Frames a cycle"})}}
	}
}
