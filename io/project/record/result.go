package record

import (
	"cmp"
	"errors"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim"
	"rodas/solver/dmd"
)

// Findings are what a decomposition and a reconstruction both report.
type Findings struct {
	DominantHz float64  `h5:"dominant_frequency" unit:"Hz"`
	Misfit     float64  `h5:"misfit"`
	Reasons    []string `h5:"reasons"`
	Warnings   []string `h5:"warnings"`
}

// DMD is the decomposition of a measurement: Re Σₖ modes[k] amplitudes[k] exp(exponents[k] (t − start)).
type DMD struct {
	Findings
	Start          float64        `h5:"start" unit:"s"`
	Step           float64        `h5:"step" unit:"s"`
	Eigenvalues    []complex128   `h5:"eigenvalues,required"`
	Exponents      []complex128   `h5:"exponents,required" unit:"1/s"`
	Amplitudes     []complex128   `h5:"amplitudes,required" unit:"m/s"`
	Energies       []float64      `h5:"energies,required" unit:"m^2/s^2"`
	SingularValues []float64      `h5:"singular_values" unit:"m/s"`
	Modes          [][]complex128 `h5:"modes,required"`
}

// FromDMD returns the record of a decomposition.
func FromDMD(r *dmd.Result) *DMD {
	return &DMD{Findings{r.DominantHz, r.Misfit, []string{r.Reason}, r.Warnings}, r.Start, r.Step,
		r.Eigenvalues, r.Exponents, r.Amplitudes, r.Energies, r.SingularValues, complexRows(r.Modes)}
}

// Check reports a record whose parts do not fit together.
func (r *DMD) Check() error {
	n := len(r.Eigenvalues)
	if n == 0 || len(r.Exponents) != n || len(r.Amplitudes) != n || len(r.Energies) != n || len(r.Modes) != n {
		return errors.New("the eigenvalues, amplitudes and modes differ in number")
	}
	if slices.ContainsFunc(r.Exponents, cmplx.IsNaN) { // that of a zero eigenvalue is −∞
		return errors.New("exponents holds NaN")
	}
	err := cmp.Or(
		finiteComplex("eigenvalues", r.Eigenvalues),
		finiteComplex("amplitudes", r.Amplitudes),
		finite("energies", r.Energies...),
		finite("singular_values", r.SingularValues...),
		finite("an attribute", r.Start, r.Step, r.DominantHz),
	)
	for _, mode := range r.Modes {
		for _, z := range mode {
			err = cmp.Or(err, finiteOrMissing("modes", real(z), imag(z)))
		}
	}
	return err
}

// Reconstruction is a whole flow in the leading modes of its basis. Unless it has a track or a series, its
// coordinates are Re Σₖ coefficients[k] exp(exponents[k] (t − start)).
type Reconstruction struct {
	Findings
	Method       string         `h5:"method"`
	Start        float64        `h5:"start" unit:"s"`
	End          float64        `h5:"end" unit:"s"`
	Exponents    []complex128   `h5:"exponents,required" unit:"1/s"`
	Coefficients [][]complex128 `h5:"coefficients,required"`
	Estimates    []Estimate     `h5:"parameters"`

	// What an estimator with error bars adds. Each row of spread is a drawn error of the
	// coefficients, end to end; the rows' squares add up to the posterior variance.
	Noise      float64        `h5:"noise"`
	ModelError float64        `h5:"model_error"`
	Outliers   int            `h5:"outliers"`
	Spread     [][]complex128 `h5:"spread"`
	ErrorBars  *ErrorBars     `h5:"error_bars"`

	// With a track, the exponentials are the phase-averaged cycle, and with a series they are its mean.
	Track     *Track     `h5:"track"`
	Series    *Series    `h5:"series"`
	Solution  *Solution  `h5:"solution"` // its modes follow those of the basis
	Untimed   bool       `h5:"untimed"`
	Score     *Score     `h5:"score"`
	Placement *Placement `h5:"placement"`
}

// Estimate is a parameter of a reconstructed flow.
type Estimate struct {
	Name      string  `h5:"name"`
	Value     float64 `h5:"value"`
	Deviation float64 `h5:"deviation"`
}

