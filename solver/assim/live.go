package assim

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim/internal/harmonic"
	"rodas/solver/assim/internal/kalman"
	"rodas/solver/assim/internal/numeric"
	"rodas/solver/assim/internal/readings"
	"rodas/solver/assim/internal/tracked"
	"rodas/solver/internal/fourier"
)

// Live reconstructs each frame as it arrives, from that frame and the earlier ones, in memory that does not grow.
// It tracks the flow along the training runs or, if those do not repeat, is the kalman method's filter.
type Live struct {
	untimed bool
	gt      *mat.Dense
	blind   []int   // the values that W does not observe
	rms     float64 // of the readings, lately
	newest  float64 // time

	manifold *tracked.Manifold
	follower *tracked.Follower

	filter *kalman.Filter
	rates  *mat.Dense // takes its state to the rate of the POD coordinates
}

// Instant is the flow in one frame.
type Instant struct {
	Coordinates, Rate []float64 // in the leading POD modes
	Parameters        []float64 // those of the family
	Misfit            float64   // relative, without outliers
	// State is all that [Live.Reconstruction] needs of the frame. Its length does not change.
	State []float64
}

// ErrEmptyFrame says that a frame has no value at any sensor in the fluid.
var ErrEmptyFrame = errors.New("the frame has no usable value")

// NewLive needs the problem's Basis, W, Family and Untimed, and of the settings the Modes.
func NewLive(p Problem, s Settings) (*Live, error) {
	const trackedModes = 120 // more would cost time, and change little
	if p.W != nil {
		p.Values = mat.NewDense(1, max(p.W.Rows, 1), nil)
	}
	if err := p.check(s); err != nil {
		return nil, err
	}
	if len(p.Family) == 0 {
		return nil, errNoRuns
	}
	l := &Live{untimed: p.Untimed, gt: p.allModes(), newest: math.Inf(-1)}
	if floats.Norm(l.gt.RawRowView(0), 2) == 0 {
		return nil, harmonic.ErrBlind
	}
	for i, value := range p.usable().RawRowView(0) {
		if math.IsNaN(value) {
			l.blind = append(l.blind, i)
		}
	}
	if p.Family.Irregular() {
		return l, l.beginFilter(p, s)
	}
	s.Modes = cmp.Or(s.Modes, min(trackedModes, p.modes(s)))
	var err error
	l.manifold, err = p.cycleManifold(s)
	if err == nil && l.manifold == nil {
		l.manifold, err = tracked.NewManifold(p.Family.runs(nil), 0, s.Modes)
	}
	if err != nil {
		return nil, err
	}
	l.follower = tracked.NewFollower(l.manifold, l.gt)
	return l, nil
}

func (l *Live) beginFilter(p Problem, s Settings) error {
	const memory = 30 // periods
	climate, err := p.climateOf(s)
	if err != nil {
		return err
	}
	model, err := kalman.NewModel(climate, l.gt)
	if err != nil {
		return err
	}
	if !p.Untimed {
		model.Memory = memory * climate.Period
	}
	rates, err := climate.Rates()
	if err != nil {
		return err
	}
	l.filter, l.rates = kalman.NewFilter(model), &mat.Dense{}
	l.rates.Mul(rates, climate.Root)
	return nil
}

// Method names the estimator whose filter it is.
func (l *Live) Method() string {
	if l.filter != nil {
		return "kalman"
	}
	return "tracked"
}

// Take reconstructs a frame, in which NaN marks what is missing. One that is no later than the newest
// is estimated by itself, and does not affect the next.
func (l *Live) Take(t float64, frame []float64) (at Instant, err error) {
	if _, width := l.gt.Dims(); len(frame) != width || !numeric.Finite(t) {
		return at, fmt.Errorf("a frame needs a time and %d values, and this one has %d", width, len(frame))
	}
	values := slices.Clone(frame)
	for _, i := range l.blind {
		values[i] = math.NaN()
	}
	if !slices.ContainsFunc(values, numeric.Finite) || !l.screen(values) {
		return at, ErrEmptyFrame
	}
	if l.filter != nil {
		at, err = l.filtered(t, values)
	} else {
		at, err = l.tracked(t, values)
	}
	if err != nil {
		return at, err
	}
	l.newest = max(l.newest, t)
	_, width := l.gt.Dims()
	residual := numeric.Combination(at.Coordinates, l.gt.Slice(0, len(at.Coordinates), 0, width).(*mat.Dense))
	at.Misfit = robustRMS(floats.SubTo(residual, values, residual), 0) / l.rms
	return at, nil
}

