package flow

import (
	"math"

	"rodas/solver/internal/lagrange"
)

// Regime says what a run came to.
type Regime string

// The regimes of a run.
const (
	// Periodic is a limit cycle. The record spans whole cycles, with even frames;
	// it starts at time zero, as the lift rises through its mean or a signal begins.
	Periodic Regime = "periodic"
	// Steady is a flow that no longer changes. The record is one frame.
	Steady Regime = "steady"
	// Unsettled is any other flow. The record holds only between its first and last times.
	Unsettled Regime = "unsettled"
)

// Record describes a run and holds all of it but its fields. Units are SI.
type Record struct {
	Parameters
	Regime Regime
	Period float64   // of a periodic run
	Cycles int       // that a periodic record spans
	Steps  int       // time steps that the run took, or iterations if it was solved as steady
	Times  []float64 // of the frames

	// The force on the obstacle at each frame, from the solver's own residual with
	// pressure: in N/m, or in N on a body of revolution.
	Drag, Lift []float64
}

// Run is a record with its fields, one a frame.
type Run struct {
	Record
	Velocity [][]float32
	Pressure [][]float32
}

// Stencil returns the frames, and their weights, whose sum is the run at time t.
// A periodic record repeats; any other is held at its ends.
func (r *Record) Stencil(t float64) (frames []int, weights []float64) {
	n := len(r.Times)
	if r.Regime != Periodic {
		first, weights := lagrange.Stencil(r.Times, lagrange.Size, min(max(t, r.Times[0]), r.Times[n-1]))
		for k := range weights {
			frames = append(frames, first+k)
		}
		return frames, weights
	}
	place := (t - r.Times[0]) / (r.Period * float64(r.Cycles)) * float64(n)
	first := math.Floor(place) - lagrange.Size/2 + 1
	offset := max(int(math.Mod(first, float64(n)))+n, 0) // even if t is too large to have a phase
	nodes := make([]float64, lagrange.Size)
	for k := range nodes {
		nodes[k] = first + float64(k)
		frames = append(frames, (offset+k)%n)
	}
	return frames, lagrange.Weights(nodes, place)
}

// VelocityAt sets dst to the velocity at time t.
func (r *Run) VelocityAt(dst []float64, t float64) { r.blend(dst, r.Velocity, t) }

// PressureAt sets dst to the pressure at time t.
func (r *Run) PressureAt(dst []float64, t float64) { r.blend(dst, r.Pressure, t) }

func (r *Run) blend(dst []float64, fields [][]float32, t float64) {
	clear(dst)
	frames, weights := r.Stencil(t)
	for k, frame := range frames {
		w := weights[k]
		for i, value := range fields[frame] {
			dst[i] += w * float64(value)
		}
	}
}
