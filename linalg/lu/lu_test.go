package lu

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"rodas/linalg"
)

// grid returns a convection-diffusion matrix on n × n points, numbered by place.
func grid(n int, place func(int) int32) *linalg.CSR {
	var entries []linalg.Entry
	link := func(i, j int) {
		forward := linalg.Entry{Row: place(i), Col: place(j), Val: -1.3}
		backward := linalg.Entry{Row: place(j), Col: place(i), Val: -0.7}
		entries = append(entries, forward, backward)
	}
	for i := range n * n {
		entries = append(entries, linalg.Entry{Row: place(i), Col: place(i), Val: 4})
		if i%n > 0 {
			link(i, i-1)
		}
		if i >= n {
			link(i, i-n)
		}
	}
	return linalg.NewCSR(n*n, n*n, entries)
}

func TestOrderedFactorsSolveAndStaySparse(t *testing.T) {
	const n = 60
	banded := grid(n, func(i int) int32 { return int32(i) })
	place, err := Order(banded)
	if err != nil {
		t.Fatal(err)
	}
	random, fill := rand.New(rand.NewPCG(3, 4)), []int(nil)
	for _, a := range []*linalg.CSR{banded, grid(n, func(i int) int32 { return place[i] })} {
		f, err := Factor(t.Context(), a)
		if err != nil {
			t.Fatal(err)
		}
		want, got := make([]float64, n*n), make([]float64, n*n)
		for i := range want {
			want[i] = random.NormFloat64()
		}
		a.MulVecTo(got, want)
		f.Solve(got)
		if d := floats.Distance(got, want, math.Inf(1)); floats.HasNaN(got) || !(d < 1e-11) {
			t.Errorf("the solution is off by %g", d)
		}
		fill = append(fill, len(f.Lower.Val))
	}
	if 2*fill[1] > fill[0] {
		t.Errorf("nested dissection leaves %d entries, the band %d", fill[1], fill[0])
	}
}

func TestZeroPivotIsAnError(t *testing.T) {
	swap := linalg.NewCSR(2, 2, []linalg.Entry{{Row: 0, Col: 1, Val: 1}, {Row: 1, Col: 0, Val: 1}})
	if _, err := Factor(t.Context(), swap); err == nil {
		t.Error("a matrix that needs pivoting was factorised")
	}
}
