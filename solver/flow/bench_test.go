package flow_test

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"rodas/io/gmsh"
	"rodas/solver/flow"
)

// tenfold is the scale of the element size that gives ten times the standard mesh's nodes.
const tenfold = 0.305

// refined returns the cylinder's problem, meshed anew with the element size scaled.
func refined(b testing.TB, scale float64) flow.Problem {
	b.Helper()
	path := filepath.Join(b.TempDir(), "mesh.msh")
	cmd := exec.Command("gmsh", "-2", "-setnumber", "scale", fmt.Sprint(scale), "../../assets/meshes/cylinder.geo",
		"-o", path)
	if out, err := cmd.CombinedOutput(); err != nil {
		b.Fatalf("gmsh: %v\n%s", err, out)
	}
	file, err := gmsh.ReadFile(path)
	if err != nil {
		b.Fatal(err)
	}
	p := cylinder(b, "coarse")
	p.Mesh = file.Mesh
	return p
}

// stepTime returns the nodes of the cylinder's mesh at a scale, and the seconds that a step
// of 16 runs takes on it, from 4 to 12 D/Ū after the start. Factorisations in that time count.
func stepTime(b *testing.B, scale, step float64) (nodes int, seconds float64) {
	b.Helper()
	p := refined(b, scale)
	var jobs []flow.Job
	for i := range 16 {
		jobs = append(jobs, atReynolds(100+3*float64(i)))
	}
	ctx, cancel := context.WithCancel(b.Context())
	defer cancel()
	var start time.Time
	first := 0
	_, err := flow.Sweep(ctx, p, jobs, flow.SweepSettings{Numerics: flow.Numerics{TimeStep: step}, Workers: 1,
		Finished: func(int, *flow.Run, error) error { return errors.New("a run ended early") },
		Progress: func(p flow.Progress) {
			switch steps := len(p.Lift); {
			case float64(steps)*step >= 12:
				seconds = time.Since(start).Seconds() / float64(steps-first)
				cancel()
			case float64(steps)*step >= 4 && first == 0:
				start, first = time.Now(), steps
			}
		}})
	if !errors.Is(err, context.Canceled) {
		b.Fatal(err)
	}
	return len(p.Mesh.Nodes), seconds
}

// BenchmarkTenTimesTheNodes refines the standard mesh, with the same time step and with the same Courant number.
func BenchmarkTenTimesTheNodes(b *testing.B) {
	const scale, step = tenfold, 0.025
	for b.Loop() {
		nodes, base := stepTime(b, 1, step)
		more, same := stepTime(b, scale, step)
		_, shorter := stepTime(b, scale, scale*step)
		b.ReportMetric(float64(more)/float64(nodes), "times-the-nodes")
		b.ReportMetric(1e3*base, "standard-ms/step")
		b.ReportMetric(same/base, "times-at-same-step")
		b.ReportMetric(shorter/base, "times-at-same-courant")
	}
}
