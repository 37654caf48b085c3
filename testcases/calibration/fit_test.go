package calibration

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat"

	"rodas/solver/assim"
	"rodas/solver/observe"
)

// BenchmarkCalibration prints every scene, and reports the constants of solver/assim/verdict.go as they
// should be. Those that are reported as factors are one if the present value is right.
func BenchmarkCalibration(b *testing.B) {
	for b.Loop() {
		lab := newLaboratory(b)
		var all []result
		fmt.Println("\nflow/rig                method     error  expected  within 2 sd   drag   lift  verdict")
		for _, f := range flaws {
			t := cached(b, f.name, func() truth { return f.simulate(b) })
			for _, r := range rigs {
				out := lab.reconstruct(b, f, t, r)
				fmt.Printf("%-23s %-9s %5.2f %%   %5.2f %%  %9.0f %% %5.1f %% %4.1f %%  %s\n",
					f.name+"/"+r.name, out.Method,
					100*out.fieldError, 100*out.Score.Expected, 100*out.covered(),
					100*out.dragError, 100*out.liftError, out.Score.Verdict)
				if f.name != "none" { // it has no model error to calibrate on
					all = append(all, out)
				}
			}
		}
		reportExpectedError(b, all)
		reportErrorBars(b, all)
		reportVerdicts(b, all)
	}
}

func quantile(share float64, all []result, of func(result) float64) float64 {
	var values []float64
	for _, r := range all {
		values = append(values, of(r))
	}
	slices.Sort(values)
	return stat.Quantile(share, stat.Empirical, values, nil)
}

// reportExpectedError fits the weights of the expected error, by least squares on the logarithms.
func reportExpectedError(b *testing.B, all []result) {
	names := []string{
		"perModelError", "perSensorError", "perFrameError", "perDrift", "perAlignedModelError", "fewSensorsShare",
	}
	loss := func(weights []float64) (sum float64) {
		for _, r := range all {
			parts := []float64{r.ModelError, r.Score.SensorError, r.Score.FrameError, r.Score.Drift, 0}
			if r.Placement != (observe.Placement{}) {
				parts[0], parts[4] = 0, r.ModelError
			}
			floats.Mul(parts, weights[:len(parts)])
			if len(r.rig.sensors.Points) < 20 {
				floats.Scale(weights[len(parts)], parts[:3])
			}
			sum += math.Pow(math.Log(floats.Norm(parts, 2)/r.fieldError), 2)
		}
		return sum
	}
	best, err := optimize.Minimize(optimize.Problem{Func: loss},
		[]float64{1, 1, 1, 1, 1, 1}, nil, &optimize.NelderMead{})
	must(b, err)
	for i, name := range names {
		b.ReportMetric(math.Abs(best.X[i]), name)
	}
	ratio := func(r result) float64 { return r.fieldError / r.Score.Expected }
	b.ReportMetric(quantile(0.05, all, ratio), "error/expected-5th")
	b.ReportMetric(quantile(0.5, all, ratio), "error/expected-median")
	b.ReportMetric(quantile(0.95, all, ratio), "error/expected-95th")
}

// reportErrorBars finds the factors with which nine scenes in ten have, within two deviations,
// nine tenths of the field's values, the mean drag, and the Reynolds number.
func reportErrorBars(b *testing.B, all []result) {
	b.ReportMetric(quantile(0.9, all, func(r result) float64 {
		return stat.Quantile(0.9, stat.Empirical, slices.Sorted(slices.Values(r.ratios)), nil) / 2
	}), "factor-on-barShare")
	b.ReportMetric(quantile(0.9, all, func(r result) float64 {
		return math.Abs(r.dragError) / (2 * r.ErrorBars.Drag)
	}), "factor-on-dragShare")
	b.ReportMetric(quantile(0.9, all, func(r result) float64 {
		return math.Abs(r.reynoldsError) / (2 * r.reynoldsDeviation)
	}), "factor-on-parameterShare")
	b.ReportMetric(quantile(0.5, all, result.covered), "covered-median")
	b.ReportMetric(quantile(0, all, result.covered), "covered-least")
}

// reportVerdicts gives the range of the true errors under each verdict.
func reportVerdicts(b *testing.B, all []result) {
	fieldError := func(r result) float64 { return 100 * r.fieldError }
	for _, verdict := range []assim.Verdict{assim.Good, assim.Rough, assim.Unusable} {
		some := slices.DeleteFunc(slices.Clone(all), func(r result) bool { return r.Score.Verdict != verdict })
		b.ReportMetric(float64(len(some)), string(verdict)+"-scenes")
		if len(some) > 0 {
			b.ReportMetric(quantile(0, some, fieldError), string(verdict)+"-least-%")
			b.ReportMetric(quantile(1, some, fieldError), string(verdict)+"-most-%")
		}
	}
}
