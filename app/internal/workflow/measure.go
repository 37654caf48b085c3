package workflow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"rodas/io/project/record"
	"rodas/solver/observe"
)

// Sampling says how synthetic measurements are taken. A zero field takes the case's value.
type Sampling struct {
	PerCycle float64 // frames a cycle
	Cycles   float64
	Noise    float64 // the standard deviation, over the rms of all clean components
	Missing  float64 // the share of the vectors that are lost
	Wild     float64 // the share that are replaced by random ones, as large as the flow's
	Seed     int
}

func (s Sampling) withDefaults(c *Case) Sampling {
	s.PerCycle, s.Cycles = cmp.Or(s.PerCycle, c.Sampling.PerCycle), cmp.Or(s.Cycles, float64(c.Sampling.Cycles))
	return s
}

func (s Sampling) settings() []string {
	return []string{"per_cycle", number(s.PerCycle), "cycles", number(s.Cycles), "noise", number(s.Noise), "missing", number(s.Missing), "wild", number(s.Wild), "seed", strconv.Itoa(s.Seed)}
}

// MeasureOptions say which synthetic measurements to make.
type MeasureOptions struct {
	Name, Run string
	Replace   bool
	Sampling
	Sensors observe.Sensors // by default the case's
}

// Measure makes synthetic measurements of a run.
func (p *Project) Measure(ctx context.Context, o MeasureOptions, progress Progress) (Measured, error) {
	s, err := p.setting()
	if err = errors.Join(err, p.canMeasure(o.Name, o.Replace)); err != nil {
		return Measured{}, err
	}
	item, err := p.Find(o.Run, record.Runs)
	if err != nil {
		return Measured{}, err
	}
	progress.stage("Measuring")
	run, err := p.runFlow(item)
	if err != nil {
		return Measured{}, err
	}
	rig, err := s.rig(o.Sensors)
	if err != nil {
		return Measured{}, err
	}
	sampling := o.withDefaults(s.Case)
	m, err := rig.measure(ctx, run, sampling)
	if err != nil {
		return Measured{}, err
	}
	result, err := p.storeMeasurement(o.Name, m, []Item{item}, append([]string{"origin", "simulated"}, sampling.settings()...)...)
	result.Warnings = append(result.Warnings, staleWarnings(item)...)
	return result, err
}

// CaseSensors returns the case's window or probes. They may be none.
func (c *Case) CaseSensors() observe.Sensors {
	if s := c.Sensors; s.HasWindow() {
		return observe.Window(s.Window, s.NX, s.NY)
	}
	return observe.Sensors{Points: c.Sensors.Probes}
}

// rig is a set of sensors placed on the mesh.
type rig struct {
	observe.Sensors
	*observe.Operator
}

// rig places the given sensors or, if there are none, the case's.
func (s setting) rig(sensors observe.Sensors) (rig, error) {
	if len(sensors.Points) == 0 {
		sensors = s.CaseSensors()
	}
	if len(sensors.Points) == 0 {
		return rig{}, errors.New("the case has no sensors; give a window or probes under [sensors]")
	}
	op, err := observe.New(s.Locator, sensors)
	return rig{sensors, op}, err
}

// measure samples a run from its start.
func (r rig) measure(ctx context.Context, run *RunFlow, s Sampling) (*record.Measurement, error) {
	const most = 2e8 // values
	start, end := run.Span()
	frames := math.Ceil(s.Cycles*s.PerCycle - 1e-9)
	if !run.Repeats() {
		frames = min(frames, math.Floor((end-start)/run.Period()*s.PerCycle+1e-9)+1)
	}
	if !(frames >= 1 && frames*float64(r.W.Rows) <= most) {
		return nil, fmt.Errorf("%g frames a cycle for %g cycles is more than can be stored", s.PerCycle, s.Cycles)
	}
	times, values := make([]float64, int(frames)), make([][]float64, int(frames))
	squares, count := 0.0, 0
	for j := range times {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		times[j] = start + float64(j)*run.Period()/s.PerCycle
		values[j] = r.Measure(run.Velocity(times[j]))
		for _, v := range values[j] {
			if !math.IsNaN(v) {
				squares, count = squares+v*v, count+1
			}
		}
	}
	s.spoil(values, math.Sqrt(squares/float64(count)))
	return record.NewMeasurement(r.Sensors, times, values), nil
}

// spoil adds the noise, the gaps and the wild vectors to clean frames of that rms.
func (s Sampling) spoil(frames [][]float64, rms float64) {
	noise, faults := rand.New(rand.NewPCG(uint64(s.Seed), 0)), rand.New(rand.NewPCG(uint64(s.Seed), 1))
	for _, frame := range frames {
		for vector := range slices.Chunk(frame, 2) {
			fate := faults.Float64()
			for c := range vector {
				vector[c] += s.Noise * rms * noise.NormFloat64()
				if fate < s.Missing {
					vector[c] = math.NaN()
				} else if fate < s.Missing+s.Wild && !math.IsNaN(vector[c]) {
					vector[c] = 3 * rms * (2*faults.Float64() - 1)
				}
			}
		}
	}
}

// Truth returns the flow that synthetic measurements were made of.
func (p *Project) Truth(measurement Item) (Flow, error) {
	run, err := p.Source(measurement, record.Runs)
	if err != nil {
		return nil, err
	}
	return p.runFlow(run)
}
