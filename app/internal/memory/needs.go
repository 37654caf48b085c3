package memory

import (
	"cmp"
	"math"
	"runtime"
	"slices"

	"rodas/solver/dmd"
	"rodas/solver/flow"
)

// The estimates below count the matrices that are alive at once. BenchmarkMemory in package testcases sets them
// beside each command's peak, under the lowest limit at which it is not refused.

// withGarbage allows for what work in many small steps drops between two collections.
const withGarbage = 1.25

// matrix returns the bytes of so many float64 values.
func matrix(rows, columns int) float64 { return 8 * float64(rows) * float64(columns) }

// ForMeasurement returns the bytes of a loaded measurement.
func ForMeasurement(frames, points int) float64 {
	const sliceHeader = 3
	return matrix(frames, 2*points+sliceHeader)
}

// ForDMD returns the bytes that a decomposition takes beside its measurement.
func ForDMD(frames, points int, s dmd.Settings) float64 {
	const (
		automaticRank = 63    // at most
		mostEmbedded  = 240e6 // bytes; a larger delay embedding is refused
	)
	values := 2 * points
	span := min(frames, values)
	rank := min(cmp.Or(s.Rank, automaticRank), span*(s.Delays+1), frames)
	data := matrix(frames, values)

	// The QR factorisation and the filling of gaps copy the data, and an SVD has square work space.
	factorising := 4.5*data + matrix(span, frames) + 5*matrix(span, span)
	embedded := min(matrix(span*(s.Delays+1), frames), max(mostEmbedded, data))
	side := min(span*(s.Delays+1), frames)
	square := min(matrix(side, side), embedded)
	switch {
	case s.Method == dmd.Optimized:
		factorising += 2 * data
	case s.Method == dmd.TLS:
		factorising += 10*embedded + 4*square
	case s.Method == dmd.Unitary || s.Delays > 0:
		factorising += 5*embedded + 4*square
	}
	complexModes := 2 * matrix(rank, values)
	return max(factorising, 2.5*(data+complexModes))
}

// ForBasis returns the bytes that it takes to find so many modes of snapshots on a mesh.
func ForBasis(nodes, snapshots, modes int) float64 {
	const (
		firstRows = 1024 // that the sketch makes room for, however few the snapshots
		batch     = 64   // snapshots that each core projects at a time
	)
	cores := runtime.GOMAXPROCS(0)
	kept := modes + max(modes/8, 24)
	sketch := min(kept+max(kept, 128), max(snapshots, firstRows))
	filled := min(sketch, snapshots)
	fields := sketch + 2*min(kept, snapshots) + batch*cores
	grams := float64(min(cores, 8) + 4)
	return withGarbage * (matrix(fields, 2*nodes) + grams*matrix(filled, filled))
}

// ForSweep returns the bytes that it takes to run jobs on a mesh. Zero workers are one a core.
func ForSweep(nodes int, jobs []flow.Job, workers int) float64 {
	const (
		hand, lanes = 8, 16 // runs: the fewest that get a worker of their own, and the most that it steps at once
		frame       = 12    // bytes a node: u, v and p as float32

		// A worker's peak, in bytes a node, is that of the sparse LU, whose fill grows with the logarithm of the
		// nodes. These fit the peak resident memory of one worker on the three built-in meshes.
		standardNodes, perNode, growth = 6585, 14e3, 6e3
	)
	workers = min(cmp.Or(workers, runtime.GOMAXPROCS(0)), (len(jobs)+hand-1)/hand)
	n := float64(nodes)
	bytes := float64(workers) * n * (perNode + growth*max(0, math.Log(n/standardNodes)))

	records := make([]float64, len(jobs))
	for i, job := range jobs {
		records[i] = frame * n * float64(job.Cycles) * float64(job.PerCycle)
	}
	slices.Sort(records)
	for _, longest := range records[max(0, len(records)-workers*lanes):] {
		bytes += longest
	}
	return withGarbage * bytes
}
