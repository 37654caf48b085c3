package assim

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim/internal/harmonic"
	"rodas/solver/assim/internal/holdout"
	"rodas/solver/assim/internal/numeric"
	"rodas/solver/mesh"
)

// fewColumns is the number of values a frame below which the sensors are a few probes.
const fewColumns = 40

// estimator is a method with all its choices made, ready for any part of the data.
type estimator func(ctx context.Context, p Problem) (*Reconstruction, error)

// validator gives all estimators the same test: to predict some of the data from the rest.
type validator struct {
	Problem
	observations
	split holdout.Split
	guess []float64 // the readings that are expected with no data: those of the training runs' mean
}

// trial is an estimator's fit to the data that it was given, and its errors on the others.
type trial struct {
	*holdout.Trial
	fit *Reconstruction
}

func (p Problem) newValidator() (*validator, error) {
	seen, err := p.observations()
	if err != nil {
		return nil, err
	}
	o := seen.data
	e := &validator{Problem: p, observations: seen, guess: make([]float64, len(o.Columns))}
	for _, member := range p.Family {
		meanFlow := combine([]complex128{1}, member.Harmonics)
		floats.AddScaled(e.guess, 1/float64(len(p.Family)), numeric.Combination(meanFlow, e.gt))
	}
	var sites []holdout.Site
	var sums [2]float64
	for s, mean := range o.Mean() {
		site := holdout.Site{Sensor: o.Columns[s] / 2, Component: o.Columns[s] % 2}
		site.X = float64(site.Sensor) // sensors without places are taken to be listed along the stream
		if len(p.Sensors.Points) > 0 {
			site.Point = p.Sensors.Points[site.Sensor]
			sums[site.Component] += mean
		}
		sites = append(sites, site)
	}
	stream := mesh.Point{X: 1}
	if math.Abs(sums[1]) > math.Abs(sums[0]) {
		stream = mesh.Point{Y: math.Copysign(1, sums[1])}
	} else if sums[0] < 0 {
		stream.X = -1
	}
	e.split = holdout.New(sites, stream, len(p.Times))
	return e, nil
}

// withStretches is the split for timed frames, whose held-out stretches are half a cycle long.
func (e *validator) withStretches(hz float64) holdout.Split {
	const usual = 3 // frames, if there is no cycle
	if !(hz > 0) || len(e.Times) < 2 {
		return e.split.WithStretches(usual)
	}
	perCycle := float64(len(e.Times)-1) / (hz * e.data.Span())
	return e.split.WithStretches(int(min(perCycle/2, float64(len(e.Times)))))
}

// try fits an estimator to the data that a split keeps, and predicts the others.
func (e *validator) try(ctx context.Context, estimate estimator, split holdout.Split) (*trial, error) {
	given := e.Problem
	given.Times, given.forTrial = nil, true
	var values []float64
	for j, t := range e.Times {
		if split.Frames[j] {
			continue
		}
		frame := slices.Clone(e.Values.RawRowView(j))
		for s, held := range split.Columns {
			if held {
				frame[e.data.Columns[s]] = math.NaN()
			}
		}
		given.Times = append(given.Times, t)
		values = append(values, frame...)
	}
	given.Values = mat.NewDense(len(given.Times), e.W.Rows, values)
	fit, err := estimate(ctx, given)
	if err != nil {
		return nil, err
	}
	residual := predict(fit, e.Times, e.gt)
	residual.Sub(e.data.Values, residual)
	return &trial{holdout.NewTrial(split, residual, e.noiseBound(fit), e.data.RMS), fit}, nil
}

// noiseBound returns the most that may pass for noise. A few sensors, read at long intervals,
// cannot tell noise from turbulence; so what goes beyond any usual noise counts as error.
func (e *validator) noiseBound(fit *Reconstruction) float64 {
	const usualNoise = 0.1
	bound := fit.Noise
	if bound == 0 { // the paper's method does not estimate it
		bound = fit.Misfit
	}
	if len(e.data.Columns) < fewColumns {
		bound = min(bound, usualNoise)
	}
	return bound * e.data.RMS
}

// errorOf returns the rms error, over a trial's blocks, of one frame that is used for all.
func (e *validator) errorOf(frame []float64, t *trial, blocks ...holdout.Block) float64 {
	return t.RMS(e.data.Less(frame), blocks...)
}

// score sums a trial up. A nil trial stands for data too few to spare any.
func (e *validator) score(t *trial) Score {
	if t == nil || t.Count(holdout.Sensors)+t.Count(holdout.Frames) == 0 {
		return Score{Error: math.NaN(), Skill: math.NaN()}
	}
	both := []holdout.Block{holdout.Sensors, holdout.Frames}
	miss, tiny := t.Error(both...), harmonic.LeastNoise*e.data.RMS
	return Score{
		Error:       miss / max(t.RMS(e.data.Values, both...), tiny),
		Skill:       1 - miss/max(e.errorOf(e.guess, t, both...), tiny),
		SensorError: t.Excess(holdout.Sensors) / e.data.RMS,
		FrameError:  t.Excess(holdout.Frames) / e.data.RMS,
	}
}

// beats reports whether a trial is clearly better than a baseline's in some blocks: by more than chance,
// by more than is negligible, and with an error, noise aside, of no more than a share of the baseline's.
func (e *validator) beats(t, baseline *trial, share float64, blocks ...holdout.Block) bool {
	const standardErrors = 3
	var gain, variance, excess float64
	for _, block := range blocks {
		g, standardError := t.Gain(baseline.Trial, block)
		gain, variance = gain+g, variance+standardError*standardError
		excess += math.Pow(baseline.Excess(block), 2)
	}
	least := max(standardErrors*math.Sqrt(variance), numeric.Square(negligibleError*e.data.RMS), (1-share*share)*excess)
	return gain > least
}
