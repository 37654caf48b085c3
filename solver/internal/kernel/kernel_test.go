package kernel

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rodas/linalg/lu"
	"rodas/solver/fem"
	"rodas/solver/internal/ns"
	"rodas/solver/mesh"
)

// Every tuned kernel must do what the plain one does, in each lane, for random
// states and fluids, while one lane holds NaN.
func TestTunedKernelsMatchPlain(t *testing.T) {
	t.Run("plane", func(t *testing.T) { compareKernels(t, false, false) })
	t.Run("quadratic", func(t *testing.T) { compareKernels(t, false, true) })
	t.Run("axisymmetric", func(t *testing.T) { compareKernels(t, true, false) })
}

func compareKernels(t *testing.T, axisymmetric, quadratic bool) {
	m := mesh.Rectangle(mesh.Box{Max: mesh.Point{X: 2, Y: 1}}, 9, 7)
	m.Axisymmetric, m.Quadratic = axisymmetric, quadratic
	space, err := ns.NewSpace(m, 1)
	if err != nil {
		t.Fatal(err)
	}
	constraints := ns.Constraints{
		Fixed: []int32{0, 1, 9, 10}, Slips: []ns.Slip{ns.NewSlip(12, 1, 2), ns.NewSlip(18, -3, 1)},
	}
	constraints.Exits = []ns.Exit{{U: 21, NX: 0.3, NY: -0.2}}
	layout := &Layout{Space: space, Slots: 4, Constraints: constraints, Body: []int32{0, 3}}
	matrix := space.Picard(10, nil, func(e *fem.Element) ns.Frozen {
		return ns.Freeze(e, &ns.Nodal{{1}, {1}, {1}}, ns.Rheology{Rest: 0.02}, 0.1)
	})
	constraints.ReplaceRows(matrix)
	factors, err := lu.Factor(t.Context(), matrix)
	if err != nil {
		t.Fatal(err)
	}
	const spoilt = 1
	exercise := func(k Lanes, width int, newtonian bool) (results [][]float64) {
		random := rand.New(rand.NewPCG(1, 2))
		var weights [2]PerLane
		for lane := range width {
			fluid := ns.Rheology{Rest: 0.01 + 0.05*random.Float64(), Limit: 0.002}
			fluid.Yasuda = 0.5 + 2*random.Float64()
			fluid.Index = 0.3 + 1.2*random.Float64()
			if !newtonian && lane != 2 {
				fluid.Lambda = math.Pow(10, 4*random.Float64()-3)
			}
			k.SetTerms(lane, ns.Terms{Fluid: fluid, Dt: 0.1, Lead: 10 + random.Float64()})
			for slot := range Slot(layout.Slots) {
				state := make([]float64, space.Size())
				for i := range state {
					state[i] = random.NormFloat64()
				}
				if lane == spoilt {
					state[5] = math.NaN()
				}
				k.Set(lane, slot, state)
			}
			weights[0][lane], weights[1][lane] = random.Float64(), random.Float64()
		}
		k.SetFactors(factors)
		k.Combine(0, []Slot{0, 2}, weights[:])
		for lane := range width {
			k.Impose(lane, 0, []float64{1, 2, 3, float64(lane)})
		}
		if quadratic {
			k.SetCorrection([]Slot{0, 3}, weights[:], []PerLane{weights[1], weights[0]})
		}
		fx, fy := k.Force(0, 1)
		var dots [2]PerLane
		k.Iterate(0, 1, []Slot{2, 3}, dots[:])
		for lane := range width {
			if lane != spoilt {
				state := make([]float64, space.Size())
				k.Blend(state, lane, []Slot{0, 3}, []float64{1, 0.5})
				results = append(results, state, []float64{fx[lane], fy[lane]}, []float64{dots[0][lane], dots[1][lane]})
			}
		}
		return results
	}
	var kinds []Kind
	for _, widest := range supported() {
		for kind := &widest; kind != nil; kind = kind.narrower {
			kinds = append(kinds, *kind)
		}
	}
	for _, kind := range kinds {
		for _, newtonian := range []bool{true, false} {
			want := exercise(newPlain(layout, kind.Width), kind.Width, newtonian)
			for i, got := range exercise(kind.New(layout, kind.Width), kind.Width, newtonian) {
				if d := floats.Distance(got, want[i], 2) / floats.Norm(want[i], 2); !(d < 1e-5) {
					t.Errorf("%d lanes of %s, Newtonian %v: result %d differs by %g",
						kind.Width, kind.Name, newtonian, i, d)
				}
			}
		}
	}
}
