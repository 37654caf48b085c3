package flow

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rodas/solver/internal/kernel"
)

// Kernels names the kernels that this processor can run, the fastest first.
// The last is plain Go, in float64.
func Kernels() (names []string) {
	for _, k := range kernel.Kinds() {
		names = append(names, k.Name)
	}
	return names
}

// chooseKernel picks the named kernel, or the best for so many runs on one core.
func chooseKernel(name string, n Numerics, runs int) (kernel.Kind, error) {
	const finest = 1e-6 // the tolerance below which float32 will not do
	if name == "" && n.Tolerance < finest {
		name = kernel.Plain
	}
	kind, err := kernel.Find(name)
	narrowest := kind.For(runs)
	narrowest.Name = cmp.Or(name, narrowest.Name)
	return narrowest, err
}

// distribute returns how many runs each worker takes, and the kernel of the first, who takes the most.
//
// A step of eight lanes takes as long as a step of two, so a core is not worth starting for fewer.
// The shares are even; byCost refines those of a long sweep.
func (s SweepSettings) distribute(runs int) (shares []int, kind kernel.Kind, err error) {
	const leastPerWorker = 8
	workers := max(1, min(s.workers(), (runs+leastPerWorker-1)/leastPerWorker))
	shares = make([]int, workers)
	for i := range runs {
		shares[i%workers]++
	}
	kind, err = chooseKernel(s.Kernel, s.WithDefaults(), shares[0])
	return shares, kind, err
}

// byCost cuts jobs into shares of about equal length in time. That pays once each lane takes several runs, most of
// which start from a neighbour and so settle in half the usual time.
func (s *sweep) byCost(order []int, workers int) []int {
	// the exponent with which a step's iterations grow in the Reynolds number, as seen in the cylinder case
	const growth = 0.4
	costs := make([]float64, len(order))
	for k, job := range order {
		length := s.problem.settlingTime()/2 + UsualPeriod*float64(s.jobs[job].Cycles)
		costs[k] = length * math.Pow(s.jobs[job].WallReynolds(s.problem.Length), growth)
	}
	shares := make([]int, workers)
	perWorker := floats.Sum(costs) / float64(workers)
	before := 0.0
	for _, cost := range costs {
		worker := int((before + cost/2) / perWorker)
		shares[min(max(worker, 0), workers-1)]++ // an absurd fluid's cost may be zero or infinite
		before += cost
	}
	return slices.DeleteFunc(shares, func(runs int) bool { return runs == 0 })
}
