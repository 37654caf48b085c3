// Package calibration holds the benchmark that fits the constants of the error bars and of the verdict.
//
// It simulates flows that differ from the cylinder case's training runs as a real one does, in the
// mesh, the geometry, the inflow or a drifting speed. It measures each in several ways, reconstructs
// it, and sets what the reconstruction says of itself beside its true error.
//
//	make bench BENCH=Calibration
//
// Simulating takes most of the time. If RODAS_CALIBRATION_CACHE names a folder, the flows are kept there.
package calibration
