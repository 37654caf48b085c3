package flows

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Errors are the paper's E: the Euclidean norm over nodal velocities, relative, and averaged over instants.
type Errors struct {
	AtSamples      float64 `json:"error_at_samples" h5:"error_at_samples"`
	BetweenSamples float64 `json:"error_between_samples" h5:"error_between_samples"`
}

// GoldenShare returns the i-th of a sequence of numbers in [0, 1) that fall into step with no period.
func GoldenShare(i int) float64 {
	_, share := math.Modf(float64(i) * math.Phi)
	return share
}

// between returns instants spread through a record by the golden ratio, which is
// unrelated to any sampling.
func between(start, end float64) []float64 {
	times := make([]float64, 100)
	for i := range times {
		times[i] = start + GoldenShare(i+1)*(end-start)
	}
	return times
}

// Compare scores a flow against the truth, at the measurements' times and between them.
// There is nothing between untimed frames, so both errors are then the same.
func Compare(estimate, truth Flow, samples []float64) Errors {
	mean := func(times []float64) (sum float64) {
		for _, t := range times {
			sum += RelativeError(estimate.Velocity(t), truth.Velocity(t))
		}
		return sum / float64(len(times))
	}
	atSamples := mean(samples)
	if f, ok := truth.(interface{ Untimed() bool }); ok && f.Untimed() {
		return Errors{atSamples, atSamples}
	}
	return Errors{atSamples, mean(between(samples[0], samples[len(samples)-1]))}
}

// RelativeError returns ‖got − want‖/‖want‖.
func RelativeError(got, want []float64) float64 {
	difference := floats.SubTo(make([]float64, len(got)), got, want)
	return math.Sqrt(floats.Dot(difference, difference) / floats.Dot(want, want))
}
