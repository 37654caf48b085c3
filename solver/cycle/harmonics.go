package cycle

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/assim"
	"rodas/solver/flow"
	"rodas/solver/internal/fourier"
)

// keptHarmonics is how many harmonics of each training run a basis keeps.
const keptHarmonics = 12

// Member fits a Fourier series to a run's POD coordinates, which have a row for each of its times.
// Every member has as many harmonics; those that the times do not determine are zero.
// A run that does not repeat also keeps the coordinates themselves.
func Member(parameters []float64, run flow.Record, coordinates *mat.Dense) (assim.Member, error) {
	hz, harmonics := 0.0, 0
	if run.Period > 0 {
		harmonics = resolvedHarmonics(run.Times, run.Period)
	}
	if harmonics > 0 {
		hz = 1 / run.Period
	}
	member, err := assim.NewMember(parameters, hz, run.Times, coordinates, harmonics)
	_, modes := coordinates.Dims()
	padded := mat.NewCDense(keptHarmonics+1, modes, nil)
	padded.Copy(member.Harmonics)
	member.Harmonics = padded
	departs := run.Regime == Oscillating && (hz == 0 || departsFromCycle(run, coordinates, harmonics))
	if len(run.Times) > 1 && (run.Regime == flow.Unsettled || departs) {
		member.Times, member.Coordinates = run.Times, coordinates
	}
	return member, err
}

// departsFromCycle reports whether a run's harmonics leave much of its fluctuation unexplained.
func departsFromCycle(run flow.Record, coordinates *mat.Dense, harmonics int) bool {
	fluctuating := harmonicMisfit(run.Times, coordinates, run.Period, 0)
	return harmonicMisfit(run.Times, coordinates, run.Period, harmonics) > closeMisfit*fluctuating
}

// harmonicMisfit returns the share of a signal that a mean and so many harmonics leave unexplained.
func harmonicMisfit(times []float64, signal *mat.Dense, period float64, harmonics int) float64 {
	terms := fourier.Matrix(times, times[0], 1/period, harmonics)
	coefficients, err := linalg.LeastSquares(terms, signal)
	if err != nil {
		return 1
	}
	var residual mat.Dense
	residual.Mul(terms, coefficients)
	residual.Sub(&residual, signal)
	return mat.Norm(&residual, 2) / mat.Norm(signal, 2)
}

// resolvedHarmonics returns how many harmonics, up to keptHarmonics, some instants determine stably:
// those of which half a wave is longer than the widest gap between their phases (Gröchenig, 1993).
func resolvedHarmonics(times []float64, period float64) int {
	phases := make([]float64, len(times))
	for i, t := range times {
		_, phases[i] = math.Modf((t - times[0]) / period)
	}
	slices.Sort(phases)
	gap := 1 - phases[len(phases)-1]
	for i := 1; i < len(phases); i++ {
		gap = max(gap, phases[i]-phases[i-1])
	}
	return min(int(0.499/gap), keptHarmonics, (len(times)-1)/2)
}
