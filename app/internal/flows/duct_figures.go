package flows

import (
	"fmt"
	"math"

	"rodas/app/internal/figure"
)

// Charts returns the stress along each of the first walls and, if the flow changes, the flow rate and the pressure drop.
func (d *Duct) Charts() (charts []figure.Chart) {
	const mostWalls = 4
	for i, w := range d.Walls[:min(len(d.Walls), mostWalls)] {
		x, axis := w.abscissa()
		series := []figure.Series{{Label: "Mean", X: x, Y: w.MeanShear}}
		if len(d.times) > 1 {
			series = append(series, figure.Series{Label: "Peak magnitude", Style: figure.Dashed, Colour: 1, X: x, Y: w.PeakShear})
		}
		charts = append(charts, figure.Chart{
			Name: fmt.Sprintf("wall-shear-%d", i+1), Title: "Wall shear stress on " + w.Name, Series: series,
			X: figure.Axis{Title: axis}, Y: figure.Axis{Title: "Shear stress (Pa)"},
		})
	}
	overTime := func(name, title, unit string, values []float64) figure.Chart {
		return figure.Chart{
			Name: name, Title: title, Series: []figure.Series{{X: d.times, Y: values}},
			X: figure.Axis{Title: "Time (s)"}, Y: figure.Axis{Title: fmt.Sprintf("%s (%s)", title, unit)},
		}
	}
	if len(d.times) > 1 && len(d.Openings) > 0 {
		charts = append(charts,
			overTime("flow-rate", "Flow rate", d.FlowRateUnit, d.FlowRate), overTime("pressure-drop", "Pressure drop", "Pa",
				d.PressureDrop))
	}
	return charts
}

// abscissa returns x, for a wall that never turns back in it, and otherwise the distance along the wall.
func (w Wall) abscissa() (values []float64, title string) {
	distance, turnsBack := []float64{0}, w.X[0] == w.X[len(w.X)-1]
	for k := 1; k < len(w.X); k++ {
		distance = append(distance, distance[k-1]+math.Hypot(w.X[k]-w.X[k-1], w.Y[k]-w.Y[k-1]))
		turnsBack = turnsBack || w.X[k] < w.X[k-1]-1e-6*distance[k]
	}
	if turnsBack {
		return distance, "Distance along the wall (m)"
	}
	return w.X, "x (m)"
}

// Table returns the walls' nodes, with the time means at each.
func (d *Duct) Table() figure.Table {
	t := figure.Table{Name: "walls", Title: "Walls", Label: "Wall", Columns: []figure.Column{
		{Key: "x", Title: "x (m)"}, {Key: "y", Title: "y (m)"}, {Key: "mean_shear_pa", Title: "Mean shear (Pa)"},
		{Key: "mean_shear_magnitude_pa", Title: "Mean magnitude (Pa)"}, {Key: "peak_shear_pa", Title: "Peak (Pa)"},
		{Key: "mean_pressure_pa", Title: "Mean pressure (Pa)"},
	}}
	for _, w := range d.Walls {
		for k := range w.X {
			t.Labels = append(t.Labels, w.Name)
			t.Rows = append(t.Rows, []float64{w.X[k], w.Y[k], w.MeanShear[k], w.MeanMagnitude[k], w.PeakShear[k],
				w.MeanPressure[k]})
		}
	}
	return t
}
