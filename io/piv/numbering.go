package piv

import (
	"fmt"
	"math"

	"rodas/io/internal/numbering"
)

// number sorts the files by their frames' numbers, if their names hold any.
func (l *listing) number() {
	if sorted, times := numbering.Times(l.paths); times != nil {
		l.paths, l.times = sorted, times
		return
	}
	sorted, numbers, repeated := numbering.Frames(l.paths)
	if repeated {
		l.given = false // Several runs, or several fields a frame.
	}
	if numbers != nil {
		l.paths, l.numbers = sorted, numbers
	}
}

// counts returns how many intervals each file stands after the first, and warns of gaps.
func (l *listing) counts(s *Series) ([]float64, error) {
	counts := make([]float64, len(l.paths))
	if l.numbers == nil && l.times != nil {
		return l.countsByTime(s), nil
	}
	if l.numbers == nil && len(l.paths) > 1 {
		if !l.given {
			return nil, fmt.Errorf(
				"%s and the other files carry no times, and no one number in their names counts the frames: "+
					"give the files of one run, numbered in order", l.paths[0])
		}
		s.warn("The files' names hold no frame numbers, so they are taken in the order given.")
		for i := range counts {
			counts[i] = float64(i)
		}
		return counts, nil
	}
	step := numbering.Step(l.numbers)
	if step > 1 {
		s.warn("The files' numbers rise in steps of %d; the interval is taken as the time of one such step.", step)
	}
	var gaps []string
	for i := 1; i < len(l.numbers); i++ {
		counts[i] = float64((l.numbers[i] - l.numbers[0]) / step)
		from, to := l.numbers[i-1]+step, l.numbers[i]-step
		if from == to {
			gaps = append(gaps, fmt.Sprint(from))
		} else if from < to {
			gaps = append(gaps, fmt.Sprintf("%d to %d", from, to))
		}
	}
	if len(gaps) > 0 {
		s.warn("Frames are missing, and each gap is kept in time: %s.", some(gaps))
	}
	return counts, nil
}

// countsByTime is counts for files that are named after their times. The shortest step is one interval.
func (l *listing) countsByTime(s *Series) []float64 {
	step := math.Inf(1)
	for i := 1; i < len(l.times); i++ {
		step = min(step, l.times[i]-l.times[i-1])
	}
	counts := make([]float64, len(l.times))
	var gaps []string
	for i := 1; i < len(counts); i++ {
		steps := math.Round((l.times[i] - l.times[i-1]) / step)
		counts[i] = counts[i-1] + steps
		if steps > 1 {
			gaps = append(gaps, fmt.Sprint("after ", l.times[i-1]))
		}
	}
	if len(gaps) > 0 {
		s.warn("Frames are missing, and each gap is kept in time: %s.", some(gaps))
	}
	return counts
}
