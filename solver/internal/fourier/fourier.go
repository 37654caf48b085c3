// Package fourier holds the one layout of a Fourier series that the solver's packages share:
//
//	x(θ) = Re Σₖ aₖ exp(ikθ) = a₀ + Re a₁ cos θ − Im a₁ sin θ + Re a₂ cos 2θ − ….
//
// Its terms are 1, cos θ, −sin θ, cos 2θ, …, and its harmonics are the aₖ.
package fourier

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"
)

// Terms sets dst, whose length is odd, to the terms at a phase.
func Terms(dst []float64, phase float64) {
	dst[0] = 1
	turn, power := cmplx.Rect(1, phase), complex(1, 0)
	for k := 1; 2*k < len(dst); k++ {
		power *= turn
		dst[2*k-1], dst[2*k] = real(power), -imag(power)
	}
}

// Slopes sets dst to the terms' derivatives by the phase.
func Slopes(dst []float64, phase float64) {
	Terms(dst, phase)
	dst[0] = 0
	for k := 1; 2*k < len(dst); k++ {
		dst[2*k-1], dst[2*k] = float64(k)*dst[2*k], -float64(k)*dst[2*k-1]
	}
}

// Matrix returns the terms of so many harmonics, a row for each time, at the phases 2π hz (t − start).
func Matrix(times []float64, start, hz float64, harmonics int) *mat.Dense {
	f := mat.NewDense(len(times), 2*harmonics+1, nil)
	for j, t := range times {
		Terms(f.RawRowView(j), 2*math.Pi*hz*(t-start))
	}
	return f
}

// Harmonics returns the harmonics, as rows, of series whose terms' coefficients are rows.
func Harmonics(coefficients *mat.Dense) *mat.CDense {
	terms, columns := coefficients.Dims()
	harmonics := mat.NewCDense(terms/2+1, columns, nil)
	for i := range columns {
		harmonics.Set(0, i, complex(coefficients.At(0, i), 0))
		for k := 1; 2*k < terms; k++ {
			harmonics.Set(k, i, complex(coefficients.At(2*k-1, i), coefficients.At(2*k, i)))
		}
	}
	return harmonics
}

// Phasors returns exp(ikθ) for so many k from zero.
func Phasors(phase float64, count int) []complex128 {
	factors := make([]complex128, count)
	for k := range factors {
		factors[k] = cmplx.Rect(1, float64(k)*phase)
	}
	return factors
}

// Advanced returns the harmonics of x(θ + phase).
func Advanced(harmonics *mat.CDense, phase float64) *mat.CDense {
	count, columns := harmonics.Dims()
	advanced := mat.NewCDense(count, columns, nil)
	for k, factor := range Phasors(phase, count) {
		for i := range columns {
			advanced.Set(k, i, factor*harmonics.At(k, i))
		}
	}
	return advanced
}

// Exponents returns 2πi k hz for k from zero to harmonics.
func Exponents(hz float64, harmonics int) []complex128 {
	exponents := make([]complex128, harmonics+1)
	for k := range exponents {
		exponents[k] = complex(0, 2*math.Pi*hz*float64(k))
	}
	return exponents
}
