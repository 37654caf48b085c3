package flows

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"rodas/io/project/record"
	"rodas/solver/flow"
)

// Extras says what is wanted beside the velocity.
type Extras struct{ Pressure, Deviation bool }

// ExtrasOf returns those that a flow has.
func ExtrasOf(f Flow) Extras {
	if r, ok := f.(*Reconstruction); ok {
		_, err := r.setting.Barometer()
		return Extras{Pressure: err == nil || r.Solution != nil, Deviation: r.SpreadAt(r.Start) != nil}
	}
	start, _ := f.Span()
	return Extras{Pressure: f.Pressure(start) != nil, Deviation: f.Deviation(start) != nil}
}

// sampler evaluates a flow at some nodes, for far less than the whole field would cost. It is safe for concurrent use.
type sampler struct {
	flow      Flow
	extras    Extras
	pressures *pressureModel // nil unless it pays
}

// samples has a row for each time, and in it the values at some nodes: the velocity at those of the stencils, and the
// others at the corners.
type samples struct{ velocity, pressure, deviation [][]float64 }

// newSampler prepares for the given times, which rise. The flow must have the extras.
func newSampler(ctx context.Context, f Flow, extras Extras, times []float64) (s *sampler, err error) {
	s = &sampler{flow: f, extras: extras}
	if r, ok := f.(*Reconstruction); ok && extras.Pressure && r.Solution == nil && !r.IsTimeMean() {
		s.pressures, err = newPressureModel(ctx, r, times)
	}
	return s, err
}

// at evaluates the flow at one or more times and nodes.
func (s *sampler) at(times []float64, sets *nodeSets) (result samples) {
	switch f := s.flow.(type) {
	case *Reconstruction:
		return s.ofReconstruction(f, times, sets)
	case *Run:
		return s.ofRun(f.Run, times, sets)
	}
	stencils, corners := sets.stencils.entries(), sets.corners.entries()
	for _, t := range times {
		result.velocity = append(result.velocity, pick(s.flow.Velocity(t), stencils))
		if s.extras.Pressure {
			result.pressure = append(result.pressure, pick(s.flow.Pressure(t), sets.corners.nodes))
		}
		if s.extras.Deviation {
			result.deviation = append(result.deviation, pick(s.flow.Deviation(t), corners))
		}
	}
	return result
}

func (s *sampler) ofRun(run *flow.Run, times []float64, sets *nodeSets) (result samples) {
	blend := func(fields [][]float32, t float64, chosen []int) []float64 {
		values := make([]float64, len(chosen))
		frames, weights := run.Stencil(t)
		for k, frame := range frames {
			for i, entry := range chosen {
				values[i] += weights[k] * float64(fields[frame][entry])
			}
		}
		return values
	}
	entries := sets.stencils.entries()
	for _, t := range times {
		result.velocity = append(result.velocity, blend(run.Velocity, t, entries))
		if s.extras.Pressure {
			result.pressure = append(result.pressure, blend(run.Pressure, t, sets.corners.nodes))
		}
	}
	return result
}

func (s *sampler) ofReconstruction(r *Reconstruction, times []float64, sets *nodeSets) (result samples) {
	coordinates := r.coordinates(times, r.At)
	result.velocity = expand(coordinates, r.basis.Modes, sets.stencils.entries())
	if s.extras.Deviation {
		at := r.deviations()(sets.corners.entries())
		for _, t := range times {
			result.deviation = append(result.deviation, at(t))
		}
	}
	if !s.extras.Pressure {
		return result
	}
	nodes := sets.corners.nodes
	result.pressure = make([][]float64, len(times))
	if s.pressures != nil {
		result.pressure = s.pressures.at(coordinates, r.coordinates(times, r.RateAt), nodes)
	}
	var solverModes *mat.Dense
	for j, t := range times {
		if series, solved := r.solved(t); solved {
			weights := series.Interpolate(r.Solution.Pressures, t)
			if solverModes == nil {
				solverModes = columns(r.Solution.PressureModes, len(weights), nodes)
			}
			result.pressure[j] = make([]float64, len(nodes))
			mat.NewVecDense(len(nodes), result.pressure[j]).MulVec(solverModes.T(),
				mat.NewVecDense(len(weights), weights))
		} else if result.pressure[j] == nil {
			result.pressure[j] = pick(r.Pressure(t), nodes)
		}
	}
	return result
}

// pick returns some entries of a field, or NaN for each if there is no field.
func pick(field []float64, entries []int) []float64 {
	values := make([]float64, len(entries))
	for i, entry := range entries {
		values[i] = math.NaN()
		if field != nil {
			values[i] = field[entry]
		}
	}
	return values
}

// columns returns some columns of a matrix's first rows.
func columns(m *mat.Dense, rows int, chosen []int) *mat.Dense {
	part := mat.NewDense(rows, len(chosen), nil)
	for i := range rows {
		from, to := m.RawRowView(i), part.RawRowView(i)
		for k, column := range chosen {
			to[k] = from[column]
		}
	}
	return part
}

// expand returns some entries of the fields that rows of weights make of the first modes.
func expand(weights, modes *mat.Dense, entries []int) [][]float64 {
	_, count := weights.Dims()
	var values mat.Dense
	values.Mul(weights, columns(modes, count, entries))
	return record.Rows(&values)
}
