package flows

import (
	"context"
	"math"
	"slices"
	"sync"

	"rodas/app/internal/task"
	"rodas/solver/mesh"
)

// Statistics are time means at some places. With u′ = u − ū, RMS holds √⟨u′²⟩ and √⟨v′²⟩, and Stress ⟨u′v′⟩.
type Statistics struct {
	Mean, RMS []float64 // u and v of each place in turn
	Stress    []float64 // in m²/s²; times −ρ, it is the Reynolds shear stress
	Pressure  []float64 // the mean; nil unless it was asked for
}

// statisticsPerCycle is enough for the squares of fifteen harmonics.
const statisticsPerCycle = 32

// NodalStatistics returns a flow's at its mesh's nodes, over whole cycles or over its untimed frames' cycle.
func NodalStatistics(
	ctx context.Context, f Flow, m *mesh.Mesh, pressure bool, done func(int, int),
) (Statistics, error) {
	places := make([]*place, len(m.Nodes))
	for n := range places {
		node, whole := int32(n), []float64{1}
		at := mesh.Location{Nodes: [3]int32{node, node, node}, Weights: [3]float64{1}}
		places[n] = &place{at, mesh.Stencil{Nodes: []int32{node}, U: whole, V: whole}}
	}
	return statistics(ctx, f, places, pressure, done)
}

// StatisticsAt is NodalStatistics at any points. Outside the fluid they are NaN.
func StatisticsAt(
	ctx context.Context, f Flow, domain *mesh.Locator, points []mesh.Point, pressure bool, done func(int, int),
) (Statistics, error) {
	places := make([]*place, len(points))
	for i, p := range points {
		if at, inside := domain.Locate(p); inside {
			places[i] = &place{at, domain.Stencil(at)}
		}
	}
	return statistics(ctx, f, places, pressure, done)
}

func statistics(ctx context.Context, f Flow, places []*place, pressure bool, done func(int, int)) (Statistics, error) {
	const block = 64 // instants
	if r, ok := f.(*Reconstruction); ok && r.IsTimeMean() {
		f = r.cycle() // a mean field was measured, and its fluctuation is the runs'
	}
	f, times := averaging(f, statisticsPerCycle)
	s, err := newSampler(ctx, f, Extras{Pressure: pressure}, times)
	if err != nil {
		return Statistics{}, err
	}
	var sets nodeSets
	for _, at := range places {
		if at != nil {
			sets.add(at)
		}
	}
	sums := make([]moments, len(places))
	blocks := slices.Collect(slices.Chunk(times, block))
	var adding sync.Mutex
	err = task.InParallel(ctx, len(blocks), func(finished int) { done(finished, len(blocks)) }, func(k int) error {
		if sets.corners.nodes == nil {
			return nil
		}
		values := s.at(blocks[k], &sets)
		adding.Lock()
		defer adding.Unlock()
		for j, velocity := range values.velocity {
			for i, at := range places {
				if at != nil {
					sums[i].add(at.velocity.Velocity(velocity))
				}
				if at != nil && pressure {
					sums[i].pressure += at.linear.Scalar(values.pressure[j])
				}
			}
		}
		return nil
	})
	return summed(sums, pressure), err
}

// FrameStatistics returns those of measured frames, in which NaN is missing. Their noise is part of the rms.
func FrameStatistics(frames [][]float64) Statistics {
	sums := make([]moments, len(frames[0])/2)
	for _, frame := range frames {
		for i := range sums {
			if u, v := frame[2*i], frame[2*i+1]; !math.IsNaN(u + v) {
				sums[i].add(u, v)
			}
		}
	}
	return summed(sums, false)
}

// moments accumulates means and central moments by Welford's method.
type moments struct{ count, u, v, uu, vv, uv, pressure float64 }

func (m *moments) add(u, v float64) {
	m.count++
	du, dv := u-m.u, v-m.v
	m.u += du / m.count
	m.v += dv / m.count
	m.uu += du * (u - m.u)
	m.vv += dv * (v - m.v)
	m.uv += du * (v - m.v)
}

func summed(sums []moments, pressure bool) (s Statistics) {
	for _, m := range sums {
		if m.count == 0 {
			m.u, m.v = math.NaN(), math.NaN()
		}
		s.Mean = append(s.Mean, m.u, m.v)
		s.RMS = append(s.RMS, math.Sqrt(m.uu/m.count), math.Sqrt(m.vv/m.count))
		s.Stress = append(s.Stress, m.uv/m.count)
		if pressure {
			s.Pressure = append(s.Pressure, m.pressure/m.count)
		}
	}
	return s
}
