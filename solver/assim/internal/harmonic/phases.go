package harmonic

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim/internal/readings"
)

// Phased is a record's values, as a periodic flow would give them, with each frame's phase in the prior's convention.
type Phased struct {
	Values *mat.Dense // with the gaps of the readings
	Phases []float64
}

// FitAtPhases fits a cycle where only an offset of the phases is unknown. Its time is the phase over 2π.
func FitAtPhases(ctx context.Context, prior *Prior, gt *mat.Dense, r *readings.Readings, data Phased) (*Fit, error) {
	f, err := newFit(prior, gt, r)
	if err != nil {
		return nil, err
	}
	f.phasesGiven, f.middle = true, 0
	f.replace(data)
	return f, f.converge(ctx, 1, 0)
}

func (f *Fit) replace(data Phased) {
	r := *f.Readings
	r.Values = data.Values
	f.Readings = &r
	f.elapsed = floats.ScaleTo(make([]float64, len(data.Phases)), 1/(2*math.Pi), data.Phases)
}

// Refit takes one more round, on data that have changed a little.
func (f *Fit) Refit(data Phased) error {
	f.replace(data)
	_, err := f.round(true)
	return err
}

// Cycle returns the present harmonics, from time zero.
func (f *Fit) Cycle() *mat.CDense { return f.harmonicsFrom(0, f.z) }

// ModelErrors returns F e: the error at each sensor that repeats from cycle to cycle, frames × sensors.
func (f *Fit) ModelErrors() *mat.Dense {
	l := f.posterior.likelihood
	innovation := f.newSignal(l.sampling, f.innovation(f.fourierMatrix()))
	var errors mat.Dense
	errors.Mul(l.fourier, l.modelError(innovation.projection))
	return &errors
}
