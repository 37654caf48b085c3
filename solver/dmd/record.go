package dmd

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"rodas/linalg"
	"rodas/solver/internal/expo"
	"rodas/solver/internal/say"
)

// Record is a series of frames, checked, completed and factorised. Its fields are
// for reading. It is not safe for concurrent use.
type Record struct {
	// Start is the time of the first frame, and Step the time between frames.
	Start, Step float64
	// Columns lists the columns of the data that have enough values to be used.
	Columns []int
	// Values holds those columns, a frame to a row, with their gaps filled.
	Values *mat.Dense

	width    int     // columns in the data
	scale    float64 // the largest magnitude in the data, by which all below is divided
	times    []float64
	span     float64 // from the first frame to the last, in steps
	gaps     []gap
	warnings []string

	directions  *mat.Dense // p × columns, orthonormal rows that span the frames
	coordinates *mat.Dense // frames × p, the frames along those directions
	pairs
}

// NewRecord prepares values, which has one row for each of the times.
//
// The times may start anywhere, but must be evenly spaced, to a tenth of a step.
// NaN marks a missing value. A column that is missing from more than half of the
// frames is left out, and other gaps are filled from a low-rank fit.
func NewRecord(times []float64, values *mat.Dense) (*Record, error) {
	if err := checkFrames(times, values); err != nil {
		return nil, err
	}
	r := &Record{
		Start: times[0], times: slices.Clone(times), span: float64(len(times) - 1), width: values.RawMatrix().Cols,
	}
	if err := r.setStep(times); err != nil {
		return nil, err
	}
	x, err := r.complete(times, values)
	if err != nil {
		return nil, err
	}
	if err := r.factorise(x); err != nil {
		return nil, err
	}
	x.Scale(r.scale, x)
	r.Values = x
	return r, nil
}

// checkFrames refuses what no method can take.
func checkFrames(times []float64, values *mat.Dense) error {
	if values == nil || values.IsEmpty() {
		return errors.New("there are no values to decompose")
	}
	frames, _ := values.Dims()
	if frames != len(times) {
		return fmt.Errorf("there are %d times for %d frames", len(times), frames)
	}
	if frames < 3 {
		return fmt.Errorf("DMD needs at least 3 frames, and there are %d", frames)
	}
	for i, t := range times {
		if math.IsNaN(t - t) {
			return fmt.Errorf("the time of frame %d is %g", i+1, t)
		}
		if i > 0 && t <= times[i-1] {
			return fmt.Errorf("the times must increase, but frame %d is at %g s and frame %d at %g s",
				i, times[i-1], i+1, t)
		}
		for j, v := range values.RawRowView(i) {
			if math.IsInf(v, 0) {
				return fmt.Errorf("value %d of frame %d is infinite", j+1, i+1)
			}
		}
	}
	return nil
}

// tryOptimized ends the errors that only optimized DMD avoids.
const tryOptimized = "optimized DMD (dmd --method optimized) takes such data"

func (r *Record) frames() int { return r.coordinates.RawMatrix().Rows }

// setStep fits the step to all times, which averages out their rounding.
func (r *Record) setStep(times []float64) error {
	elapsed := make([]float64, len(times))
	for i, t := range times {
		elapsed[i] = t - times[0]
	}
	offset, step := stat.LinearRegression(expo.Steps(len(times), 1), elapsed, nil, false)
	worst, oddest := 0.0, 1
	oddness := func(i int) float64 { return math.Abs(times[i] - times[i-1] - step) }
	for i, t := range elapsed {
		worst = max(worst, math.Abs(t-offset-float64(i)*step)/step)
		if i > 0 && oddness(i) > oddness(oddest) {
			oddest = i
		}
	}
	if !(worst <= 0.1) {
		interval := times[oddest] - times[oddest-1]
		cause := fmt.Sprintf("frame %d comes %.6g s after frame %d", oddest+1, interval, oddest)
		const advice = "use a stretch with no dropped frames, or give the times with more digits"
		return fmt.Errorf("DMD needs evenly spaced times, but %s, and the mean step is %.6g s; %s, or %s",
			cause, step, tryOptimized, advice)
	}
	if worst > 0.02 {
		const format = "The times were taken as evenly spaced, %.6g s apart, though they stray by up to %s of that."
		r.warnings = append(r.warnings, fmt.Sprintf(format, step, say.Percent(worst)))
	}
	r.Step = step
	return nil
}

// factorise does the work that all ranks share. The frames are first written in an
// orthonormal basis of their span, after which their length costs nothing.
func (r *Record) factorise(x *mat.Dense) error {
	q, triangle, err := linalg.QR(x.T())
	if err != nil {
		return err
	}
	r.directions, r.coordinates = mat.DenseCopyOf(q.T()), mat.DenseCopyOf(triangle.T())
	r.pairs, err = newPairs(triangle, Exact, 0)
	return err
}
