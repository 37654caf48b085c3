package assim

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/assim/internal/kalman"
	"rodas/solver/assim/internal/readings"
	"rodas/solver/observe"
	"rodas/solver/pod"
)

// Problem is what an estimator is given.
type Problem struct {
	// Basis holds the modes Φ and their singular values.
	Basis *pod.Basis
	// W takes a field to the m sensor values. A value whose row is empty, as that of
	// a sensor outside the fluid is, is ignored.
	W *linalg.CSR
	// Times are those of the frames, in seconds.
	Times []float64
	// Values is frames × m. NaN marks a missing value.
	Values *mat.Dense
	// Family is the training runs in the basis's coordinates. The paper's method does without.
	Family Family
	// Prior, if not nil, is NewPrior of the family, which saves making it for each estimate.
	Prior *Prior
	// Untimed says that the frames are independent snapshots, which Times only label.
	Untimed bool
	// Sensors, if given, are where the values were taken, two values to a sensor. They decide
	// which are held out, and which are averaged together when there are very many.
	Sensors observe.Sensors
	// Misplaced, if not nil, returns W for sensors that lie elsewhere than stated. Without it they cannot be aligned.
	Misplaced func(observe.Placement) (*linalg.CSR, error)
	// FieldError and DragError are the runs' own relative errors, where they are known. Data may not show them:
	// those of a small window, or those that were made from the same runs. [Assimilate] claims no less.
	FieldError, DragError float64
	// Solver, if not nil, lets the solver method run.
	Solver *Solver

	climate  func() (*kalman.Climate, error) // made once, if it is not nil
	forTrial bool                            // the estimate is only to be scored, so its errors do not matter
}

// Settings tunes an estimator. A zero field is chosen from the data.
type Settings struct {
	// Modes is n, the number of POD modes.
	Modes int
	// Rank is r, the number of DMD modes.
	Rank int
	// Align makes [Assimilate] fit the sensors' placement, and use it if it is clearly better.
	Align bool
	// Unscored makes it skip the score and the checks of the data, for any method but auto.
	Unscored bool
	// Forecast is how long the solver method runs on past the record, in seconds.
	// By default it is a tenth of the record.
	Forecast float64
}

func (p Problem) check(s Settings) error {
	switch {
	case p.Basis == nil || p.Basis.Modes == nil || p.Basis.Modes.IsEmpty():
		return errors.New("there is no basis")
	case p.W == nil || p.Values == nil || p.Values.IsEmpty():
		return errors.New("there are no measurements")
	}
	modes, size := p.Basis.Modes.Dims()
	_, width := p.Values.Dims()
	switch {
	case len(p.Basis.SingularValues) != modes:
		return fmt.Errorf("the basis has %d singular values for %d modes", len(p.Basis.SingularValues), modes)
	case p.W.Cols != size:
		return fmt.Errorf("the sensors observe fields of %d values, but the basis's modes have %d", p.W.Cols, size)
	case p.W.Rows != width:
		return fmt.Errorf("the sensors give %d values, but a frame has %d", p.W.Rows, width)
	case len(p.Sensors.Points) > 0 && 2*len(p.Sensors.Points) != width:
		return fmt.Errorf("there are %d sensors for frames of %d values", len(p.Sensors.Points), width)
	case s.Modes < 0:
		return fmt.Errorf("the number of modes must be positive, or zero for automatic, not %d", s.Modes)
	case !(s.Forecast >= 0) || math.IsInf(s.Forecast, 0):
		return fmt.Errorf("the forecast must be a positive time, not %g", s.Forecast)
	case s.Modes > modes:
		return fmt.Errorf("the basis has only %d modes: ask for no more than that, or build a basis with %d",
			modes, s.Modes)
	}
	return nil
}

// usable returns the values, with NaN for those that W does not observe.
func (p Problem) usable() *mat.Dense {
	var values mat.Dense
	values.Apply(func(_, j int, v float64) float64 {
		if p.W.RowPtr[j] == p.W.RowPtr[j+1] {
			return math.NaN()
		}
		return v
	}, p.Values)
	return &values
}

// readings returns the values that W observes, checked.
func (p Problem) readings(empty readings.EmptyFrames) (*readings.Readings, error) {
	return readings.New(p.Times, p.usable(), empty)
}

// observedModes returns Gᵀ for the given rows of G = W Φ: what the sensors see of each mode.
func (p Problem) observedModes(rows []int) *mat.Dense {
	modes, _ := p.Basis.Modes.Dims()
	gt := mat.NewDense(modes, len(rows), nil)
	for first := 0; first < modes; first += 4 { // four modes share each pass over W; the last is repeated to fill it
		k := [4]int{first, min(first+1, modes-1), min(first+2, modes-1), min(first+3, modes-1)}
		all := p.Basis.Modes
		a := all.RawRowView(k[0])
		b := all.RawRowView(k[1])
		c := all.RawRowView(k[2])
		d := all.RawRowView(k[3])
		for i, row := range rows {
			var seenA, seenB, seenC, seenD float64
			columns, weights := p.W.Row(row)
			for n, j := range columns {
				w := weights[n]
				seenA, seenB, seenC, seenD = seenA+w*a[j], seenB+w*b[j], seenC+w*c[j], seenD+w*d[j]
			}
			for n, seen := range [4]float64{seenA, seenB, seenC, seenD} {
				gt.Set(k[n], i, seen)
			}
		}
	}
	return gt
}

// predict returns what the sensors should read of a reconstruction at some times, given Gᵀ.
func predict(r *Reconstruction, times []float64, gt *mat.Dense) *mat.Dense {
	const block = 256
	_, modes := r.Dims()
	_, sensors := gt.Dims()
	predicted := mat.NewDense(len(times), sensors, nil)
	for lo := 0; lo < len(times); lo += block {
		hi := min(lo+block, len(times))
		coordinates := mat.NewDense(hi-lo, modes, nil)
		for j, t := range times[lo:hi] {
			coordinates.SetRow(j, r.At(t))
		}
		predicted.Slice(lo, hi, 0, sensors).(*mat.Dense).Mul(coordinates, gt.Slice(0, modes, 0, sensors))
	}
	return predicted
}

// misfit returns the relative residual of predicted, which holds the given columns,
// over the values that were measured.
func (p Problem) misfit(columns []int, predicted *mat.Dense) float64 {
	var residual, measured mat.Dense
	measured.Apply(func(i, k int, _ float64) float64 { return p.Values.At(i, columns[k]) }, predicted)
	residual.Sub(&measured, predicted)
	measured.Apply(func(i, k int, v float64) float64 {
		if math.IsNaN(v) {
			residual.Set(i, k, 0)
			return 0
		}
		return v
	}, &measured)
	return mat.Norm(&residual, 2) / mat.Norm(&measured, 2)
}
