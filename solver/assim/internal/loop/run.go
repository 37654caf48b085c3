package loop

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim/internal/kalman"
	"rodas/solver/assim/internal/numeric"
)

// knotsPerPeriod is how often the run is corrected and recorded.
const knotsPerPeriod = 20

// runner is a task under way.
type runner struct {
	*Task
	random *rand.Rand
	steps  int     // in a knot
	lag    float64 // from one knot to the next

	// directions has the climate's as fields, and then the ensemble's anomalies and the viscous member's.
	// seen has all but the last at the sensors.
	directions, seen *mat.Dense
	fields           *mat.Dense // a row for each member
	parameters       [Members][]float64
	own, twins       *gain

	frame int // the next one to be read
	// The sums of the members' innovations since the last knot, and how many values each has,
	// for the estimate and its twin.
	innovations        *mat.Dense
	counts, twinCounts []float64

	forced   *mat.Dense   // the POD modes at the forced boundaries, or nil
	boundary [2][]float64 // there, the first guesses' last values
	*history
}

// Run takes the task's model through its record, and on into the forecast.
func Run(ctx context.Context, t *Task) (*Result, error) {
	r := newRunner(t)
	knots := int(math.Ceil(t.Duration()/r.lag-1e-9)) + 1
	start := t.Data.Times[0]
	r.start(start)
	r.read(start)
	for knot := range max(knots, 3) {
		now := start + float64(knot)*r.lag
		if knot > 0 {
			if err := r.advance(ctx, now-r.lag); err != nil {
				return nil, err
			}
		}
		if err := r.conclude(now); err != nil {
			return nil, err
		}
		if r.losesToBaseline(now) {
			return nil, ErrNoBetter
		}
		if t.Progress != nil {
			t.Progress(float64(knot) / float64(knots))
		}
	}
	return r.finish(r.own)
}

func newRunner(t *Task) *runner {
	c := t.Climate
	_, size := t.Basis.Modes.Dims()
	columns := len(t.Data.Columns)
	r := &runner{Task: t, random: rand.New(rand.NewPCG(1, 2))}
	r.steps = max(int(math.Round(c.Period/knotsPerPeriod/t.Model.Step())), 1)
	r.lag = float64(r.steps) * t.Model.Step()
	r.directions, r.seen = mat.NewDense(c.Size()+perturbed+1, size, nil), mat.NewDense(c.Size()+perturbed, columns, nil)
	r.directions.Slice(0, c.Size(), 0, size).(*mat.Dense).Mul(c.Root, t.Basis.Modes.Slice(0, len(c.Mean), 0, size))
	r.seen.Slice(0, c.Size(), 0, columns).(*mat.Dense).Mul(c.Root, t.Modes.Slice(0, len(c.Mean), 0, columns))
	r.fields = mat.NewDense(Members, size, nil)
	r.innovations = mat.NewDense(Members, columns, nil)
	r.counts, r.twinCounts = make([]float64, columns), make([]float64, columns)
	if places := t.Model.Forced(); places != nil {
		r.forced = mat.NewDense(len(t.Basis.SingularValues), len(places), nil)
		r.forced.Apply(func(k, i int, _ float64) float64 { return t.Basis.Modes.At(k, places[i]) }, r.forced)
	}
	r.history = newHistory(t, r.lag)
	return r
}