// screen follows the size of the readings, removes absurd ones, and reports whether any is left.
func (l *Live) screen(values []float64) bool {
	const absurd, weight = 30, 0.1
	own := readings.RobustRMS(values)
	if !(own > 1e-100 && own < 1e100) {
		return false
	}
	l.rms = cmp.Or(l.rms, own)
	l.rms += weight * (min(own, 2*l.rms) - l.rms)
	for i, value := range values {
		if !(math.Abs(value) < absurd*l.rms) {
			values[i] = math.NaN()
		}
	}
	return slices.ContainsFunc(values, numeric.Finite)
}

func (l *Live) tracked(t float64, values []float64) (Instant, error) {
	knot, err := l.follower.Take(t, values, l.rms, l.untimed)
	if err != nil {
		return Instant{}, err
	}
	rate := l.manifold.At(knot.Value, 0)
	floats.Scale(knot.Rate[0], rate)
	return Instant{
		Coordinates: l.manifold.At(knot.Value, tracked.Itself), Rate: rate, Parameters: knot.Value[1:],
		State: slices.Concat(knot.Value, knot.Rate, knot.Deviation),
	}, nil
}

func (l *Live) filtered(t float64, values []float64) (Instant, error) {
	const firstNoise, leastNoise, fading = 0.05, 1e-3, 0.9
	l.filter.Noise = cmp.Or(l.filter.Noise, firstNoise*l.rms)
	f := l.filter
	if t <= l.newest {
		f = kalman.NewFilter(f.Model)
	}
	if err := f.Take(kalman.NewFrame(t, values)); err != nil {
		return Instant{}, err
	}
	f.Noise = max(f.ResidualNoise(fading), leastNoise*l.rms)
	z := f.State()
	return Instant{Coordinates: f.Coordinates(z), Rate: numeric.Combination(z, l.rates), Parameters: f.Parameters(z),
		State: z}, nil
}

// Reconstruction joins the States of frames, at rising times. It takes its score and its errors from
// a reconstruction of some of those frames by the same method. It is for records too long to be assimilated at once.
func (l *Live) Reconstruction(times []float64, states [][]float64, like *Reconstruction) *Reconstruction {
	r := *like
	r.Start, r.End, r.Untimed = times[0], times[len(times)-1], l.untimed
	r.Reasons = []string{fmt.Sprintf("The record is long, so this is the estimate that was made live, frame by frame. "+
		"Its score and its errors are those of the frames from %.6g to %.6g s.", like.Start, like.End)}
	if series, ok := like.Trajectory.(*Series); ok && l.filter != nil {
		r.Trajectory = l.series(times, states, *series)
		return &r
	}
	track := &Track{Ranges: l.manifold.Ranges, Powers: l.manifold.Powers, Shapes: l.manifold.Shapes, Times: times,
		Untimed: l.untimed}
	size := len(states[0]) / 3
	for j, state := range states {
		value, rate := slices.Clone(state[:size]), state[size:2*size]
		if j > 0 && !l.untimed { // a frame that came late has no count of its whole cycles
			expected := track.States[j-1][0] + rate[0]*(times[j]-times[j-1])
			value[0] = expected + math.Remainder(value[0]-expected, 2*math.Pi)
		}
		track.States = append(track.States, value)
		track.Rates = append(track.Rates, rate)
		track.Deviations = append(track.Deviations, state[2*size:])
	}
	mean, _ := numeric.Centred(track.States)
	r.Trajectory, r.Spread, r.Coefficients, r.DominantHz = track, nil, l.manifold.Cycle(mean[1:]), 0
	if l.manifold.Periodic() {
		r.DominantHz = l.manifold.Hz(mean[1:])
	}
	rank, _ := r.Dims()
	r.Exponents = fourier.Exponents(r.DominantHz, rank-1)
	return &r
}

func (l *Live) series(times []float64, states [][]float64, like Series) *Series {
	like.Times = times
	like.Coordinates = mat.NewDense(len(times), len(like.Mean), nil)
	like.Rates = nil
	like.Deviations = slices.Repeat([]float64{mat.Norm(like.Errors, 2)}, len(times))
	for j, z := range states {
		like.Coordinates.SetRow(j, l.filter.Coordinates(z))
	}
	if l.untimed {
		like.Rates = &mat.Dense{}
		like.Rates.Mul(numeric.Stacked(states), l.rates)
	}
	return &like
}
