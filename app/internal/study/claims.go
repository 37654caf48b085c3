package study

import (
	"fmt"
	"math"

	"rodas/app/internal/figure"
	"rodas/app/internal/synthetic"
)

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
		{"rodas", 17, 45, "theirs is a bound", 0.01},
		{"rodas", 17, 100, "theirs is its best", 0.001},
		{"nearest", 17, 0, "the nearest run", 0.0086},
		{"rodas", 5, 45, "theirs is a bound", 0.03},
		{"rodas", 5, 45, meanDrag, 0.0037},
		{"rodas", 5, 45, worstDrag, 0.014},
	},
	"carreau": {{"rodas", 10, 150, "theirs is approximate", 0.01}},
}

func (p *plan) besideThePaper() func() figure.Section {
	list, title := claims[p.Name], "Beside Portilla et al."
	if list == nil {
		show := p.showcase()
		title = "Portilla et al.'s method and its baseline"
		list = []claim{
			{"rodas", show.PerCycle, show.Modes, "Portilla et al.'s method", math.NaN()},
			{"nearest", p.swept.PerCycle, 0, "the nearest run", math.NaN()},
		}
	}
	var labels []string
	var results [][]outcome
	for _, c := range list {
		t := p.paper(c.perCycle, c.modes)
		t.Method = c.method
		t.Sampling = synthetic.Sampling{PerCycle: t.PerCycle, Cycles: t.Cycles, Seed: t.Seed}
		labels = append(labels, fmt.Sprintf("%s (%s)", t, c.what))
		results = append(results, p.add(t, c.what == meanDrag))
	}
	return func() figure.Section {
		table := figure.Table{Name: "paper", Title: title, Label: "Setting", Labels: labels, Columns: []figure.Column{
			{Key: "paper", Title: "Portilla et al.", Format: figure.Percent},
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
		const text = "Clean data. Portilla et al. score a field only at the instants that were measured; " +
			"the last column scores it between them."
		return figure.Section{Title: title, Text: text, Tables: []figure.Table{table}}
	}
}
