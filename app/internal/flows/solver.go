package flows

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"

	"rodas/app/internal/task"
	"rodas/app/internal/words"
	"rodas/io/casefile"
	"rodas/solver/assim"
	"rodas/solver/flow"
)

// Solver returns the case's, for the solver method on a basis.
func (s Setting) Solver(basis Basis, progress task.Progress) *assim.Solver {
	problem, numerics := s.Case.Problem(s.Mesh), s.Case.Numerics()
	at := func(parameters []float64) flow.Parameters { return s.runAt(basis, parameters) }
	return &assim.Solver{
		New: func(parameters []float64, members int) (assim.Model, error) {
			ensemble, err := flow.NewEnsemble(problem, numerics, at(parameters), members)
			return model{ensemble, at}, err
		},
		Cost: func(parameters []float64, seconds float64) time.Duration {
			return flow.ForecastEnsemble(problem, numerics, at(parameters), seconds)
		},
		Begin: func(cost time.Duration) func(float64) {
			return progress.Stage("Running the solver through the record, for about " + words.RoughTime(cost)).At
		},
	}
}

// runAt returns the case's run with the estimated parameters of a basis's family.
func (s Setting) runAt(basis Basis, parameters []float64) flow.Parameters {
	var values casefile.Values
	for i, name := range basis.Names {
		values = append(values, casefile.Value{Name: name, Value: nearRange(s.Case, name, parameters[i])})
	}
	return s.Case.At(values)
}

// nearRange holds a parameter within half of its range's width from that range, and a positive one above zero.
func nearRange(c *casefile.Case, name string, value float64) float64 {
	r := c.Extent(casefile.ParameterNamed(name))
	least, most := r.Min-(r.Max-r.Min)/2, r.Max+(r.Max-r.Min)/2
	if r.Min > 0 {
		least = max(least, r.Min/2)
	}
	return min(max(value, least), most)
}

// model is an ensemble whose fluids are those of a case.
type model struct {
	*flow.Ensemble
	at func(parameters []float64) flow.Parameters
}

func (m model) SetFluid(member int, parameters []float64, viscosity float64) {
	m.Ensemble.SetFluid(member, thickened(m.at(parameters).Fluid, viscosity))
}

func thickened(f flow.Fluid, factor float64) flow.Fluid {
	f.Viscosity, f.ViscosityInf = factor*f.Viscosity, factor*f.ViscosityInf
	return f
}

// solved returns the series of a reconstruction by the solver, if that covers a time.
func (r *Reconstruction) solved(t float64) (*assim.Series, bool) {
	series, ok := r.Trajectory.(*assim.Series)
	return series, ok && r.Solution != nil && series.Covers(t)
}

// solvedPressure returns the solver's own pressure, or nil if there is none at that time.
func (r *Reconstruction) solvedPressure(t float64) []float64 {
	series, ok := r.solved(t)
	if !ok {
		return nil
	}
	weights := series.Interpolate(r.Solution.Pressures, t)
	var pressure mat.VecDense
	pressure.MulVec(r.Solution.PressureModes.T(), mat.NewVecDense(len(weights), weights))
	return pressure.RawVector().Data
}

// useSolvedForces replaces the forces on the whole obstacle by the solver's own,
// if a flow has those for the given fluid.
func (f *Forces) useSolvedForces(of Flow, fluid flow.Fluid) {
	r, ok := of.(*Reconstruction)
	if !ok || r.Solution == nil || fluid != r.Parameters().Fluid {
		return
	}
	for j, t := range f.Times {
		if series, ok := r.solved(t); ok {
			own := series.Interpolate(r.Solution.Forces, t)
			f.Drag[j], f.Lift[j] = own[0], own[1]
		}
	}
}

// addSolvedErrorBars gives the drag the ensemble's spread, and the model's error.
func (f *Forces) addSolvedErrorBars(r *Reconstruction) {
	series, _ := r.solved(r.Start)
	model := r.ErrorBars.Drag * f.MeanDrag
	spread := mat.Col(nil, 2, r.Solution.Forces)
	typical := slices.Sorted(slices.Values(spread))[len(spread)/2]
	cycles := max((r.End-r.Start)*r.DominantHz, 1) // each of which errs anew
	f.MeanDragSD = Number(math.Hypot(typical/math.Sqrt(cycles), model))
	for _, t := range f.Times {
		f.DragSD = append(f.DragSD, math.Hypot(series.Interpolate(r.Solution.Forces, t)[2], model))
	}
}
