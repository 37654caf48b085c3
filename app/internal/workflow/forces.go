package workflow

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"rodas/app/internal/figure"
	"rodas/io/project/record"
	"rodas/solver/assim"
	"rodas/solver/flow"
	"rodas/solver/forces"
)

// ForceOptions say whose forces to find.
type ForceOptions struct {
	Item  string
	Index float64 // the power-law index, if it is known better than it was estimated
	Cycle bool    // of the phase-averaged cycle, and not of the record
}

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

// Forces finds the drag and lift of a run or a reconstruction.
func (p *Project) Forces(ctx context.Context, o ForceOptions, progress Progress) (Forces, error) {
	item, err := p.Find(o.Item, FlowKinds...)
	if err != nil {
		return Forces{}, err
	}
	stage := progress.stage("Finding the forces")
	f, err := p.flowOrCycle(item, o.Cycle)
	if err != nil {
		return Forces{}, err
	}
	b, err := p.balance(ctx)
	if err != nil {
		return Forces{}, err
	}
	parameters := f.Parameters()
	if o.Index != 0 {
		parameters.Fluid.Index = o.Index
	}
	result, err := b.weigh(ctx, f, parameters, 32, stage.count)
	if result.MeanDragSD = Number(math.NaN()); err != nil {
		return result, err
	}
	result.Warnings = staleWarnings(item)
	if r, ok := f.(*Reconstruction); ok {
		result.Warnings = append(result.Warnings, r.Warnings...)
		err = b.addErrorBars(ctx, &result, r, parameters, o.Index == 0)
	}
	return result, err
}

// balance is a gauge with the length that its coefficients refer to.
type balance struct {
	*forces.Gauge
	length float64
}

func (p *Project) balance(ctx context.Context) (balance, error) {
	s, err := p.setting()
	if err != nil {
		return balance{}, err
	}
	item, err := p.only(record.Cases) // the case says which boundary is the obstacle
	if err != nil {
		return balance{}, err
	}
	gauge, err := p.gauge.get(item, func() (*forces.Gauge, error) { return forces.NewGauge(ctx, s.Problem(s.Mesh)) })
	return balance{gauge, s.Reference.Length}, err
}

// coefficient returns the factor from a force to its coefficient, 2/(ρŪ²D).
func coefficient(p flow.Parameters, length float64) float64 {
	return 2 / (p.Fluid.Density * p.Speed * p.Speed * length)
}

func (b balance) weigh(ctx context.Context, f Flow, p flow.Parameters, perCycle int, done func(int, int)) (Forces, error) {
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
	r.MeanCd, r.RMSCl = r.MeanDrag*coefficient(p, b.length), r.RMSLift*coefficient(p, b.length)
	r.Strouhal = f.Hz() * b.length / p.Speed
	if labels := FrameLabels(f); labels != nil && !reconstruction.IsTimeMean() {
		frames, err := b.series(ctx, f, p, labels, done)
		r.Times, r.Drag, r.Lift, r.Untimed = labels, frames.Drag, frames.Lift, true
		return r, err
	}
	return r, nil
}

// series returns the forces at some times, without their means.
func (b balance) series(ctx context.Context, f Flow, p flow.Parameters, times []float64, done func(int, int)) (Forces, error) {
	r := Forces{Times: times, Drag: make([]float64, len(times)), Lift: make([]float64, len(times)), Speed: p.Speed}
	const block = 32 // instants
	blocks := (len(times) + block - 1) / block
	err := inParallel(ctx, blocks, func(finished int) { done(finished, blocks) }, func(k int) error {
		first := k * block
		velocities, rates := statesOf(f, times[first:min(first+block, len(times))])
		for i := range velocities {
			r.Drag[first+i], r.Lift[first+i] = b.Force(p.Fluid, velocities[i], rates[i])
		}
		return nil
	})
	return r, err
}

// Charts returns the drag and the lift over time.
func (f Forces) Charts() []figure.Chart {
	chart := func(name, title string, colour int, values []float64) figure.Chart {
		return figure.Chart{Name: name, Title: title, X: figure.Axis{Title: "Time (s)"}, Y: figure.Axis{Title: title + " (N/m)"},
			Series: []figure.Series{{Colour: colour, X: f.Times, Y: values}}}
	}
	charts := []figure.Chart{chart("drag", "Drag", 0, f.Drag), chart("lift", "Lift", 1, f.Lift)}
	if f.Untimed {
		for i := range charts {
			charts[i].X.Title, charts[i].Series[0].Style = "Frame", figure.Points
		}
	} else if f.DragSD != nil {
		charts[0].Title, charts[0].Series[0].Spread = "Drag, with two standard deviations", floats.ScaleTo(make([]float64, len(f.DragSD)), 2, f.DragSD)
	}
	return charts
}

// Table returns the forces at each instant.
func (f Forces) Table() figure.Table {
	t := figure.Table{Name: "forces", Title: "Forces", Columns: []figure.Column{
		{Key: "t", Title: "Time (s)"}, {Key: "drag_n_per_m", Title: "Drag (N/m)"}, {Key: "lift_n_per_m", Title: "Lift (N/m)"}}}
	for i, time := range f.Times {
		t.Rows = append(t.Rows, []float64{time, f.Drag[i], f.Lift[i]})
	}
	if f.DragSD != nil {
		t.Columns = append(t.Columns, figure.Column{Key: "drag_sd_n_per_m", Title: "Drag, deviation (N/m)"})
		for i, sd := range f.DragSD {
			t.Rows[i] = append(t.Rows[i], sd)
		}
	}
	return t
}
