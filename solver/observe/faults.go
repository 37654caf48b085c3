package observe

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Faults are what is wrong with single readings.
type Faults struct {
	Noise   float64 // the standard deviation, over the rms of all clean components
	Missing float64 // the share of the vectors that are lost
	Wild    float64 // the share that are replaced by random ones, within three times the rms
}

// Spoil adds the faults to clean frames, each of which holds u and v of one sensor after another.
// The noise has a source of its own, so it stays the same whatever is lost or wild.
func (f Faults) Spoil(frames [][]float64, noise, faults *rand.Rand) {
	rms := rootMeanSquare(frames)
	for _, frame := range frames {
		for vector := range slices.Chunk(frame, 2) {
			fate := faults.Float64()
			for c := range vector {
				vector[c] += f.Noise * rms * noise.NormFloat64()
				if fate < f.Missing {
					vector[c] = math.NaN()
				} else if fate < f.Missing+f.Wild && !math.IsNaN(vector[c]) {
					vector[c] = 3 * rms * (2*faults.Float64() - 1)
				}
			}
		}
	}
}

func rootMeanSquare(frames [][]float64) float64 {
	squares, count := 0.0, 0
	for _, frame := range frames {
		for _, v := range frame {
			if !math.IsNaN(v) {
				squares += v * v
				count++
			}
		}
	}
	return math.Sqrt(squares / float64(count))
}

// Gaps finds the pattern of what a record lacks. Unread lists the places in a frame that never hold a value,
// as in a shadow or at a probe of one component. Missing is the share of the other values that are lost.
// Sensors that are masked do not count.
func Gaps(frames [][]float64, masked []int) (unread []int, missing float64) {
	lost := make([]int, len(frames[0]))
	for _, frame := range frames {
		for i, v := range frame {
			if math.IsNaN(v) {
				lost[i]++
			}
		}
	}
	ignored := make([]bool, len(lost)/2)
	for _, sensor := range masked {
		ignored[sensor] = true
	}
	gaps, values := 0, 0
	for i, count := range lost {
		if count == len(frames) {
			unread = append(unread, i)
		} else if !ignored[i/2] {
			gaps += count
			values += len(frames)
		}
	}
	return unread, float64(gaps) / float64(max(values, 1))
}
