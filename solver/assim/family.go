package assim

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/assim/internal/numeric"
	"rodas/solver/internal/fourier"
)

// Member is one training run, as a Fourier series in POD coordinates:
//
//	c(t) = Re Σₖ aₖ exp(2πi k Hz t),  k = 0, 1, …
type Member struct {
	// Parameters tell it from the others, such as its Reynolds number.
	Parameters []float64
	// Hz is the fundamental frequency; zero for a flow that does not repeat.
	Hz float64
	// Harmonics holds aₖ in row k. Row zero is the mean.
	Harmonics *mat.CDense
	// Times and Coordinates, a row for each time, are the whole record of a run that does not repeat exactly.
	// Any other has none.
	Times       []float64
	Coordinates *mat.Dense
}

// Family is the training runs of a basis. All have the same parameters and as many harmonics.
type Family []Member

func (f Family) periodic() Family {
	return slices.DeleteFunc(slices.Clone(f), func(m Member) bool { return m.Hz == 0 })
}

// Irregular reports whether any run does not repeat.
func (f Family) Irregular() bool {
	return slices.ContainsFunc(f, func(m Member) bool { return m.Times != nil })
}

// NewMember fits a mean and so many harmonics to a run's coordinates, which have a row
// for each time. Harmonics that the frames are too few to determine are zero.
func NewMember(
	parameters []float64, hz float64, times []float64, coordinates *mat.Dense, harmonics int,
) (Member, error) {
	_, modes := coordinates.Dims()
	m := Member{Parameters: parameters, Hz: hz, Harmonics: mat.NewCDense(harmonics+1, modes, nil)}
	harmonics = min(harmonics, (len(times)-1)/2)
	if hz == 0 {
		harmonics = 0
	}
	fitted, err := linalg.LeastSquares(fourier.Matrix(times, times[0], hz, harmonics), coordinates)
	if err != nil {
		return m, err
	}
	m.Harmonics.Copy(fourier.Harmonics(fitted))
	return m, nil
}

// Identify estimates the parameters of a reconstruction that lacks them, by ridge
// regression on its mean flow over the family.
func (f Family) Identify(r *Reconstruction) ([]Estimate, error) {
	if r.Parameters != nil {
		return r.Parameters, nil
	}
	if len(f) == 0 {
		return nil, errNoRuns
	}
	_, n := r.Dims()
	mean, times := make([]float64, n), r.Instants(16)
	for _, t := range times {
		floats.AddScaled(mean, 1/float64(len(times)), r.At(t))
	}
	// The mean is taken to be off by this much along any one direction.
	ridge := math.Hypot(3e-4, 0.02*r.Misfit) * floats.Norm(mean, 2)
	x := mat.NewDense(len(f)+n, n+1, nil)
	y := mat.NewDense(len(f)+n, len(f[0].Parameters), nil)
	for j, m := range f { // about the flow itself, so the intercept is the estimate
		for i, c := range mean {
			x.Set(j, i, real(m.Harmonics.At(0, i))-c)
		}
		x.Set(j, n, 1)
		y.SetRow(j, m.Parameters)
	}
	for i := range n {
		x.Set(len(f)+i, i, ridge*math.Sqrt(float64(len(f))))
	}
	fitted, err := linalg.LeastSquares(x, y)
	if err != nil {
		return nil, err
	}
	var residual mat.Dense
	residual.Mul(x, fitted)
	residual.Sub(&residual, y)
	var estimates []Estimate
	for i, variance := range numeric.SumSquares(&residual, 1/float64(len(f))) {
		estimates = append(estimates, Estimate{fitted.At(n, i), math.Sqrt(variance)})
	}
	return estimates, nil
}

// AtSpeeds returns a family for flows whose speed is free. Scaled by a factor, a flow is again a solution, with that
// factor on its velocities and its frequency. So each member stands several times in the result, at speeds that spread
// evenly over a range. The speed is the members' parameter with the given index.
func (f Family) AtSpeeds(parameter int, low, high float64) (scaled Family) {
	const copies = 4
	for _, m := range f {
		for k := range copies {
			share := (float64(k) + numeric.GoldenShare(len(scaled)/copies)) / copies
			speed := low + share*(high-low)
			factor := speed / m.Parameters[parameter]
			rows, modes := m.Harmonics.Dims()
			twin := Member{
				Parameters: slices.Clone(m.Parameters), Hz: factor * m.Hz, Harmonics: mat.NewCDense(rows, modes, nil),
			}
			twin.Parameters[parameter] = speed
			linalg.Parts(twin.Harmonics).Scale(factor, linalg.Parts(m.Harmonics))
			if m.Times != nil {
				twin.Times = floats.ScaleTo(make([]float64, len(m.Times)), 1/factor, m.Times)
				twin.Coordinates = &mat.Dense{}
				twin.Coordinates.Scale(factor, m.Coordinates)
			}
			scaled = append(scaled, twin)
		}
	}
	return scaled
}