// FromReconstruction returns the record of a reconstruction, without its named parameters.
func FromReconstruction(r *assim.Reconstruction) *Reconstruction {
	stored := &Reconstruction{Findings: Findings{r.DominantHz, r.Misfit, r.Reasons, r.Warnings},
		Method: r.Method, Start: r.Start, End: r.End, Exponents: r.Exponents, Coefficients: complexRows(r.Coefficients),
		Noise: r.Noise, ModelError: r.ModelError, Outliers: r.Outliers,
		Untimed: r.Untimed, Placement: fromPlacement(r.Placement)}
	stored.ErrorBars = new(ErrorBars(r.ErrorBars))
	if r.Score.Verdict != "" {
		stored.Score = new(Score(r.Score))
	}
	switch trajectory := r.Trajectory.(type) {
	case *assim.Track:
		stored.Track = fromTrack(trajectory)
	case *assim.Series:
		stored.Series = fromSeries(trajectory)
	}
	if r.Solution != nil {
		stored.Solution = fromSolution(r.Solution)
	}
	for _, sample := range r.Spread {
		stored.Spread = append(stored.Spread, joined(complexRows(sample)))
	}
	return stored
}

// Check reports a record that cannot be evaluated.
func (r *Reconstruction) Check() error {
	if r.End < r.Start {
		return errors.New("it ends before it starts")
	}
	err := cmp.Or(
		finiteComplex("exponents", r.Exponents),
		finiteComplex("coefficients", r.Coefficients...),
		finiteComplex("spread", r.Spread...),
		finite("an attribute", r.Start, r.End, r.DominantHz, r.Noise, r.ModelError),
	)
	for _, e := range r.Estimates {
		err = cmp.Or(err, finite("a parameter", e.Value))
	}
	if b := r.ErrorBars; b != nil {
		err = cmp.Or(err, finite("an error bar", b.Fluctuating, b.Uniform, b.Drag))
	}
	if p := r.Placement; p != nil {
		err = cmp.Or(err, finite("the placement", p.Shift[0], p.Shift[1], p.Degrees, p.Scale))
	}
	if len(r.Coefficients) > 0 {
		err = cmp.Or(err, r.checkTrajectory(len(r.Coefficients[0])))
	}
	return err
}

// checkTrajectory reports one that cannot be evaluated in so many modes.
func (r *Reconstruction) checkTrajectory(modes int) error {
	switch {
	case r.Track != nil && r.Series != nil, r.Solution != nil && r.Series == nil:
		return errors.New("it has both a track and a series, or a solution without a series")
	case r.Track != nil:
		return r.Track.check(modes)
	case r.Solution != nil:
		return cmp.Or(r.Series.check(modes), r.Solution.check(len(r.Series.Times)))
	case r.Series != nil:
		return r.Series.check(modes)
	}
	return nil
}

// Reconstruction checks the record against a basis of so many modes, and returns the reconstruction.
func (r *Reconstruction) Reconstruction(modes int) (*assim.Reconstruction, error) {
	if r.Solution != nil {
		modes += len(r.Solution.Modes)
	}
	terms := len(r.Coefficients)
	if terms == 0 || terms != len(r.Exponents) || len(r.Coefficients[0]) == 0 || len(r.Coefficients[0]) > modes {
		return nil, errors.New("the coefficients do not match the exponents and the basis")
	}
	result := &assim.Reconstruction{
		Method: r.Method, Start: r.Start, End: r.End,
		Coefficients: complexDense(r.Coefficients), Exponents: r.Exponents,
		DominantHz: r.DominantHz, Misfit: r.Misfit, Reasons: r.Reasons, Warnings: r.Warnings,
		Noise: r.Noise, ModelError: r.ModelError, Outliers: r.Outliers,
	}
	rank, n := result.Dims()
	if err := shape("spread", r.Spread, len(r.Spread), rank*n); err != nil {
		return nil, err
	}
	for _, row := range r.Spread {
		result.Spread = append(result.Spread, mat.NewCDense(rank, n, row))
	}
	result.Untimed, result.Placement, result.ErrorBars = r.Untimed,
		r.Placement.placement(), versionOneBars(r.ModelError)
	if r.ErrorBars != nil {
		result.ErrorBars = assim.ErrorBars(*r.ErrorBars)
	}
	if r.Score != nil {
		result.Score = assim.Score(*r.Score)
	}
	if err := r.checkTrajectory(n); err != nil {
		return nil, err
	}
	if r.Track != nil {
		result.Trajectory = r.Track.trajectory(result)
	}
	if r.Series != nil {
		result.Trajectory = r.Series.trajectory()
	}
	if r.Solution != nil {
		result.Solution = r.Solution.solution()
	}
	return result, nil
}
