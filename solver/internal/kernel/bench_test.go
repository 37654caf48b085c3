package kernel

import (
	"fmt"
	"testing"
	"unsafe"

	"rodas/assets"
	"rodas/io/gmsh"
	"rodas/linalg/lu"
	"rodas/solver/fem"
	"rodas/solver/internal/ns"
	"rodas/solver/internal/peak"
	"rodas/solver/mesh"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// BenchmarkLimits sets the triangular sweeps against one core's measured limits. The standard
// mesh's factors fit in the last cache, so they can pass the bandwidth of main memory.
func BenchmarkLimits(b *testing.B) {
	flops, bandwidth := peak.Arithmetic(), peak.Bandwidth()
	for _, name := range []string{"standard", "fine"} {
		data, err := assets.Mesh(name)
		must(b, err)
		file, err := gmsh.Parse(name, data)
		must(b, err)
		space, err := ns.NewSpace(file.Mesh, 0.1)
		must(b, err)
		factors, err := lu.Factor(b.Context(), space.Picard(60, nil, func(e *fem.Element) ns.Frozen {
			return ns.Freeze(e, &ns.Nodal{{1}, {1}, {1}}, ns.Rheology{Rest: 0.01}, 0.025)
		}))
		must(b, err)
		t := newTuned(&Layout{Space: space, Slots: 1}, supported()[0])
		t.SetFactors(factors)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				t.solve(t.slot(0))
			}
			rate := float64(b.N) / b.Elapsed().Seconds()
			// A multiply-add for each entry and lane. The factors are read once, and the state is
			// read and written by each of the two sweeps.
			operations := 2 * float64(len(t.factors.blocks)*t.Width)
			bytes := float64(unsafe.Sizeof(float32(0))) * float64(
				len(t.factors.blocks)+len(t.factors.index)+4*len(t.slot(0)))
			b.ReportMetric(flops/1e9, "peak-GFLOP/s")
			b.ReportMetric(100*operations*rate/flops, "%-of-peak")
			b.ReportMetric(bandwidth/1e9, "memory-GB/s")
			b.ReportMetric(100*bytes*rate/bandwidth, "%-of-bandwidth")
		})
	}
}

// BenchmarkWidths times the correction and one iteration on the standard mesh, in each width of the fastest kernel.
func BenchmarkWidths(b *testing.B) {
	space, terms, factors := standardProblem(b, func(m *mesh.Mesh) { m.Quadratic = true })
	for kind := &supported()[0]; kind != nil; kind = kind.narrower {
		t := loaded(space, *kind, terms, factors)
		b.Run(fmt.Sprint("iteration-", kind.Width), func(b *testing.B) {
			for b.Loop() {
				t.Iterate(0, 1, []Slot{2, 3}, make([]PerLane, 2))
			}
		})
		b.Run(fmt.Sprint("correction-", kind.Width), func(b *testing.B) {
			for b.Loop() {
				t.SetCorrection([]Slot{0, 1, 2}, make([]PerLane, 3), make([]PerLane, 3))
			}
		})
	}
}

// standardProblem factorises a step in fluid at rest, on the standard mesh after some change to it.
func standardProblem(b *testing.B, change func(*mesh.Mesh)) (*ns.Space, ns.Terms, *lu.Factors) {
	data, err := assets.Mesh("standard")
	must(b, err)
	file, err := gmsh.Parse("standard", data)
	must(b, err)
	change(file.Mesh)
	space, err := ns.NewSpace(file.Mesh, 0.1)
	must(b, err)
	terms := ns.Terms{Fluid: ns.Rheology{Rest: 0.01}, Dt: 0.025, Lead: 60}
	factors, err := lu.Factor(b.Context(), space.Picard(terms.Lead, nil, func(e *fem.Element) ns.Frozen {
		return ns.Freeze(e, &ns.Nodal{}, terms.Fluid, terms.Dt)
	}))
	must(b, err)
	return space, terms, factors
}

func loaded(space *ns.Space, kind Kind, terms ns.Terms, factors *lu.Factors) *tuned {
	t := newTuned(&Layout{Space: space, Slots: 4}, kind)
	t.SetFactors(factors)
	for lane := range t.Width {
		t.SetTerms(lane, terms)
	}
	return t
}

// BenchmarkIteration times one iteration of full lanes on the standard mesh, in the plane and about an axis.
func BenchmarkIteration(b *testing.B) {
	for _, name := range []string{"plane", "axisymmetric"} {
		space, terms, factors := standardProblem(b, func(m *mesh.Mesh) { m.Axisymmetric = name != "plane" })
		t := loaded(space, supported()[0], terms, factors)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				t.Iterate(0, 1, []Slot{2, 3}, make([]PerLane, 2))
			}
		})
	}
}
