package record_test

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/mat"

	"rodas/io/project/record"
	"rodas/solver/assim"
	"rodas/solver/dmd"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

func decomposition(s source) *record.DMD {
	return record.FromDMD(&dmd.Result{
		DominantHz: s.positive(), Misfit: s.Float64(), Reason: "why", Start: s.Float64(), Step: s.positive(),
		Eigenvalues: listOf(2, s.complex), Exponents: listOf(2, s.complex), Amplitudes: listOf(2, s.complex),
		Energies: listOf(2, s.positive), SingularValues: listOf(3, s.positive),
		Modes: mat.NewCDense(2, 4, listOf(8, s.complex)),
	})
}

func TestDMDReadsBack(t *testing.T) {
	for seed := range seeds {
		want := decomposition(seeded(seed))
		want.Eigenvalues[0], want.Exponents[0] = 0, complex(math.Inf(-1), 0)
		wantEqual(t, reloaded(t, want), want)
	}
}

func TestDamagedDMD(t *testing.T) {
	type R = record.DMD
	wantRefusals(t, decomposition, (*R).Check, []damage[R]{
		{"differ in number", func(r *R) { *r = R{} }},
		{"differ in number", func(r *R) { r.Exponents = r.Exponents[1:] }},
		{"differ in number", func(r *R) { r.Amplitudes = r.Amplitudes[1:] }},
		{"differ in number", func(r *R) { r.Energies = r.Energies[1:] }},
		{"differ in number", func(r *R) { r.Modes = r.Modes[1:] }},
		{"exponents holds NaN", func(r *R) { r.Exponents[1] = cmplx.NaN() }},
		{"eigenvalues holds", func(r *R) { r.Eigenvalues[1] = cmplx.Inf() }},
		{"amplitudes holds", func(r *R) { r.Amplitudes[1] = cmplx.NaN() }},
		{"energies holds", func(r *R) { r.Energies[1] = math.NaN() }},
		{"singular_values holds", func(r *R) { r.SingularValues[2] = math.NaN() }},
		{"an attribute holds", func(r *R) { r.Step = math.NaN() }},
		{"modes holds", func(r *R) { r.Modes[1][3] = cmplx.Inf() }},
	})
}

// tracked returns a reconstruction with every optional part: one parameter, two monomials and one harmonic.
func tracked(s source) *assim.Reconstruction {
	const knots, shapes = 4, 2 * 3
	coefficients := func() *mat.CDense { return mat.NewCDense(2, modes, listOf(2*modes, s.complex)) }
	r := &assim.Reconstruction{
		Method: "tracked", Coefficients: coefficients(), Exponents: listOf(2, s.complex), Start: s.Float64(), End: 9,
		DominantHz: s.positive(), Misfit: s.Float64(), Reasons: []string{"why"}, Warnings: []string{"but"},
		Noise: s.Float64(), ModelError: s.Float64(), Outliers: s.IntN(9), Spread: listOf(3, coefficients),
	}
	r.Untimed = s.IntN(2) == 0
	r.ErrorBars = assim.ErrorBars{Fluctuating: s.Float64(), Uniform: s.Float64(), Drag: s.Float64()}
	r.Score = assim.Score{Error: s.Float64(), Skill: s.Float64(), Drift: s.Float64(), Verdict: assim.Good}
	r.Placement = observe.Placement{
		Shift: mesh.Point{X: s.Float64(), Y: s.Float64()}, Degrees: s.Float64(), Stretch: 1.0 / 64,
	}
	r.Trajectory = &assim.Track{
		Ranges: [][2]float64{{-1, 1}}, Powers: [][]int{{0}, {1}},
		Shapes: mat.NewDense(shapes, modes, listOf(shapes*modes, s.NormFloat64)),
		Times:  s.times(knots), States: tableOf(knots, 2, s.Float64),
		Rates: tableOf(knots, 2, s.Float64), Deviations: tableOf(knots, 2, s.Float64),
		Untimed: r.Untimed, Spread: r.Spread, Origin: s.Float64(),
	}
	return r
}

func storedTracked(s source) *record.Reconstruction { return record.FromReconstruction(tracked(s)) }

func TestReconstructionReadsBack(t *testing.T) {
	for seed := range seeds {
		want := tracked(seeded(seed))
		if seed == 0 {
			want.Trajectory, want.Spread, want.Score, want.Placement = nil, nil, assim.Score{}, observe.Placement{}
		}
		loaded := reloaded(t, record.FromReconstruction(want))
		for _, present := range []bool{loaded.Track != nil, loaded.Score != nil, loaded.Placement != nil} {
			wantEqual(t, present, seed != 0)
		}
		got, err := loaded.Reconstruction(modes)
		must(t, err)
		wantEqual(t, got, want)
	}
}

func TestVersionOneTakesErrorBarsFromTheModelError(t *testing.T) {
	r := storedTracked(seeded(0))
	r.ErrorBars, r.ModelError = nil, 0.5
	got, err := reloaded(t, r).Reconstruction(modes)
	must(t, err)
	wantEqual(t, got.ErrorBars, assim.ErrorBars{Fluctuating: 2, Uniform: 0.15, Drag: 0.25})
}

