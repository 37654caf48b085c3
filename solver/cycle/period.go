package cycle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"rodas/solver/dmd"
)

// fluctuation returns the velocity at some nodes, less its mean, with a row a frame; or nil if the flow is steady.
func fluctuation(velocity [][]float32) *mat.Dense {
	const mostColumns = 200
	size := len(velocity[0])
	columns := min(size, mostColumns)
	signal := mat.NewDense(len(velocity), columns, nil)
	var fluctuating, total float64 // sums of squares
	for j := range columns {
		_, share := math.Modf(float64(j) * math.Phi) // the golden ratio spreads the samples evenly
		i := int(share * float64(size))
		mean := 0.0
		for _, frame := range velocity {
			mean += float64(frame[i]) / float64(len(velocity))
		}
		for t, frame := range velocity {
			x := float64(frame[i])
			signal.Set(t, j, x-mean)
			fluctuating += (x - mean) * (x - mean)
			total += x * x
		}
	}
	if fluctuating <= 1e-10*total {
		return nil
	}
	return signal
}

// findPeriod takes the dominant frequency of an optimized DMD, or returns zero. Where the record
// is long enough to repeat itself, it then moves to the period whose harmonics fit best.
func findPeriod(times []float64, signal *mat.Dense) float64 {
	// Without a mean, a DMD of full rank is the Fourier transform, whose period is the record's length.
	var raised mat.Dense
	level := mat.Max(signal)
	raised.Apply(func(_, _ int, x float64) float64 { return x + level }, signal)
	result, err := dmd.Decompose(times, &raised, dmd.Settings{Method: dmd.Optimized, MaxRank: 13})
	if err != nil || result.DominantHz == 0 || len(times) < 5 {
		return 0
	}
	period := 1 / result.DominantHz
	cycles := (times[len(times)-1] - times[0]) / period
	strongest := slices.IndexFunc(result.Exponents, func(w complex128) bool { return imag(w) != 0 })
	if cycles < 2 && math.Abs(imag(result.Exponents[strongest]))*period < math.Pi {
		return 0 // this is an overtone of a wave that is longer than the record
	}
	if cycles < 1.2 {
		return period
	}
	harmonics := min(resolvedHarmonics(times, period), (len(times)-1)/3)
	misfit := func(period float64) float64 { return harmonicMisfit(times, signal, period, harmonics) }
	return goldenSection(misfit, period*(1-0.05/cycles), period*(1+0.05/cycles))
}

// goldenSection returns where f is least between two bounds.
func goldenSection(f func(float64) float64, low, high float64) float64 {
	for range 24 {
		a := high - (high-low)/math.Phi
		b := low + (high-low)/math.Phi
		if f(a) < f(b) {
			high = b
		} else {
			low = a
		}
	}
	return (low + high) / 2
}
