package assim

import (
	"context"
	"fmt"
	"math"
	"slices"

	"rodas/solver/assim/internal/holdout"
	"rodas/solver/internal/say"
)

// Auto needs no tuning. It is [Assimilate] with the estimator that best predicts held-out data.
// The first of the result's reasons says which, and why.
func Auto(ctx context.Context, p Problem, s Settings) (*Reconstruction, error) {
	return Assimilate(ctx, p, "auto", s)
}

const (
	// An estimator with more parameters must cut the held-out error to this share of a simpler one's.
	trackedShare   = 0.95
	optimizedShare = 0.8
	kalmanShare    = 0.8
	rankShare      = 0.95
	// worthExplaining is the held-out error, noise aside, below which free exponentials are not tried.
	worthExplaining = 0.02
)

// candidate is an estimator with its trial, which is nil if the data are too few for one.
type candidate struct {
	estimate estimator
	*trial
}

// selection is auto's choice among the estimators.
type selection struct {
	*validator
	settings Settings
	survey   *survey // nil without training runs
	timed    holdout.Split
	failure  error // of the first estimator that could not run
}

// tryEstimator tries an estimator. It returns nil if that fails on these data.
func (c *selection) tryEstimator(ctx context.Context, estimate estimator, split holdout.Split) *candidate {
	if split.Empty() {
		return &candidate{estimate: estimate}
	}
	t, err := c.try(ctx, estimate, split)
	if err != nil {
		if c.failure == nil {
			c.failure = err
		}
		return nil
	}
	return &candidate{estimate, t}
}

// better returns the other if it clearly beats the incumbent, or there is none.
func (c *selection) better(incumbent, other *candidate, share float64, blocks ...holdout.Block) *candidate {
	if incumbent == nil {
		return other
	}
	bothTried := other != nil && other.trial != nil && incumbent.trial != nil
	if bothTried && c.beats(other.trial, incumbent.trial, share, blocks...) {
		return other
	}
	return incumbent
}

