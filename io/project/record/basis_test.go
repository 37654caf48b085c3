package record_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"rodas/io/project/record"
	"rodas/solver/assim"
)

const modes = 2

func family(s source) assim.Family {
	return listOf(2, func() assim.Member {
		harmonics := mat.NewCDense(3, modes, listOf(3*modes, s.complex))
		return assim.Member{Parameters: listOf(2, s.positive), Hz: s.positive(), Harmonics: harmonics}
	})
}

func basis(s source) *record.Basis {
	r := &record.Basis{BasisHead: record.BasisHead{InnerProduct: "mass", Snapshots: 9, SingularValues: []float64{2, 1}}}
	r.SetFamily(family(s))
	r.Modes = tableOf(modes, 2*nodes, s.NormFloat64)
	return r
}

func TestBasisReadsBack(t *testing.T) {
	m, err := rectangle(seeded(0)).Mesh()
	must(t, err)
	for seed := range seeds {
		want := basis(seeded(seed))
		if seed%2 == 0 {
			want.InnerProduct = "euclidean"
		}
		loaded := reloaded(t, want)
		got, err := loaded.Basis(m)
		must(t, err)
		wantEqual(t, record.Rows(got.Modes), want.Modes)
		wantEqual(t, got.SingularValues, want.SingularValues)
		wantEqual(t, got.Inner != nil, want.InnerProduct == "mass")
		members, err := loaded.Family()
		must(t, err)
		wantEqual(t, members, family(seeded(seed)))
	}
}

func TestDamagedBasis(t *testing.T) {
	type R = record.Basis
	wantRefusals(t, basis, (*R).Check, []damage[R]{
		{`"energy" is unknown`, func(r *R) { r.InnerProduct = "energy" }},
		{"no modes", func(r *R) { r.SingularValues = nil }},
		{"must be positive", func(r *R) { r.SingularValues[1] = -1 }},
		{"singular_values holds +Inf", func(r *R) { r.SingularValues[0] = math.Inf(1) }},
		{"negative frequency", func(r *R) { r.Frequencies[1] = -1 }},
		{"modes holds NaN", func(r *R) { r.Modes[1][7] = math.NaN() }},
		{"run_parameters holds NaN", func(r *R) { r.Parameters[1][1] = math.NaN() }},
		{"run_frequencies holds NaN", func(r *R) { r.Frequencies[1] = math.NaN() }},
		{"run_harmonics holds NaN", func(r *R) { r.Harmonics[1][5] = complex(0, math.NaN()) }},
	})
	m, err := rectangle(seeded(0)).Mesh()
	must(t, err)
	load := func(r *R) error {
		if _, err := r.Basis(m); err != nil {
			return err
		}
		_, err := r.Family()
		return err
	}
	wantRefusals(t, basis, load, []damage[R]{
		{"no modes", func(r *R) { r.SingularValues = nil }},
		{"modes is 1 × 8, but must be 2 × 8", func(r *R) { r.Modes = r.Modes[1:] }},
		{"harmonics do not match", func(r *R) { r.Frequencies = nil }},
		{"harmonics do not match", func(r *R) { r.Harmonics = [][]complex128{{1, 2, 3}, {1, 2, 3}} }},
		{"run_parameters is 1 × 2", func(r *R) { r.Parameters = r.Parameters[1:] }},
	})
}
