package dmd

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/cblas128"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/internal/expo"
)

// fit is the decomposition at one rank, in the record's coordinates and in steps.
type fit struct {
	eigenvalues, logs []complex128
	modes             *mat.CDense // p × rank, columns of unit length
	amplitudes        []complex128
	energies          []float64
	misfit            float64 // infinite if the model overflows
	reals             int     // real eigenvalues
	growing           int     // modes that more than double over the record
}

// vanishing is the magnitude given to a zero eigenvalue, which has no logarithm.
const vanishing = 1e-12

func (r *Record) fit(rank int) (*fit, error) {
	if f, ok := r.fits[rank]; ok {
		return f, nil
	}
	frames, p := r.coordinates.Dims()
	u, advanced, reduced, err := r.operator(rank)
	if err != nil {
		return nil, err
	}
	// With delays, the first p rows are the sensors' own.
	u, advanced = u.Slice(0, p, 0, rank).(*mat.Dense), advanced.Slice(0, p, 0, rank).(*mat.Dense)
	eigenvalues, vectors, err := linalg.Eigen(reduced)
	if err != nil {
		return nil, err
	}
	f := &fit{eigenvalues: eigenvalues, logs: make([]complex128, rank), modes: linalg.MulComplex(advanced, vectors)}
	parts := linalg.Parts(f.modes)
	for k, lambda := range eigenvalues {
		mode := parts.Slice(0, p, 2*k, 2*k+2).(*mat.Dense)
		if cmplx.Abs(lambda) < vanishing { // The exact mode vanishes with λ; U v does not.
			mode.Mul(u, linalg.Parts(vectors).Slice(0, rank, 2*k, 2*k+2))
			lambda = vanishing
		}
		if mat.Norm(mode, 2) == 0 { // It lives in the delayed copies alone.
			mode.Set(0, 0, 1)
		}
		mode.Scale(1/mat.Norm(mode, 2), mode)
		if imag(lambda) == 0 {
			f.reals++
			lambda = complex(real(lambda), 0) // so that a negative λ has the angle +π, never −π
		}
		f.logs[k] = cmplx.Log(lambda)
		if real(f.logs[k])*float64(frames-1) > math.Ln2 {
			f.growing++
		}
	}
	if err := f.fitAmplitudes(r.coordinates); err != nil {
		return nil, err
	}
	residual := expo.Series(f.modes, f.amplitudes, f.logs, expo.Steps(frames, 1))
	residual.Sub(residual, r.coordinates)
	f.misfit = mat.Norm(residual, 2) / mat.Norm(r.coordinates, 2)
	if math.IsNaN(f.misfit) {
		f.misfit = math.Inf(1)
	}
	r.fits[rank] = f
	return f, nil
}

// fitAmplitudes minimises Σⱼ ‖xⱼ − Ψ Λʲ b‖² over b, so that no one noisy frame decides
// it (Jovanović, Schmid and Nichols, 2014). With Vⱼₖ = λₖʲ, the normal matrix is
// ΨᴴΨ times VᴴV, entry by entry. Each column of V is scaled to a peak of one.
func (f *fit) fitAmplitudes(x *mat.Dense) error {
	frames, _ := x.Dims()
	rank := len(f.logs)
	powers, peaks := mat.NewCDense(frames, rank, nil), make([]complex128, rank)
	projected, rhs := linalg.MulComplex(x, f.modes), make([]complex128, rank)
	for k, log := range f.logs {
		peaks[k] = complex(max(0, real(log))*float64(frames-1), 0)
		for j := range frames {
			power := cmplx.Exp(log*complex(float64(j), 0) - peaks[k])
			powers.Set(j, k, power)
			rhs[k] += cmplx.Conj(power * projected.At(j, k))
		}
	}
	normal, temporal := selfProduct(f.modes), selfProduct(powers)
	for i := range rank {
		for k := range rank {
			normal.Set(i, k, normal.At(i, k)*temporal.At(i, k))
		}
	}
	b, err := linalg.ComplexLeastSquares(normal, rhs)
	if err != nil {
		return err
	}
	f.amplitudes, f.energies = b, make([]float64, rank)
	for k, lambda := range f.eigenvalues {
		// The data are real. Make the model so to the last digit.
		if imag(lambda) == 0 {
			b[k] = complex(real(b[k]), 0)
		} else if imag(lambda) < 0 {
			b[k], f.energies[k] = cmplx.Conj(b[k-1]), f.energies[k-1]
			continue
		}
		f.energies[k] = real(b[k]*cmplx.Conj(b[k])) * real(temporal.At(k, k)) / float64(frames)
		b[k] *= cmplx.Exp(-peaks[k])
	}
	return nil
}

// selfProduct returns AᴴA.
func selfProduct(a *mat.CDense) *mat.CDense {
	_, n := a.Dims()
	product := mat.NewCDense(n, n, nil)
	cblas128.Gemm(blas.ConjTrans, blas.NoTrans, 1, a.RawCMatrix(), a.RawCMatrix(), 0, product.RawCMatrix())
	return product
}
