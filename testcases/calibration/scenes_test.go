package calibration

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"rodas/linalg"
	"rodas/solver/assim"
	"rodas/solver/flow"
	"rodas/solver/forces"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

// rig is a way to measure a flow.
type rig struct {
	name      string
	sensors   observe.Sensors
	perCycle  float64 // zero for 40 untimed snapshots
	noise     float64
	placement observe.Placement // which is then fitted
}

func window(x0, x1, y0, y1 float64, nx, ny int) observe.Sensors {
	return observe.Window(mesh.Box{Min: mesh.Point{X: x0, Y: y0}, Max: mesh.Point{X: x1, Y: y1}}, nx, ny)
}

// scatter returns points that are spread evenly, in no pattern, over a stretch of the channel.
func scatter(count int, x0, x1, y0, y1 float64) (s observe.Sensors) {
	for i := range count {
		_, share := math.Modf(0.3 + float64(i)*math.Phi)
		s.Points = append(s.Points, mesh.Point{X: x0 + (x1-x0)*(float64(i)+0.5)/float64(count), Y: y0 + (y1-y0)*share})
	}
	return s
}

var (
	caseWindow = window(0.3, 0.7, 0.06, 0.34, 20, 14)
	rigs       = []rig{
		{name: "window", sensors: caseWindow, perCycle: 4.7, noise: 0.04},
		{name: "far", sensors: window(0.7, 1.2, 0.1, 0.3, 15, 6), perCycle: 9.3, noise: 0.02},
		{name: "slow", sensors: caseWindow, perCycle: 1.45, noise: 0.1},
		{name: "probes", sensors: scatter(8, 0.28, 1.5, 0.1, 0.31), perCycle: 13.4, noise: 0.015},
		{name: "snapshots", sensors: caseWindow, noise: 0.04},
		{name: "aligned", sensors: caseWindow, perCycle: 6.2, noise: 0.04,
			placement: observe.Placement{Shift: mesh.Point{X: -0.008, Y: 0.005}, Degrees: -1, Stretch: -0.015}},
	}
)

// result is what a reconstruction says of itself, beside the truth. Errors and deviations are relative.
type result struct {
	flaw flaw
	rig  rig
	*assim.Reconstruction
	fieldError, dragError, liftError, reynoldsError float64
	reynoldsDeviation                               float64
	ratios                                          []float64 // of each value's error to its standard deviation
}

// laboratory holds what all scenes share.
type laboratory struct {
	problem assim.Problem
	locator *mesh.Locator
	gauge   *forces.Gauge
	fluid   flow.Fluid
}

func newLaboratory(b *testing.B) laboratory {
	trained, c := cached(b, "model", func() model { return train(b) }), cylinderCase(b)
	gauge, err := forces.NewGauge(b.Context(), c.Problem(trained.Mesh))
	must(b, err)
	return laboratory{trained.problem(b), mesh.NewLocator(trained.Mesh), gauge, c.Parameters(100, 1).Fluid}
}

func (t truth) velocity(time float64) []float64 {
	field := make([]float64, 2*len(t.Mesh.Nodes))
	t.Run.VelocityAt(field, time)
	return field
}

// instants returns those at which a rig takes its frames.
func (t truth) instants(r rig, random *rand.Rand) (times []float64) {
	period, start := t.Run.Period, t.Run.Times[0]
	length := 6 * period * max(1, 4/max(r.perCycle, 1))
	if t.Run.Regime != flow.Periodic {
		length = t.Run.Times[len(t.Run.Times)-1] - start
		period = 0.1 / t.Run.Speed / usualStrouhal
	}
	if r.perCycle == 0 {
		for range 40 {
			times = append(times, start+length*random.Float64())
		}
		return times
	}
	for j := range int(length / period * r.perCycle) {
		times = append(times, start+float64(j)*period/r.perCycle)
	}
	return times
}

