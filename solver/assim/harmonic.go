package assim

import (
	"context"
	"fmt"
	"math"

	"rodas/solver/assim/internal/harmonic"
	"rodas/solver/assim/internal/readings"
	"rodas/solver/internal/fourier"
	"rodas/solver/internal/say"
)

const (
	mostModelError  = 0.08 // the model error beyond which data do not fit the basis
	mostHzDeviation = 0.08 // likewise, how far the frequency may lie from that of like runs
)

// Prior is what the periodic training runs say about a flow before it is measured: the mean and the
// covariance of their harmonics, once they are in phase.
//
// A Prior does not change, and may serve any number of estimates at once.
type Prior struct{ runs *harmonic.Prior }

// NewPrior learns the prior from those members of a family that are periodic.
func NewPrior(family Family) (*Prior, error) {
	var runs []harmonic.Run
	for _, m := range family.periodic() {
		runs = append(runs, harmonic.Run{Parameters: m.Parameters, Hz: m.Hz, Harmonics: m.Harmonics})
	}
	prior, err := harmonic.NewPrior(runs)
	if err != nil {
		return nil, err
	}
	return &Prior{prior}, nil
}

// prior returns the problem's, within the settings.
func (p Problem) prior(s Settings) (*harmonic.Prior, error) {
	if p.Prior == nil {
		var err error
		if p.Prior, err = NewPrior(p.Family); err != nil {
			return nil, err
		}
	}
	return p.Prior.runs.Limited(s.Modes, s.Rank), nil
}

// Harmonic reconstructs a periodic flow. It fits one fundamental frequency, and
// estimates the mean and all harmonics jointly, as one Gaussian problem over every valid
// value, with the training runs as the prior. So harmonics above half the frame rate
// are recovered, and there may be fewer sensors than modes. docs/estimators.md gives the model.
//
// The times need not be even. Values may be missing in any pattern, and outliers are
// found and left out. Settings.Rank r limits it to (r − 1)/2 harmonics.
func Harmonic(ctx context.Context, p Problem, s Settings) (*Reconstruction, error) {
	if err := p.check(s); err != nil {
		return nil, err
	}
	prior, err := p.prior(s)
	if err != nil {
		return nil, err
	}
	data, err := p.readings(readings.DropEmpty)
	if err != nil {
		return nil, err
	}
	cycle, err := harmonic.Estimate(ctx, prior, p.observedModes(data.Columns), data, p.Times[0])
	if err != nil {
		return nil, err
	}
	r := fromCycle(cycle, cycle.Hz, fmt.Sprintf("of %.6g Hz were fitted together", cycle.Hz))
	r.Method, r.Start, r.End = "harmonic", p.Times[0], p.Times[len(p.Times)-1]
	r.still, r.ambiguous = cycle.Steady, cycle.Ambiguity != ""
	if r.Warnings == nil && math.Abs(cycle.Hz-cycle.ExpectedHz) > mostHzDeviation*cycle.Hz {
		r.Warnings = append(r.Warnings, frequencyWarning(cycle.Hz, cycle.ExpectedHz))
	}
	if r.ambiguous {
		r.Warnings = append(r.Warnings, cycle.Ambiguity)
	}
	r.sizeErrorBars(r.ModelError, 0)
	return r, nil
}

// fromCycle returns a cycle as exponentials of a frequency. The words say how its harmonics were fitted.
func fromCycle(c *harmonic.Result, hz float64, fitted string) *Reconstruction {
	rank, _ := c.Harmonics.Dims()
	r := &Reconstruction{
		Coefficients: c.Harmonics, Exponents: fourier.Exponents(hz, rank-1), Spread: c.Spread, DominantHz: hz,
		Noise: c.Noise, ModelError: c.ModelError, Outliers: c.Outliers, Misfit: c.Misfit,
	}
	for i, value := range c.Parameters {
		r.Parameters = append(r.Parameters, Estimate{value, c.Deviations[i]})
	}
	r.Reasons = []string{fmt.Sprintf("A mean and %d harmonics %s, with the training runs as the prior. "+
		"The noise is about %s of the data, and the model error about %s.",
		rank-1, fitted, say.Percent(c.Noise), say.Percent(c.ModelError))}
	if c.Outliers > 0 {
		r.Reasons = append(r.Reasons,
			fmt.Sprintf("%d of the %d values were left out as outliers.", c.Outliers, c.Values))
	}
	if c.ModelError > mostModelError || c.Outliers > (c.Values-c.Outliers)/4 {
		r.Warnings = append(r.Warnings, modelErrorWarning(max(c.ModelError, c.Misfit)))
	}
	return r
}

func modelErrorWarning(modelError float64) string {
	return fmt.Sprintf("The data do not fit the basis: they lie %s from any flow like the training runs. "+
		"Check their units, the sign of v and their position, and that the case covers this flow.",
		say.Percent(modelError))
}

func frequencyWarning(measuredHz, expectedHz float64) string {
	return fmt.Sprintf("The data do not fit the basis in time: they repeat at %.4g Hz, but such a flow should repeat "+
		"at %.4g Hz. Check the interval between frames, and the scale of the velocities.", measuredHz, expectedHz)
}
