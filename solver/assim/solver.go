package assim

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim/internal/holdout"
	"rodas/solver/assim/internal/kalman"
	"rodas/solver/assim/internal/loop"
	"rodas/solver/internal/say"
	"rodas/solver/pod"
)

// Model steps several flows by the equations of motion. Package flow's Ensemble has all of its methods but one:
//
//	// SetFluid gives a member the fluid of a run with some parameters, and a factor on its viscosity.
//	SetFluid(member int, parameters []float64, viscosity float64)
type Model = loop.Model

// Solver is what the solver method needs beyond the basis.
type Solver struct {
	// New returns a model of so many members, for a flow with about the given parameters, which are like a Member's.
	New func(parameters []float64, members int) (Model, error)
	// Cost guesses how long that model takes to step through so many seconds of the flow.
	Cost func(parameters []float64, seconds float64) time.Duration
	// Begin, if not nil, is told that cost before a run, and returns what is to be told the share that is done.
	Begin func(cost time.Duration) (progress func(share float64))
}

// Solution is what the solver method finds beyond a [Series]. Its tables have a row for each of that series' times.
type Solution struct {
	// Modes follow the basis's own, and hold what those cannot show of this flow. It may be nil.
	Modes *mat.Dense
	// The solver's own pressure, in Pa, is Pressures times PressureModes.
	Pressures, PressureModes *mat.Dense
	// Forces holds the solver's own drag and lift, and the drag's standard deviation.
	Forces *mat.Dense
	// Parameters are those of the family, as the run went.
	Parameters *mat.Dense
	// Viscosity is the factor on that of the runs.
	Viscosity Estimate
}

// Extension returns the basis in which the reconstruction has its coordinates: the given one,
// with any modes of its own.
func (r *Reconstruction) Extension(basis *pod.Basis) *pod.Basis {
	if r.Solution == nil || r.Solution.Modes == nil {
		return basis
	}
	extended := &pod.Basis{Modes: &mat.Dense{}, Inner: basis.Inner}
	extended.Modes.Stack(basis.Modes, r.Solution.Modes)
	extended.SingularValues = make([]float64, extended.Modes.RawMatrix().Rows)
	copy(extended.SingularValues, basis.SingularValues)
	return extended
}

const (
	// solverShare is that to which the solver must cut the held-out error for auto to take it.
	solverShare = 0.9
	// longestUnasked is the longest run that auto begins.
	longestUnasked = 15 * time.Minute
)

// withSolver returns the solver's estimate if that was asked for, or is worth trying and proves better. Otherwise it
// returns the outcome's own, which is also where the solver starts from.
func (o outcome) withSolver(ctx context.Context) (*Reconstruction, error) {
	cheap, asked := o.Reconstruction, o.by.method.name == "solver"
	if !asked && !o.worthSolving() {
		return cheap, nil
	}
	task, err := o.task()
	if err != nil && !asked {
		return cheap, nil
	}
	if err != nil {
		return nil, err
	}
	cost := o.Solver.Cost(task.Parameters, task.Duration())
	if !asked && cost > longestUnasked {
		const text = "The solver method may do better, but would take %s. Ask for it (--method solver) to try it."
		cheap.Reasons = append(cheap.Reasons, fmt.Sprintf(text, say.About(cost)))
		return cheap, nil
	}
	if o.Solver.Begin != nil {
		task.Progress = o.Solver.Begin(cost)
	}
	if !asked {
		task.Baseline = o.trial.Trial
	}
	r, t, err := o.solve(ctx, task)
	if err == nil && !asked && !o.beats(t, o.trial, solverShare, holdout.Sensors, holdout.Frames) {
		err = loop.ErrNoBetter
	}
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case errors.Is(err, loop.ErrDiverged):
		const text = "The solver method failed: %v. So the %s method's estimate was kept. " +
			"A smaller time step or a finer mesh may help, if the data are right."
		cheap.Warnings = append(cheap.Warnings, fmt.Sprintf(text, err, cheap.Method))
		return cheap, nil
	case errors.Is(err, loop.ErrNoBetter):
		cheap.Reasons = append(cheap.Reasons,
			"The solver method was tried too, and did not predict held-out data clearly better.")
		return cheap, nil
	case err != nil:
		return nil, err
	}
	o.concludeSolver(r, t, asked)
	return r, nil
}

// worthSolving reports whether the cheap estimators leave something to gain, on data that have no known fault.
func (o outcome) worthSolving() bool {
	const leastCycles = 3
	sound := o.found.ceiling == "" && o.BetterPlacement == nil && !o.Untimed
	if o.Solver == nil || o.survey == nil || o.trial == nil || !sound ||
		(o.End-o.Start)*o.typicalHz(o.settings) < leastCycles {
		return false
	}
	return o.Score.Verdict != Good && o.leavesError(&candidate{trial: o.trial})
}

// task poses the solver's, from the outcome's estimate.
func (o outcome) task() (*loop.Task, error) {
	const usualForecast = 0.1 // of the record
	climate, err := o.climateOf(o.settings)
	if err != nil {
		return nil, err
	}
	if climate.Period == 0 {
		return nil, errors.New("the training runs are steady, so the solver method has nothing to follow; use auto")
	}
	task := &loop.Task{
		Basis: o.Basis, Climate: climate, W: o.W, Modes: o.gt, Data: o.data, Split: o.split,
		FirstGuess: o.At, TwinFirstGuess: o.At, StartErrors: o.startErrors(climate), Noise: o.Noise * o.data.RMS,
		Parameters: climate.Parameters(climate.State(o.At(o.Start))), Forecast: o.settings.Forecast,
	}
	if o.trial != nil {
		task.Split, task.TwinFirstGuess = o.trial.Split, o.trial.fit.At
	}
	if task.Forecast == 0 {
		task.Forecast = usualForecast * o.data.Span()
	}
	return task, nil
}

