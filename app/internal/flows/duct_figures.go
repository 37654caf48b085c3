package flows

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"rodas/app/internal/figure"
	"rodas/solver/mesh"
)

// Charts returns the stress and the pressure along each of the first walls and, if the flow changes,
// the flow rate and the pressure drop. Round a body, the stress is positive the way that the angle runs.
func (d *Duct) Charts() (charts []figure.Chart) {
	const mostWalls = 4
	for i, w := range d.Walls[:min(len(d.Walls), mostWalls)] {
		x, axis := w.abscissa()
		if angles, order := w.angles(); angles != nil {
			x, axis = angles, "Angle from the front, over the top (°)"
			w.MeanShear, w.PeakShear = pick(w.MeanShear, order), pick(w.PeakShear, order)
			w.MeanPressure = pick(w.MeanPressure, order)
			floats.Scale(w.sense(), w.MeanShear)
		}
		series := []figure.Series{{Label: "Mean", X: x, Y: w.MeanShear}}
		if len(d.times) > 1 {
			series = append(series,
				figure.Series{Label: "Peak magnitude", Style: figure.Dashed, Colour: 1, X: x, Y: w.PeakShear})
		}
		charts = append(charts, figure.Chart{
			Name: fmt.Sprintf("wall-shear-%d", i+1), Title: "Wall shear stress on " + w.Name, Series: series,
			X: figure.Axis{Title: axis}, Y: figure.Axis{Title: "Shear stress (Pa)"},
		}, figure.Chart{
			Name: fmt.Sprintf("wall-pressure-%d", i+1), Title: "Mean pressure on " + w.Name,
			Series: []figure.Series{{X: x, Y: w.MeanPressure, Colour: 2}},
			X:      figure.Axis{Title: axis}, Y: figure.Axis{Title: "Pressure (Pa)"},
		})
	}
	overTime := func(name, title, unit string, values []float64) figure.Chart {
		return figure.Chart{
			Name: name, Title: title, Series: []figure.Series{{X: d.times, Y: values}},
			X: figure.Time, Y: figure.Axis{Title: fmt.Sprintf("%s (%s)", title, unit)},
		}
	}
	if len(d.times) > 1 && len(d.Openings) > 0 {
		charts = append(charts,
			overTime("flow-rate", "Flow rate", d.FlowRateUnit, d.FlowRate),
			overTime("pressure-drop", "Pressure drop", "Pa",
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

// closed reports whether the wall goes all round a body.
func (w Wall) closed() bool {
	last, longest := len(w.X)-1, 0.0
	for k := range last {
		longest = max(longest, math.Hypot(w.X[k+1]-w.X[k], w.Y[k+1]-w.Y[k]))
	}
	return last > 2 && math.Hypot(w.X[last]-w.X[0], w.Y[last]-w.Y[0]) <= 1.5*longest
}

// sense is 1 if a closed wall's nodes run clockwise, and otherwise −1.
func (w Wall) sense() float64 {
	area := 0.0
	for k := range w.X {
		next := (k + 1) % len(w.X)
		area += w.X[k]*w.Y[next] - w.X[next]*w.Y[k]
	}
	return -math.Copysign(1, area)
}

// angles returns those of a body's nodes about its middle, rising, and the nodes' order.
// They are nil unless each is met once.
func (w Wall) angles() (degrees []float64, order []int) {
	if !w.closed() {
		return nil, nil
	}
	x, y := (floats.Min(w.X)+floats.Max(w.X))/2, (floats.Min(w.Y)+floats.Max(w.Y))/2
	for k := range w.X {
		degrees = append(degrees, math.Mod(360+math.Atan2(w.Y[k]-y, x-w.X[k])*180/math.Pi, 360))
	}
	backwards, sense := 0, w.sense()
	for k := 1; k < len(degrees); k++ {
		if sense*(degrees[k]-degrees[k-1]) < 0 {
			backwards++
		}
	}
	if backwards > 1 { // it passes 360° once
		return nil, nil
	}
	order = make([]int, len(degrees))
	floats.Argsort(degrees, order)
	return degrees, order
}

// ShearField returns the mean shear stress as a vector along the wall at each node, and zero off the walls.
func (d *Duct) ShearField(m *mesh.Mesh) []float64 {
	field := make([]float64, 2*len(m.Nodes))
	for _, w := range d.Walls {
		for k, n := range w.nodes {
			from, to := max(k-1, 0), min(k+1, len(w.nodes)-1)
			dx, dy := w.X[to]-w.X[from], w.Y[to]-w.Y[from]
			perLength := w.MeanShear[k] / math.Hypot(dx, dy)
			field[2*n], field[2*n+1] = perLength*dx, perLength*dy
		}
	}
	return field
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