// start begins the members at the first guess. The perturbed ones are off by as much as that may be.
func (r *runner) start(t float64) {
	const mostShare = 0.5
	c, firstGuess := r.Climate, r.FirstGuess(t)
	shape, total := make([]float64, c.Size()), 0.0
	for k := range shape {
		length := floats.Norm(c.Root.RawRowView(k), 2)
		shape[k] = math.Pow(floats.Norm(c.Root.RawRowView(0), 2)/length, flattening)
		total += shape[k] * length * length
	}
	floats.Scale(numeric.Square(mat.Norm(c.Root, 2))/total, shape)
	share := min(2*numeric.Square(mat.Norm(r.StartErrors, 2)/mat.Norm(c.Root, 2)), mostShare)
	noise := max(r.Noise, r.leastNoise())
	r.own, r.twins = newGain(share, noise, shape, len(r.counts)), newGain(share, noise, shape, len(r.counts))
	for member := range Members {
		coordinates := make([]float64, len(r.Basis.SingularValues))
		if member == twin {
			copy(coordinates, r.TwinFirstGuess(t))
		} else {
			copy(coordinates, firstGuess)
		}
		if member >= firstPerturbed {
			rows, modes := r.StartErrors.Dims()
			floats.Add(coordinates[:modes], numeric.Combination(numeric.Normals(r.random, rows, 1), r.StartErrors))
		}
		r.Model.Start(member, r.Basis.Expand(coordinates))
		r.parameters[member] = c.Parameters(c.State(coordinates))
	}
	r.setFluids()
	r.drive(t)
}

func (r *runner) leastNoise() float64 { return 1e-3 * r.Data.RMS }

func (r *runner) setFluids() {
	for member, parameters := range r.parameters {
		logViscosity := r.own.logViscosity
		switch member {
		case twin:
			logViscosity = r.twins.logViscosity
		case viscous:
			logViscosity += viscousStep
		}
		r.Model.SetFluid(member, parameters, math.Exp(logViscosity))
	}
}

// drive changes forced boundaries as those of the first guesses change, up to a time.
func (r *runner) drive(t float64) {
	if r.forced == nil {
		return
	}
	var changes [2][]float64
	for i, firstGuess := range []func(float64) []float64{r.FirstGuess, r.TwinFirstGuess} {
		coordinates := make([]float64, r.forced.RawMatrix().Rows)
		copy(coordinates, firstGuess(t))
		values := numeric.Combination(coordinates, r.forced)
		changes[i] = make([]float64, len(values))
		if r.boundary[i] != nil {
			floats.SubTo(changes[i], values, r.boundary[i])
		}
		r.boundary[i] = values
	}
	for member := range Members {
		if member == twin {
			r.Model.Drive(member, changes[1])
		} else {
			r.Model.Drive(member, changes[0])
		}
	}
}

// advance steps from one knot to the next, and reads the frames on the way.
func (r *runner) advance(ctx context.Context, from float64) error {
	for step := 1; step <= r.steps; step++ {
		now := from + float64(step)*r.Model.Step()
		r.drive(now)
		if err := r.Model.Advance(ctx); err != nil {
			return err
		}
		for member := range Members {
			if r.Model.Failed(member) {
				return fmt.Errorf("%w at t = %.4g s", ErrDiverged, now)
			}
		}
		r.read(now)
	}
	return nil
}

// read adds up the innovations of the frames up to a time.
// Those of one step are compared with the members at their mean time.
func (r *runner) read(now float64) {
	times, first := r.Data.Times, r.frame
	for r.frame < len(times) && times[r.frame] <= now+1e-6*r.Model.Step() {
		r.frame++
	}
	if r.frame == first {
		return
	}
	r.Model.Velocities(r.fields, max(now-(times[first]+times[r.frame-1])/2, 0))
	predicted := make([]float64, r.W.Rows)
	for member := range Members {
		r.W.MulVecTo(predicted, r.fields.RawRowView(member))
		sums := r.innovations.RawRowView(member)
		for j := first; j < r.frame; j++ {
			for s, value := range r.Data.Values.RawRowView(j) {
				innovation := value - predicted[r.Data.Columns[s]]
				if member == twin {
					r.TwinResidual.Set(j, s, innovation)
				}
				if math.IsNaN(value) || member == twin && (r.Split.Frames[j] || r.Split.Columns[s]) {
					continue
				}
				sums[s] += innovation
				switch member {
				case estimate:
					r.counts[s]++
				case twin:
					r.twinCounts[s]++
				}
			}
		}
	}
}

