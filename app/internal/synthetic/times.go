package synthetic

import (
	"math"
	"sort"
)

// Snapshot returns when the untimed frame with that label was taken, as a share of the time
// that the flow was watched. The shares are uniform and independent.
func Snapshot(label, seed int) float64 {
	return stream(seed, snapshotStream+uint64(label)).Float64()
}

// Elapsed returns the time from the first frame to frame j of a record that takes every stride-th
// of some times, and repeats their intervals when it runs out. It must take at least two.
func Elapsed(times []float64, stride, j int) float64 {
	intervals := (len(times) - 1) / stride
	lap := times[intervals*stride] - times[0]
	return float64(j/intervals)*lap + times[j%intervals*stride] - times[0]
}

// Excerpt is the part of a record that a study copies: so many frames, every stride-th from the first.
type Excerpt struct{ Frames, Stride int }

// ChooseExcerpt bounds the cost of copying a record, by taking its first frames. If those would last less
// than a duration, it spreads them over that.
func ChooseExcerpt(times []float64, sensors int, duration float64) Excerpt {
	const (
		mostVectors  = 1_000_000
		fewestFrames = 50
		mostFrames   = 500
	)
	frames := min(max(mostVectors/sensors, fewestFrames), mostFrames)
	spanned := min(max(frames, sort.SearchFloat64s(times, times[0]+duration)), len(times))
	stride := int(math.Ceil(float64(spanned) / float64(frames)))
	return Excerpt{Frames: min(frames, (len(times)-1)/stride+1), Stride: stride}
}
