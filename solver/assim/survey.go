package assim

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim/internal/harmonic"
	"rodas/solver/assim/internal/readings"
	"rodas/solver/assim/internal/tracked"
	"rodas/solver/internal/fourier"
)

// survey is a first look at the data: each frame located, by itself, in the family of the training runs.
type survey struct {
	*readings.Readings
	tracker *tracked.Tracker
	clock   tracked.Clock // zero if the frames are untimed or have no phase
	// cycles is the manifold of the periodic runs, or nil.
	// It differs from the tracker's if the data are steady, or a time mean.
	cycles *tracked.Manifold
}

var errNoRuns = errors.New("the basis has no training runs to compare with")

// survey locates the frames among the periodic runs and among the others, and keeps the better fit.
// One or two frames may also be the time mean of a periodic run.
func (p Problem) survey(ctx context.Context, s Settings, seen observations) (*survey, error) {
	if len(p.Family) == 0 {
		return nil, errNoRuns
	}
	cycles, err := p.cycleManifold(s)
	if err != nil {
		return nil, err
	}
	var manifolds []*tracked.Manifold
	if cycles != nil {
		manifolds = append(manifolds, cycles)
	}
	still := slices.DeleteFunc(slices.Clone(p.Family), func(m Member) bool { return m.Hz != 0 })
	if len(still) == 0 && len(p.Times) < 3 || cycles == nil {
		still = p.Family
	}
	if len(still) > 0 {
		means, err := tracked.NewManifold(still.runs(nil), 0, p.modes(s))
		if err != nil {
			return nil, err
		}
		manifolds = append(manifolds, means)
	}
	var best *survey
	for _, m := range manifolds {
		v, err := seen.locate(ctx, m)
		if err != nil {
			return nil, err
		}
		if best == nil || v.misfit() < best.misfit() {
			best = v
		}
	}
	best.cycles = cycles
	if best.tracker.Periodic() && !p.Untimed {
		best.clock = best.tracker.ReadClock(p.Times)
	}
	return best, nil
}

// modes returns the number of POD modes to use.
func (p Problem) modes(s Settings) int {
	if s.Modes > 0 {
		return s.Modes
	}
	return len(p.Basis.SingularValues)
}

// cycleManifold returns the manifold of the periodic runs, in the prior's phase, or nil if there are none.
func (p Problem) cycleManifold(s Settings) (*tracked.Manifold, error) {
	prior, err := p.prior(s)
	if errors.Is(err, harmonic.ErrNoCycle) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	return tracked.NewManifold(p.Family.periodic().runs(prior.Phases), prior.Harmonics(), p.modes(s))
}

// runs returns the members, each advanced by its phase if any are given.
func (f Family) runs(phases []float64) (runs []tracked.Run) {
	for j, m := range f {
		if phases != nil {
			m.Harmonics = fourier.Advanced(m.Harmonics, phases[j])
		}
		runs = append(runs, tracked.Run{Parameters: m.Parameters, Hz: m.Hz, Harmonics: m.Harmonics})
	}
	return runs
}

// observations is a problem's readings, empty frames included, with what their sensors see of each POD mode.
type observations struct {
	data *readings.Readings
	gt   *mat.Dense // Gᵀ, at the readings' columns
}

func (p Problem) observations() (observations, error) {
	data, err := p.readings(readings.KeepEmpty)
	if err != nil {
		return observations{}, err
	}
	return observations{data, p.observedModes(data.Columns)}, nil
}

// locate finds each frame's state on a manifold.
func (s observations) locate(ctx context.Context, m *tracked.Manifold) (*survey, error) {
	if floats.Norm(s.gt.RawRowView(0), 2) == 0 {
		return nil, harmonic.ErrBlind
	}
	tracker, err := tracked.Locate(ctx, m, tracked.Data{Modes: s.gt, Values: s.data.Values, RMS: s.data.RMS})
	return &survey{Readings: s.data, tracker: tracker}, err
}

// locate is that of the observations, for a problem that is looked at only once.
func (p Problem) locate(ctx context.Context, m *tracked.Manifold) (*survey, error) {
	seen, err := p.observations()
	if err != nil {
		return nil, err
	}
	return seen.locate(ctx, m)
}

// misfit returns the tracker's relative residual, in which no value counts for more than half of the rms.
func (v *survey) misfit() float64 {
	var residual mat.Dense
	residual.Sub(v.Values, v.tracker.Predict(nil))
	sum := 0.0
	for _, r := range residual.RawMatrix().Data {
		if !math.IsNaN(r) {
			sum += min(r*r, v.RMS*v.RMS/4)
		}
	}
	return math.Sqrt(sum/float64(v.Count)) / v.RMS
}