func loadReconstruction(r *record.Reconstruction) error {
	_, err := r.Reconstruction(modes)
	return err
}

func TestDamagedReconstruction(t *testing.T) {
	type R = record.Reconstruction
	wantRefusals(t, storedTracked, (*R).Check, []damage[R]{
		{"ends before it starts", func(r *R) { r.End = -1 }},
		{"exponents holds", func(r *R) { r.Exponents[1] = cmplx.NaN() }},
		{"coefficients holds", func(r *R) { r.Coefficients[1][1] = cmplx.Inf() }},
		{"spread holds", func(r *R) { r.Spread[2][3] = cmplx.NaN() }},
		{"an attribute holds", func(r *R) { r.Noise = math.NaN() }},
		{"a parameter holds", func(r *R) { r.Estimates = []record.Estimate{{Value: math.NaN()}} }},
		{"an error bar holds", func(r *R) { r.ErrorBars.Drag = math.NaN() }},
		{"the placement holds", func(r *R) { r.Placement.Shift[1] = math.NaN() }},
		{"the placement holds", func(r *R) { r.Placement.Scale = math.Inf(1) }},
	})
	wantRefusals(t, storedTracked, loadReconstruction, []damage[R]{
		{"coefficients do not match", func(r *R) { r.Coefficients, r.Exponents = nil, nil }},
		{"coefficients do not match", func(r *R) { r.Exponents = r.Exponents[1:] }},
		{"coefficients do not match", func(r *R) { r.Coefficients = [][]complex128{{}, {}} }},
		{"coefficients do not match", func(r *R) { r.Coefficients = [][]complex128{{1, 2, 3}, {1, 2, 3}} }},
		{"spread is 1 × 1, but must be 1 × 4", func(r *R) { r.Spread = [][]complex128{{1}} }},
	})
}

func TestDamagedTrack(t *testing.T) {
	type R = record.Reconstruction
	damages := []damage[R]{
		{"do not match its monomials", func(r *R) { r.Track.Powers = nil }},
		{"do not match its monomials", func(r *R) { r.Track.Shapes = nil }},
		{"do not match its monomials", func(r *R) { r.Track.Shapes = r.Track.Shapes[:5] }},
		{"do not match its monomials", func(r *R) { r.Track.Shapes = r.Track.Shapes[:4] }},
		{"do not match its parameters", func(r *R) { r.Track.Ranges = nil }},
		{"do not match its parameters", func(r *R) { r.Track.Powers[1][0] = -1 }},
		{"do not match its parameters", func(r *R) { r.Track.Powers[1][0] = 33 }},
		{"empty range", func(r *R) { r.Track.Ranges[0] = [2]float64{1, 1} }},
		{"ranges holds", func(r *R) { r.Track.Ranges[0][1] = math.Inf(1) }},
		{"no times", func(r *R) { r.Track.Times = nil }},
		{"not later", func(r *R) { r.Track.Times[3] = 0 }},
		{"origin holds", func(r *R) { r.Track.Origin = math.NaN() }},
		{"shapes is 6 × 3", func(r *R) { r.Track.Shapes = tableOf(6, 3, seeded(1).Float64) }},
		{"states is 3 × 2", func(r *R) { r.Track.States = r.Track.States[1:] }},
		{"rates is 4 × 1", func(r *R) { r.Track.Rates = tableOf(4, 1, seeded(1).Float64) }},
		{"deviations is 0 × 2", func(r *R) { r.Track.Deviations = nil }},
		{"shapes holds", func(r *R) { r.Track.Shapes[5][1] = math.NaN() }},
		{"states holds", func(r *R) { r.Track.States[3][1] = math.NaN() }},
		{"rates holds", func(r *R) { r.Track.Rates[3][1] = math.NaN() }},
		{"deviations holds", func(r *R) { r.Track.Deviations[3][1] = math.NaN() }},
	}
	wantRefusals(t, storedTracked, (*R).Check, damages)
	wantRefusals(t, storedTracked, loadReconstruction, damages)
}

// Whatever the sizes of its tables, a track is refused or can be evaluated.
func TestResizedTrackIsRefusedOrEvaluates(t *testing.T) {
	accepted := 0
	for seed := range 500 {
		s := seeded(seed)
		r := storedTracked(s)
		tables := []*[][]float64{&r.Track.Shapes, &r.Track.States, &r.Track.Rates, &r.Track.Deviations}
		*tables[s.IntN(len(tables))] = tableOf(s.IntN(11), s.IntN(4), s.Float64)
		got, err := r.Reconstruction(modes)
		if err != nil {
			continue
		}
		accepted++
		track := got.Trajectory.(*assim.Track)
		for _, time := range []float64{-1, 2, 99} {
			_, columns := track.SpreadAt(time).Dims()
			wantEqual(t, []int{len(track.At(time)), len(track.RateAt(time)), columns}, []int{modes, modes, modes})
		}
	}
	if accepted == 0 {
		t.Error("no track was evaluated")
	}
}
