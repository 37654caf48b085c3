package scene

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"rodas/app/internal/flows"
	"rodas/io/project/record"
	"rodas/solver/observe"
)

// nearest returns the place of the time that is nearest to t.
func nearest(times []float64, t float64) int {
	i, _ := slices.BinarySearch(times, t)
	if i == len(times) || i > 0 && t-times[i-1] < times[i]-t {
		return i - 1
	}
	return i
}

// measured returns the layer of a measurement's nearest frame, and takes over its sensors, at a placement.
func (s *Scene) measured(m *record.Measurement, placement observe.Placement) *Layer {
	s.Sensors = placement.Apply(m.Sensors())
	frame := func(j int) []float64 {
		if placement == (observe.Placement{}) {
			return m.Velocity[j]
		}
		frame := slices.Clone(m.Velocity[j])
		for i := 0; i < len(frame); i += 2 {
			frame[i], frame[i+1] = placement.TrueVelocity(frame[i], frame[i+1])
		}
		return frame
	}
	l := &Layer{Key: "measurements", Name: "Measurements", atSensors: true}
	l.velocity = func(v View) []float64 { return frame(nearest(m.Times, v.Time)) }
	l.caption = func(v View) string {
		j := nearest(m.Times, v.Time)
		if m.Untimed {
			return fmt.Sprintf("untimed frame %d of %d", j+1, len(m.Times))
		}
		return join(", ", fmt.Sprintf("frame %d of %d", j+1, len(m.Times)), s.Clock.Text(m.Times[j]))
	}
	l.readings = func(sensor int) (times, us, vs []float64) {
		for _, values := range m.Velocity {
			u, v := values[2*sensor], values[2*sensor+1]
			if placement != (observe.Placement{}) {
				u, v = placement.TrueVelocity(u, v)
			}
			us = append(us, u)
			vs = append(vs, v)
		}
		return m.Times, us, vs
	}
	if len(m.Times) > 1 {
		l.statistics = sync.OnceValue(func() flows.Statistics {
			frames := make([][]float64, len(m.Times))
			for j := range frames {
				frames[j] = frame(j)
			}
			return flows.FrameStatistics(frames)
		})
	}
	return l
}

// residual returns the layer of what the sensors would read of a flow, less what they did, in the nearest frame.
func (s *Scene) residual(m *record.Measurement, measured *Layer, f flows.Flow) *Layer {
	operator := sync.OnceValues(func() (*observe.Operator, error) { return observe.New(s.domain.Locator, s.Sensors) })
	predicted := &Layer{atSensors: true, velocity: func(v View) []float64 {
		op, err := operator()
		if err != nil {
			return slices.Repeat([]float64{math.NaN()}, 2*len(m.Points))
		}
		readings := op.Measure(f.Velocity(m.Times[nearest(m.Times, v.Time)]))
		for _, i := range op.Masked {
			readings[2*i], readings[2*i+1] = math.NaN(), math.NaN()
		}
		return readings
	}}
	return &Layer{Key: "residual", Name: "Residual", atSensors: true, estimate: predicted, truth: measured}
}
