// Package workflow holds every action on a project. The command line and the
// workbench are two faces over it.
//
// An action that changes the project stages its result, which the same Project
// sees at once and which survives a kill. Save then writes the project file.
// Long actions take a context and a Progress.
//
// # The files
//
// The project and its items:
//
//   - project.go, create.go, edit.go, geometry.go: open, save, create; change the case or the mesh
//   - items.go, load.go: find items, and load them
//   - steps.go: what is done, what is blocked and what comes next
//   - copy.go, check.go, demo.go: copy a project, look for damage, run the demo
//
// The steps, in their order:
//
//   - plan.go, simulate.go, preview.go: the runs that are missing, and the sweep; cluster*.go under Slurm
//   - basis.go: the POD; sensors.go: where to put probes
//   - import.go: measurements and other solvers' runs, which package ingest reads
//   - measure.go: synthetic data from a run
//   - dmd.go: the spectrum
//   - assimilate.go, family.go, trust.go: the estimate, its parameters and its warnings
//   - study*.go, trial.go, report.go: scores on the test runs; validate.go: the solver's benchmarks
//   - export.go, sample.go, forces.go: what is taken from a flow
//
// What the faces show:
//
//   - flow.go, reconstruction.go, fields.go: a [Flow] at any instant
//   - describe.go, details.go, provenance.go, analyse.go: an item in a line, its facts and charts,
//     its settings and sources, and what must be computed from its fields
//
// progress.go, concurrent.go and save.go serve them all.
package workflow
