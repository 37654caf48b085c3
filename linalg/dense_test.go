package linalg

import (
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"
)

// gaussian returns a random matrix whose stride exceeds its width.
func gaussian(rng *rand.Rand, rows, cols int) *mat.Dense {
	a := mat.NewDense(rows, cols+2, nil)
	a.Apply(func(_, _ int, _ float64) float64 { return rng.NormFloat64() }, a)
	return a.Slice(0, rows, 0, cols).(*mat.Dense)
}

func matrixProduct(factors ...mat.Matrix) *mat.Dense {
	var p mat.Dense
	p.Product(factors...)
	return &p
}

func orthonormalColumns(q mat.Matrix) bool {
	g := matrixProduct(q.T(), q)
	for i := range g.RawMatrix().Rows {
		g.Set(i, i, g.At(i, i)-1)
	}
	return mat.Norm(g, 2) < 1e-12
}

func TestBLASMatchesGonum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		size, transposes := rapid.IntRange(1, 20), rapid.SampledFrom([]blas.Transpose{blas.NoTrans, blas.Trans})
		m, n, k := size.Draw(t, "m"), size.Draw(t, "n"), size.Draw(t, "k")
		tA, tB := transposes.Draw(t, "tA"), transposes.Draw(t, "tB")
		ul := rapid.SampledFrom([]blas.Uplo{blas.Upper, blas.Lower}).Draw(t, "triangle")
		a, b, start := gaussian(rng, 20, 20).RawMatrix(), gaussian(rng, 20, 20).RawMatrix(), gaussian(rng, 20, 20)
		for i := range 20 {
			a.Data[i*a.Stride+i] += 10
		}
		for name, call := range map[string]func(blas.Float64, []float64){
			"gemv": func(o blas.Float64, c []float64) { o.Dgemv(tA, m, n, 2, a.Data, a.Stride, b.Data, 3, 0.5, c, 2) },
			"gemm": func(o blas.Float64, c []float64) {
				o.Dgemm(tA, tB, m, n, k, 2, a.Data, a.Stride, b.Data, b.Stride, 0.5, c, 20)
			},
			"syrk": func(o blas.Float64, c []float64) { o.Dsyrk(ul, tA, n, k, 2, a.Data, a.Stride, 0.5, c, 20) },
			"left": func(o blas.Float64, c []float64) {
				o.Dtrsm(blas.Left, ul, tA, blas.NonUnit, m, n, 2, a.Data, a.Stride, c, 20)
			},
			"right": func(o blas.Float64, c []float64) {
				o.Dtrsm(blas.Right, ul, tA, blas.Unit, m, n, 2, a.Data, a.Stride, c, 20)
			},
		} {
			got, want := mat.DenseCopyOf(start), mat.DenseCopyOf(start)
			call(blas64.Implementation(), got.RawMatrix().Data)
			call(gonum.Implementation{}, want.RawMatrix().Data)
			if !mat.EqualApprox(got, want, 1e-9) {
				t.Fatalf("%s differs from gonum's", name)
			}
		}
	})
}

func TestSharedProductsMatchGonum(t *testing.T) {
	a := gaussian(rand.New(rand.NewPCG(1, 1)), 450, 450).RawMatrix()
	for _, shape := range [][2]int{{449, 300}, {300, 449}} {
		for _, tr := range []blas.Transpose{blas.NoTrans, blas.Trans} {
			got, want := make([]float64, 450*450), make([]float64, 450*450)
			openBLAS{}.Dgemm(tr, tr, shape[0], shape[1], 450, 1, a.Data, a.Stride, a.Data, a.Stride, 0, got, 450)
			gonum.Implementation{}.Dgemm(tr, tr, shape[0], shape[1],
				450, 1, a.Data, a.Stride, a.Data, a.Stride, 0, want, 450)
			if !floats.EqualApprox(got, want, 1e-11) {
				t.Errorf("shape %v, transposition %c: the product differs from gonum's", shape, tr)
			}
		}
	}
}

