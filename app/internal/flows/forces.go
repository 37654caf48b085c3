package flows

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"rodas/app/internal/task"
	"rodas/io/casefile"
	"rodas/solver/assim"
	"rodas/solver/flow"
	"rodas/solver/forces"
)

// Forces is the force on the obstacle over whole cycles, from the velocity alone unless the solver method gives its
// own. For untimed frames the lists hold each frame's, and the means are the phase-averaged cycle's.
// On a body of revolution all forces are in N, whatever their keys say.
type Forces struct {
	MeanDrag   float64   `json:"mean_drag_n_per_m"`
	MeanDragSD Number    `json:"mean_drag_sd_n_per_m"` // its standard deviation, where known
	MeanLift   float64   `json:"mean_lift_n_per_m"`
	RMSLift    float64   `json:"rms_lift_n_per_m"`
	MeanCd     float64   `json:"mean_cd"`
	RMSCl      float64   `json:"rms_cl"`
	Strouhal   float64   `json:"strouhal"` // zero for a flow that does not repeat
	Speed      float64   `json:"inflow_speed_m_per_s"`
	Times      []float64 `json:"times_s"`
	Drag       []float64 `json:"drag_n_per_m"`
	DragSD     []float64 `json:"drag_sd_n_per_m"`
	Lift       []float64 `json:"lift_n_per_m"`
	Warnings   []string  `json:"warnings"`
	Untimed    bool      `json:"untimed"`    // the times are the frames' labels
	Unit       string    `json:"force_unit"` // N/m, or N
	Bodies     []Body    `json:"bodies"`
	*Duct                // nil unless it was asked for
}

// Balance is a case's gauge, which is nil if it has no obstacle.
type Balance struct {
	*forces.Gauge
	Case *casefile.Case
}

// Coefficient returns the factor from a force to its coefficient, 2/(ρŪ²A), for a case's ReferenceArea.
func Coefficient(p flow.Parameters, area float64) float64 {
	return 2 / (p.Fluid.Density * p.Speed * p.Speed * area)
}

// averaging returns the flow and the instants over which a plain mean is the time mean.
// Untimed frames give their cycle.
func averaging(f Flow, perCycle int) (Flow, []float64) {
	start, end := f.Span()
	times := assim.Instants(start, end, f.Hz(), perCycle)
	if run, ok := f.(*Run); ok && run.Run.Regime == flow.Unsettled && end-start > 2*run.Period() {
		times = assim.Instants(start, end, 1/run.Period(), perCycle)
	}
	if r, ok := f.(*Reconstruction); ok {
		if r.Untimed && r.Cycle() != nil {
			r = r.cycle()
		}
		f, times = r, r.Instants(perCycle)
	}
	if times[0] == times[len(times)-1] {
		times = times[:1]
	}
	return f, times
}

// Weigh finds the forces at so many instants a cycle, and their means. It tells done how far it has come.
func (b Balance) Weigh(
	ctx context.Context, f Flow, p flow.Parameters, perCycle int, done func(int, int),
) (Forces, error) {
	averaged, times := averaging(f, perCycle)
	r, err := b.series(ctx, averaged, p, times, done)
	if err != nil {
		return r, err
	}
	if b.Gauge != nil {
		r.useSolvedForces(f, p.Fluid)
	}
	r.MeanDrag, r.MeanLift = stat.Mean(r.Drag, nil), stat.Mean(r.Lift, nil)
	r.RMSLift = rootMeanSquare(r.Lift)
	coefficient := Coefficient(p, b.Case.ReferenceArea())
	r.MeanCd, r.RMSCl = coefficient*r.MeanDrag, coefficient*r.RMSLift
	r.Strouhal = f.Hz() * b.Case.Reference.Length / p.Speed
	for i := range r.Bodies {
		r.Bodies[i].average()
	}
	if labels := FrameLabels(f); labels != nil && !f.(*Reconstruction).IsTimeMean() {
		frames, err := b.series(ctx, f, p, labels, done)
		r.Times, r.Drag, r.Lift, r.Untimed = labels, frames.Drag, frames.Lift, true
		for i, body := range frames.Bodies {
			r.Bodies[i].Drag, r.Bodies[i].Lift, r.Bodies[i].Moment = body.Drag, body.Lift, body.Moment
		}
		return r, err
	}
	return r, nil
}

