// Package assim reconstructs a whole flow from a few sensors and a POD basis.
//
// An estimator takes a [Problem] and returns a [Reconstruction], whose [Trajectory] gives the flow's
// coordinates in the basis at any time.
//
//   - [RODAS] is the estimator of the paper, and [Nearest] its baseline.
//   - [Harmonic] is for periodic flows.
//   - [Tracked] is for flows that drift, for snapshots without times, and for steady flows.
//   - [Kalman] is for flows that never repeat. The solver method of [Assimilate] follows those far more closely.
//   - [Optimized] is for transients and unrelated frequencies.
//
// [Assimilate] runs any of them as a laboratory needs it. It checks the data's units, times and
// placement, scores the estimator on data that it was not given, and gives a verdict.
// [Auto] does so with the estimator that scores best. The package sees vectors only, never a mesh.
package assim
