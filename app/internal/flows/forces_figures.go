package flows

import (
	"gonum.org/v1/gonum/floats"

	"rodas/app/internal/figure"
)

// Charts returns the drag and the lift over time.
func (f Forces) Charts() []figure.Chart {
	chart := func(name, title string, colour int, values []float64) figure.Chart {
		return figure.Chart{Name: name, Title: title,
			X: figure.Axis{Title: "Time (s)"}, Y: figure.Axis{Title: title + " (N/m)"},
			Series: []figure.Series{{Colour: colour, X: f.Times, Y: values}}}
	}
	charts := []figure.Chart{chart("drag", "Drag", 0, f.Drag), chart("lift", "Lift", 1, f.Lift)}
	if f.Untimed {
		for i := range charts {
			charts[i].X.Title, charts[i].Series[0].Style = "Frame", figure.Points
		}
	} else if f.DragSD != nil {
		charts[0].Title = "Drag, with two standard deviations"
		charts[0].Series[0].Spread = floats.ScaleTo(make([]float64, len(f.DragSD)), 2, f.DragSD)
	}
	return charts
}

// Table returns the forces at each instant.
func (f Forces) Table() figure.Table {
	t := figure.Table{Name: "forces", Title: "Forces", Columns: []figure.Column{
		{Key: "t", Title: "Time (s)"}, {Key: "drag_n_per_m", Title: "Drag (N/m)"}, {Key: "lift_n_per_m", Title: "Lift (N/m)"}}}
	for i, time := range f.Times {
		t.Rows = append(t.Rows, []float64{time, f.Drag[i], f.Lift[i]})
	}
	if f.DragSD != nil {
		t.Columns = append(t.Columns, figure.Column{Key: "drag_sd_n_per_m", Title: "Drag, deviation (N/m)"})
		for i, sd := range f.DragSD {
			t.Rows[i] = append(t.Rows[i], sd)
		}
	}
	return t
}
