package assim

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/solver/internal/say"
)

const (
	spreadSamples = 32   // of the posterior
	foreignGap    = 0.08 // the model error beyond which data do not fit the basis
	foreignHz     = 0.08 // likewise, how far the frequency may lie from that of like runs
	closeCall     = 10   // a difference in deviance that leaves two frequencies in doubt
)

// Harmonic reconstructs a periodic flow. It fits one fundamental frequency, and
// estimates the mean and all harmonics jointly, as one Gaussian problem over every valid
// value, with the training runs as the prior. So harmonics above half the frame rate
// are recovered, and there may be fewer sensors than modes.
//
// The times need not be even. Values may be missing in any pattern, and outliers are
// found and left out. Settings.Rank r limits it to (r − 1)/2 harmonics.
func Harmonic(ctx context.Context, p Problem, s Settings) (*Reconstruction, error) {
	if err := p.check(s); err != nil {
		return nil, err
	}
	prior, err := p.prior()
	if err != nil {
		return nil, err
	}
	o, err := p.observations(false)
	if err != nil {
		return nil, err
	}
	d := newDesign(prior.limited(s), p.observedModes(o.columns))
	if floats.Max(d.strengths()) == 0 {
		return nil, errBlind
	}
	blank := newFit(d, o)
	candidates, err := blank.candidates()
	if err != nil {
		return nil, err
	}
	var fits []*fit
	for _, c := range candidates {
		f := *blank
		if err := f.converge(ctx, c); err != nil {
			return nil, err
		}
		fits = append(fits, &f)
	}
	slices.SortStableFunc(fits, func(a, b *fit) int { return cmp.Compare(a.cost(), b.cost()) })
	f := fits[0]
	ambiguity := f.ambiguity(fits[1:])
	r, err := f.conclude(p.Times[0], p.Times[len(p.Times)-1])
	if err != nil {
		return nil, err
	}
	if expected := f.expectedHz(); r.Warnings == nil && math.Abs(f.hz-expected) > foreignHz*f.hz {
		r.Warnings = append(r.Warnings, paceWarning(f.hz, expected))
	}
	if r.ambiguous = ambiguity != ""; r.ambiguous {
		r.Warnings = append(r.Warnings, ambiguity)
	}
	r.still = f.steady()
	return r, nil
}

func (p Problem) prior() (*Prior, error) {
	if p.Prior != nil {
		return p.Prior, nil
	}
	return NewPrior(p.Family)
}

// cost ranks fits of one record: the deviance, a price for each value left out, and a
// heavy-tailed penalty on a frequency unlike that of like training runs.
func (f *fit) cost() float64 {
	off := (f.hz - f.expectedHz()) / (hzDoubt * f.hz)
	return f.posterior.deviance + float64(f.wild)*(2*math.Log(f.noise)+wildSigmas*wildSigmas) + 6*math.Log1p(off*off/2)
}

func (f *fit) ambiguity(rivals []*fit) string {
	for _, other := range rivals {
		if math.Abs(other.hz-f.hz) > 0.02*f.hz && other.cost() < f.cost()+closeCall {
			return fmt.Sprintf("The frequency is ambiguous: %.4g Hz fits the data about as well as %.4g Hz. Measure at a higher rate, or at uneven times.", other.hz, f.hz)
		}
	}
	var mean complex128
	for _, t := range f.elapsed {
		mean += cmplx.Rect(1/float64(len(f.elapsed)), 2*math.Pi*f.hz*t)
	}
	if cmplx.Abs(mean) > 0.7 && f.span()*f.hz > 1 {
		return fmt.Sprintf("The frequency is ambiguous: at %.4g Hz all frames fall at nearly one phase of the cycle. Measure at another rate.", f.hz)
	}
	if f.hzDeviation > 0.015*f.hz {
		return fmt.Sprintf("The frequency is ambiguous: the data hardly constrain it, and %.3g Hz is mostly that of like training runs. Measure for longer, or in the wake.", f.hz)
	}
	return ""
}

// trait regresses one of the members' parameters, or their frequency, on z. It returns
// the estimate, its slope, and the variance that would remain if z were known.
func (f *fit) trait(i int) (value float64, slope []float64, variance float64) {
	var cross, b mat.VecDense
	own := f.traits.ColView(i)
	cross.MulVec(f.runs.T(), own)
	b.MulVec(f.posterior.precision, &cross)
	slope = b.RawVector().Data
	return f.meanTraits[i] + floats.Dot(slope, f.z) - floats.Dot(slope, f.centre), slope, max(mat.Dot(own, own)-mat.Dot(&cross, &b), 0)
}

