package assim

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/assim/internal/harmonic"
	"rodas/solver/assim/internal/numeric"
	"rodas/solver/assim/internal/tracked"
	"rodas/solver/internal/say"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

const (
	// leastPlacementGain is the relative misfit that a placement must explain. Less than that, a mesh's own error can.
	leastPlacementGain = 0.015
	// placementShare is the share to which it must cut the expected error.
	placementShare = 0.7
	// mostToSuggest is the expected error that it may leave.
	// A wrong body or inflow also fits a little better elsewhere.
	mostToSuggest = 0.05
	leastToAlign  = 8 // values a frame
)

// realign fits the sensors' placement. If that is clearly better than the stated one, it returns
// the outcome there or, unless alignment was asked for, adds a warning to the stated one.
func (a assimilation) realign(ctx context.Context, stated outcome) (outcome, error) {
	const asStated = "so they were taken to lie as stated."
	asked := a.settings.Align
	switch {
	case asked && (a.Misplaced == nil || stated.survey == nil):
		return stated, errors.New("aligning the sensors needs their places and the training runs")
	case a.Misplaced == nil || stated.survey == nil || stated.found.inVelocities:
		return stated, nil
	case stated.split.Section && !asked: // one line across the stream fits about as well anywhere along it
		return stated, nil
	case len(stated.survey.Columns) < leastToAlign:
		if asked {
			stated.Warnings = append(stated.Warnings, "The sensors are too few to be aligned, "+asStated)
		}
		return stated, nil
	}
	placement, gain, err := newAligner(a.reduced, stated.survey).fit(ctx, asked)
	if err != nil {
		return stated, err
	}
	var moved outcome
	if gain > leastPlacementGain {
		if a.reduced, err = a.moved(placement); err != nil {
			return stated, err
		}
		a.aligned = true
		moved, err = a.run(ctx)
		if ctx.Err() != nil {
			return stated, ctx.Err()
		}
	}
	better := moved.Reconstruction != nil && err == nil && moved.Score.Expected < placementShare*stated.Score.Expected
	switch {
	case better && asked:
		moved.Placement = placement
		moved.Reasons = append(moved.Reasons,
			fmt.Sprintf("The sensors were aligned: they lie %s.", describePlacement(placement)))
		return moved, nil
	case better && moved.Score.Expected < mostToSuggest:
		stated.BetterPlacement = &placement
		stated.Score.Verdict = worse(stated.Score.Verdict, Rough)
		warning := fmt.Sprintf("The sensors seem misplaced: the data fit clearly better if they lie %s. "+
			"That would cut the expected error from %s to %s. Align them (--align) to apply it.",
			describePlacement(placement), say.Percent(stated.Score.Expected), say.Percent(moved.Score.Expected))
		stated.Warnings = slices.Insert(stated.Warnings, 0, warning)
	case asked:
		stated.Reasons = append(stated.Reasons, "No other placement of the sensors fits clearly better, "+asStated)
	}
	return stated, nil
}

func describePlacement(p observe.Placement) string {
	degrees := math.Round(100*p.Degrees)/100 + 0 // never −0
	return fmt.Sprintf("%+.3g mm in x and %+.3g mm in y from where they are stated, "+
		"turned by %+.2f° and scaled by %.3f",
		1e3*p.Shift.X, 1e3*p.Shift.Y, degrees, p.Scale())
}

// aligner fits a placement to some of the frames, by Gauss-Newton steps with each frame's state eliminated.
// It holds the flow to the training runs' manifold, since a freer fit would take a misplacement up.
//
// Its unknowns are the shift in x and in y over the layout's radius, the turn in radians, and the stretch.
type aligner struct {
	reduced
	manifold *tracked.Manifold
	radius   float64
}

func newAligner(r reduced, v *survey) aligner {
	const values, leastFrames, mostFrames = 30000, 16, 300
	wanted := min(max(values/len(v.Columns), leastFrames), mostFrames)
	times, all := r.Times, r.Values
	r.Times = nil
	var rows []float64
	for j := range times {
		if numeric.GoldenShare(j)*float64(len(times)) < float64(wanted) {
			r.Times, rows = append(r.Times, times[j]), append(rows, all.RawRowView(j)...)
		}
	}
	r.Values = mat.NewDense(len(r.Times), r.W.Rows, rows)
	return aligner{r, v.tracker.Manifold, math.Hypot(mesh.BoundsOf(r.original.Sensors.Points).Size()) / 2}
}

