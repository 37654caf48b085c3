package flow_test

import (
	"math"
	"testing"

	"rodas/solver/flow"
)

// fingerprints holds what each version of the solver gives for the two flows below: the period, the mean
// drag, the rms lift, and the rms velocity and pressure over all frames. Add an entry; never change one.
var fingerprints = map[int][2][5]float64{
	1: {
		{0.2309564, 0.3023174, 0.101075, 1.17152, 0.990693}, {0.5485732, 0.05328476, 0.008934199, 0.4868537, 0.1696934},
	},
}

// quadraticFingerprints is the same for a quadratic mesh.
var quadraticFingerprints = map[int][2][5]float64{
	1: {
		{0.2299565, 0.3055902, 0.1070133, 1.169843, 1.003137}, {0.545987, 0.0533683, 0.009155454, 0.4855172, 0.1697803},
	},
}

func TestNumericsChangeOnlyWithTheVersion(t *testing.T) {
	t.Parallel()
	p := cylinder(t, "coarse")
	compareFingerprints(t, p, fingerprints[flow.Version])
	p.Mesh.Quadratic = true
	compareFingerprints(t, p, quadraticFingerprints[flow.Version])
}

func compareFingerprints(t *testing.T, p flow.Problem, wanted [2][5]float64) {
	const tolerance = 2e-4 // kernels and processors round differently
	thinning := atReynolds(60)
	thinning.Fluid = flow.Fluid{Density: 1, Viscosity: 1e-3, ViscosityInf: 1e-4, Lambda: 0.2, Yasuda: 2, Index: 0.7}
	runs, failures := sweep(t, p, flow.SweepSettings{Workers: 1}, atReynolds(140), thinning)
	for i, run := range runs {
		if failures[i] != nil {
			t.Fatal(failures[i])
		}
		var drag float64
		for _, value := range run.Drag {
			drag += value / float64(len(run.Drag))
		}
		velocity, pressure := rootMeanSquare(run.Velocity...), rootMeanSquare(run.Pressure...)
		got := [5]float64{run.Period, drag, rootMeanSquare(run.Lift), velocity, pressure}
		want := wanted[i]
		for k := range got {
			if !(math.Abs(got[k]/want[k]-1) < tolerance) {
				t.Errorf("flow %d gives %.7g, and version %d gave %.7g: raise flow.Version, and add its fingerprint",
					i, got, flow.Version, want)
				break
			}
		}
	}
}

func rootMeanSquare[T float32 | float64](rows ...[]T) float64 {
	var sum float64
	for _, row := range rows {
		for _, value := range row {
			sum += float64(value) * float64(value)
		}
	}
	return math.Sqrt(sum / float64(len(rows)*len(rows[0])))
}
