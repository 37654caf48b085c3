package series

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"rodas/io/internal/numbering"
)

// ErrUntimed, wrapped, says that frames cannot be timed without an interval.
var ErrUntimed = errors.New("the files have no times, so the interval between frames is needed")

// Stamp is where a frame was read from, and the time that it carries, if any.
type Stamp struct {
	Path string
	Time *float64
}

// Timing holds the frames' order and times.
type Timing struct {
	Order []int     // of the stamps, the earliest first
	Times []float64 // in that order
	Own   bool      // these are the files' own times
	Whole bool      // the files' times are different whole numbers, which may only count frames
	Gaps  []string  // the files after which the numbering skips
}

// Schedule times one or more frames. The files' own times stand, unless they are all the same, or are whole numbers
// while an interval is given. The frames are then timed from zero, by their numbers. An interval of zero is none.
func Schedule(stamps []Stamp, interval float64) (Timing, error) {
	t := Timing{Order: make([]int, len(stamps)), Times: make([]float64, len(stamps))}
	paths := make([]string, len(stamps))
	timed := true
	for i, stamp := range stamps {
		t.Order[i], paths[i] = i, stamp.Path
		if stamp.Time == nil {
			timed = false
		} else {
			t.Times[i] = *stamp.Time
		}
	}
	if len(stamps) == 1 {
		t.Own = timed
		return t, nil
	}
	vary := slices.ContainsFunc(t.Times, func(time float64) bool { return time != t.Times[0] })
	if !timed || !vary {
		if interval == 0 {
			return t, fmt.Errorf("%s: %w", paths[0], ErrUntimed)
		}
		t.space(paths, frameNumbers(paths), interval)
		return t, nil
	}

	slices.SortStableFunc(t.Order, func(a, b int) int { return cmp.Compare(*stamps[a].Time, *stamps[b].Time) })
	for i, k := range t.Order {
		paths[i], t.Times[i] = stamps[k].Path, *stamps[k].Time
		if i > 0 && t.Times[i] == t.Times[i-1] {
			return t, fmt.Errorf("%s and %s have the same time, %g", paths[i-1], paths[i], t.Times[i])
		}
	}
	t.Whole = !slices.ContainsFunc(t.Times, func(time float64) bool { return time != math.Trunc(time) })
	if t.Whole && interval > 0 {
		t.space(paths, slices.Clone(t.Times), interval)
	} else {
		t.Own = true
	}
	return t, nil
}

// frameNumbers returns the one number in which the files' names differ or, failing that, 0, 1, ….
func frameNumbers(paths []string) []float64 {
	numbers := numbering.Rising(paths)
	if numbers == nil {
		for i := range paths {
			numbers = append(numbers, float64(i))
		}
	}
	return numbers
}

// space times frames by their rising numbers, from zero. The least step between those is one interval.
func (t *Timing) space(paths []string, numbers []float64, interval float64) {
	step := math.Inf(1)
	for i := 1; i < len(numbers); i++ {
		step = min(step, numbers[i]-numbers[i-1])
	}
	for i, number := range numbers {
		t.Times[i] = (number - numbers[0]) / step * interval
		if i > 0 && number-numbers[i-1] > 1.01*step {
			t.Gaps = append(t.Gaps, paths[i-1])
		}
	}
}
