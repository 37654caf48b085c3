package flows

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"rodas/app/internal/task"
	"rodas/io/casefile"
	"rodas/solver/assim"
	"rodas/solver/flow"
	"rodas/solver/forces"
)

// Forces is the force on the obstacle over whole cycles, from the velocity alone.
// For untimed frames the lists hold each frame's, and the means are the phase-averaged cycle's.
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
	Untimed    bool      `json:"untimed"` // the times are the frames' labels
}

// Balance is a gauge with the length that its coefficients refer to.
type Balance struct {
	*forces.Gauge
	Length float64
}

// Coefficient returns the factor from a force to its coefficient, 2/(ρŪ²D).
func Coefficient(p flow.Parameters, length float64) float64 {
	return 2 / (p.Fluid.Density * p.Speed * p.Speed * length)
}

// Weigh finds the forces at so many instants a cycle, and their means. It tells done how far it has come.
func (b Balance) Weigh(ctx context.Context, f Flow, p flow.Parameters, perCycle int, done func(int, int)) (Forces, error) {
	averaged := f
	start, end := f.Span()
	times := assim.Instants(start, end, f.Hz(), perCycle)
	reconstruction, _ := f.(*Reconstruction)
	if r := reconstruction; r != nil {
		if r.Untimed {
			r = r.cycle()
		}
		averaged, times = r, r.Instants(perCycle)
	}
	if times[0] == times[len(times)-1] {
		times = times[:1]
	}
	r, err := b.series(ctx, averaged, p, times, done)
	if err != nil {
		return r, err
	}
	r.MeanDrag, r.MeanLift = stat.Mean(r.Drag, nil), stat.Mean(r.Lift, nil)
	r.RMSLift = floats.Norm(r.Lift, 2) / math.Sqrt(float64(len(r.Lift)))
	r.MeanCd, r.RMSCl = r.MeanDrag*Coefficient(p, b.Length), r.RMSLift*Coefficient(p, b.Length)
	r.Strouhal = f.Hz() * b.Length / p.Speed
	if labels := FrameLabels(f); labels != nil && !reconstruction.IsTimeMean() {
		frames, err := b.series(ctx, f, p, labels, done)
		r.Times, r.Drag, r.Lift, r.Untimed = labels, frames.Drag, frames.Lift, true
		return r, err
	}
	return r, nil
}

// series returns the forces at some times, without their means.
func (b Balance) series(ctx context.Context, f Flow, p flow.Parameters, times []float64, done func(int, int)) (Forces, error) {
	r := Forces{MeanDragSD: Number(math.NaN()), Times: times, Speed: p.Speed}
	r.Drag, r.Lift = make([]float64, len(times)), make([]float64, len(times))
	const block = 32 // instants
	blocks := (len(times) + block - 1) / block
	err := task.InParallel(ctx, blocks, func(finished int) { done(finished, blocks) }, func(k int) error {
		first := k * block
		velocities, rates := statesOf(f, times[first:min(first+block, len(times))])
		for i := range velocities {
			r.Drag[first+i], r.Lift[first+i] = b.Force(p.Fluid, velocities[i], rates[i])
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
	if r.SpreadAt(r.Start) == nil {
		return
	}
	middle := (r.Start + r.End) / 2
	if r.Untimed { // a mean field, which jumps halfway between two frames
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
		if _, given := known.Get(e.Name); !given && casefile.ParameterNamed(e.Name).Fluid {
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
