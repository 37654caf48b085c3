package calibration

import (
	"encoding/gob"
	"errors"
	"math"
	"os"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/mat"

	"rodas/assets"
	"rodas/io/casefile"
	"rodas/io/gmsh"
	"rodas/solver/assim"
	"rodas/solver/flow"
	"rodas/solver/geometry"
	"rodas/solver/mesh"
	"rodas/solver/pod"
	"rodas/testcases"
)

// flaw says how a true flow differs from the training runs.
type flaw struct {
	name     string
	reynolds float64
	mesh     string         // built in
	body     geometry.Shape // in place of the cylinder, on a mesh of its own
	uniform  bool           // inflow, in place of the parabola
	timeStep float64
	thinning float64 // by which the viscosity is divided, at the same speed
	drift    float64 // the rms of the inflow speed's wander, relative
	cycles   float64 // the usual length of a wander
}

func circle(x, y, diameter float64) geometry.Shape {
	return geometry.Shape{Kind: geometry.Circle, Centre: mesh.Point{X: x, Y: y}, Diameter: diameter}
}

var flaws = []flaw{
	{name: "none", reynolds: 157, mesh: "standard"},
	{name: "fine-112", reynolds: 112, mesh: "fine", timeStep: 0.0125},
	{name: "fine-151", reynolds: 151, mesh: "fine", timeStep: 0.0125},
	{name: "fine-186", reynolds: 186, mesh: "fine", timeStep: 0.0125},
	{name: "coarse-128", reynolds: 128, mesh: "coarse"},
	{name: "coarse-176", reynolds: 176, mesh: "coarse"},
	{name: "body+2%", reynolds: 140, body: circle(0.2, 0.2, 0.102)},
	{name: "body-8%", reynolds: 165, body: circle(0.2, 0.2, 0.092)},
	{name: "body+25%", reynolds: 130, body: circle(0.2, 0.2, 0.125)},
	{name: "body-up", reynolds: 125, body: circle(0.2, 0.206, 0.1)},
	{name: "square", reynolds: 135, body: geometry.Shape{
		Kind: geometry.Rectangle, Centre: mesh.Point{X: 0.2, Y: 0.2}, Size: mesh.Point{X: 0.09, Y: 0.09}}},
	{name: "uniform-125", reynolds: 125, mesh: "standard", uniform: true},
	{name: "uniform-180", reynolds: 180, mesh: "standard", uniform: true},
	{name: "re-240", reynolds: 240, mesh: "standard"},
	{name: "thin-400", reynolds: 160, mesh: "standard", thinning: 2.5},
	{name: "drift-1%", reynolds: 120, mesh: "standard", drift: 0.01, cycles: 8},
	{name: "drift-2%", reynolds: 162, mesh: "fine", drift: 0.02, cycles: 20},
	{name: "drift-5%", reynolds: 145, mesh: "standard", drift: 0.05, cycles: 15},
}

// truth is a simulated flow on its own mesh.
type truth struct {
	Mesh *mesh.Mesh
	Run  *flow.Run
}

// model is the cylinder case's basis and training runs.
type model struct {
	Mesh       *mesh.Mesh
	Modes      *mat.Dense
	Singular   []float64
	Records    []flow.Record
	Projection []*mat.Dense // of each run's frames
}

