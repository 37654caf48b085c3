package workflow

import (
	"math"

	"rodas/app/internal/figure"
	"rodas/io/casefile"
)

func (p *Project) studyDetails(item Item) (d Details, err error) {
	s, err := p.Study(item)
	if err != nil {
		return d, err
	}
	d.fact("Test runs", "%d", len(s.Cases))
	d.errors(s.Errors)
	d.fact("Model error", "not included")
	d.Notes = append([]string{s.Caveat}, s.Notes...)
	if drag := float64(s.MeanDragError); !math.IsNaN(drag) {
		d.fact("Drag error, mean", "%s", Percent(drag))
		d.fact("Drag error, worst", "%s", Percent(float64(s.MaxDragError)))
	}
	at := figure.Series{Label: "At samples", Style: figure.Points}
	between := figure.Series{Label: "Between samples", Style: figure.Rings, Colour: 1}
	for _, c := range s.Cases {
		at.X, at.Y, between.Y = append(at.X, c.Reynolds), append(at.Y, c.AtSamples), append(between.Y, c.BetweenSamples)
	}
	between.X, d.Warnings = at.X, s.Warnings
	d.Sections = append([]Section{{Tables: []figure.Table{s.Table()}}, {Title: "Error against Re", Charts: []figure.Chart{{
		Name: "errors", Title: "Error by test run", X: figure.Axis{Title: casefile.ParameterNamed("reynolds").Title},
		Y: figure.Axis{Title: "Error", Format: figure.Percent}, Series: []figure.Series{at, between}}}}}, s.Sections...)
	return d, nil
}
