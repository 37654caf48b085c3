package flow

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rodas/solver/internal/kernel"
)

// worker keeps one ensemble's lanes busy. A lane that ends its run goes on, from that
// limit cycle, to the most similar job that is waiting.
type worker struct {
	sweep     *sweep
	id        int
	ensemble  *ensemble
	recorders []*recorder // by lane; nil when idle
	jobs      []int       // the most viscous at the wall first
	waiting   []int       // places in jobs
	settling  float64     // steps that a run takes to settle, estimated
}

func newWorker(s *sweep, id int, kind kernel.Kind, jobs []int) *worker {
	lanes := min(kind.Width, len(jobs))
	w := &worker{sweep: s, id: id, jobs: jobs, recorders: make([]*recorder, lanes),
		ensemble: newEnsemble(s.domain, s.Numerics, kind, lanes), settling: s.problem.settlingTime() / s.TimeStep}
	for place := range jobs {
		w.waiting = append(w.waiting, place)
	}
	start := s.perturbedRest()
	if s.movingStart != nil {
		start = s.stateOf(s.movingStart)
	}
	for l := range lanes {
		w.take(l, (float64(l)+0.5)*float64(len(jobs))/float64(lanes)-0.5, start)
	}
	return w
}

// take gives lane l the waiting job nearest to a place, or leaves it idle if there is
// none. The run starts from the given state, or if that is nil from the lane's own.
func (w *worker) take(l int, near float64, state []float64) {
	e := w.ensemble
	if len(w.waiting) == 0 {
		w.recorders[l], e.lanes[l].busy = nil, false
		return
	}
	cost := make([]float64, len(w.waiting))
	for k, place := range w.waiting { // long records go first, lest they finish alone
		cost[k] = math.Abs(float64(place)-near) - float64(len(w.jobs)*w.sweep.jobs[w.jobs[place]].Cycles)
	}
	best := floats.MinIdx(cost)
	index := w.jobs[w.waiting[best]]
	w.waiting = slices.Delete(w.waiting, best, best+1)

	job := w.sweep.jobs[index]
	w.recorders[l] = &recorder{trace: trace{ensemble: e, lane: l}, index: index, job: job}
	fluid, values := job.scaled(e.problem.Length), w.sweep.schedules[index]
	if state != nil {
		e.start(l, fluid, values, state)
	} else {
		e.resume(l, fluid, values)
	}
}

// run steps until every job has ended, and returns those that diverged.
func (w *worker) run(ctx context.Context) (failed []*recorder, err error) {
	e := w.ensemble
	for slices.ContainsFunc(e.lanes, func(l lane) bool { return l.busy }) {
		if err := e.step(ctx); err != nil {
			return failed, err
		}
		drag, lift := e.force()
		for l, r := range w.recorders {
			if r == nil {
				continue
			}
			w.sweep.steps.Add(1)
			var restart []float64
			switch {
			case e.lanes[l].failed:
				failed, restart = append(failed, r), e.perturbedRest()
			case !r.observe(drag[l], lift[l]):
				continue
			default:
				if err := w.sweep.finish(r, nil); err != nil {
					return failed, err
				}
				w.settling += (r.start - w.settling) / 4
				if r.run.Regime == Steady { // it would be slow to start shedding
					restart = e.perturbedRest()
				}
			}
			w.take(l, float64(slices.Index(w.jobs, r.index)), restart)
		}
		if e.steps%8 == 0 {
			w.report()
			if err := w.narrow(ctx); err != nil {
				return failed, err
			}
		}
	}
	return failed, nil
}

// narrow moves the last runs to a narrower kernel, once that would be the better one for them.
func (w *worker) narrow(ctx context.Context) error {
	var kept []int
	for l, r := range w.recorders {
		if r != nil {
			kept = append(kept, l)
		}
	}
	kind, err := chooseKernel(w.sweep.Kernel, w.sweep.Numerics, len(kept))
	if err != nil || len(kept) == 0 || kind.Width >= len(w.recorders) {
		return err
	}
	w.recorders = slices.DeleteFunc(w.recorders, func(r *recorder) bool { return r == nil })
	for l, r := range w.recorders {
		r.lane = l
	}
	return w.ensemble.regroup(ctx, kind, kept)
}

// report estimates the steps that remain by dealing the waiting jobs out to the lanes.
func (w *worker) report() {
	const period = 3.5 // a usual one, in D/Ū
	e := w.ensemble
	length := func(job Job) float64 {
		if hz := job.ForcingHz(); hz != 0 {
			return w.settling + float64(job.Cycles+1)/(hz*e.timeUnit(job.Parameters)*e.TimeStep)
		}
		return w.settling + float64(job.Cycles)*period/e.TimeStep
	}
	left := make([]float64, len(w.recorders))
	var shown *recorder
	for l, r := range w.recorders {
		if r == nil {
			continue
		}
		left[l] = max(length(r.job)-r.now(), period/e.TimeStep)
		if r.now() > 2*w.settling { // it will hardly settle any more
			left[l] = max(left[l], (e.MaxTime+r.job.Duration)/e.TimeStep-r.now())
		}
		if r.run != nil { // it is recording
			left[l] = r.start + r.stride*float64(r.frames) - r.now()
		}
		if shown == nil || r.now() > shown.now() {
			shown = r
		}
	}
	if shown == nil {
		return
	}
	for _, place := range w.waiting {
		left[floats.MinIdx(left)] += length(w.sweep.jobs[w.jobs[place]])
	}
	w.sweep.report(w.id, Progress{
		Fraction: float64(e.steps) / (float64(e.steps) + slices.Max(left)),
		Job:      shown.index,
		Lift:     floats.ScaleTo(make([]float64, len(shown.lift)), 2, shown.lift),
	})
}
