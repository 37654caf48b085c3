package flow

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"rodas/solver/mesh"
)

// MeshError is how far a run lies from the flow that ever finer meshes would give. The errors are relative.
type MeshError struct {
	Velocity float64 // over the nodes and a cycle, with the two flows brought into phase
	Drag     float64 // of its mean; zero without an obstacle
	Period   float64 // zero unless the flow repeats on both meshes
	Regime   Regime  // on the finer mesh
}

// richardson takes the difference of two meshes' flows to the coarser one's error.
func richardson(m *mesh.Mesh) float64 {
	gain := math.Exp2(float64(m.VelocityDegree() + 1)) // of halving every edge
	return gain / (gain - 1)
}

// EstimateMeshError repeats a run on its mesh with every edge halved. Richardson's rule takes the
// difference to the run's error. The time step is kept, and its error is not seen.
// Of the settings it takes the numerics, the kernel and the progress.
func EstimateMeshError(ctx context.Context, p Problem, run *Run, s SweepSettings) (MeshError, error) {
	const frames = 24
	const settled, tolerance = 3e-3, 5e-5 // loose, as the estimate needs one digit
	refined := mesh.Refine(p.Mesh)
	p.Mesh = refined.Mesh
	s.Numerics, s.Workers = s.WithDefaults(), 1
	start := make([]float64, len(run.Velocity[0]))
	run.VelocityAt(start, run.Times[0])
	start = refined.Velocity(start)
	if run.Regime == Unsettled {
		return forecastError(ctx, p, run, start, s)
	}
	floats.Scale(1/run.Speed, start)
	if run.Regime == Steady {
		s.steadyStart = start
	} else {
		s.movingStart = start
	}
	s.Settled, s.Tolerance = max(s.Settled, settled), max(s.Tolerance, tolerance)
	s.MaxTime = min(s.MaxTime, 2*p.settlingTime()+4*run.Period*run.Speed/p.Length)
	var fine *Run
	s.Finished = func(_ int, run *Run, failure error) error {
		fine = run
		return failure
	}
	if _, err := Sweep(ctx, p, []Job{{Parameters: run.Parameters, Cycles: 1, PerCycle: frames}}, s); err != nil {
		return MeshError{}, err
	}
	e := MeshError{Velocity: richardson(p.Mesh) * difference(run, fine), Regime: fine.Regime}
	if drag := stat.Mean(fine.Drag, nil); drag != 0 {
		e.Drag = richardson(p.Mesh) * math.Abs(stat.Mean(run.Drag, nil)/drag-1)
	}
	if run.Regime == Periodic && fine.Regime == Periodic {
		e.Period = richardson(p.Mesh) * math.Abs(run.Period/fine.Period-1)
	}
	return e, nil
}

// forecastError is the mesh's error in a flow that does not repeat. Two such flows part in the end, however fine
// their meshes, and their means are known only roughly. So it compares them about a cycle after a common start.
func forecastError(ctx context.Context, fine Problem, run *Run, start []float64, s SweepSettings) (MeshError, error) {
	e, err := NewEnsemble(fine, s.Numerics, run.Parameters, 1)
	if err != nil {
		return MeshError{}, err
	}
	e.Start(0, start)
	span := min(UsualPeriod*fine.Length/run.Speed, run.Times[len(run.Times)-1]-run.Times[0])
	steps := max(int(span/e.Step()), 1)
	var drag, fineDrag, t float64
	for step := 1; step <= steps; step++ {
		if err := e.Advance(ctx); err != nil {
			return MeshError{}, err
		}
		t = run.Times[0] + float64(step)*e.Step()
		if e.Failed(0) {
			return MeshError{}, e.domain.divergence(run.Parameters, t, s.TimeStep)
		}
		if frames, weights := run.Stencil(t); 2*step > steps && run.Drag != nil {
			own, _ := e.Force(0)
			fineDrag += own
			for k, frame := range frames {
				drag += weights[k] * run.Drag[frame]
			}
		}
		if s.Progress != nil {
			s.Progress(Progress{Fraction: float64(step) / float64(steps)})
		}
	}
	velocity := make([]float64, len(run.Velocity[0]))
	fineVelocity := mat.NewDense(1, len(start), nil)
	run.VelocityAt(velocity, t)
	e.Velocities(fineVelocity, 0)
	shared := fineVelocity.RawRowView(0)[:len(velocity)]
	distance := floats.Distance(velocity, shared, 2) / floats.Norm(shared, 2)
	found := MeshError{Velocity: richardson(fine.Mesh) * distance, Regime: Unsettled}
	if fineDrag != 0 {
		found.Drag = richardson(fine.Mesh) * math.Abs(drag/fineDrag-1)
	}
	return found, nil
}

// difference returns the relative rms difference of two runs' velocities at the first's nodes, which are the second's
// first. Cycles are compared at their best phase.
// Other flows have only their means and their fluctuations' size to compare.
func difference(coarse, fine *Run) float64 {
	size := len(coarse.Velocity[0])
	if coarse.Regime != Periodic || fine.Regime != Periodic {
		mean, rms := moments(coarse.Velocity, size)
		fineMean, fineRMS := moments(fine.Velocity, size)
		miss := math.Hypot(floats.Distance(mean, fineMean, 2), floats.Distance(rms, fineRMS, 2))
		return miss / math.Hypot(floats.Norm(fineMean, 2), floats.Norm(fineRMS, 2))
	}
	at := make([]float64, size)
	shifted := func(share float64) float64 {
		var miss, norm float64
		for frame := 0; frame < len(fine.Times); frame += 3 {
			coarse.VelocityAt(at, coarse.Period*(share+fine.Times[frame]/fine.Period))
			for i, value := range fine.Velocity[frame][:size] {
				miss += (at[i] - float64(value)) * (at[i] - float64(value))
				norm += float64(value) * float64(value)
			}
		}
		return math.Sqrt(miss / norm)
	}
	best, least := 0.0, shifted(0)
	for step := 0.5; step > 1e-3 && coarse.ForcingHz() == 0; step /= 2 { // a signal fixes the phase
		for _, share := range []float64{best - step, best + step} {
			if miss := shifted(share); miss < least {
				best, least = share, miss
			}
		}
	}
	return least
}

// moments returns the mean and the standard deviation of the first values of some frames.
func moments(frames [][]float32, size int) (mean, deviation []float64) {
	mean, deviation = make([]float64, size), make([]float64, size)
	series := make([]float64, len(frames))
	for i := range size {
		for j, frame := range frames {
			series[j] = float64(frame[i])
		}
		mean[i], deviation[i] = stat.PopMeanStdDev(series, nil)
	}
	return mean, deviation
}
