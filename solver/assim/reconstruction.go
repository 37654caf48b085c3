package assim

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"rodas/solver/observe"
)

// Reconstruction is a flow in n POD modes, with what is known of its errors. Its velocity field
// is the basis's Expand of c(t). Unless it has a Trajectory of another kind, it is a sum of r exponentials:
//
//	c(t) = Re Σₖ aₖ exp(ωₖ (t − Start)).
type Reconstruction struct {
	// Method names the estimator: rodas, nearest, harmonic, optimized, tracked, kalman or solver.
	Method string
	// Trajectory, if not nil, is the flow. The exponentials are then the phase-averaged cycle of a [Track],
	// or the mean of a [Series].
	Trajectory Trajectory
	// Solution is what the solver method adds. Its trajectory has coordinates in the basis's
	// [Reconstruction.Extension].
	Solution *Solution
	// Untimed says that the times only label independent frames, so nothing is known between them.
	Untimed bool
	// Coefficients is r × n, with aₖ in row k.
	Coefficients *mat.CDense
	// Exponents are ω, in 1/s.
	Exponents []complex128
	// Start and End are the times of the first and the last measurement. Beyond
	// them the flow is extrapolated, but it does not grow.
	Start, End float64
	// DominantHz is the frequency with the most energy; zero for a steady flow.
	DominantHz float64
	// Misfit is ‖measured − reconstructed‖/‖measured‖ over the values that were used.
	Misfit float64
	// Reasons are sentences that say why there are n modes and r exponentials.
	Reasons []string
	// Warnings are sentences on what was done to the data, or is doubtful.
	Warnings []string

	// The rest is not known to RODAS and Nearest.

	// Noise and ModelError are relative to the rms of the data. The second is how far
	// they lie from any flow that the basis would give, noise aside.
	Noise, ModelError float64
	// Outliers counts the values that were left out.
	Outliers int
	// Spread holds errors of the Coefficients, drawn from the posterior and scaled so
	// that their squares add up to its variance.
	Spread []*mat.CDense
	// Parameters are those of the family's members, if the estimator finds them. See Family.Identify.
	Parameters []Estimate
	// ErrorBars is the part of the error that no Spread shows: the model's.
	ErrorBars ErrorBars

	// Score and Placement are given by [Assimilate] and [Auto] alone.

	Score Score
	// Placement is where the sensors were taken to be. BetterPlacement, if not nil, would fit clearly better.
	Placement       observe.Placement
	BetterPlacement *observe.Placement

	still     bool // the data show no shedding like the training runs'
	ambiguous bool // another frequency fits about as well
}

// Estimate is a value with its standard deviation.
type Estimate struct{ Value, Deviation float64 }

// Instants returns times over the record's whole cycles, or over all of a record that has none,
// such that a plain mean over them is the time mean. For untimed frames, take the Cycle's if there is one.
func (r *Reconstruction) Instants(perCycle int) []float64 {
	if series, ok := r.Trajectory.(*Series); ok {
		return series.instants(r.End, r.DominantHz, perCycle)
	}
	times := Instants(r.Start, r.End, r.DominantHz, perCycle)
	if track, ok := r.Trajectory.(*Track); ok && !r.Untimed && (r.End-r.Start)*r.DominantHz > mostCycles {
		return track.evenInPhase(len(times)) // even times would beat with the drift
	}
	return times
}

// mostCycles bounds the number of Instants, in cycles' worth.
const mostCycles = 50

// Instants is [Reconstruction.Instants] for any span and frequency.
func Instants(start, end, hz float64, perCycle int) []float64 {
	count, length := math.Floor((end-start)*hz+1e-9), end-start
	if count >= 1 {
		length = count / hz
	}
	times := make([]float64, perCycle*int(min(max(count, 1), mostCycles))+1) // one more, so that no two share a phase
	for i := range times {
		times[i] = start + length*float64(i)/float64(len(times))
	}
	return times
}

// Dims returns r, the number of exponentials, and n, the number of POD modes.
func (r *Reconstruction) Dims() (rank, modes int) { return r.Coefficients.Dims() }

// At returns the n POD coordinates at time t.
func (r *Reconstruction) At(t float64) []float64 { return r.trajectory().At(t) }

// RateAt returns the exact time derivative of [Reconstruction.At].
func (r *Reconstruction) RateAt(t float64) []float64 { return r.trajectory().RateAt(t) }

// SpreadAt returns errors of [Reconstruction.At], as [Trajectory] defines them.
func (r *Reconstruction) SpreadAt(t float64) *mat.Dense { return r.trajectory().SpreadAt(t) }

func (r *Reconstruction) trajectory() Trajectory {
	if r.Trajectory != nil {
		return r.Trajectory
	}
	return exponentials{r.Coefficients, r.Exponents, r.Spread, r.Start, r.End}
}

// Cycle returns the phase-averaged flow, over one cycle from time zero. Only a [Track] has one; any other gives nil.
func (r *Reconstruction) Cycle() *Reconstruction {
	if _, ok := r.Trajectory.(*Track); !ok {
		return nil
	}
	cycle := *r
	cycle.Trajectory, cycle.Untimed, cycle.Start, cycle.End = nil, false, 0, 0
	if r.DominantHz > 0 {
		cycle.End = 1 / r.DominantHz
	}
	return &cycle
}

// IsTimeMean reports whether the flow is only the time mean of its Cycle, as a measured mean field gives it.
func (r *Reconstruction) IsTimeMean() bool {
	track, ok := r.Trajectory.(*Track)
	return ok && r.DominantHz > 0 && !track.manifold().Periodic()
}

// Labels returns the times that label the frames if they are untimed, and otherwise nil.
func (r *Reconstruction) Labels() []float64 {
	if !r.Untimed {
		return nil
	}
	switch t := r.Trajectory.(type) {
	case *Track:
		return t.Times
	case *Series:
		return t.Times
	}
	return nil
}