// conclude corrects the members at a knot, and records it.
func (r *runner) conclude(now float64) error {
	if err := r.recordLoads(r.Model); err != nil {
		return err
	}
	r.Model.Velocities(r.fields, 0)
	static := r.Climate.Size()
	own := r.fields.RawRowView(estimate)
	for i := range perturbed {
		floats.SubTo(r.directions.RawRowView(static+i), r.fields.RawRowView(firstPerturbed+i), own)
	}
	floats.SubTo(r.directions.RawRowView(static+perturbed), r.fields.RawRowView(viscous), own)

	weights, err := r.weights()
	if err != nil {
		return err
	}
	correction := make([]float64, static)
	if weights != nil {
		var increments mat.Dense
		increments.Mul(weights, r.directions)
		r.Model.Correct(&increments)
		r.fields.Add(r.fields, &increments)
		for member, parameters := range r.parameters {
			floats.Add(parameters, numeric.Combination(weights.RawRowView(member)[:static], r.Climate.Slopes))
		}
		r.setFluids()
		copy(correction, weights.RawRowView(estimate))
	}
	return r.record(now, r.fields, r.parameters[:], correction)
}

// weights returns those of the directions in each member's correction, or nil if there is none.
func (r *runner) weights() (*mat.Dense, error) {
	static := r.Climate.Size()
	weights := mat.NewDense(Members, static+perturbed+1, nil)
	if kalman.Present(r.counts) == 0 {
		if r.frame < len(r.Data.Times) {
			return nil, nil
		}
		for member := firstPerturbed; member < Members; member++ {
			weights.SetRow(member, slices.Concat(r.replayed(member-firstPerturbed), make([]float64, perturbed+1)))
		}
		return weights, nil
	}
	defer func() {
		r.innovations.Zero()
		clear(r.counts)
		clear(r.twinCounts)
	}()
	innovations := numeric.Rows(r.innovations)
	for member, sums := range innovations {
		counts := r.counts
		if member == twin {
			counts = r.twinCounts
		}
		for s := range sums {
			sums[s] /= max(counts[s], 1)
		}
	}
	for i := range perturbed {
		floats.SubTo(r.seen.RawRowView(static+i), innovations[estimate], innovations[firstPerturbed+i])
	}
	sensitivity := floats.SubTo(make([]float64, len(r.counts)), innovations[estimate], innovations[viscous])
	floats.Scale(1/viscousStep, sensitivity)

	others := []int{viscous}
	for member := firstPerturbed; member < Members; member++ {
		others = append(others, member)
		for s, count := range r.counts {
			innovations[member][s] += r.random.NormFloat64() * r.own.noise / math.Sqrt(max(count, 1))
		}
	}
	if err := r.correct(weights, r.own, r.counts, sensitivity, estimate, others); err != nil {
		return nil, err
	}
	if kalman.Present(r.twinCounts) == 0 {
		return weights, nil
	}
	return weights, r.correct(weights, r.twins, r.twinCounts, sensitivity, twin, nil)
}

// correct sets the weights of a leading member, whose innovation adapts the gain, and of others that share it.
func (r *runner) correct(weights *mat.Dense, g *gain, counts, sensitivity []float64, leader int, others []int) error {
	innovation := r.innovations.RawRowView(leader)
	update, counts, err := g.prepare(r.seen, innovation, counts)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrDiverged, err)
	}
	unknowns, residual := update.Solve(innovation)
	step := g.viscosityStep(update, sensitivity, residual)
	for _, member := range append(others, leader) {
		remaining := slices.Clone(r.innovations.RawRowView(member))
		floats.AddScaled(remaining, -step, sensitivity)
		own, _ := update.Solve(remaining)
		weights.SetRow(member, append(own, step/viscousStep))
	}
	interval := max(r.lag, r.Data.Span()/float64(len(r.Data.Times)))
	g.adapt(update, unknowns, residual, counts, math.Exp(-interval/(adaptingPeriods*r.Climate.Period)), r.leastNoise())
	return nil
}

// losesToBaseline reports, at one time early in the record, whether the twin has lately done worse than the baseline.
func (r *runner) losesToBaseline(now float64) bool {
	const periods = 12
	check := r.Data.Times[0] + periods*r.Climate.Period
	if r.Baseline == nil || now < check || now-r.lag >= check {
		return false
	}
	return r.Baseline.Leads(r.TwinResidual, r.frame/2, r.frame)
}
