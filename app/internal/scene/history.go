package scene

import (
	"context"
	"fmt"
	"math"
	"slices"

	"rodas/app/internal/figure"
	"rodas/app/internal/flows"
	"rodas/solver/mesh"
)

// History is what happens at one point.
type History struct {
	Signals []figure.Chart // of u, v and, where it is known, p
	Spectra []figure.Chart // of the same; none for untimed frames
}

// HasHistory reports whether the scene's flows or measurements change with time.
func (s *Scene) HasHistory() bool {
	return s.Clock.Runs() && !s.Clock.Phase &&
		slices.ContainsFunc(s.Layers, func(l *Layer) bool { return l.statistics != nil })
}

func (s *Scene) measurements() *Layer {
	if i := slices.IndexFunc(s.Layers, func(l *Layer) bool { return l.readings != nil }); i >= 0 {
		return s.Layers[i]
	}
	return nil
}

// History charts each flow at a point, within two standard deviations where it has those, and the sensor that is there.
func (s *Scene) History(ctx context.Context, at mesh.Point) (History, error) {
	if !s.HasHistory() {
		return History{}, fmt.Errorf("%q has no record in time, so it has no history", s.Title)
	}
	signals := []figure.Chart{s.signal("u", "m/s", at), s.signal("v", "m/s", at), s.signal("p", "Pa", at)}
	_, inside := s.domain.Locator.Locate(at)
	for i, l := range s.Layers {
		if l.flow == nil || l.statistics == nil || !inside {
			continue
		}
		series, err := s.flowHistory(ctx, l, at)
		if err != nil {
			return History{}, err
		}
		for k, one := range series {
			one.Colour = i
			if len(signals[k].Series) > 0 && !s.Clock.Labels { // so that it does not hide the first
				one.Style = figure.Dashed
			}
			signals[k].Series = append(signals[k].Series, one)
		}
	}
	reach := 1e-4 * max(s.bounds.Size())
	if l, sensor := s.measurements(), s.sensorAt(at, reach); l != nil && sensor >= 0 {
		times, u, v := l.readings(sensor)
		for k, values := range [][]float64{u, v} {
			measured := figure.Series{
				Label: l.Name, Style: figure.Rings, Colour: slices.Index(s.Layers, l), X: times, Y: values,
			}
			signals[k].Series = append(signals[k].Series, measured)
			if s.Sensors.Pixels() && k == 0 {
				signals[k].Caption += " The measurements are means over the pixel there."
			}
		}
	}
	h := History{Signals: slices.DeleteFunc(signals, func(c figure.Chart) bool { return c.Series == nil })}
	if len(h.Signals) == 0 {
		return h, fmt.Errorf("%q has no values at %s", s.Title, s.place(at))
	}
	for _, signal := range h.Signals {
		if !s.Clock.Labels {
			h.Spectra = append(h.Spectra, spectrum(signal, s.Clock))
		}
	}
	return h, nil
}

func (s *Scene) signal(name, unit string, at mesh.Point) figure.Chart {
	c := figure.Chart{
		Name: name, Title: name + " at " + s.place(at), X: figure.Time, Y: figure.Axis{Title: name + " (" + unit + ")"},
	}
	if name == "u" {
		c.Caption = "A band is two standard deviations each way."
	}
	if s.Clock.Labels {
		c.X.Title = "Frame"
	}
	return c
}

// flowHistory returns a layer's u, v and perhaps p.
func (s *Scene) flowHistory(ctx context.Context, l *Layer, at mesh.Point) ([]figure.Series, error) {
	times := s.historyTimes()
	queries := make([]flows.Query, len(times))
	for j, t := range times {
		queries[j] = flows.Query{Time: t, Point: at}
	}
	extras := flows.Extras{Pressure: l.pressure, Deviation: l.deviation}
	readings, err := flows.Read(ctx, l.flow(), s.domain.Locator, queries, extras, func(int, int) {})
	series := slices.Repeat([]figure.Series{{Label: l.Name, X: times}}, 3)
	for _, r := range readings {
		for k, value := range []float64{r.U, r.V, r.Pressure} {
			series[k].Y = append(series[k].Y, value)
		}
		if l.deviation && !s.Clock.Labels {
			series[0].Spread = append(series[0].Spread, 2*r.DeviationU)
			series[1].Spread = append(series[1].Spread, 2*r.DeviationV)
		}
	}
	for k := 0; k < len(series) && s.Clock.Labels; k++ {
		series[k].Style = figure.Points
	}
	if !l.pressure {
		series = series[:2]
	}
	return series, err
}

// historyTimes are even, and cover several cycles of a flow that repeats. Untimed frames have only their own.
func (s *Scene) historyTimes() (times []float64) {
	const (
		perCycle = 32
		fewest   = 512
		most     = 16384
		repeats  = 8
	)
	for _, l := range s.Layers {
		if l.flow != nil && flows.FrameLabels(l.flow()) != nil {
			return flows.FrameLabels(l.flow())
		}
	}
	c := s.Clock
	if c.Repeats {
		c.End = c.Start + repeats*c.Period
	}
	count := int(min(max(math.Ceil(perCycle*(c.End-c.Start)/c.Period), fewest), most))
	for j := range count + 1 {
		times = append(times, c.Start+(c.End-c.Start)*float64(j)/float64(count))
	}
	return times
}

// MostVaryingSensor returns the one in the fluid whose readings vary the most, if the scene has measurements over time.
func (s *Scene) MostVaryingSensor() (at mesh.Point, found bool) {
	l := s.measurements()
	if l == nil || l.statistics == nil {
		return at, false
	}
	most := 0.0
	for i, rms := range flows.Speed(l.statistics().RMS) {
		if _, inside := s.domain.Locator.Locate(s.Sensors.Points[i]); inside && rms > most {
			at, found, most = s.Sensors.Points[i], true, rms
		}
	}
	return at, found
}
