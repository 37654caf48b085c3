package pod

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"rodas/linalg"
)

// graded returns snapshots of like length whose singular values fall through the given
// decades. The values themselves fall along a snapshot, so float32 keeps them all.
func graded(seed uint64, count, size int, decadesPerValue float64) *mat.Dense {
	rng := rand.New(rand.NewPCG(seed, 0))
	x := mat.NewDense(count, size, nil)
	x.Apply(func(_, j int, _ float64) float64 {
		return float64(float32(rng.NormFloat64() * math.Pow(10, -decadesPerValue*float64(j))))
	}, x)
	return x
}

func build(t rapid.TB, x *mat.Dense, s Settings) *Basis {
	t.Helper()
	count, size := x.Dims()
	b, err := NewBuilder(size, s)
	if err != nil {
		t.Fatal(err)
	}
	snapshot := make([]float32, size)
	for i := range count {
		for j, v := range x.RawRowView(i) {
			snapshot[j] = float32(v)
		}
		if err := b.Add(context.Background(), snapshot); err != nil {
			t.Fatal(err)
		}
	}
	if cap(b.data) > b.capacity*size {
		t.Fatal("the sketch outgrew its capacity")
	}
	basis, err := b.Basis(context.Background())
	if err != nil {
		t.Fatal(err)
	}
	return basis
}

// lineMass returns the mass matrix of an unevenly divided line, sparse and dense.
func lineMass(size int) (*linalg.CSR, *mat.SymDense) {
	var entries []linalg.Entry
	dense := mat.NewSymDense(size, nil)
	for i := range size - 1 {
		h, a, b := 1+float64(i%5), int32(i), int32(i+1)
		entries = append(entries, linalg.Entry{Row: a, Col: a, Val: 2 * h}, linalg.Entry{Row: b, Col: b, Val: 2 * h},
			linalg.Entry{Row: a, Col: b, Val: h}, linalg.Entry{Row: b, Col: a, Val: h})
		dense.SetSym(i, i, dense.At(i, i)+2*h)
		dense.SetSym(i+1, i+1, 2*h)
		dense.SetSym(i, i+1, h)
	}
	return linalg.NewCSR(size, size, entries), dense
}

func TestTenDecadesMatchAFullSVD(t *testing.T) {
	const size, modes = 1100, 104
	x := graded(1, 700, size, 0.1)
	sparse, dense := lineMass(size)
	root, err := linalg.Cholesky(dense)
	if err != nil {
		t.Fatal(err)
	}
	var weighted mat.Dense
	weighted.Mul(x, mat.DenseCopyOf(root).T())
	for inner, whole := range map[*linalg.CSR]*mat.Dense{nil: x, sparse: &weighted} {
		// Beyond 200 values, the columns are under 1e-20 of the first.
		_, want, _, err := linalg.SVD(whole.Slice(0, 700, 0, 200))
		if err != nil {
			t.Fatal(err)
		}
		basis := build(t, x, Settings{Modes: modes, Inner: inner})
		if got := basis.SingularValues; len(got) != modes || got[modes-1] > 1e-10*got[0] {
			t.Fatalf("%d modes, down to %g", len(got), got[len(got)-1]/got[0])
		}
		worst := 0.0
		for k, sigma := range basis.SingularValues {
			worst = max(worst, math.Abs(sigma/want[k]-1))
			unit := basis.Project(basis.Modes.RawRowView(k))
			unit[k]--
			if defect := floats.Norm(unit, math.Inf(1)); !(defect <= 1e-13) {
				t.Errorf("mode %d is orthonormal only to %g", k, defect)
			}
		}
		t.Logf("mass %v: singular values within %.1e", inner != nil, worst)
		if !(worst <= 1e-5) {
			t.Fail()
		}
		snapshot := x.RawRowView(3)
		if miss := floats.Distance(basis.Expand(basis.Project(snapshot)), snapshot, 2); !(miss <= 1e-9) {
			t.Errorf("an early snapshot is missed by %g", miss)
		}
	}
}

