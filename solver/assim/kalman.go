package assim

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim/internal/kalman"
	"rodas/solver/assim/internal/numeric"
	"rodas/solver/internal/fourier"
	"rodas/solver/internal/say"
)

// binsPerPeriod is how many frames in a typical period the kalman method takes. Any more are averaged.
const binsPerPeriod = 20

// climate learns the family's statistics, in so many modes.
func (f Family) climate(modes int) (*kalman.Climate, error) {
	if len(f) == 0 {
		return nil, errNoRuns
	}
	runs := make([]kalman.Run, len(f))
	for j, m := range f {
		runs[j] = m.record()
	}
	return kalman.NewClimate(runs, modes)
}

// record returns the run's own or, if it repeats, one cycle of it.
func (m Member) record() kalman.Run {
	if m.Times != nil {
		return kalman.Run{Parameters: m.Parameters, Times: m.Times, Coordinates: m.Coordinates}
	}
	const perCycle = 32
	count, _ := m.Harmonics.Dims()
	run := kalman.Run{Parameters: m.Parameters, Times: []float64{0}, Repeats: true}
	if m.Hz > 0 {
		run.Times = floats.Span(make([]float64, perCycle+1), 0, 1/m.Hz)[:perCycle]
	}
	var rows [][]float64
	for _, t := range run.Times {
		rows = append(rows, combine(fourier.Phasors(2*math.Pi*m.Hz*t, count), m.Harmonics))
	}
	run.Coordinates = numeric.Stacked(rows)
	return run
}

func (p Problem) climateOf(s Settings) (*kalman.Climate, error) {
	if p.climate != nil {
		return p.climate()
	}
	return p.Family.climate(p.modes(s))
}

// typicalHz returns the frequency of the runs' typical fluctuation, or zero if they have none.
func (p Problem) typicalHz(s Settings) float64 {
	if c, err := p.climateOf(s); err == nil && c.Period > 0 {
		return 1 / c.Period
	}
	return 0
}

// Kalman reconstructs a flow that need not repeat, with a linear smoother whose dynamics are regressed from the
// training runs. Untimed frames are estimated one by one, with the runs' covariance as the prior.
// It needs only the runs' snapshots, so they may come from any solver. docs/estimators.md gives the model.
//
// The times need not be even. Values may be missing in any pattern, and outliers are left out.
// The result's Trajectory is a [Series].
func Kalman(ctx context.Context, p Problem, s Settings) (*Reconstruction, error) {
	const forecastPeriods = 3
	if err := p.check(s); err != nil {
		return nil, err
	}
	climate, err := p.climateOf(s)
	if err != nil {
		return nil, err
	}
	seen, err := p.observations()
	if err != nil {
		return nil, err
	}
	model, err := kalman.NewModel(climate, seen.gt)
	if err != nil {
		return nil, err
	}
	data := seen.data
	frames := kalman.Bin(data.Times, data.Values, 0)
	if !p.Untimed {
		frames = kalman.Bin(data.Times, data.Values, climate.Period/binsPerPeriod)
		frames[0].Time = p.Times[0]
	}
	if err := model.Calibrate(ctx, frames, data.RMS, p.Untimed); err != nil {
		return nil, err
	}
	if model.Memory == 0 {
		frames = kalman.Bin(data.Times, data.Values, 0)
	}
	path, err := kalman.Smooth(ctx, model, frames, forecastPeriods*climate.Period)
	if err != nil {
		return nil, err
	}
	series, err := seriesOf(model, path)
	if err != nil {
		return nil, err
	}
	if !p.forTrial {
		found, err := p.Family.crossValidate(ctx, model, seen.gt, data.Span()/float64(max(len(frames)-1, 1)))
		if err != nil {
			return nil, err
		}
		series.widen(found.actual / found.claimed)
	}
	r := series.reconstruction("kalman", p.Times[len(p.Times)-1], climate.Period)
	r.Noise, r.Outliers, r.Misfit = model.Noise/data.RMS, path.Outliers, seen.robustMisfit(r)
	r.ModelError = climate.Rest() / floats.Norm(climate.Mean, 2)
	r.Parameters = parametersOf(climate, path)
	r.Reasons = []string{kalmanReason(model, r)}
	if r.Outliers > 0 {
		r.Reasons = append(r.Reasons,
			fmt.Sprintf("%d of the %d values were left out as outliers.", r.Outliers, data.Count))
	}
	r.sizeErrorBars(r.ModelError, 0)
	return r, nil
}

func seriesOf(m kalman.Model, path *kalman.Path) (*Series, error) {
	var covariance mat.Dense
	covariance.Product(m.Root.T(), path.Covariance, m.Root)
	s, err := newSeries(m.Climate, &covariance, len(m.Mean))
	if err != nil {
		return nil, err
	}
	s.Times = path.Times
	s.Deviations = path.Deviations
	s.Coordinates = mat.NewDense(len(path.Times), len(m.Mean), nil)
	for j, z := range path.States {
		s.Coordinates.SetRow(j, m.Coordinates(z))
	}
	if m.Memory > 0 {
		return s, nil
	}
	rates, err := m.Rates()
	if err != nil {
		return nil, err
	}
	s.Rates = &mat.Dense{}
	s.Rates.Product(numeric.Stacked(path.States), rates, m.Root)
	return s, nil
}

// parametersOf returns those of a path's mean state. Its error is taken to be that of one frame, as it may persist.
func parametersOf(c *kalman.Climate, path *kalman.Path) (estimates []Estimate) {
	mean, _ := numeric.Centred(path.States)
	var covariance mat.Dense
	covariance.Product(c.Slopes.T(), path.Covariance, c.Slopes)
	for i, value := range c.Parameters(mean) {
		estimates = append(estimates, Estimate{value, math.Hypot(math.Sqrt(max(covariance.At(i, i), 0)), c.Scatter[i])})
	}
	return estimates
}

func kalmanReason(m kalman.Model, r *Reconstruction) string {
	how := "were smoothed in time, with the dynamics that the runs show"
	if m.Memory == 0 {
		how = "were fitted to each frame by itself, with the runs as the prior"
	}
	return fmt.Sprintf("%d principal directions of the training runs %s. The noise, with what they cannot show, "+
		"is about %s of the data.", m.Size(), how, say.Percent(r.Noise))
}

// robustMisfit returns a reconstruction's relative residual, without its outliers.
func (s observations) robustMisfit(r *Reconstruction) float64 {
	residual := predict(r, s.data.Times, s.gt)
	residual.Sub(s.data.Values, residual)
	return robustRMS(residual.RawMatrix().Data, r.Noise*s.data.RMS) / s.data.RMS
}

// robustRMS leaves out NaNs, and values far beyond both the others and some noise.
func robustRMS(values []float64, noise float64) float64 {
	const deviations = 5
	limit := deviations * max(numeric.RobustDeviation(values), noise)
	if limit == 0 { // most of them are zero
		limit = math.Inf(1)
	}
	var squares, count float64
	for _, value := range values {
		if math.Abs(value) <= limit {
			squares, count = squares+value*value, count+1
		}
	}
	return math.Sqrt(squares / max(count, 1))
}
