package assim

import (
	"context"
	"math"
	"math/rand/v2"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/mesh"
	"rodas/solver/observe"
	"rodas/solver/pod"
)

// wake is a made-up vortex street, known at every place and time. Its frequency, its
// wavelength and its shape depend on the parameter, between 0 and 1.
type wake struct {
	parameter float64
	// warp distorts it smoothly, as another solver's discretisation would.
	warp float64
}

func (w wake) hz() float64 { return 3 + 3*w.parameter }

func (w wake) field(m *mesh.Mesh, t float64) []float64 {
	field := make([]float64, 0, 2*len(m.Nodes))
	for _, p := range m.Nodes {
		x, y := p.X+0.004*w.warp*math.Sin(17*p.Y+9*p.X), (p.Y+0.004*w.warp*math.Cos(23*p.X-11*p.Y))/0.41
		across := (y - 0.5) / (0.22 - 0.06*w.parameter + 0.05*x)
		bell := math.Exp(-across * across)
		u, v := 6*y*(1-y)-0.8*bell*math.Exp(-x*(1+w.parameter)), 0.0
		phase := 2 * math.Pi * (x*(2.2+0.3*w.parameter) + 0.1*across - w.hz()*t)
		amplitude, ratio := 2.5*bell*(1-math.Exp(-5*x)), (0.3+0.1*w.parameter)*math.Exp(-0.3*x)
		for h := 1.0; h <= 10; h++ {
			amplitude *= ratio
			sin, cos := math.Sincos(h*phase + h*h*(0.2+0.1*w.parameter))
			u, v = u+amplitude*across*cos, v+amplitude*sin
		}
		field = append(field, (1+w.parameter)*u, (1+w.parameter)*v)
	}
	return field
}

// bench is a mesh with a basis of wakes.
type bench struct {
	mesh  *mesh.Mesh
	basis *pod.Basis
}

// train builds a basis from two cycles of each run, with errors of 1e-5 as a solver would leave.
func train(nx, ny, runs, modes int) (bench, error) {
	m := mesh.Rectangle(mesh.Box{Max: mesh.Point{X: 2.2, Y: 0.41}}, nx, ny)
	builder, err := pod.NewBuilder(2*len(m.Nodes), pod.Settings{Modes: modes})
	if err != nil {
		return bench{}, err
	}
	rng, snapshot := rand.New(rand.NewPCG(1, 1)), make([]float32, 2*len(m.Nodes))
	for run := range runs {
		w, start := wake{parameter: float64(run) / float64(runs-1)}, rng.Float64()
		for frame := range 21 {
			for i, v := range w.field(m, start+float64(frame)/(10.5*w.hz())) {
				snapshot[i] = float32(v + 1e-5*rng.NormFloat64())
			}
			if err := builder.Add(context.Background(), snapshot); err != nil {
				return bench{}, err
			}
		}
	}
	basis, err := builder.Basis(context.Background())
	return bench{m, basis}, err
}

var trainSmall = sync.OnceValues(func() (bench, error) { return train(70, 14, 16, 150) })

func small(t testing.TB) bench {
	t.Helper()
	b, err := trainSmall()
	if err != nil {
		t.Fatal(err)
	}
	return b
}

var window = observe.Window(mesh.Box{Min: mesh.Point{X: 0.3, Y: 0.06}, Max: mesh.Point{X: 0.7, Y: 0.34}}, 20, 14)

// wide sees enough of the wake that G amplifies little, and errors are the method's own.
var wide = observe.Window(mesh.Box{Min: mesh.Point{X: 0.3, Y: 0.06}, Max: mesh.Point{X: 1.5, Y: 0.34}}, 28, 10)

func probes(n int) observe.Sensors {
	var s observe.Sensors
	for i := range n {
		x, y := 0.3+1.3*float64(i)/float64(n), 0.12+0.17*math.Mod(float64(i)*math.Phi, 1)
		s.Points = append(s.Points, mesh.Point{X: x, Y: y})
	}
	return s
}

// measure returns six cycles of a wake, from t = 1, and the true fields at some of the frames.
func (b bench) measure(
	t testing.TB, w wake, s observe.Sensors, perCycle, noise float64,
) (Problem, map[float64][]float64) {
	t.Helper()
	op, err := observe.New(mesh.NewLocator(b.mesh), s)
	if err != nil {
		t.Fatal(err)
	}
	frames := int(6 * perCycle)
	rng := rand.New(rand.NewPCG(math.Float64bits(w.parameter), 2))
	truth := map[float64][]float64{}
	p := Problem{Basis: b.basis, W: op.W, Times: make([]float64, frames), Values: mat.NewDense(frames, op.W.Rows, nil)}
	for i := range frames {
		p.Times[i] = 1 + float64(i)/(perCycle*w.hz())
		field := w.field(b.mesh, p.Times[i])
		op.W.MulVecTo(p.Values.RawRowView(i), field)
		if i%7 == 3 {
			truth[p.Times[i]] = field
		}
	}
	sd := noise * mat.Norm(p.Values, 2) / math.Sqrt(float64(frames*op.W.Rows))
	p.Values.Apply(func(_, _ int, v float64) float64 { return v + sd*rng.NormFloat64() }, p.Values)
	return p, truth
}

// score returns the mean relative error over the whole domain.
func (b bench) score(r *Reconstruction, truth map[float64][]float64) float64 {
	sum := 0.0
	for t, field := range truth {
		sum += floats.Distance(b.basis.Expand(r.At(t)), field, 2) / floats.Norm(field, 2)
	}
	return sum / float64(len(truth))
}

func assimilate(t testing.TB, p Problem, s Settings) *Reconstruction {
	t.Helper()
	r, err := RODAS(t.Context(), p, s)
	if err != nil {
		t.Fatal(err)
	}
	return r
}
