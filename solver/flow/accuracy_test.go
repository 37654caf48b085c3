package flow_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rodas/solver/flow"
	"rodas/solver/mesh"
)

// wake is a limit cycle, sampled on an even grid behind the cylinder.
type wake struct {
	run    *flow.Run
	places []mesh.Stencil
}

func wakes(b *testing.B, p flow.Problem, n flow.Numerics, jobs []flow.Job) (result []wake) {
	runs, failures := sweep(b, p, flow.SweepSettings{Numerics: n}, jobs...)
	var places []mesh.Stencil
	locator := mesh.NewLocator(p.Mesh)
	for x := 0.255; x < 2.2; x += 0.01 {
		for y := 0.005; y < 0.41; y += 0.01 {
			at, _ := locator.Locate(mesh.Point{X: x, Y: y})
			places = append(places, locator.Stencil(at))
		}
	}
	for i, run := range runs {
		if failures[i] != nil {
			b.Fatal(failures[i])
		}
		result = append(result, wake{run, places})
	}
	return result
}

// cycle returns the velocities at ten phases, the first a share of a period into the record.
func (w wake) cycle(shift float64) (values []float64) {
	field := make([]float64, len(w.run.Velocity[0]))
	for phase := range 10 {
		w.run.VelocityAt(field, (shift+float64(phase)/10)*w.run.Period)
		for _, at := range w.places {
			u, v := at.Velocity(field)
			values = append(values, u, v)
		}
	}
	return values
}

// leastError returns the relative difference from a reference, at the best shift in phase.
func (w wake) leastError(reference wake) float64 {
	want, least := reference.cycle(0), math.Inf(1)
	for shift := -0.02; shift <= 0.02; shift += 2e-4 {
		least = min(least, floats.Distance(w.cycle(shift), want, 2)/floats.Norm(want, 2))
	}
	return least
}

// BenchmarkWakeError measures the built-in meshes' velocity error in the wake, with both kinds of
// elements, against a quadratic mesh with ten times the standard one's nodes and half the step.
func BenchmarkWakeError(b *testing.B) {
	jobs := []flow.Job{atReynolds(115), atReynolds(180)}
	for b.Loop() {
		finest := refined(b, tenfold)
		finest.Mesh.Quadratic = true
		references := wakes(b, finest, flow.Numerics{TimeStep: 0.0125}, jobs)
		for _, name := range []string{"coarse", "standard", "fine"} {
			for _, elements := range []string{"linear", "quadratic"} {
				p := cylinder(b, name)
				p.Mesh.Quadratic = elements == "quadratic"
				for i, w := range wakes(b, p, flow.Numerics{}, jobs) {
					unit := fmt.Sprintf("%%-%s-%s-re%.0f", name, elements, jobs[i].Reynolds(0.1))
					b.ReportMetric(100*w.leastError(references[i]), unit)
				}
			}
		}
	}
}
