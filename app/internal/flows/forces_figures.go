package flows

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"rodas/app/internal/figure"
)

// Charts returns the drag and the lift over time.
func (f Forces) Charts() []figure.Chart {
	chart := func(name, title string, colour int, values []float64) figure.Chart {
		return figure.Chart{Name: name, Title: title,
			X: figure.Time, Y: figure.Axis{Title: title + " (" + f.Unit + ")"},
			Series: []figure.Series{{Colour: colour, X: f.Times, Y: values}}}
	}
	charts := []figure.Chart{chart("drag", "Drag", 0, f.Drag), chart("lift", "Lift", 1, f.Lift)}
	if len(f.Bodies) > 1 {
		for i := range charts {
			charts[i].Series[0].Label = "All"
		}
		for k, b := range f.Bodies {
			charts[0].Series = append(charts[0].Series,
				figure.Series{Label: b.Name, Colour: k + 2, X: f.Times, Y: b.Drag})
			charts[1].Series = append(charts[1].Series,
				figure.Series{Label: b.Name, Colour: k + 2, X: f.Times, Y: b.Lift})
		}
	}
	if f.Untimed || len(f.Times) == 1 {
		for i := range charts {
			charts[i].X.Title = "Frame"
			for k := range charts[i].Series {
				charts[i].Series[k].Style = figure.Points
			}
		}
	} else if f.DragSD != nil {
		charts[0].Title = "Drag, with two standard deviations"
		charts[0].Series[0].Spread = floats.ScaleTo(make([]float64, len(f.DragSD)), 2, f.DragSD)
	}
	return charts
}

// Table returns the forces at each instant. The keys end in their units.
func (f Forces) Table() figure.Table {
	t := figure.Table{Name: "forces", Title: "Forces", Rows: make([][]float64, len(f.Times))}
	keys := strings.NewReplacer("/", "_per_", " ", "_", "²", "2", "³", "3")
	add := func(key, title, unit string, values []float64) {
		if len(values) != len(f.Times) {
			return
		}
		if key != "t" {
			key += "_" + strings.ToLower(keys.Replace(unit))
		}
		t.Columns = append(t.Columns, figure.Column{Key: key, Title: fmt.Sprintf("%s (%s)", title, unit)})
		for i, value := range values {
			t.Rows[i] = append(t.Rows[i], value)
		}
	}
	add("t", "Time", "s", f.Times)
	if len(f.Bodies) > 0 {
		add("drag", "Drag", f.Unit, f.Drag)
		add("lift", "Lift", f.Unit, f.Lift)
		add("drag_sd", "Drag, deviation", f.Unit, f.DragSD)
	}
	for k := 0; k < len(f.Bodies) && len(f.Bodies) > 1; k++ {
		b, number := f.Bodies[k], strconv.Itoa(k+1)
		add("drag_"+number, "Drag on "+b.Name, f.Unit, b.Drag)
		add("lift_"+number, "Lift on "+b.Name, f.Unit, b.Lift)
		add("moment_"+number, "Moment on "+b.Name, "N m/m", b.Moment)
	}
	if f.Duct != nil && !f.Untimed {
		add("flow_rate", "Flow rate", f.FlowRateUnit, f.FlowRate)
		add("pressure_drop", "Pressure drop", "Pa", f.PressureDrop)
	}
	return t
}

// Facts returns the means, each as a label and a value with its unit.
func (f Forces) Facts() (facts [][2]string) {
	add := func(label, format string, values ...any) {
		facts = append(facts, [2]string{label, fmt.Sprintf(format, values...)})
	}
	for _, b := range f.Bodies {
		switch {
		case f.Unit == "N" && len(f.Bodies) > 1:
			add("On "+b.Name, "drag %.4g N", b.MeanDrag)
		case len(f.Bodies) > 1:
			add("On "+b.Name, "drag %.4g N/m, lift %.4g N/m, moment %.4g N m/m", b.MeanDrag, b.MeanLift, b.MeanMoment)
		case f.Unit != "N":
			add("Mean lift", "%.4g N/m", b.MeanLift)
			add("Mean moment", "%.4g N m/m", b.MeanMoment)
		}
	}
	if f.Duct == nil {
		return facts
	}
	if len(f.Openings) > 0 {
		add("Mean flow rate", "%.5g %s", f.MeanFlowRate, f.FlowRateUnit)
		add("Mean pressure drop", "%.5g Pa", f.MeanPressureDrop)
	}
	for k := 0; k < len(f.Openings) && len(f.Openings) > 2; k++ {
		add("In through "+f.Openings[k].Name, "%.5g %s", f.Openings[k].MeanFlowRate, f.FlowRateUnit)
	}
	for _, w := range f.Walls {
		k := floats.MaxIdx(w.PeakShear)
		add("Peak shear on "+w.Name, "%.4g Pa, at x = %.4g m", w.PeakShear[k], w.X[k])
		// A body's own drag is more exact than its wall's.
		if !slices.ContainsFunc(f.Bodies, func(b Body) bool { return b.Name == w.Name }) {
			add("Mean drag on "+w.Name, "%.4g %s", w.MeanDrag, f.Unit)
		}
	}
	return facts
}
