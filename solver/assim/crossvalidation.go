package assim

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim/internal/kalman"
	"rodas/solver/assim/internal/numeric"
)

// crossValidation is how the kalman method does on runs that its climate was not learnt from.
type crossValidation struct {
	// actual and claimed are the relative error, and the posterior's opinion of it.
	// They are zero if nothing could be held out.
	actual, claimed float64
}

// splitRuns divides the runs into those to learn from and those to test on.
// If the irregular ones are few, it divides each.
func (f Family) splitRuns() (learnt, heldOut []kalman.Run) {
	const every, mostHeldOut, leastFrames = 4, 3, 16
	irregular := len(slices.DeleteFunc(slices.Clone(f), func(m Member) bool { return m.Times == nil }))
	seen := 0
	for _, m := range f {
		run := m.record()
		if m.Times != nil {
			seen++
		}
		frames, modes := run.Coordinates.Dims()
		switch {
		case m.Times == nil || len(heldOut) == mostHeldOut:
		case irregular >= every && seen%max(irregular/mostHeldOut, every) == 2:
			heldOut = append(heldOut, run)
			continue
		case irregular < every && frames >= leastFrames:
			cut, end := frames-frames/every, run
			end.Times, end.Coordinates = run.Times[cut:], run.Coordinates.Slice(cut, frames, 0, modes).(*mat.Dense)
			run.Times, run.Coordinates = run.Times[:cut], run.Coordinates.Slice(0, cut, 0, modes).(*mat.Dense)
			heldOut = append(heldOut, end)
		}
		learnt = append(learnt, run)
	}
	return learnt, heldOut
}

// crossValidate measures held-out runs as a model says, at an interval, and reconstructs them. The sensors' Gᵀ is
// given. A long record has few independent cycles, so its statistics fit it better than they fit any other flow.
func (f Family) crossValidate(
	ctx context.Context, like kalman.Model, gt *mat.Dense, interval float64,
) (found crossValidation, err error) {
	const mostFrames = 40
	learnt, heldOut := f.splitRuns()
	if heldOut == nil {
		return found, nil
	}
	climate, err := kalman.NewClimate(learnt, len(like.Mean))
	if err != nil {
		return found, err
	}
	model, err := kalman.NewModel(climate, gt)
	if err != nil {
		return found, err
	}
	model.Noise, model.Memory = like.Noise, like.Memory
	random, size := rand.New(rand.NewPCG(1, 2)), 0.0
	for _, run := range heldOut {
		span := run.Times[len(run.Times)-1] - run.Times[0]
		step := max(interval, like.Period/binsPerPeriod)
		if like.Memory == 0 {
			step = span / mostFrames * 3
		}
		var frames []kalman.Frame
		for j := 0; j < mostFrames && float64(j)*step <= span; j++ {
			t := run.Times[0] + float64(j)*step
			values := numeric.Combination(run.At(t), gt)
			floats.Add(values, numeric.Normals(random, len(values), like.Noise))
			frames = append(frames, kalman.NewFrame(t, values))
		}
		path, err := kalman.Smooth(ctx, model, frames, 0)
		if err != nil {
			return found, err
		}
		for j, t := range path.Times {
			truth, estimate := run.At(t), make([]float64, gt.RawMatrix().Rows)
			copy(estimate, climate.Coordinates(path.States[j]))
			found.actual = math.Hypot(found.actual, floats.Distance(estimate, truth, 2))
			found.claimed, size = math.Hypot(found.claimed, path.Deviations[j]), math.Hypot(size, floats.Norm(truth, 2))
		}
	}
	return crossValidation{found.actual / size, found.claimed / size}, nil
}