func TestFactorisations(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		m, n := rapid.IntRange(1, 12).Draw(t, "m"), rapid.IntRange(1, 12).Draw(t, "n")
		a := gaussian(rng, m, n)
		original := mat.DenseCopyOf(a)

		u, s, vt, err := SVD(a)
		if err != nil {
			t.Fatalf("SVD: %v", err)
		}
		rebuilt := matrixProduct(u, mat.NewDiagDense(len(s), s), vt)
		if !mat.EqualApprox(rebuilt, a, 1e-12) || !orthonormalColumns(u) || !orthonormalColumns(vt.T()) {
			t.Fatal("SVD: the factors are not orthonormal, or their product is not the matrix")
		}
		q, r, err := QR(a)
		if err != nil || !mat.EqualApprox(matrixProduct(q, r), a, 1e-12) || !orthonormalColumns(q) {
			t.Fatalf("QR: %v", err)
		}
		symmetric := matrixProduct(vt, a.T(), a, vt.T())
		upper, err := Cholesky(symmetric)
		if err != nil || !mat.EqualApprox(matrixProduct(upper.T(), upper), symmetric, 1e-11) {
			t.Fatalf("Cholesky: %v", err)
		}
		symmetric = matrixProduct(a.T(), a)
		values, vectors, err := EigenSym(symmetric)
		if err != nil {
			t.Fatalf("EigenSym: %v", err)
		}
		rebuilt = matrixProduct(vectors.T(), mat.NewDiagDense(n, values), vectors)
		if math.Abs(values[0]-s[0]*s[0]) > 1e-11 || !mat.EqualApprox(rebuilt, symmetric, 1e-11) {
			t.Fatalf("EigenSym: the eigenvalues %v or their vectors are wrong", values)
		}
		square := gaussian(rng, n, n)
		lambda, v, err := Eigen(square)
		if err != nil {
			t.Fatal(err)
		}
		av := MulComplex(square, v)
		for i := range n {
			for j := range n {
				if cmplx.Abs(av.At(i, j)-lambda[j]*v.At(i, j)) > 1e-12 {
					t.Fatalf("eigenpair %d is wrong", j)
				}
			}
		}

		b := gaussian(rng, m, 2)
		var want mat.Dense
		if err := want.Solve(a, b); err != nil {
			t.Fatal(err)
		}
		if x, err := LeastSquares(a, b); err != nil || !mat.EqualApprox(x, &want, 1e-8) {
			t.Fatalf("LeastSquares: %v", err)
		}
		if !mat.Equal(a, original) {
			t.Fatal("the argument was changed")
		}
	})
}

func TestComplexLeastSquaresTakesTheSmallestSolution(t *testing.T) {
	// Both columns are multiples of (1, i, 0), and b has a part that neither reaches.
	x, err := ComplexLeastSquares(mat.NewCDense(3, 2, []complex128{1, 1i, 1i, -1, 0, 0}), []complex128{2, 2i, 5})
	if err != nil || !cmplxs.EqualApprox(x, []complex128{1, -1i}, 1e-14) {
		t.Errorf("got %v, %v", x, err)
	}
}

func TestBadMatricesAreErrors(t *testing.T) {
	for _, bad := range []float64{math.NaN(), math.Inf(-1)} {
		a, good := mat.NewDense(2, 2, []float64{1, bad, 0, 1}), mat.NewDense(2, 2, []float64{1, 0, 0, 1})
		var errs [8]error
		_, _, _, errs[0] = SVD(a)
		_, _, errs[1] = QR(a)
		_, _, errs[2] = EigenSym(a)
		_, _, errs[3] = Eigen(a)
		_, errs[4] = Cholesky(a)
		_, errs[5] = LeastSquares(a, good)
		_, errs[6] = LeastSquares(good, a)
		_, errs[7] = ComplexLeastSquares(mat.NewCDense(1, 1, []complex128{complex(1, bad)}), []complex128{1})
		for i, err := range errs {
			if !errors.Is(err, errNotFinite) {
				t.Errorf("call %d with %g: %v", i, bad, err)
			}
		}
	}
	if _, err := Cholesky(mat.NewDense(2, 2, []float64{1, 2, 2, 1})); err == nil {
		t.Error("an indefinite matrix was factorised")
	}
	if _, _, _, err := SVD(&mat.Dense{}); err == nil {
		t.Error("an empty matrix was factorised")
	}
}

func BenchmarkDenseProduct(b *testing.B) {
	const n = 1000
	a, c := gaussian(rand.New(rand.NewPCG(1, 1)), n, n).RawMatrix(), make([]float64, n*n)
	for name, o := range map[string]blas.Float64{"openblas": openBLAS{}, "go": gonum.Implementation{}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				o.Dgemm(blas.NoTrans, blas.NoTrans, n, n, n, 1, a.Data, a.Stride, a.Data, a.Stride, 0, c, n)
			}
			b.ReportMetric(2*n*n*n*float64(b.N)/b.Elapsed().Seconds()/1e9, "GFLOP/s")
		})
	}
}
