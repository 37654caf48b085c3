package flows

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"rodas/app/internal/task"
	"rodas/solver/flow"
	"rodas/solver/forces"
	"rodas/solver/mesh"
)

// Duct is what a flow does at its openings and its walls, from the velocity alone. The lists over time go with
// those of its [Forces], or with the phase-averaged cycle if the frames are untimed.
type Duct struct {
	// FlowRate is the sum over the inlets: in m³/s or, in a plane flow, in m²/s.
	MeanFlowRate float64   `json:"mean_flow_rate"`
	FlowRateUnit string    `json:"flow_rate_unit"`
	FlowRate     []float64 `json:"flow_rate"`
	// PressureDrop is the mean pressure over the inlets' area less that over the outlets'.
	MeanPressureDrop float64   `json:"mean_pressure_drop_pa"`
	PressureDrop     []float64 `json:"pressure_drop_pa"`
	Openings         []Opening `json:"openings"`
	Walls            []Wall    `json:"walls"`

	times []float64
}

// Opening is the time mean at an inlet or an outlet.
type Opening struct {
	Name         string  `json:"name"`
	MeanFlowRate float64 `json:"mean_flow_rate"` // positive inwards
	MeanPressure float64 `json:"mean_pressure_pa"`
}

// Wall is the shear stress along an unbroken wall, node by node. It is positive the way that the nodes run.
type Wall struct {
	Name          string    `json:"name"`
	X             []float64 `json:"x_m"`
	Y             []float64 `json:"y_m"`
	MeanShear     []float64 `json:"mean_shear_pa"`
	MeanMagnitude []float64 `json:"mean_shear_magnitude_pa"`
	PeakShear     []float64 `json:"peak_shear_pa"` // the largest magnitude
	MeanPressure  []float64 `json:"mean_pressure_pa"`
	MeanDrag      float64   `json:"mean_drag"` // of pressure and shear together, along x

	nodes []int32
}

// wallInstant is a flow at the boundary, at one time.
type wallInstant struct {
	openings []forces.Opening
	shear    [][]float64 // by wall and node
	pressure [][]float64
}

// onWalls evaluates a flow at the boundary. It takes the flow's own pressure if asked to, and if there is one.
func onWalls(b *forces.Barometer, f Flow, fluid flow.Fluid, t float64, ownPressure bool) (w wallInstant) {
	velocity, rate := f.Velocity(t), f.Rate(t)
	var pressure []float64
	if ownPressure {
		pressure = f.Pressure(t)
	}
	if pressure == nil {
		pressure = b.Pressure(fluid, velocity, rate)
	}
	w.openings, w.shear = b.Openings(velocity, pressure), b.WallShear(fluid, velocity, rate, pressure)
	for _, wall := range b.Walls() {
		values := make([]float64, len(wall.Nodes))
		for k, n := range wall.Nodes {
			values[k] = pressure[n]
		}
		w.pressure = append(w.pressure, values)
	}
	return w
}

// Duct finds the flow rates, the pressure drop and the wall shear stress, at the instants that Weigh would take.
func (s Setting) Duct(
	ctx context.Context, f Flow, p flow.Parameters, perCycle int, done func(int, int),
) (*Duct, error) {
	b, err := s.Barometer()
	if err != nil {
		return nil, err
	}
	f, times := averaging(f, perCycle)
	instants := make([]wallInstant, len(times))
	err = task.InParallel(ctx, len(times), func(finished int) { done(finished, len(times)) }, func(j int) error {
		instants[j] = onWalls(b, f, p.Fluid, times[j], false)
		return nil
	})
	if err != nil {
		return nil, err
	}
	d := &Duct{times: times, FlowRateUnit: "m²/s"}
	if s.Mesh.Axisymmetric {
		d.FlowRateUnit = "m³/s"
	}
	d.sumOpenings(instants)
	for i, wall := range b.Walls() {
		w := averageWall(s.Mesh, wall, i, instants)
		w.MeanDrag = b.WallDrag(i, w.MeanShear, w.MeanPressure)
		d.Walls = append(d.Walls, w)
	}
	return d, nil
}

func (d *Duct) sumOpenings(instants []wallInstant) {
	share := 1 / float64(len(instants))
	d.Openings = make([]Opening, len(instants[0].openings))
	for _, instant := range instants {
		var inflow float64
		var force, area [2]float64 // on the inlets, and on the outlets
		for i, o := range instant.openings {
			mean := &d.Openings[i]
			mean.Name = o.Name
			mean.MeanFlowRate += share * o.FlowRate
			mean.MeanPressure += share * o.Pressure
			side := 1
			if o.Inlet {
				side, inflow = 0, inflow+o.FlowRate
			}
			force[side], area[side] = force[side]+o.Area*o.Pressure, area[side]+o.Area
		}
		drop := 0.0
		if area[0] > 0 && area[1] > 0 {
			drop = force[0]/area[0] - force[1]/area[1]
		}
		d.FlowRate = append(d.FlowRate, inflow)
		d.PressureDrop = append(d.PressureDrop, drop)
	}
	d.MeanFlowRate, d.MeanPressureDrop = stat.Mean(d.FlowRate, nil), stat.Mean(d.PressureDrop, nil)
}

func averageWall(m *mesh.Mesh, wall forces.Wall, i int, instants []wallInstant) Wall {
	w := Wall{Name: wall.Name, nodes: wall.Nodes}
	shear := make([]float64, len(instants))
	pressure := make([]float64, len(instants))
	for k, n := range wall.Nodes {
		for j, instant := range instants {
			shear[j], pressure[j] = instant.shear[i][k], instant.pressure[i][k]
		}
		w.X = append(w.X, m.Nodes[n].X)
		w.Y = append(w.Y, m.Nodes[n].Y)
		w.MeanShear, w.MeanPressure = append(w.MeanShear,
			stat.Mean(shear, nil)), append(w.MeanPressure, stat.Mean(pressure, nil))
		w.MeanMagnitude = append(w.MeanMagnitude, floats.Norm(shear, 1)/float64(len(shear)))
		w.PeakShear = append(w.PeakShear, floats.Norm(shear, math.Inf(1)))
	}
	return w
}

// WallShearError returns that of a reconstruction, relative, over all walls' nodes and over some instants of its
// record. The truth's stress rests on the truth's own pressure.
func WallShearError(r *Reconstruction, truth Flow, samples []float64) (float64, error) {
	const instants = 16
	b, err := r.setting.Barometer()
	if err != nil {
		return 0, err
	}
	var miss, size float64
	for _, t := range between(samples[0], samples[len(samples)-1])[:instants] {
		if r.Untimed {
			t = math.Round(t)
		}
		got := onWalls(b, r, r.Parameters().Fluid, t, false)
		want := onWalls(b, truth, truth.Parameters().Fluid, t, true)
		for i := range want.shear {
			miss = math.Hypot(miss, floats.Distance(got.shear[i], want.shear[i], 2))
			size = math.Hypot(size, floats.Norm(want.shear[i], 2))
		}
	}
	return miss / max(size, math.SmallestNonzeroFloat64), nil
}