func TestProjectionIsNearlyOptimal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		count := rapid.IntRange(1, 400).Draw(t, "count")
		size := rapid.IntRange(1, 70).Draw(t, "size")
		modes := rapid.IntRange(1, 50).Draw(t, "modes")
		x := graded(rapid.Uint64().Draw(t, "seed"), count, size, rapid.Float64Range(0.02, 2).Draw(t, "decay"))
		basis := build(t, x, Settings{Modes: modes})
		_, singular, _, err := linalg.SVD(x)
		if err != nil {
			t.Fatal(err)
		}
		var miss mat.Dense
		miss.Product(x, basis.Modes.T(), basis.Modes)
		miss.Sub(&miss, x)
		got, best := mat.Norm(&miss, 2), floats.Norm(singular[min(modes, len(singular)):], 2)
		if !(got <= 1.01*best+1e-11*singular[0]) {
			t.Fatalf("the basis misses %g, and the best misses %g", got, best)
		}
	})
}

func TestRepeatedSnapshotsGiveTheirRank(t *testing.T) {
	three, x := graded(2, 3, 500, 0), mat.NewDense(400, 500, nil)
	x.Apply(func(i, j int, _ float64) float64 { return three.At(i%3, j) }, x)
	if got := build(t, x, Settings{Modes: 40}).SingularValues; len(got) != 3 {
		t.Errorf("singular values %v", got)
	}
}

func TestRefusalsLeaveTheBuilderWhole(t *testing.T) {
	ctx := context.Background()
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	b, err := NewBuilder(2, Settings{Modes: math.MaxInt})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := b.Basis(ctx); err == nil {
		t.Error("a basis of no snapshots")
	}
	if b.Add(ctx, []float32{1}) == nil || b.Add(ctx, []float32{1, float32(math.NaN())}) == nil {
		t.Error("a bad snapshot was taken")
	}
	if err := b.Add(cancelled, []float32{1, 1}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
	if err := b.Add(ctx, []float32{-3, -4}); err != nil {
		t.Fatal(err)
	}
	basis, err := b.Basis(ctx)
	if err != nil || !floats.EqualApprox(basis.Modes.RawMatrix().Data, []float64{0.6, 0.8}, 1e-15) {
		t.Errorf("got %v, %v", basis, err)
	}
}

func ExampleBuilder() {
	ctx := context.Background()
	builder, _ := NewBuilder(3, Settings{Modes: 10})
	for _, snapshot := range [][]float32{{3, 0, 0}, {4, 0, 0}, {0, 2, 0}} {
		_ = builder.Add(ctx, snapshot)
	}
	basis, _ := builder.Basis(ctx)
	fmt.Printf("%.1f %.1f\n", basis.SingularValues, basis.Project([]float64{1, 2, 3}))
	// Output: [5.0 2.0] [1.0 2.0]
}

// BenchmarkBuild builds 300 modes of 12,800 values. Where the singular values fall
// steeply, a compression takes two Gram matrices, not one.
func BenchmarkBuild(b *testing.B) {
	const size = 12800
	mass, _ := lineMass(size)
	for _, c := range []struct {
		name    string
		count   int
		decades float64 // over 300 modes
		inner   *linalg.CSR
	}{{"2040", 2040, 5, nil}, {"2040-steep", 2040, 7, nil}, {"2040-mass", 2040, 5, mass}, {"6120", 6120, 5, nil}} {
		b.Run(c.name, func(b *testing.B) {
			rng, scales, snapshot := rand.NewPCG(1, 1), make([]float32, size), make([]float32, size)
			for j := range scales {
				scales[j] = float32(max(1e-9, math.Pow(10, -c.decades*float64(j)/300)))
			}
			for b.Loop() {
				builder, err := NewBuilder(size, Settings{Modes: 300, Inner: c.inner})
				for i := 0; i < c.count && err == nil; i++ {
					for j, scale := range scales {
						snapshot[j] = scale * float32(int32(rng.Uint64()))
					}
					err = builder.Add(b.Context(), snapshot)
				}
				if err == nil {
					_, err = builder.Basis(b.Context())
				}
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