// ForceUnit returns the unit of a case's forces. Those of a plane flow are per metre of span.
func ForceUnit(c *casefile.Case) string {
	if c.Axisymmetric() {
		return "N"
	}
	return "N/m"
}

// series returns the forces at some times, without their means.
func (b Balance) series(
	ctx context.Context, f Flow, p flow.Parameters, times []float64, done func(int, int),
) (Forces, error) {
	r := Forces{MeanDragSD: Number(math.NaN()), Times: times, Speed: p.Speed, Unit: ForceUnit(b.Case)}
	r.Drag, r.Lift = make([]float64, len(times)), make([]float64, len(times))
	if b.Gauge == nil {
		return r, nil
	}
	r.Bodies = newBodies(b.Bodies(), len(times))
	const block = 32 // instants
	blocks := (len(times) + block - 1) / block
	err := task.InParallel(ctx, blocks, func(finished int) { done(finished, blocks) }, func(k int) error {
		first := k * block
		velocities, rates := statesOf(f, times[first:min(first+block, len(times))])
		for i := range velocities {
			j := first + i
			for body, load := range b.Loads(p.Fluid, velocities[i], rates[i]) {
				own := &r.Bodies[body]
				own.Drag[j], own.Lift[j], own.Moment[j] = load.Drag, load.Lift, load.Moment
				r.Drag[j], r.Lift[j] = r.Drag[j]+load.Drag, r.Lift[j]+load.Lift
			}
		}
		return nil
	})
	return r, err
}

// AddErrorBars gives a reconstruction's drag its standard deviation, if the method has one. That holds the
// posterior's errors, those of the fluid's estimated parameters that are not known, and the model error.
func (b Balance) AddErrorBars(f *Forces, r *Reconstruction, known casefile.Values) {
	const count = 5 // instants over one cycle: few, as a deviation needs no more than two digits
	if r.Untimed && r.Spread != nil {
		r = r.cycle()
	}
	if b.Gauge == nil || r.SpreadAt(r.Start) == nil {
		return
	}
	if r.Solution != nil {
		f.addSolvedErrorBars(r)
		return
	}
	middle := (r.Start + r.End) / 2
	if r.Untimed { // it jumps halfway between two frames
		middle = r.Start
	}
	instants := make([]forces.Instant, count)
	for i := range instants {
		instants[i] = r.instant(middle + r.Period()*(float64(i)/count-0.5))
	}
	c := r.setting.Case
	parameters := c.With(r.Parameters(), known)
	var offFluids []flow.Fluid
	for _, e := range r.Estimates {
		ofFluid := slices.ContainsFunc(c.OwnParameters(), func(p casefile.Parameter) bool {
			return p.Name == e.Name && p.Fluid
		})
		if _, given := known.Get(e.Name); !given && ofFluid {
			off := c.With(parameters, casefile.Values{{Name: e.Name, Value: e.Value + e.Deviation}})
			offFluids = append(offFluids, off.Fluid)
		}
	}
	ofMean, ofInstant := b.DragDeviation(parameters.Fluid, offFluids, instants)
	model := r.ErrorBars.Drag * f.MeanDrag
	f.MeanDragSD = Number(math.Hypot(ofMean, model))
	f.DragSD = slices.Repeat([]float64{math.Hypot(ofInstant, model)}, len(f.Drag))
}

// instant returns the flow at a time, with its drawn errors.
func (r *Reconstruction) instant(t float64) forces.Instant {
	step := 1e-4 * r.Period()
	var rates mat.Dense
	rates.Sub(r.SpreadAt(t+step), r.SpreadAt(t-step))
	rates.Scale(1/(2*step), &rates)
	return forces.Instant{
		Velocity: r.Velocity(t), Rate: r.Rate(t), VelocityErrors: r.fields(r.SpreadAt(t)), RateErrors: r.fields(&rates),
	}
}
