// Package workflow holds the open project and the actions on it: each loads, calls and stores.
// The command line and the workbench are two faces over it.
//
// The methods of [Project] hold the file, list and load its items, and store new ones.
// What only reads a project, or strings its actions together, is a function.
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
//   - plan.go, simulate.go, preview.go, solver_version.go: the missing runs and the sweep; cluster*.go under Slurm
//   - basis.go, family.go, resolution.go: the POD, the runs in it, and their mesh's error
//   - sensors.go: where to put probes
//   - import.go: measurements and other solvers' runs, which package ingest reads
//   - measure.go: synthetic data from a run
//   - dmd.go: the spectrum
//   - assimilate.go, estimator.go: the estimate, and its options
//   - bench.go: what a study, a live session and a correction need of the project
//   - flow.go, timeline.go, forces.go, save.go: a flow, which package flows evaluates, and what is taken from it
//
// The package describe puts the items in words, and export and extract write them for other programs.
package workflow
