package loop

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/mat"

	"rodas/linalg"
	"rodas/solver/assim/internal/holdout"
	"rodas/solver/assim/internal/kalman"
	"rodas/solver/assim/internal/readings"
	"rodas/solver/pod"
)

// Model steps some flows, its members, side by side. Fields are in the basis's layout, and times in seconds.
type Model interface {
	// Step returns the length of a time step.
	Step() float64
	// Start begins a member from a field, whose boundary values it keeps.
	Start(member int, velocity []float64)
	// SetFluid gives a member the fluid of a run with some parameters, and a factor on its viscosity.
	SetFluid(member int, parameters []float64, viscosity float64)
	// Forced returns the places of the boundary values, if they change in time. Drive changes them.
	Forced() []int
	Drive(member int, change []float64)
	// Advance takes one step, and Failed reports whether a member has diverged.
	Advance(ctx context.Context) error
	Failed(member int) bool
	// Velocities sets a row for each member, at some time within the last step.
	Velocities(dst *mat.Dense, before float64)
	// Correct adds a row to each member.
	Correct(increments *mat.Dense)
	// Pressure and Force are those after the last step.
	Pressure(member int) []float64
	Force(member int) (drag, lift float64)
}

// The members' roles.
const (
	estimate = iota
	twin
	viscous
	firstPerturbed

	// Members is how many a Model must have.
	Members   = 8
	perturbed = Members - firstPerturbed
)

// Task is a record to run through.
type Task struct {
	Model   Model
	Basis   *pod.Basis
	Climate *kalman.Climate
	W       *linalg.CSR
	Modes   *mat.Dense // Gᵀ, at the data's columns
	Data    *readings.Readings
	Split   holdout.Split // what the twin is not given

	// FirstGuess is a cheaper estimate, in POD coordinates, and TwinFirstGuess one that was not given what the twin is
	// not. They give the start, and the course of forced boundaries.
	FirstGuess, TwinFirstGuess func(t float64) []float64
	// StartErrors are the FirstGuess's at the start, as rows whose squares add up to its variance.
	StartErrors *mat.Dense
	Noise       float64   // a first guess
	Parameters  []float64 // likewise

	Forecast float64 // the time to run on past the record
	// Baseline, if not nil, is another method's trial on the same Split.
	// The run is given up if it plainly does no better.
	Baseline *holdout.Trial
	Progress func(share float64) // may be nil
}

// Duration returns the time to run through.
func (t *Task) Duration() float64 { return t.Data.Span() + t.Forecast }

// The ways in which a run ends early.
var (
	ErrDiverged = errors.New("it diverged")
	ErrNoBetter = errors.New("it does no better than the baseline")
)

// Result is the run at even times. Its tables have a row for each.
type Result struct {
	Times       []float64
	Coordinates *mat.Dense // in the basis, and then in Modes
	Modes       *mat.Dense // nil if the basis suffices
	Lost        float64    // the relative error of that compression

	Pressures, PressureModes *mat.Dense
	Forces                   *mat.Dense // the drag, the lift, and the drag's standard deviation
	Parameters               *mat.Dense

	Deviations []float64  // the rms length of the error
	Covariance *mat.Dense // of the usual error, in the basis

	MeanParameters, ParameterDeviations []float64 // over the record
	Viscosity, ViscosityDeviation       float64   // a factor
	Noise                               float64
	Outliers                            int

	// TwinResidual is the data less the twin's forecast of them.
	TwinResidual *mat.Dense
}
