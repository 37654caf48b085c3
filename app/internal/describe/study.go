package describe

import (
	"math"

	"rodas/app/internal/figure"
	"rodas/app/internal/study"
	"rodas/app/internal/workflow"
)

func studyDetails(p *workflow.Project, item workflow.Item) (d Details, err error) {
	s, err := study.Load(p, item)
	if err != nil {
		return d, err
	}
	d.fact("Test runs", "%d", len(s.Cases))
	d.errors(s.Errors)
	d.fact("Model error", "not included")
	d.Notes = append([]string{s.Caveat}, s.Notes...)
	if drag := float64(s.MeanDragError); !math.IsNaN(drag) {
		d.fact("Drag error, mean", "%s", workflow.Percent(drag))
		d.fact("Drag error, worst", "%s", workflow.Percent(float64(s.MaxDragError)))
	}
	if shear := s.WallShearError; shear > 0 {
		d.fact("Wall shear error", "%s", workflow.Percent(shear))
	}
	at := figure.Series{Label: "At samples", Style: figure.Points}
	between := figure.Series{Label: "Between samples", Style: figure.Rings, Colour: 1}
	leading := s.Leading()
	for _, c := range s.Cases {
		addPoint(&at, c.Parameters.Of(leading), c.AtSamples)
		addPoint(&between, c.Parameters.Of(leading), c.BetweenSamples)
	}
	chart := figure.Chart{
		Name: "errors", Title: "Error by test run", Series: []figure.Series{at, between},
		X: figure.Axis{Title: leading.Title}, Y: errorAxis,
	}
	scores := figure.Section{Tables: []figure.Table{s.Table()}}
	trend := figure.Section{Title: "Error against " + leading.Symbol, Charts: []figure.Chart{chart}}
	d.Sections = append([]figure.Section{scores, trend}, s.Sections...)
	d.Warnings = s.Warnings
	return d, nil
}

var errorAxis = figure.Axis{Title: "Error", Format: figure.Percent}
