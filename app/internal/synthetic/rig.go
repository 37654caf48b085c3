package synthetic

import (
	"context"
	"fmt"
	"math"

	"rodas/app/internal/flows"
	"rodas/app/internal/ingest"
	"rodas/io/project/record"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// Rig is a set of sensors placed on a mesh.
type Rig struct {
	observe.Sensors
	*observe.Operator
	locator *mesh.Locator
}

// NewRig places sensors on a mesh.
func NewRig(locator *mesh.Locator, sensors observe.Sensors) (Rig, error) {
	operator, err := observe.New(locator, sensors)
	return Rig{sensors, operator, locator}, err
}

// CountSensors returns "280 pixels" or "8 probes".
func CountSensors(s observe.Sensors) string {
	return fmt.Sprintf("%d %s", len(s.Points), ingest.SensorKind(s))
}

// Measure samples a run from its start.
func (r Rig) Measure(ctx context.Context, run *flows.Run, s Sampling) (*record.Measurement, error) {
	const mostValues = 2e8
	truth := NewTruth(run, s)
	mostFrames := math.Floor(mostValues / float64(r.W.Rows))
	mayEndInTime := !run.Repeats() && !s.Untimed
	var times []float64
	if s.frames() <= mostFrames || mayEndInTime {
		times = truth.times(int(min(s.frames(), mostFrames+1)))
	}
	if len(times) == 0 || len(times) > int(mostFrames) {
		return nil, fmt.Errorf("%g frames a cycle for %g cycles is more than can be stored", s.PerCycle, s.Cycles)
	}
	reader := r.Operator
	if s.Misplace != (observe.Placement{}) {
		var err error
		if reader, err = s.Misplace.Operator(r.locator, r.Sensors); err != nil {
			return nil, fmt.Errorf("once misplaced, %w", err)
		}
	}
	values := make([][]float64, len(times))
	for j, t := range times {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		values[j] = reader.Measure(truth.Velocity(t))
		s.Like.blank(values[j])
	}
	faults := observe.Faults{Noise: s.Noise, Missing: s.Missing, Wild: s.Wild}
	faults.Spoil(values, stream(s.Seed, noiseStream), stream(s.Seed, faultStream))
	m := record.NewMeasurement(r.Sensors, times, values)
	m.Untimed = s.Untimed
	return m, nil
}