func (a aligner) placement(x []float64) observe.Placement {
	shift := mesh.Point{X: a.radius * x[0], Y: a.radius * x[1]}
	return observe.Placement{Shift: shift, Degrees: x[2] * 180 / math.Pi, Stretch: x[3]}
}

// position is the frames located at one placement.
type position struct {
	x []float64
	*survey
	cost float64 // the squared misfit
}

// at locates the frames. The cost is infinite if that fails, or if many sensors have left the fluid.
func (a aligner) at(ctx context.Context, x []float64, columns int) position {
	failed := position{x: x, cost: math.Inf(1)}
	moved, err := a.moved(a.placement(x))
	if err != nil {
		return failed
	}
	v, err := moved.locate(ctx, a.manifold)
	if err != nil || 10*len(v.Columns) < 9*columns {
		return failed
	}
	return position{x, v, math.Pow(v.misfit(), 2)}
}

// fit returns the best placement, and the relative misfit that it explains beyond chance. Unless it is
// to be thorough, it starts from the stated placement only, and gives up if one step gains little.
func (a aligner) fit(ctx context.Context, thorough bool) (placement observe.Placement, gain float64, err error) {
	const mostSteps, settled, stride = 12, 3e-4, 0.2
	stated := a.at(ctx, make([]float64, 4), 0)
	if stated.survey == nil || !(a.radius > 0) {
		return placement, 0, ctx.Err()
	}
	best, columns := stated, len(stated.Columns)
	const chiSquared = 30 // far in the tail for four unknowns
	chance := chiSquared * math.Pow(stated.tracker.Noise()/stated.RMS, 2) / float64(stated.Count)
	explained := func() float64 { return math.Sqrt(max(stated.cost-best.cost-chance, 0)) }
	for i := 0; thorough && i < 9; i++ { // other starts, on a grid of 3 × 3
		shiftX := stride * float64(i%3-1)
		shiftY := stride * float64(i/3-1)
		start := a.at(ctx, []float64{shiftX, shiftY, 0, 0}, columns)
		if start.cost < 0.8*best.cost {
			best = start
		}
	}
	for range mostSteps {
		step, err := a.step(best)
		if err != nil {
			break // the sensors are at the edge of the fluid
		}
		next := a.at(ctx, floats.AddTo(make([]float64, 4), best.x, step), columns)
		if next.cost >= best.cost {
			next = a.at(ctx, floats.AddScaledTo(make([]float64, 4), best.x, 0.3, step), columns)
		}
		if next.cost >= best.cost {
			break
		}
		best = next
		if floats.Norm(step, 2) < settled || !thorough && explained() < leastPlacementGain/2 {
			break
		}
	}
	return a.placement(best.x), explained(), ctx.Err()
}

// step returns the Gauss-Newton step. A weak prior holds the directions that the data leave open.
func (a aligner) step(from position) ([]float64, error) {
	const difference, priorDeviation = 4e-3, 0.1
	var derivatives []*mat.Dense
	for i := range from.x {
		x := slices.Clone(from.x)
		x[i] += difference
		moved, err := a.moved(a.placement(x))
		if err != nil {
			return nil, err
		}
		derivative := moved.observedModes(from.Columns)
		derivative.Sub(derivative, from.tracker.Modes)
		derivative.Scale(1/difference, derivative)
		for s, column := range from.Columns {
			if moved.W.RowPtr[column] == moved.W.RowPtr[column+1] { // this sensor has just left the fluid
				derivative.SetCol(s, make([]float64, derivative.RawMatrix().Rows))
			}
		}
		derivatives = append(derivatives, derivative)
	}
	information, gradient := from.tracker.SharedSystem(derivatives)
	// A model error does not average out over the values, so they are worth less than their noise says.
	ratio := harmonic.UsualModelError * from.RMS / from.tracker.Noise()
	discount := 1 + float64(from.Count)/harmonic.ErrorDirections*ratio*ratio
	for i, x := range from.x {
		information.Set(i, i, information.At(i, i)+discount/(priorDeviation*priorDeviation))
		gradient[i] -= discount * x / (priorDeviation * priorDeviation)
	}
	step, err := linalg.LeastSquares(information, mat.NewDense(len(gradient), 1, gradient))
	if err != nil {
		return nil, err
	}
	return mat.Col(nil, 0, step), nil
}