func must(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

// cached makes a value, unless an earlier run has left it in the cache.
func cached[T truth | model](b *testing.B, name string, build func() T) (value T) {
	folder := os.Getenv("RODAS_CALIBRATION_CACHE")
	if folder == "" {
		return build()
	}
	path := filepath.Join(folder, name+".gob")
	if file, err := os.Open(path); err == nil {
		must(b, errors.Join(gob.NewDecoder(file).Decode(&value), file.Close()))
		return value
	}
	value = build()
	file, err := os.Create(path)
	must(b, err)
	must(b, errors.Join(gob.NewEncoder(file).Encode(value), file.Close()))
	return value
}

func cylinderCase(b *testing.B) *casefile.Case {
	text, _ := testcases.Text("cylinder")
	c, err := casefile.Parse("cylinder.toml", text)
	must(b, err)
	return c
}

func builtInMesh(b *testing.B, name string) *mesh.Mesh {
	data, err := assets.Mesh(name)
	must(b, err)
	file, err := gmsh.Parse(name, data)
	must(b, err)
	file.Mesh.Quadratic = true
	return file.Mesh
}

func sweep(b *testing.B, p flow.Problem, numerics flow.Numerics, jobs ...flow.Job) []*flow.Run {
	runs := make([]*flow.Run, len(jobs))
	_, err := flow.Sweep(b.Context(), p, jobs, flow.SweepSettings{Numerics: numerics,
		Finished: func(job int, run *flow.Run, failure error) error {
			runs[job] = run
			return failure
		}})
	must(b, err)
	return runs
}

const (
	usualStrouhal = 0.31
	driftCycles   = 42 // that a drifting flow is recorded for
)

func (f flaw) simulate(b *testing.B) truth {
	c := cylinderCase(b)
	var m *mesh.Mesh
	if f.mesh != "" {
		m = builtInMesh(b, f.mesh)
	} else {
		channel := geometry.Channel{Box: mesh.Box{Max: mesh.Point{X: 2.2, Y: 0.41}}, Shapes: []geometry.Shape{f.body}}
		var err error
		m, err = gmsh.Generate(b.Context(), channel, gmsh.Settings{Coarseness: 1})
		must(b, err)
		m.Quadratic = true
	}
	problem, parameters, numerics := c.Problem(m), c.Parameters(f.reynolds, 1), flow.Numerics{TimeStep: f.timeStep}
	problem.UniformInflow = f.uniform
	parameters.Fluid.Viscosity /= max(f.thinning, 1)
	if f.drift == 0 && f.thinning == 0 {
		return truth{m, sweep(b, problem, numerics, flow.Job{Parameters: parameters, Cycles: 1, PerCycle: 40})[0]}
	}
	const settling = 25 // cycles
	period := c.Reference.Length / parameters.Speed / usualStrouhal
	run, err := flow.Follow(b.Context(), problem, flow.Transient{
		Parameters: parameters, Numerics: numerics, Duration: (settling + driftCycles) * period,
		RecordFrom: settling * period, RecordEvery: 4,
		Inflow: func(t float64) float64 {
			angle := 2 * math.Pi * t / (max(f.cycles, 1) * period)
			wander := math.Sin(angle+f.reynolds) + 0.8*math.Sin(0.43*angle+2) + 0.6*math.Sin(1.71*angle+4)
			return 1 + f.drift*wander
		},
	})
	must(b, err)
	run.Pressure = nil
	return truth{m, run}
}

func train(b *testing.B) model {
	c, m := cylinderCase(b), builtInMesh(b, "standard")
	var jobs []flow.Job
	for _, run := range c.TrainingRuns() {
		jobs = append(jobs, flow.Job{Parameters: run.Parameters, Cycles: 1, PerCycle: c.Training.Frames})
	}
	runs := sweep(b, c.Problem(m), c.Solver, jobs...)
	builder, err := pod.NewBuilder(2*len(m.Nodes), pod.Settings{Modes: 300})
	must(b, err)
	for _, run := range runs {
		for _, snapshot := range run.Velocity {
			must(b, builder.Add(b.Context(), snapshot))
		}
	}
	basis, err := builder.Basis(b.Context())
	must(b, err)
	trained := model{Mesh: m, Modes: basis.Modes, Singular: basis.SingularValues}
	for _, run := range runs {
		fields := mat.NewDense(len(run.Times), 2*len(m.Nodes), nil)
		for j, t := range run.Times {
			run.VelocityAt(fields.RawRowView(j), t)
		}
		var coordinates mat.Dense
		coordinates.Mul(fields, basis.Modes.T())
		trained.Records = append(trained.Records, run.Record)
		trained.Projection = append(trained.Projection, &coordinates)
	}
	return trained
}

// problem returns an estimator's problem, as yet without sensors.
func (m model) problem(b *testing.B) assim.Problem {
	p := assim.Problem{Basis: &pod.Basis{Modes: m.Modes, SingularValues: m.Singular}}
	for j, r := range m.Records {
		member, err := assim.NewMember([]float64{r.Reynolds(0.1)}, 1/r.Period, r.Times, m.Projection[j], 12)
		must(b, err)
		p.Family = append(p.Family, member)
	}
	var err error
	p.Prior, err = assim.NewPrior(p.Family)
	must(b, err)
	return p
}
