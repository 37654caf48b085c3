package assim

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"rodas/solver/assim/internal/holdout"
	"rodas/solver/assim/internal/kalman"
)

// method is an estimator by name.
type method struct {
	name string
	// nil for auto and solver, which begin with a selection among the others
	estimate func(context.Context, Problem, Settings) (*Reconstruction, error)
	// exact says that it is the paper's, which takes the sensors as they are, and frames without gaps.
	exact bool
	// untimed says that it can do without times.
	untimed bool
}

var methods = []method{
	{name: "auto", untimed: true},
	{name: "rodas", estimate: RODAS, exact: true},
	{name: "harmonic", estimate: Harmonic},
	{name: "optimized", estimate: Optimized},
	{name: "nearest", estimate: Nearest, exact: true},
	{name: "tracked", estimate: Tracked, untimed: true},
	{name: "kalman", estimate: Kalman, untimed: true},
	{name: "solver"},
}

// Methods names the estimators that [Assimilate] takes, the default first.
func Methods() (names []string) {
	for _, m := range methods {
		names = append(names, m.name)
	}
	return names
}

// Assimilate runs one of the [Methods], and says how far to trust it. It names the faults that it finds in
// the data's units, times and placement, and scores the estimator on data that it was not given. That
// score sizes the error bars, and gives the verdict.
func Assimilate(ctx context.Context, p Problem, name string, s Settings) (*Reconstruction, error) {
	i := slices.IndexFunc(methods, func(m method) bool { return m.name == name })
	if i < 0 {
		return nil, fmt.Errorf("there is no method %q", name)
	}
	m := methods[i]
	if err := p.check(s); err != nil {
		return nil, err
	}
	if p.Untimed && !m.untimed {
		return nil, fmt.Errorf("the %s method needs times, and these frames are untimed; use auto, tracked or kalman",
			name)
	}
	if name == "solver" && (p.Solver == nil || len(p.Times) < 2) {
		return nil, errors.New("the solver method needs a case that can be simulated, and at least two frames")
	}
	p.climate = sync.OnceValues(func() (*kalman.Climate, error) { return p.Family.climate(p.modes(s)) })
	if s.Unscored && m.estimate != nil && !s.Align && len(p.Sensors.Points) <= mostSensors {
		return m.estimate(ctx, p, s)
	}
	if p.Prior == nil {
		p.Prior, _ = NewPrior(p.Family) // An estimator that needs one says why there is none.
	}
	a := p.reduce()
	a.method, a.settings = m, s
	r, err := a.run(ctx)
	if err != nil {
		return nil, err
	}
	if r, err = a.realign(ctx, r); err != nil {
		return nil, err
	}
	if m.estimate == nil {
		return r.withSolver(ctx)
	}
	return r.Reconstruction, nil
}

// assimilation is a method at work on a problem, with the sensors at one placement.
type assimilation struct {
	reduced
	method   method
	settings Settings
	aligned  bool // that placement was fitted to the data
}

// outcome is a scored reconstruction, with what was learnt on the way.
type outcome struct {
	*Reconstruction
	by assimilation
	*selection
	trial *trial // nil if the data are too few for one
	found diagnosis
}

func (a assimilation) run(ctx context.Context) (outcome, error) {
	e, err := a.newValidator()
	if err != nil {
		return outcome{}, err
	}
	c := &selection{validator: e, settings: a.settings}
	c.survey, err = a.survey(ctx, a.settings, e.observations)
	if err != nil && (!errors.Is(err, errNoRuns) || a.Untimed) {
		return outcome{}, err
	}
	hz := 0.0
	if v := c.survey; v != nil && v.clock.Explains {
		hz = math.Abs(v.clock.TimeFactor) * v.tracker.Hz(v.tracker.MeanParameters())
	} else if a.Family.Irregular() {
		hz = a.typicalHz(a.settings)
	}
	c.timed = e.withStretches(hz)

	var r *Reconstruction
	var t *trial
	if a.method.estimate == nil {
		r, t, err = a.runBest(ctx, c)
	} else {
		r, t, err = a.runNamed(ctx, c)
	}
	if err != nil {
		return outcome{}, err
	}
	if !a.method.exact {
		a.restore(r)
	}
	found, err := c.diagnose(ctx, r)
	if err != nil {
		return outcome{}, err
	}
	r.Score = e.score(t)
	a.appraise(r, c, t, found)
	return outcome{r, a, c, t, found}, ctx.Err()
}

func (a assimilation) runBest(ctx context.Context, c *selection) (*Reconstruction, *trial, error) {
	winner, reason, err := c.choose(ctx)
	if err != nil {
		return nil, nil, err
	}
	r, err := winner.estimate(ctx, a.Problem)
	if err != nil {
		return nil, nil, err
	}
	r.Reasons = slices.Insert(r.Reasons, 0, reason)
	return r, winner.trial, nil
}

func (a assimilation) runNamed(ctx context.Context, c *selection) (*Reconstruction, *trial, error) {
	estimate := func(ctx context.Context, p Problem) (*Reconstruction, error) {
		return a.method.estimate(ctx, p, a.settings)
	}
	if a.method.name == "tracked" && c.survey != nil {
		estimate = c.tracking()
	}
	data, split := a.Problem, c.timed
	if a.method.exact {
		data, split = a.original, c.split.WithEnd()
	}
	r, err := estimate(ctx, data)
	if err != nil {
		return nil, nil, err
	}
	if r.Untimed {
		split = c.split
	}
	// The settings may need all of the sensors, or all of the frames.
	for _, split := range []holdout.Split{split, split.WithoutSensors(), c.split} {
		if e := c.tryEstimator(ctx, estimate, split); e != nil && e.trial != nil {
			return r, e.trial, nil
		}
	}
	return r, nil, nil
}
