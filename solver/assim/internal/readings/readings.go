// Package readings prepares measurements for an estimator: it checks their times, drops what holds
// nothing, and lists the gaps.
package readings

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"rodas/solver/assim/internal/numeric"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Readings are measurements, without the columns that hold nothing.
type Readings struct {
	Columns []int      // of the original values
	Times   []float64  // of the frames
	Values  *mat.Dense // frames × Columns, NaN where missing
	Missing [][]int    // for each column, the frames that it lacks
	Count   int        // of the values that are present
	RMS     float64    // of those, which outliers do not inflate
}

// EmptyFrames says what becomes of frames that hold nothing.
type EmptyFrames bool

// The choices.
const (
	DropEmpty EmptyFrames = false
	KeepEmpty EmptyFrames = true
)

// New takes a frame for each time. What is not finite is missing.
func New(times []float64, values *mat.Dense, empty EmptyFrames) (*Readings, error) {
	frames, width := values.Dims()
	if frames != len(times) {
		return nil, fmt.Errorf("there are %d times for %d frames", len(times), frames)
	}
	r := &Readings{}
	var kept [][]float64
	present := make([]bool, width)
	for j, t := range times {
		if !numeric.Finite(t) || j > 0 && t <= times[j-1] {
			return nil, fmt.Errorf("the times must increase, but frame %d is at %g s", j+1, t)
		}
		frame := values.RawRowView(j)
		if empty == KeepEmpty || slices.ContainsFunc(frame, numeric.Finite) {
			r.Times = append(r.Times, t)
			kept = append(kept, frame)
		}
		for column, value := range frame {
			present[column] = present[column] || numeric.Finite(value)
		}
	}
	for column := range width {
		if present[column] {
			r.Columns = append(r.Columns, column)
		}
	}
	if r.Columns == nil {
		return nil, errors.New("no sensor in the fluid has a value")
	}
	r.gather(kept)
	r.RMS = RobustRMS(r.Values.RawMatrix().Data)
	if !(r.RMS > 1e-100 && r.RMS < 1e100) {
		return nil, errors.New("nearly all measured values are zero, or absurdly large; check the file and its units")
	}
	r.dropAbsurd()
	return r, nil
}

func (r *Readings) gather(frames [][]float64) {
	r.Values = mat.NewDense(len(frames), len(r.Columns), nil)
	r.Missing = make([][]int, len(r.Columns))
	for j, frame := range frames {
		row := r.Values.RawRowView(j)
		for s, column := range r.Columns {
			if numeric.Finite(frame[column]) {
				row[s] = frame[column]
				r.Count++
			} else {
				row[s] = math.NaN()
				r.Missing[s] = append(r.Missing[s], j)
			}
		}
	}
}

// RobustRMS samples the values that are present, and cuts each off at twice the size of the ninth decile.
func RobustRMS(values []float64) float64 {
	const sampled = 4000
	stride, seen := len(values)/sampled|1, 0
	var squares []float64
	for _, value := range values {
		if math.IsNaN(value) {
			continue
		}
		seen++
		if seen == 1 || seen%stride == 0 {
			squares = append(squares, value*value)
		}
	}
	slices.Sort(squares)
	limit, mean := 4*squares[len(squares)*9/10], 0.0
	for _, square := range squares {
		mean += min(square, limit) / float64(len(squares))
	}
	return math.Sqrt(mean)
}

// dropAbsurd removes values so large that they would swamp a first fit.
func (r *Readings) dropAbsurd() {
	const absurd = 30 // times the rms
	for j := range r.Times {
		row := r.Values.RawRowView(j)
		for s, value := range row {
			if math.Abs(value) > absurd*r.RMS {
				row[s] = math.NaN()
				r.Missing[s] = append(r.Missing[s], j)
				r.Count--
			}
		}
	}
}

// Span returns the time from the first frame to the last.
func (r *Readings) Span() float64 { return r.Times[len(r.Times)-1] - r.Times[0] }

// Mean returns each column's mean over time.
func (r *Readings) Mean() []float64 {
	mean := make([]float64, len(r.Columns))
	frames := r.Less(mean)
	for j := range r.Times {
		floats.Add(mean, frames.RawRowView(j))
	}
	for s := range mean {
		mean[s] /= float64(max(len(r.Times)-len(r.Missing[s]), 1))
	}
	return mean
}

// Less returns the values less a frame, with zero where they are missing.
func (r *Readings) Less(frame []float64) *mat.Dense {
	differences := mat.DenseCopyOf(r.Values)
	for j := range r.Times {
		floats.Sub(differences.RawRowView(j), frame)
	}
	Clear(differences, r.Missing)
	return differences
}

// Clear zeroes, in each column of values, the frames that are listed for it.
func Clear(values *mat.Dense, frames [][]int) {
	for s, list := range frames {
		for _, frame := range list {
			values.Set(frame, s, 0)
		}
	}
}
