package flow

import (
	"context"
	"math"
	"slices"

	"rodas/linalg"
	"rodas/solver/internal/kernel"
	"rodas/solver/internal/ns"
)

const (
	memory     = 3 // older iterates that Anderson's acceleration draws on
	levelCount = 5 // time levels kept, for interpolation
	slotCount  = 2 + levelCount + 2*(memory+1)

	renewAfter    = 20  // iterations of one step after which P is renewed
	maxIterations = 200 // after which a lane has failed

	// startFactor widens the tolerance of a run's first two steps: the pressure of an
	// impulsive start is huge, and so is its rounding.
	startFactor = 100
)

// lane is one run of an ensemble.
type lane struct {
	busy   bool
	failed bool // the iteration diverged, or did not converge
	fluid  ns.Rheology
	values schedule
	step   int // of its schedule, that it takes next
	known  int // how many of the time levels lie on this run's smooth path
}

// ensemble steps several runs together.
type ensemble struct {
	*domain
	Numerics
	kernel kernel.Lanes
	lanes  []lane
	memory int

	// Newest first: the past states, and Picard's iterates with the updates that led to them.
	levels, iterates, updates []kernel.Slot
	history, mean             kernel.Slot

	preconditioner
	steps, iterations int
}

func newEnsemble(d *domain, n Numerics, kind kernel.Kind, lanes int) *ensemble {
	var slots [slotCount]kernel.Slot
	for i := range slots {
		slots[i] = kernel.Slot(i)
	}
	return &ensemble{
		domain: d, Numerics: n, kernel: kind.New(&d.Layout, lanes), lanes: make([]lane, lanes), memory: memory,
		history: slots[0], mean: slots[1], levels: slots[2:][:levelCount],
		iterates: slots[2+levelCount:][:memory+1], updates: slots[3+levelCount+memory:],
	}
}

// start begins a run in lane l. The state need not meet the equations or the
// boundary conditions: the first step is Euler's, and later ones do not look back to it.
func (e *ensemble) start(l int, fluid ns.Rheology, values schedule, state []float64) {
	e.lanes[l] = lane{busy: true, fluid: fluid, values: values}
	e.kernel.Set(l, e.mean, state)
	for _, level := range e.levels {
		e.kernel.Set(l, level, state)
	}
}

// resume begins a run in lane l from the end of the last. Unless the boundary values jump, its path stays smooth.
func (e *ensemble) resume(l int, fluid ns.Rheology, values schedule) {
	run := &e.lanes[l]
	if !slices.Equal(run.values(run.step), values(0)) {
		run.known = 0
	}
	run.fluid, run.values, run.step = fluid, values, 0
}

// regroup carries on with only some lanes, which become the first of another kernel.
func (e *ensemble) regroup(ctx context.Context, kind kernel.Kind, kept []int) error {
	next, lanes := kind.New(&e.Layout, len(kept)), make([]lane, len(kept))
	state := make([]float64, e.Space.Size())
	for to, from := range kept {
		lanes[to] = e.lanes[from]
		for _, slot := range append([]kernel.Slot{e.mean}, e.levels...) {
			e.kernel.Blend(state, from, []kernel.Slot{slot}, []float64{1})
			next.Set(to, slot, state)
		}
	}
	e.kernel, e.lanes = next, lanes
	return e.factorise(ctx, e.mean)
}

// state sets dst to the newest state of lane l.
func (e *ensemble) state(dst []float64, l int) {
	e.kernel.Blend(dst, l, e.levels[:1], []float64{1})
}

// force returns the reaction on the body in the newest states.
func (e *ensemble) force() (drag, lift kernel.PerLane) { return e.kernel.Force(e.levels[0], e.history) }

// step advances every lane by one time step. Lanes that diverge are marked as failed.
func (e *ensemble) step(ctx context.Context) error {
	var past [3]kernel.PerLane
	var guess [levelCount]kernel.PerLane
	for l, run := range e.lanes {
		known := max(run.known, 1)
		difference := e.backward(known, run.fluid)
		e.kernel.SetTerms(l, ns.Terms{Fluid: run.fluid, Dt: e.TimeStep, Lead: difference[0] / e.TimeStep})
		for k := range past {
			past[k][l] = difference[k+1] / e.TimeStep
		}
		for k, w := range extrapolate[min(known, len(guess))] {
			guess[k][l] = w
		}
		e.lanes[l].known++
	}
	if e.Space.Bubbles != nil {
		e.correct()
	}
	e.kernel.Combine(e.history, e.levels[:len(past)], past[:])
	e.kernel.Combine(e.iterates[0], e.levels[:len(guess)], guess[:])
	for l := range e.lanes {
		run := &e.lanes[l]
		e.kernel.Impose(l, e.iterates[0], run.values(run.step))
		run.step++
	}
	before := e.iterations
	if err := e.solve(ctx); err != nil {
		return err
	}
	e.steps++
	return e.review(ctx, e.iterations-before)
}

// solve iterates from the guess in iterates[0] until every busy lane has converged
// or failed. The result becomes the newest level.
func (e *ensemble) solve(ctx context.Context) error {
	var gram [memory + 1][memory + 1]kernel.PerLane // [i][j] is updates[i] · updates[j], for j ≥ i
	var weights [memory + 1]kernel.PerLane
	for k, known := 0, 0; ; k++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		if !e.factorised || k == renewAfter || k > renewAfter && k%(3*renewAfter) == 0 {
			if err := e.factorise(ctx, e.iterates[0]); err != nil {
				return err
			}
			known = 0
		}
		known = min(known+1, e.memory+1)
		for i := known - 1; i > 0; i-- {
			copy(gram[i][i:], gram[i-1][i-1:])
		}
		e.kernel.Iterate(e.iterates[0], e.history, e.updates[:known], gram[0][:])
		e.iterations++

		converged := true
		for l := range e.lanes {
			var own [memory + 1]float64
			linalg.AndersonWeights(own[:known], func(i, j int) float64 { return gram[i][j][l] })
			for i, w := range own {
				weights[i][l] = w
			}
			converged = e.isDone(&e.lanes[l], gram[0][0][l], k) && converged
		}
		into := e.iterates
		if converged {
			into = e.levels
		}
		e.kernel.Combine(into[len(into)-1], e.iterates[:known], weights[:])
		rotate(into)
		rotate(e.updates)
		if converged {
			return nil
		}
	}
}

// isDone reports whether a lane needs no more iterations, given the square of its k-th update.
func (e *ensemble) isDone(run *lane, square float64, k int) bool {
	const divergedUpdate = 100 // an rms update, over Ū
	rms := math.Sqrt(square / float64(2*len(e.Space.Place)))
	tolerance := e.Tolerance
	if run.known <= 2 {
		tolerance *= startFactor
	}
	if !run.busy || run.failed || rms < tolerance {
		return true
	}
	run.failed = !(rms < divergedUpdate) || k >= maxIterations
	return run.failed
}

// rotate moves the last slot to the front.
func rotate(slots []kernel.Slot) {
	last := slots[len(slots)-1]
	copy(slots[1:], slots)
	slots[0] = last
}
