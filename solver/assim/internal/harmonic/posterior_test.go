package harmonic

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim/internal/numeric"
	"rodas/solver/assim/internal/readings"
)

// The structured solve must give the posterior mean of the model in doc.go, written out as one dense Gaussian.
func TestPosteriorIsThatOfTheDenseModel(t *testing.T) {
	const modes, sensors, frames, harmonics = 6, 5, 9, 2
	random := rand.New(rand.NewPCG(1, 2))
	var runs []Run
	for j := range 4 {
		run := Run{[]float64{float64(j)}, 1, mat.NewCDense(harmonics+1, modes, nil)}
		for k := range harmonics + 1 {
			for i := range modes {
				run.Harmonics.Set(k, i, complex(random.NormFloat64(), float64(min(k, 1))*random.NormFloat64()))
			}
		}
		runs = append(runs, run)
	}
	prior, err := NewPrior(runs)
	if err != nil {
		t.Fatal(err)
	}
	values := mat.NewDense(frames, sensors, numeric.Normals(random, frames*sensors, 1))
	values.Set(2, 1, math.NaN())
	values.Set(7, 3, math.NaN())
	r, err := readings.New(floats.Span(make([]float64, frames), 0, 1.3), values, readings.DropEmpty)
	if err != nil {
		t.Fatal(err)
	}
	f, err := newFit(prior, mat.NewDense(modes, sensors, numeric.Normals(random, modes*sensors, 1)), r)
	if err != nil {
		t.Fatal(err)
	}
	f.hz, f.noise, f.modelError, f.epsilon = 1, 0.3, 0.2, 0.1
	s := newSampling(f.fourierMatrix(), f.unused)
	innovation := f.innovation(s.fourier)
	p, err := f.solve(s, f.newSignal(s, innovation), false)
	if err != nil {
		t.Fatal(err)
	}

	var cells [][2]int // frame and sensor
	for i := range frames * sensors {
		if !math.IsNaN(values.At(i/sensors, i%sensors)) {
			cells = append(cells, [2]int{i / sensors, i % sensors})
		}
	}
	h, y := mat.NewDense(len(cells), len(f.z), nil), mat.NewVecDense(len(cells), nil)
	for i := range f.z {
		unit := make([]float64, len(f.z))
		unit[i] = 1
		var seen mat.Dense
		seen.Mul(s.fourier, f.forward(unit))
		for a, cell := range cells {
			h.Set(a, i, seen.At(cell[0], cell[1]))
		}
	}
	var c, total mat.Dense
	if err := c.Inverse(p.prior.matrix); err != nil {
		t.Fatal(err)
	}
	total.Product(h, &c, h.T())
	for a, cell := range cells {
		y.SetVec(a, innovation.At(cell[0], cell[1]))
		total.Set(a, a, total.At(a, a)+f.noise*f.noise)
		for b, other := range cells {
			for term, shape := range f.errorShape {
				if cell[1] == other[1] {
					shared := s.fourier.At(cell[0], term) * s.fourier.At(other[0],
						term) * numeric.Square(f.modelError*shape)
					total.Set(a, b, total.At(a, b)+shared)
				}
			}
		}
	}
	var weights mat.VecDense
	if err := weights.SolveVec(&total, y); err != nil {
		t.Fatal(err)
	}
	var want mat.Dense
	want.Product(&c, h.T(), &weights)
	if miss := floats.Distance(p.step, mat.Col(nil, 0, &want), 2) / mat.Norm(&want, 2); !(miss <= 1e-8) {
		t.Errorf("the two differ by %g", miss)
	}
}
