package synthetic

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %g; want %g ± %g", what, got, want, tolerance)
	}
}

func TestDriftHasItsRMSAndFitsItsDerivatives(t *testing.T) {
	const rms, period, h = 0.02, 0.3, 1e-5
	d := NewDrift(rms, period, 7)
	var gains []float64
	for i := range 5000 {
		time := 0.41 * period * float64(i)
		before, now, after := d.At(time-h), d.At(time), d.At(time+h)
		near(t, "dτ/dt", 1+(after.Lead-before.Lead)/(2*h), now.Gain, 1e-7)
		near(t, "dg/dt", (after.Gain-before.Gain)/(2*h), now.Slope, 1e-7)
		gains = append(gains, now.Gain)
	}
	near(t, "the mean gain", stat.Mean(gains, nil), 1, 1e-3)
	near(t, "the rms", stat.StdDev(gains, nil), rms, 0.02*rms)
	near(t, "the lead at the start", d.At(0).Lead, 0, 0)
	if d.At(1) != NewDrift(rms, period, 7).At(1) || d.At(1) == NewDrift(rms, period, 8).At(1) {
		t.Error("the drift does not follow from the seed")
	}
}

func TestSnapshotsAreUniformAndIndependent(t *testing.T) {
	var shares, ofNextSeed []float64
	for label := range 4000 {
		shares, ofNextSeed = append(shares, Snapshot(label, 0)), append(ofNextSeed, Snapshot(label, 1))
	}
	near(t, "the mean", stat.Mean(shares, nil), 0.5, 0.02)
	near(t, "the variance", stat.Variance(shares, nil), 1.0/12, 0.005)
	near(t, "the correlation of neighbours", stat.Correlation(shares[1:], shares[:len(shares)-1], nil), 0, 0.06)
	near(t, "the correlation of seeds", stat.Correlation(shares, ofNextSeed, nil), 0, 0.06)
}

func TestElapsedRepeatsTheIntervals(t *testing.T) {
	times := []float64{10, 11, 13, 17}
	for stride, want := range map[int][]float64{1: {0, 1, 3, 7, 8, 10}, 2: {0, 3, 6}} {
		for j := range want {
			near(t, "the elapsed time", Elapsed(times, stride, j), want[j], 0)
		}
	}
}

func TestChooseExcerpt(t *testing.T) {
	for _, c := range []struct {
		frames, sensors int
		duration        float64
		want            Excerpt
	}{
		{1, 10, 60, Excerpt{1, 1}},
		{120, 280, 600, Excerpt{120, 1}},
		{5000, 280, 60, Excerpt{500, 1}},
		{2000, 10_000, 60, Excerpt{100, 1}},
		{2000, 10_000, 1200, Excerpt{100, 12}},
		{150, 10_000, 1200, Excerpt{75, 2}},
	} {
		times := make([]float64, c.frames)
		for j := range times {
			times[j] = float64(j)
		}
		if got := ChooseExcerpt(times, c.sensors, c.duration); got != c.want {
			t.Errorf("%+v: got %+v", c, got)
		}
	}
}
