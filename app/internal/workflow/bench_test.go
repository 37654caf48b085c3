package workflow

import (
	"path/filepath"
	"testing"

	"rodas/app/internal/synthetic"
	"rodas/io/project/record"
	"rodas/solver/observe"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// BenchmarkAssimilate times each estimator on 280 pixels by 100 frames of the cylinder
// case, with the basis loaded. It includes building the observation operator.
func BenchmarkAssimilate(b *testing.B) {
	ctx, path := b.Context(), filepath.Join(b.TempDir(), "p.h5")
	c, err := ReadCase("cylinder")
	must(b, err)
	must(b, Create(path, c, "standard"))
	p, err := Edit(path)
	must(b, err)
	defer func() { must(b, p.Close()) }()
	_, err = p.Simulate(ctx, SimulateOptions{}, nil)
	must(b, err)
	_, err = p.BuildBasis(ctx, BasisOptions{}, nil)
	must(b, err)
	bench, err := p.Bench()
	must(b, err)
	_, basis, err := bench.ChooseBasis("")
	must(b, err)
	rig, err := bench.Rig(observe.Sensors{})
	must(b, err)
	item, err := p.Find("test-004", record.Runs)
	must(b, err)
	truth, err := p.runFlow(item)
	must(b, err)
	m, err := rig.Measure(ctx, truth, synthetic.Sampling{PerCycle: 100.0 / 6, Cycles: 6, Noise: 0.02})
	must(b, err)
	for _, method := range []string{"rodas", "auto"} {
		b.Run(method, func(b *testing.B) {
			for b.Loop() {
				rig, err := bench.Rig(observe.Sensors{})
				must(b, err)
				_, err = bench.Estimate(ctx, basis, rig, m, Estimator{Method: method}, false)
				must(b, err)
			}
		})
	}
}