// expectedHz returns the frequency of training runs that look like the fit.
func (f *fit) expectedHz() float64 {
	hz, _, _ := f.trait(len(f.meanTraits) - 1)
	return hz
}

// modelGap returns how far the data lie from any flow like the training runs, noise aside, relative.
func (f *fit) modelGap() float64 {
	free := f.posterior.pullBack(f.Prior, f.z)
	for i := range free {
		free[i] *= f.looseness(i, f.freedom)
	}
	return math.Sqrt(meanSquare(f.see(free))+f.gap*f.gap) / f.rms
}

// conclude solves once more, for a model error that is smooth, and writes the result.
// The search took that error to be independent from sensor to sensor, which sizes it
// well but would trust many sensors too much.
func (f *fit) conclude(start, end float64) (*Reconstruction, error) {
	gap, found, noise, hz := f.modelGap(), f.gap, f.noise, f.hz
	f.gap *= math.Sqrt(max(1, float64(f.sensors())/gapDirections))
	if _, err := f.round(false); err != nil {
		return nil, err
	}
	f.gap, f.noise, f.hz = found, noise, hz

	atStart := func(z []float64) *mat.CDense { return f.expand(f.shifted(z, f.offset+2*math.Pi*hz*(start-f.middle))) }
	r := &Reconstruction{
		Method: "harmonic", Coefficients: atStart(f.z), Exponents: harmonicExponents(hz, f.harmonics()),
		Start: start, End: end, DominantHz: hz, Noise: noise / f.rms, ModelError: gap, Outliers: f.wild, Misfit: f.misfit(),
		Reasons: []string{fmt.Sprintf("A mean and %d harmonics of %.6g Hz were fitted together, with the training runs as the prior. The noise is about %s of the data, and the model error about %s.",
			f.harmonics(), hz, say.Percent(noise/f.rms), say.Percent(gap))},
	}
	if f.wild > 0 {
		r.Reasons = append(r.Reasons, fmt.Sprintf("%d of the %d values were left out as outliers.", f.wild, f.count))
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range spreadSamples {
		sample := normals(random, len(f.z), 1/math.Sqrt(spreadSamples))
		triangularSolve(f.posterior.factor, false, sample)
		// An error in the frequency is one in the phase, growing from the middle of the record.
		floats.AddScaled(sample, random.NormFloat64()*2*math.Pi*f.hzDeviation*f.span()/math.Sqrt(12*spreadSamples), f.tangent(f.z))
		r.Spread = append(r.Spread, atStart(sample))
	}
	for i := range len(f.meanTraits) - 1 {
		value, slope, variance := f.trait(i)
		r.Parameters = append(r.Parameters, Estimate{value, math.Sqrt(variance + floats.Dot(slope, f.posterior.divide(slope)))})
	}
	if gap > foreignGap || f.wild > f.kept()/4 {
		r.Warnings = append(r.Warnings, foreignWarning(max(gap, r.Misfit)))
	}
	r.sizeErrorBars(gap, 0)
	return r, nil
}

// steady reports whether the first harmonic is far weaker than the training runs' are,
// beside the mean, in a record that is long enough to tell.
func (f *fit) steady() bool {
	ratio := func(z []float64) float64 {
		series := f.see(z)
		return mat.Norm(series.Slice(1, 3, 0, f.sensors()), 2) / mat.Norm(series.RowView(0), 2)
	}
	swing := f.less(f.mean())
	measured := math.Sqrt(max(inner(swing, swing)/float64(f.count)-f.noise*f.noise, 0)) / f.rms
	return f.span()*f.hz > 1 && max(measured, ratio(f.z)) < 0.1*ratio(f.centre)
}

// misfit returns the relative residual of z alone, over the values that were used.
func (f *fit) misfit() float64 {
	rest, values := f.used(f.unfitted(f.waves())), f.used(f.values)
	return math.Sqrt(inner(rest, rest) / inner(values, values))
}

func foreignWarning(gap float64) string {
	return fmt.Sprintf("The data do not fit the basis: they lie %s from any flow like the training runs. "+
		"Check their units, the sign of v and their position, and that the case covers this flow.", say.Percent(gap))
}

func paceWarning(measuredHz, expectedHz float64) string {
	return fmt.Sprintf("The data do not fit the basis in time: they repeat at %.4g Hz, but such a flow should repeat at %.4g Hz. "+
		"Check the interval between frames, and the scale of the velocities.", measuredHz, expectedHz)
}

func normals(random *rand.Rand, n int, deviation float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = deviation * random.NormFloat64()
	}
	return values
}
