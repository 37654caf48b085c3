package flows

import (
	"errors"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/assim"
	"rodas/solver/flow"
)

// HasCycle reports whether a flow can be phase-averaged.
func HasCycle(f Flow) bool {
	switch f := f.(type) {
	case *Run:
		return f.Run.Regime == flow.Periodic
	case *Reconstruction:
		return f.Cycle() != nil || !f.Untimed && (f.End-f.Start)*f.DominantHz >= 1
	}
	return false
}

// PhaseAveraged returns a flow's phase-averaged cycle. That of a reconstruction starts at time zero.
func PhaseAveraged(f Flow) (Flow, error) {
	r, isReconstruction := f.(*Reconstruction)
	switch {
	case !HasCycle(f):
		return nil, errors.New("only a periodic run, or a reconstruction that covers a cycle, " +
			"has a phase-averaged cycle")
	case !isReconstruction:
		return f, nil
	case r.Cycle() != nil:
		return r.cycle(), nil
	}
	return r.fittedCycle()
}

// cycle returns the tracked method's own.
func (r *Reconstruction) cycle() *Reconstruction { return r.repeating(r.Cycle()) }

func (r *Reconstruction) repeating(estimate *assim.Reconstruction) *Reconstruction {
	cycle := NewReconstruction(r.setting, r.basis, estimate)
	cycle.Estimates, cycle.repeats = r.Estimates, true
	return cycle
}

// fittedCycle fits c(t) ≈ Re Σₖ Hₖ exp(ikφ(t)) over the record, by least squares. It has no error bars.
func (r *Reconstruction) fittedCycle() (*Reconstruction, error) {
	const harmonics, perCycle = 10, 32
	times := r.Instants(perCycle)
	coordinates := r.coordinates(times, r.At)
	phases, err := r.phases(times, coordinates)
	if err != nil {
		return nil, err
	}
	series, err := linalg.LeastSquares(fourierTerms(phases, harmonics), coordinates)
	if err != nil {
		return nil, err
	}
	_, modes := coordinates.Dims()
	cycle := &assim.Reconstruction{
		Method: r.Method, Coefficients: mat.NewCDense(harmonics+1, modes, nil), End: 1 / r.DominantHz,
		DominantHz: r.DominantHz, Score: r.Score, Warnings: r.Warnings,
	}
	for k := range harmonics + 1 {
		cycle.Exponents = append(cycle.Exponents, complex(0, 2*math.Pi*float64(k)*r.DominantHz))
		for i := range modes {
			if k == 0 {
				cycle.Coefficients.Set(k, i, complex(series.At(0, i), 0))
			} else {
				cycle.Coefficients.Set(k, i, complex(series.At(2*k-1, i), -series.At(2*k, i)))
			}
		}
	}
	return r.repeating(cycle), nil
}

// phases returns φ at each time. A sum of exponentials keeps its frequency. Any other flow may wander, so its φ is
// its angle in the plane of the pair of shapes that oscillate at the dominant frequency.
func (r *Reconstruction) phases(times []float64, coordinates *mat.Dense) ([]float64, error) {
	phases := make([]float64, len(times))
	for j, t := range times {
		phases[j] = 2 * math.Pi * r.DominantHz * (t - r.Start)
	}
	const rounds = 3 // each finds the shapes with the phases of the one before
	for round := 0; round < rounds && r.Trajectory != nil; round++ {
		fit, err := linalg.LeastSquares(fourierTerms(phases, 1), coordinates)
		if err != nil {
			return nil, err
		}
		swings, modes := mat.DenseCopyOf(coordinates), fit.RawMatrix().Cols
		for j := range times {
			floats.Sub(swings.RawRowView(j), fit.RawRowView(0))
		}
		weights, err := linalg.LeastSquares(fit.Slice(1, 3, 0, modes).T(), swings.T())
		if err != nil {
			return nil, err
		}
		for j := range phases {
			phases[j] = cmplx.Phase(complex(weights.At(0, j), weights.At(1, j)))
		}
	}
	return phases, nil
}

// fourierTerms has a row for each phase: 1, cos φ, sin φ, cos 2φ, ….
func fourierTerms(phases []float64, harmonics int) *mat.Dense {
	terms := mat.NewDense(len(phases), 2*harmonics+1, nil)
	for j, phase := range phases {
		row := terms.RawRowView(j)
		row[0] = 1
		for k := 1; k <= harmonics; k++ {
			row[2*k], row[2*k-1] = math.Sincos(float64(k) * phase)
		}
	}
	return terms
}

// coordinates has a row for each time, of which there is at least one.
func (r *Reconstruction) coordinates(times []float64, at func(float64) []float64) *mat.Dense {
	_, modes := r.Dims()
	rows := mat.NewDense(len(times), modes, nil)
	for j, t := range times {
		rows.SetRow(j, at(t))
	}
	return rows
}
