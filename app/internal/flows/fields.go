package flows

import (
	"math"
)

// Component returns u (0) or v (1) of interleaved velocities.
func Component(velocity []float64, c int) []float64 {
	values := make([]float64, len(velocity)/2)
	for i := range values {
		values[i] = velocity[2*i+c]
	}
	return values
}

// Speed returns the magnitudes of interleaved velocities.
func Speed(velocity []float64) []float64 {
	values := make([]float64, len(velocity)/2)
	for i := range values {
		u, v := velocity[2*i], velocity[2*i+1]
		values[i] = math.Sqrt(u*u + v*v)
	}
	return values
}