// startErrors returns those of the outcome's estimate at its start: its own spread,
// and its model error as the runs fluctuate.
func (o outcome) startErrors(c *kalman.Climate) *mat.Dense {
	const leastError = 0.005
	model := max(o.ModelError, leastError) * floats.Norm(c.Mean, 2)
	spread := o.SpreadAt(o.Start)
	if spread == nil {
		spread = mat.NewDense(1, 1, nil)
	}
	rows, _ := spread.Dims()
	errors := mat.NewDense(c.Size()+rows, len(c.Mean), nil)
	errors.Copy(c.Root)
	errors.Scale(min(model/mat.Norm(c.Root, 2), 1), errors)
	errors.Slice(c.Size(), c.Size()+rows, 0, len(c.Mean)).(*mat.Dense).Copy(spread)
	return errors
}

// solve runs the solver through the record. The trial is nil if nothing was held out.
func (o outcome) solve(ctx context.Context, task *loop.Task) (*Reconstruction, *trial, error) {
	var err error
	if task.Model, err = o.Solver.New(task.Parameters, loop.Members); err != nil {
		return nil, nil, err
	}
	run, err := loop.Run(ctx, task)
	if err != nil {
		return nil, nil, err
	}
	_, width := run.Coordinates.Dims()
	series, err := newSeries(task.Climate, run.Covariance, width)
	if err != nil {
		return nil, nil, err
	}
	series.Times, series.Coordinates, series.Deviations = run.Times, run.Coordinates, run.Deviations
	r := series.reconstruction("solver", o.End, task.Climate.Period)
	r.Solution = &Solution{
		Modes: run.Modes, Pressures: run.Pressures, PressureModes: run.PressureModes, Forces: run.Forces,
		Parameters: run.Parameters, Viscosity: Estimate{run.Viscosity, run.ViscosityDeviation},
	}
	for i, value := range run.MeanParameters {
		r.Parameters = append(r.Parameters,
			Estimate{value, math.Hypot(run.ParameterDeviations[i], task.Climate.Scatter[i])})
	}
	r.Noise, r.Outliers, r.ModelError = run.Noise/o.data.RMS, run.Outliers, run.Lost
	extended := o.Problem
	extended.Basis = r.Extension(o.Basis)
	r.Misfit = observations{o.data, extended.observedModes(o.data.Columns)}.robustMisfit(r)
	if task.Split.Empty() {
		return r, nil, nil
	}
	return r, &trial{holdout.NewTrial(task.Split, run.TwinResidual, o.noiseBound(r), o.data.RMS), r}, nil
}

// concludeSolver scores the solver's estimate, and says how it came about.
func (o outcome) concludeSolver(r *Reconstruction, t *trial, asked bool) {
	const notable, deviations = 0.1, 3 // a change of the viscosity
	const worseShare = 0.5             // the twin only forecasts, while the other methods see later frames too
	cheap, viscosity := o.Reconstruction, r.Solution.Viscosity
	times := r.Trajectory.(*Series).Times
	r.Reasons = []string{fmt.Sprintf("The solver ran through the record from the %s method's estimate, "+
		"was corrected at each frame, and forecast %.3g s beyond. The noise is about %s of the data, "+
		"and the viscosity %.2f ± %.2f times the runs'.",
		cheap.Method, times[len(times)-1]-r.End, say.Percent(r.Noise), viscosity.Value, viscosity.Deviation)}
	if r.Outliers > 0 {
		r.Reasons = append(r.Reasons,
			fmt.Sprintf("%d of the %d values were left out as outliers.", r.Outliers, o.data.Count))
	}
	o.by.restore(r)
	r.Score = o.score(t)
	r.Placement = cheap.Placement
	r.BetterPlacement = cheap.BetterPlacement
	if t != nil { // the ensemble tells the start's errors, and the twin those that remain
		settledAt := r.Trajectory.(*Series).settled(r.End)
		firstFrame := sort.SearchFloat64s(o.Times, settledAt)
		settled := o.score(&trial{t.From(firstFrame), r})
		r.Score.SensorError, r.Score.FrameError = settled.SensorError, settled.FrameError
	}
	o.by.appraise(r, o.selection, t, o.found)
	if !asked {
		const text = "The solver method cut the error on held-out data from the %s method's %s to %s, noise included."
		reason := fmt.Sprintf(text, cheap.Method, say.Percent(cheap.Score.Error), say.Percent(r.Score.Error))
		r.Reasons = slices.Insert(r.Reasons, 0, reason)
	}
	if math.Abs(math.Log(viscosity.Value)) > max(notable, deviations*viscosity.Deviation/viscosity.Value) {
		r.Warnings = append(r.Warnings,
			fmt.Sprintf("The data fit best at %.2f times the case's viscosity. Check the fluid and "+
				"its temperature. Turbulence, or a mesh that is too coarse, can also cause this.", viscosity.Value))
	}
	if cheap.BetterPlacement != nil {
		r.Score.Verdict = worse(r.Score.Verdict, Rough)
		r.Warnings = slices.Insert(r.Warnings, 0, cheap.Warnings[0])
	}
	if t != nil && o.trial != nil && r.Score.Verdict != Good &&
		o.beats(o.trial, t, worseShare, holdout.Sensors, holdout.Frames) {
		r.Warnings = append(r.Warnings,
			fmt.Sprintf("The %s method predicts held-out data better than the solver does.", cheap.Method))
	}
}
