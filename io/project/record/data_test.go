package record_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"rodas/io/project/record"
	"rodas/solver/flow"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

const nodes = 4 // of the rectangle

func rectangle(s source) *record.Mesh {
	width, height := s.positive(), s.positive()
	return &record.Mesh{
		Nodes:      [][2]float64{{0, 0}, {width, 0}, {width, height}, {0, height}},
		Triangles:  [][3]int32{{0, 1, 2}, {0, 2, 3}},
		Boundaries: []record.Boundary{{Name: "wall", Edges: [][2]int32{{0, 1}}}},
	}
}

func TestMeshReadsBack(t *testing.T) {
	for seed := range seeds {
		want := rectangle(seeded(seed))
		m, err := reloaded(t, want).Mesh()
		must(t, err)
		wantEqual(t, record.FromMesh(m), want)
	}
}

func TestDamagedMesh(t *testing.T) {
	load := func(r *record.Mesh) error {
		_, err := r.Mesh()
		return err
	}
	wantRefusals(t, rectangle, load, []damage[record.Mesh]{
		{"nodes holds NaN", func(r *record.Mesh) { r.Nodes[1][0] = math.NaN() }},
		{"node", func(r *record.Mesh) { r.Triangles[1][2] = nodes }},
		{"triangles", func(r *record.Mesh) { r.Triangles = nil }},
	})
}

func measurement(s source) *record.Measurement {
	point := func() mesh.Point { return mesh.Point{X: s.Float64(), Y: s.Float64()} }
	sensors := observe.Sensors{Points: listOf(2, point), Cell: observe.Cell{A: point(), B: point()}}
	return record.NewMeasurement(sensors, s.times(3), tableOf(3, 4, s.NormFloat64))
}

func TestMeasurementReadsBack(t *testing.T) {
	for seed := range seeds {
		want := measurement(seeded(seed))
		got := reloaded(t, want)
		wantEqual(t, record.NewMeasurement(got.Sensors(), got.Times, record.Rows(got.Values())), want)
		wantEqual(t, got.Values(), want.Values()) // rows that lie together, and rows that lie apart
	}
}

func TestMeasurementKeepsGaps(t *testing.T) {
	r := measurement(seeded(0))
	r.Velocity[1][2] = math.NaN()
	if got := reloaded(t, r).Values().At(1, 2); !math.IsNaN(got) {
		t.Errorf("a missing reading is %g", got)
	}
}

func TestValuesFollowReorderedRows(t *testing.T) {
	r := reloaded(t, measurement(seeded(0)))
	r.Velocity[1], r.Velocity[2] = r.Velocity[2], r.Velocity[1]
	wantEqual(t, r.Values(), mat.NewDense(3, 4, slices.Concat(r.Velocity...)))
}

func TestDamagedMeasurement(t *testing.T) {
	type R = record.Measurement
	wantRefusals(t, measurement, (*R).Check, []damage[R]{
		{"no sensors", func(r *R) { r.Points = nil }},
		{"no times", func(r *R) { r.Times = nil }},
		{"time 2 is not later", func(r *R) { r.Times[2] = r.Times[1] }},
		{"times holds +Inf", func(r *R) { r.Times[2] = math.Inf(1) }},
		{"points holds NaN", func(r *R) { r.Points[1][1] = math.NaN() }},
		{"cell holds 1e+61", func(r *R) { r.Cell[3] = 1e61 }},
		{"velocity is 2 × 4, but must be 3 × 4", func(r *R) { r.Velocity = r.Velocity[1:] }},
		{"velocity is 3 × 4, but must be 3 × 2", func(r *R) { r.Points = r.Points[1:] }},
		{"velocity holds -Inf", func(r *R) { r.Velocity[2][3] = math.Inf(-1) }},
	})
}

func periodicRun(s source) *flow.Run {
	const frames = 3
	fluid := flow.Fluid{
		Density: s.positive(), Viscosity: s.positive(), ViscosityInf: s.Float64() / 2,
		Lambda: s.positive(), Yasuda: s.positive(), Index: s.positive(),
	}
	head := flow.Record{
		Parameters: flow.Parameters{Speed: s.positive(), Fluid: fluid},
		Regime:     flow.Periodic, Period: s.positive(), Cycles: 2, Steps: 1 + s.IntN(99),
		Times: s.times(frames), Drag: listOf(frames, s.Float64), Lift: listOf(frames, s.Float64),
	}
	return &flow.Run{
		Record: head, Velocity: tableOf(frames, 2*nodes, s.Float32), Pressure: tableOf(frames, nodes, s.Float32),
	}
}

func TestRunReadsBack(t *testing.T) {
	for seed := range seeds {
		want := periodicRun(seeded(seed))
		if seed == 0 { // as imported with the velocity alone
			want.Pressure, want.Drag, want.Lift = nil, nil, nil
		}
		got, err := reloaded(t, record.FromRun(want, 0.1)).Run(nodes)
		must(t, err)
		wantEqual(t, got, want)
	}
}

func TestDamagedRun(t *testing.T) {
	type R = record.Run
	sound := func(s source) *R { return record.FromRun(periodicRun(s), 0.1) }
	wantRefusals(t, sound, (*R).Check, []damage[R]{
		{"needs a period", func(r *R) { r.Period = 0 }},
		{"needs a period", func(r *R) { r.Cycles = 0 }},
		{"3 frames cannot cover 4 cycles", func(r *R) { r.Cycles = 4 }},
		{"forces do not match", func(r *R) { r.Lift = nil }},
		{"forces do not match", func(r *R) { r.Drag, r.Lift = r.Drag[1:], r.Lift[1:] }},
		{"must be positive", func(r *R) { r.Density = 0 }},
		{"the period is -1", func(r *R) { r.Regime, r.Period = flow.Steady, -1 }},
		{"not later", func(r *R) { r.Times[1] = math.NaN() }},
		{"drag holds NaN", func(r *R) { r.Drag[0] = math.NaN() }},
		{"lift holds NaN", func(r *R) { r.Lift[0] = math.NaN() }},
		{"a parameter holds NaN", func(r *R) { r.Lambda = math.NaN() }},
		{"velocity holds NaN", func(r *R) { r.Velocity[2][7] = float32(math.NaN()) }},
		{"pressure holds +Inf", func(r *R) { r.Pressure[2][3] = float32(math.Inf(1)) }},
	})
	load := func(r *R) error {
		_, err := r.Run(nodes)
		return err
	}
	wantRefusals(t, sound, load, []damage[R]{
		{"velocity is 3 × 4, but must be 3 × 8", func(r *R) { r.Velocity = r.Pressure }},
		{"pressure is 2 × 4, but must be 3 × 4", func(r *R) { r.Pressure = r.Pressure[1:] }},
	})
}
