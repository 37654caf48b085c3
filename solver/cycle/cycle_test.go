package cycle

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"rodas/solver/flow"
)

// travelling samples a wave of period 0.3 s, with ten harmonics, from t = 5 s.
func travelling(frames int, perCycle float64) *flow.Run {
	run := &flow.Run{}
	for j := range frames {
		t, field := 5+0.3*float64(j)/perCycle, make([]float32, 300)
		for i := range field {
			u := 1.0
			for k := 1.0; k <= 10; k++ {
				u += math.Pow(0.35, k) * math.Sin(k*(2*math.Pi*t/0.3-float64(i)/20))
			}
			field[i] = float32(u)
		}
		run.Times, run.Velocity = append(run.Times, t), append(run.Velocity, field)
	}
	return run
}

func TestRegimeAndPeriod(t *testing.T) {
	for _, c := range []struct {
		frames   int
		perCycle float64
		regime   flow.Regime
	}{
		{1, 20, flow.Steady}, {2, 20, flow.Unsettled}, {3, 20, flow.Unsettled}, {8, 20, flow.Unsettled},
		{20, 20, flow.Periodic}, {12, 12, flow.Periodic}, {48, 16, flow.Periodic},
		{14, 12, Oscillating}, {29, 32, Oscillating}, {23, 20.4, Oscillating},
		{30, 5.3, Oscillating}, {24, 6, Oscillating}, {1000, 37.7, Oscillating},
	} {
		run := travelling(c.frames, c.perCycle)
		Classify(run)
		cyclic := c.regime == flow.Periodic || c.regime == Oscillating
		if run.Regime != c.regime || cyclic && math.Abs(run.Period/0.3-1) > 1e-3 {
			t.Errorf("%d frames at %g a cycle are %s, with the period %g", c.frames, c.perCycle, run.Regime, run.Period)
		}
	}
}

func TestPeriodOfAPartialCycleHasACaveat(t *testing.T) {
	run := travelling(10, 12)
	found := Classify(run)
	if math.Abs(run.Period/0.3-1) > 0.02 || found.Caveat != Departs {
		t.Errorf("the period is %g, with %+v", run.Period, found)
	}
}

func TestMemberPadsTheHarmonicsThatTheFramesLack(t *testing.T) {
	run := flow.Record{Period: 2}
	coordinates := mat.NewDense(8, 1, nil)
	for j := range 8 {
		run.Times = append(run.Times, float64(j)/4)
		coordinates.Set(j, 0, 3+2*math.Cos(math.Pi*run.Times[j]))
	}
	member, err := Member(nil, run, coordinates)
	want := mat.NewCDense(keptHarmonics+1, 1, nil)
	want.Set(0, 0, 3)
	want.Set(1, 0, 2)
	if err != nil || member.Hz != 0.5 || !mat.CEqualApprox(member.Harmonics, want, 1e-12) {
		t.Errorf("got %v at %g Hz: %v", member.Harmonics, member.Hz, err)
	}
}
