package observe

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestFaultsHaveTheirSizes(t *testing.T) {
	const values = 40_000
	frame := slices.Repeat([]float64{2}, values)
	faults := Faults{Noise: 0.01, Missing: 0.2, Wild: 0.1}
	faults.Spoil([][]float64{frame}, rand.New(rand.NewPCG(1, 0)), rand.New(rand.NewPCG(1, 1)))
	var missing, outliers, inliers, squares float64
	for _, v := range frame {
		switch {
		case math.IsNaN(v):
			missing++
		case math.Abs(v-2) > 0.08:
			outliers++
		default:
			inliers++
			squares += (v - 2) * (v - 2)
		}
	}
	noise := math.Sqrt(squares/inliers) / 2
	if math.Abs(missing/values-0.2) > 0.01 || math.Abs(outliers/values-0.1) > 0.01 || math.Abs(noise-0.01) > 0.001 {
		t.Errorf("%g missing, %g wild, and a noise of %g", missing/values, outliers/values, noise)
	}
}

func TestGapsTellLostValuesFromUnreadOnes(t *testing.T) {
	nan := math.NaN()
	unread, missing := Gaps([][]float64{{1, 1, 1, nan, nan, nan}, {nan, nan, 1, nan, 1, 1}}, []int{2})
	if !slices.Equal(unread, []int{3}) {
		t.Errorf("unread: %v", unread)
	}
	if math.Abs(missing-2.0/6) > 1e-12 {
		t.Errorf("a share of %g is missing", missing)
	}
}
