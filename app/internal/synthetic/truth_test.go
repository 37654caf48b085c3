package synthetic

import (
	"math"
	"slices"
	"strings"
	"testing"

	"rodas/app/internal/flows"
	"rodas/solver/flow"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// circling is a run on one node, whose velocity goes round (2, 0) once a second, at unit pressure and drag.
func circling(regime flow.Regime) *flows.Run {
	const frames = 64
	run := &flow.Run{Record: flow.Record{Regime: regime, Period: 1, Cycles: 1}}
	for j := range frames {
		t := float64(j) / frames
		sin, cos := math.Sincos(2 * math.Pi * t)
		run.Times, run.Drag = append(run.Times, t), append(run.Drag, 1)
		run.Velocity = append(run.Velocity, []float32{float32(2 + cos), float32(sin)})
		run.Pressure = append(run.Pressure, []float32{1})
	}
	return flows.NewRun(flows.Setting{Mesh: &mesh.Mesh{Nodes: make([]mesh.Point, 1)}}, run)
}

func TestADriftingFlowIsSimilarToItsRun(t *testing.T) {
	const step = 1e-3
	f := NewTruth(circling(flow.Periodic), Sampling{Drift: 0.1, Seed: 3})
	tau, widest := 0.0, 0.0
	for i := range 10_000 {
		time := step * float64(i)
		gain := math.Sqrt(f.Pressure(time)[0])
		sin, cos := math.Sincos(2 * math.Pi * tau)
		before, after := f.Velocity(time-step), f.Velocity(time+step)
		slope := []float64{(after[0] - before[0]) / (2 * step), (after[1] - before[1]) / (2 * step)}
		for what, miss := range map[string]float64{
			"velocity": flows.RelativeError(f.Velocity(time), []float64{gain * (2 + cos), gain * sin}),
			"rate":     flows.RelativeError(f.Rate(time), slope),
			"drag":     math.Abs(f.Drag(time) - gain*gain),
		} {
			if !(miss < 1e-4) {
				t.Fatalf("at %g s the %s is off by %g", time, what, miss)
			}
		}
		tau += step * math.Sqrt(f.Pressure(time + step/2)[0])
		widest = max(widest, math.Abs(gain-1))
	}
	if widest < 0.05 {
		t.Errorf("the inflow wandered by only %g", widest)
	}
}

func TestFramesStayWithinARunThatEnds(t *testing.T) {
	run := circling(flow.Unsettled)
	for _, s := range []Sampling{{PerCycle: 20, Cycles: 3, Drift: 0.2}, {PerCycle: 20, Cycles: 3, Untimed: true}} {
		f := NewTruth(run, s)
		times := f.times(60)
		if len(times) < 10 || s.Untimed != (len(times) == 60) {
			t.Errorf("%+v gives %d frames", s, len(times))
		}
		for _, time := range times {
			if tau, _ := f.at(time); tau < 0 || tau > 63.0/64 {
				t.Errorf("%+v samples the run at %g s", s, tau)
			}
		}
	}
}

func TestUntimedFramesHaveNothingBetweenThem(t *testing.T) {
	run := circling(flow.Periodic)
	f := NewTruth(run, Sampling{PerCycle: 5, Cycles: 2, Untimed: true})
	if e := flows.Compare(run, f, f.times(10)); e.AtSamples < 0.1 || e.BetweenSamples != e.AtSamples {
		t.Errorf("taking the labels for times gives %+v", e)
	}
}

func TestSamplingReadsBack(t *testing.T) {
	s := Sampling{PerCycle: 4.7, Cycles: 6, Noise: 0.1, Missing: 0.2, Wild: 0.3, Drift: 0.02,
		Untimed: true, Seed: math.MaxInt, Stride: 2,
		Misplace: observe.Placement{Shift: mesh.Point{X: 0.007, Y: -0.001}, Degrees: 1.5, Stretch: 0.01}}
	pairs := s.Settings()
	stored := func(key string) (string, bool) {
		i := slices.Index(pairs, key)
		return pairs[i+1], i >= 0
	}
	if got := Restore(stored); got != s {
		t.Errorf("stored %+v, and read %+v", s, got)
	}
}

func TestOnlyTheFlawsAskedForAreStored(t *testing.T) {
	got := strings.Join(Sampling{PerCycle: 5, Cycles: 2}.Settings(), " ")
	if got != "per_cycle 5 cycles 2 noise 0 missing 0 wild 0 seed 0" {
		t.Errorf("stored %s", got)
	}
}
