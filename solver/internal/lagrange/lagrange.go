// Package lagrange interpolates in time with local polynomials.
package lagrange

import "sort"

// Size is the number of frames that interpolation in a record draws on.
const Size = 8

// Weights returns those at t of the polynomial through the nodes.
func Weights(nodes []float64, t float64) []float64 {
	weights := make([]float64, len(nodes))
	for i, a := range nodes {
		weights[i] = 1
		for j, b := range nodes {
			if i != j {
				weights[i] *= (t - b) / (a - b)
			}
		}
	}
	return weights
}

// Stencil returns the first of so many increasing times that lie nearest to t, and their weights.
func Stencil(times []float64, size int, t float64) (first int, weights []float64) {
	size = min(size, len(times))
	first = min(max(sort.SearchFloat64s(times, t)-size/2, 0), len(times)-size)
	return first, Weights(times[first:first+size], t)
}