// measure poses the problem of a flow as a rig sees it, and returns the frames' true instants.
func (l laboratory) measure(b *testing.B, t truth, r rig) (assim.Problem, []float64) {
	random := rand.New(rand.NewPCG(math.Float64bits(t.Run.Speed), math.Float64bits(r.perCycle)))
	camera, err := r.placement.Operator(mesh.NewLocator(t.Mesh), r.sensors)
	must(b, err)
	p, instants := l.problem, t.instants(r, random)
	p.Sensors, p.Untimed, p.Times = r.sensors, r.perCycle == 0, slices.Clone(instants)
	p.Misplaced = func(placement observe.Placement) (*linalg.CSR, error) {
		op, err := placement.Operator(l.locator, r.sensors)
		if err != nil {
			return nil, err
		}
		return op.W, nil
	}
	p.W, err = p.Misplaced(observe.Placement{})
	must(b, err)
	p.Values = mat.NewDense(len(instants), p.W.Rows, nil)
	for j, time := range instants {
		p.Values.SetRow(j, camera.Measure(t.velocity(time)))
		if p.Untimed {
			p.Times[j] = float64(j)
		}
	}
	values := p.Values.RawMatrix().Data
	deviation := r.noise * floats.Norm(values, 2) / math.Sqrt(float64(len(values)))
	for i := range values {
		values[i] += deviation * random.NormFloat64()
	}
	return p, instants
}

// reconstruct runs auto on a scene, and compares it with the truth over the whole channel.
func (l laboratory) reconstruct(b *testing.B, f flaw, t truth, r rig) result {
	p, instants := l.measure(b, t, r)
	rec, err := assim.Auto(b.Context(), p, assim.Settings{Align: r.placement != observe.Placement{}})
	must(b, err)
	out := result{flaw: f, rig: r, Reconstruction: rec}

	const checks = 16
	everywhere := scatter(800, 0.01, 2.19, 0.005, 0.405)
	ours, err := observe.New(l.locator, everywhere)
	must(b, err)
	theirs, err := observe.New(mesh.NewLocator(t.Mesh), everywhere)
	must(b, err)
	deviation := rec.Deviation(p.Basis)
	for i := range checks {
		_, share := math.Modf(float64(i+1) * math.Phi)
		time := rec.Start + share*(rec.End-rec.Start)
		instant := time
		if rec.Untimed {
			frame := int(share * float64(len(instants)))
			time, instant = p.Times[frame], instants[frame]
		}
		got, bars := ours.Measure(p.Basis.Expand(rec.At(time))), ours.Measure(deviation(time))
		var miss, size float64
		for k, want := range theirs.Measure(t.velocity(instant)) {
			if difference := got[k] - want; !math.IsNaN(difference) {
				miss, size = math.Hypot(miss, difference), math.Hypot(size, want)
				out.ratios = append(out.ratios, math.Abs(difference)/bars[k])
			}
		}
		out.fieldError += miss / size / checks
	}

	averaged := rec
	if rec.Untimed {
		averaged = rec.Cycle()
	}
	var drags, lifts []float64
	for _, time := range assim.Instants(averaged.Start, averaged.End, averaged.DominantHz, 5) {
		drag, lift := l.gauge.Force(l.fluid, p.Basis.Expand(averaged.At(time)), p.Basis.Expand(averaged.RateAt(time)))
		drags, lifts = append(drags, drag), append(lifts, lift)
	}
	rms := func(values []float64) float64 { return floats.Norm(values, 2) / math.Sqrt(float64(len(values))) }
	out.dragError = stat.Mean(drags, nil)/stat.Mean(t.Run.Drag, nil) - 1
	out.liftError = rms(lifts)/rms(t.Run.Lift) - 1
	out.reynoldsError = rec.Parameters[0].Value/f.reynolds - 1
	out.reynoldsDeviation = rec.Parameters[0].Deviation / f.reynolds
	return out
}

// covered returns the share of the true values that lie within two deviations.
func (r result) covered() (share float64) {
	for _, ratio := range r.ratios {
		if ratio <= 2 {
			share += 1 / float64(len(r.ratios))
		}
	}
	return share
}