// choose returns the winner, and a sentence on why.
func (c *selection) choose(ctx context.Context) (winner *candidate, reason string, err error) {
	v := c.survey
	if v != nil && (c.Untimed || len(c.Times) < 3) {
		winner = c.tryEstimator(ctx, c.tracking(), c.split)
		reason = "The frames are independent snapshots, so each was tracked by itself."
		if !c.Untimed {
			reason = "There are too few frames to find a frequency in, so they were matched with the training runs."
		}
	} else {
		winner, reason = c.chooseTimed(ctx)
	}
	if v != nil && (c.Family.Irregular() || v.tracker.Periodic() && len(c.Times) >= 3) && c.leavesError(winner) {
		if smoothed := c.tryKalman(ctx, winner); smoothed != nil {
			winner = smoothed
			reason = "The training runs' statistics predict held-out data best, so the kalman method was used."
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, "", err
	}
	if winner == nil {
		return nil, "", c.failure
	}
	return winner, reason, nil
}

// tryKalman tries the kalman method, and returns it if it takes the incumbent's place. It is the natural one for runs
// that do not repeat, so there it need only be no worse.
func (c *selection) tryKalman(ctx context.Context, incumbent *candidate) *candidate {
	split := c.timed
	if c.Untimed || len(c.Times) < 3 {
		split = c.split
	}
	if incumbent != nil && incumbent.trial != nil {
		split = incumbent.Split
	}
	e := c.tryEstimator(ctx, func(ctx context.Context, p Problem) (*Reconstruction, error) {
		return Kalman(ctx, p, c.settings)
	}, split)
	both := []holdout.Block{holdout.Sensors, holdout.Frames}
	natural := c.Family.Irregular() && c.better(e, incumbent, 1, both...) == e
	if natural || c.better(incumbent, e, kalmanShare, both...) == e {
		return e
	}
	return nil
}

func (c *selection) chooseTimed(ctx context.Context) (winner *candidate, reason string) {
	v := c.survey
	var periodic, track *candidate
	if v != nil && v.tracker.Periodic() && c.mayRepeat() {
		periodic = c.tryEstimator(ctx, func(ctx context.Context, p Problem) (*Reconstruction, error) {
			return Harmonic(ctx, p, c.settings)
		}, c.timed)
	}
	still := periodic != nil && periodic.trial != nil && periodic.fit.still
	if still {
		periodic = nil
	} else if v != nil && (v.clock.Explains || !v.tracker.Periodic()) {
		track = c.tryEstimator(ctx, c.tracking(), c.timed)
	}
	winner = c.better(periodic, track, trackedShare, holdout.Sensors, holdout.Frames)

	var snapshots *candidate
	timesUseless := v != nil && v.tracker.Periodic() && !v.clock.Explains && !still
	if timesUseless && (slices.Contains(c.split.Columns, true) || winner == nil) {
		snapshots = c.tryEstimator(ctx, c.tracking(), c.split)
	}
	if c.leavesError(winner) && c.leavesError(snapshots) {
		winner = c.better(winner, c.tryOptimized(ctx), optimizedShare, holdout.Sensors, holdout.Frames)
	}
	if snapshots != nil && c.prefersSnapshots(snapshots, winner) {
		return snapshots, "The stated times explain nothing, so each frame was tracked by itself."
	}
	switch {
	case winner == nil:
		return nil, ""
	case still:
		return winner, "The data show no shedding like that of the training runs, so optimized DMD was used."
	case winner == periodic:
		return winner, c.harmonicReason(winner)
	case winner == track && !v.tracker.Periodic():
		return winner, "The data were best predicted by the training runs' mean flows."
	case winner == track:
		return winner, "No one frequency predicts the data as well as tracking does."
	}
	return winner, "Free exponentials predict held-out data best, so optimized DMD was used."
}

// mayRepeat reports whether one frequency is worth trying.
// It is not if the phase plainly wanders, or the times are far off.
func (c *selection) mayRepeat() bool {
	const mostWander, fewSensors = 0.5, 12 // radians; with fewer values a frame's own phase is unsure
	v := c.survey
	if !v.clock.Explains {
		return true
	}
	t := v.tracker.Clone()
	t.UseTimes(c.Times, v.clock.TimeFactor)
	_, _, wander := t.MeanLine()
	return len(v.Columns) < fewSensors || wander < mostWander && math.Abs(v.clock.TimeFactor-1) < wrongTimeFactor
}

// tracking returns Tracked with the survey's manifold and clock, which a part of the data might judge otherwise.
func (c *selection) tracking() estimator {
	return func(ctx context.Context, p Problem) (*Reconstruction, error) {
		v := c.survey
		if p.Values != c.Values {
			var err error
			if v, err = p.locate(ctx, v.tracker.Manifold); err != nil {
				return nil, err
			}
			v.clock, v.cycles = c.survey.clock, c.survey.cycles
		}
		return p.track(ctx, c.settings, v)
	}
}

// leavesError reports whether a candidate is absent, or leaves an error that another might explain.
func (c *selection) leavesError(e *candidate) bool {
	return e == nil ||
		e.trial != nil && max(e.Excess(holdout.Sensors), e.Excess(holdout.Frames)) > worthExplaining*c.data.RMS
}

// prefersSnapshots weighs tracking without times against the best timed estimator, by how that one predicts held-out
// frames. A good prediction shows that the times are right, even where a frame does not give its own phase away,
// as in a standing wave.
func (c *selection) prefersSnapshots(snapshots, timed *candidate) bool {
	const useless, good = 0.9, 0.5 // its error over that of the data's own mean
	if timed == nil || timed.trial == nil || timed.Count(holdout.Frames) == 0 {
		return true
	}
	share := timed.Error(holdout.Frames) / c.errorOf(c.data.Mean(), timed.trial, holdout.Frames)
	if share < good {
		return false
	}
	return !(share < useless) || c.better(timed, snapshots, optimizedShare, holdout.Sensors) == snapshots
}

// tryOptimized tries optimized DMD at its own rank, and then at ever lower ones for as long as they do no worse.
func (c *selection) tryOptimized(ctx context.Context) *candidate {
	atMost := func(rank int) *candidate {
		return c.tryEstimator(ctx, func(ctx context.Context, p Problem) (*Reconstruction, error) {
			return p.optimized(ctx, c.settings, rank)
		}, c.timed)
	}
	best := atMost(0)
	for best != nil && best.trial != nil && c.settings.Rank == 0 {
		rank, _ := best.fit.Dims()
		if rank < 3 {
			break
		}
		lower := atMost(rank / 2)
		if c.better(lower, best, rankShare, holdout.Sensors, holdout.Frames) == best {
			break
		}
		best = lower
	}
	return best
}

// harmonicReason calls the data periodic only if they are seen to repeat.
func (c *selection) harmonicReason(e *candidate) string {
	const leastCycles, mostUnexplained = 2, 0.02
	if e.trial == nil || c.data.Span()*e.fit.DominantHz < leastCycles || e.Count(holdout.Frames) == 0 {
		return "The record is too short to show whether the flow repeats. It was assumed to, as the training runs do."
	}
	excess := e.Excess(holdout.Frames) / c.data.RMS
	if excess > math.Hypot(mostUnexplained, 1.5*e.fit.ModelError) {
		return fmt.Sprintf("Harmonics of one frequency predict held-out data best, but the flow does not quite "+
			"repeat: they miss other frames by %s, noise aside.", say.Percent(excess))
	}
	return "The data are periodic: one frequency and its harmonics predict held-out frames as well as any other " +
		"estimator tried."
}
