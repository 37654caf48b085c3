package flows

import (
	"math/cmplx"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rodas/io/casefile"
	"rodas/io/project/record"
	"rodas/linalg"
	"rodas/solver/assim"
	"rodas/solver/flow"
	"rodas/solver/pod"
)

// Reconstruction is a reconstructed flow, ready to be evaluated at any time.
type Reconstruction struct {
	*assim.Reconstruction
	Estimates []record.Estimate
	basis     Basis
	setting   Setting
	repeats   bool // it is a phase-averaged cycle

	// shapes holds the real and the imaginary part of each exponential's field,
	// as rows, so that an instant costs 2r sums and not one for each POD mode.
	shapes     func() *mat.Dense
	deviation  func() func(t float64) []float64
	deviations func() func(entries []int) func(t float64) []float64
}

// Basis is a stored basis, with its training runs.
type Basis struct {
	*pod.Basis
	Family assim.Family
	Names  []string // of the family's parameters

	MeshError *record.MeshError // nil if it is not known
}

// NewReconstruction returns an estimate in a basis, as yet without its Estimates.
func NewReconstruction(s Setting, basis Basis, estimate *assim.Reconstruction) *Reconstruction {
	basis.Basis = estimate.Extension(basis.Basis)
	r := &Reconstruction{Reconstruction: estimate, setting: s, basis: basis}
	r.deviations = sync.OnceValue(func() func([]int) func(float64) []float64 {
		return estimate.Deviations(basis.Basis)
	})
	r.deviation = sync.OnceValue(func() func(float64) []float64 {
		if of := r.deviations(); of != nil {
			return of(nil)
		}
		return nil
	})
	r.shapes = sync.OnceValue(func() *mat.Dense {
		rank, modes := r.Dims()
		coefficients := mat.NewCDense(modes, rank, nil)
		coefficients.Copy(r.Coefficients.T())
		return r.fields(linalg.Parts(coefficients).T())
	})
	return r
}

// fields expands rows of POD coordinates.
func (r *Reconstruction) fields(coordinates mat.Matrix) *mat.Dense {
	_, modes := r.Dims()
	var fields mat.Dense
	fields.Mul(coordinates, r.basis.Modes.Slice(0, modes, 0, 2*len(r.setting.Mesh.Nodes)))
	return &fields
}

// FrameLabels returns the times that label a flow's frames if they are untimed, and otherwise nil.
func FrameLabels(f Flow) []float64 {
	if r, ok := f.(*Reconstruction); ok {
		return r.Labels()
	}
	return nil
}

// Repeats reports whether the flow is known at all times, not only within its span.
func (r *Reconstruction) Repeats() bool { return r.repeats }

// Record returns the reconstruction as it is stored.
func (r *Reconstruction) Record() *record.Reconstruction {
	stored := record.FromReconstruction(r.Reconstruction)
	stored.Estimates = r.Estimates
	if stored.Track != nil {
		stored.Track.Names = r.basis.Names
	}
	if stored.Solution != nil {
		stored.Solution.Names = r.basis.Names
	}
	return stored
}

// Values returns the estimated parameters.
func (r *Reconstruction) Values() (values casefile.Values) {
	for _, e := range r.Estimates {
		values = append(values, casefile.Value{Name: e.Name, Value: e.Value})
	}
	return values
}

// Parameters returns the case's fluid and inflow, with the estimated values. An estimate of
// a positive quantity is held above zero, however wrong the data are.
func (r *Reconstruction) Parameters() flow.Parameters {
	c, values := r.setting.Case, r.Values()
	for i, v := range values {
		if least := c.Extent(casefile.ParameterNamed(v.Name)).Min; least > 0 {
			values[i].Value = max(v.Value, least/1000)
		}
	}
	parameters := c.At(values)
	if r.Solution != nil {
		parameters.Fluid = thickened(parameters.Fluid, r.Solution.Viscosity.Value)
	}
	return parameters
}

// Span returns the times of the first and the last measurement.
func (r *Reconstruction) Span() (start, end float64) { return r.Start, r.End }

// Hz returns the dominant frequency.
func (r *Reconstruction) Hz() float64 { return r.DominantHz }

// Period returns the dominant period, or the span of a flow that has none.
func (r *Reconstruction) Period() float64 {
	if r.DominantHz > 0 {
		return 1 / r.DominantHz
	}
	return max(r.End-r.Start, 1e-9)
}

// Velocity returns the velocity field at time t.
func (r *Reconstruction) Velocity(t float64) []float64 { return r.derivative(t, 0) }

// Rate returns the exact time derivative of the velocity.
func (r *Reconstruction) Rate(t float64) []float64 { return r.derivative(t, 1) }

func (r *Reconstruction) derivative(t float64, order int) []float64 {
	if r.Trajectory != nil || !r.repeats && (t < r.Start || t > r.End) { // the shapes do not apply
		if order == 0 {
			return r.basis.Expand(r.At(t))
		}
		return r.basis.Expand(r.RateAt(t))
	}
	weights := make([]float64, 0, 2*len(r.Exponents))
	for _, w := range r.Exponents {
		phase := cmplx.Exp(w * complex(t-r.Start, 0))
		for range order {
			phase *= w
		}
		weights = append(weights, real(phase), -imag(phase))
	}
	var field mat.VecDense
	field.MulVec(r.shapes().T(), mat.NewVecDense(len(weights), weights))
	return field.RawVector().Data
}

// statesOf returns a flow's velocity and its rate at several times.
// For a trajectory, that takes one pass over the basis.
func statesOf(f Flow, times []float64) (velocities, rates [][]float64) {
	r, ok := f.(*Reconstruction)
	if !ok || r.Trajectory == nil {
		for _, t := range times {
			velocities, rates = append(velocities, f.Velocity(t)), append(rates, f.Rate(t))
		}
		return velocities, rates
	}
	_, modes := r.Dims()
	coordinates := mat.NewDense(2*len(times), modes, nil)
	for j, t := range times {
		coordinates.SetRow(j, r.At(t))
		coordinates.SetRow(len(times)+j, r.RateAt(t))
	}
	rows := record.Rows(r.fields(coordinates))
	return rows[:len(times)], rows[len(times):]
}

// Pressure returns the pressure that goes with the velocity, or nil if the domain allows none.
func (r *Reconstruction) Pressure(t float64) []float64 {
	if own := r.solvedPressure(t); own != nil {
		return own
	}
	b, err := r.setting.Barometer()
	if err != nil {
		return nil
	}
	fluid := r.Parameters().Fluid
	if !r.IsTimeMean() {
		return b.Pressure(fluid, r.Velocity(t), r.Rate(t))
	}
	// The mean flow alone lacks the Reynolds stresses.
	cycle, mean := r.cycle(), make([]float64, len(r.setting.Mesh.Nodes))
	instants := cycle.Instants(12)
	for _, t := range instants {
		floats.AddScaled(mean, 1/float64(len(instants)), b.Pressure(fluid, cycle.Velocity(t), cycle.Rate(t)))
	}
	return mean
}

// Deviation returns the standard deviation of each velocity component, or nil if the method gives none.
func (r *Reconstruction) Deviation(t float64) []float64 {
	if at := r.deviation(); at != nil {
		return at(t)
	}
	return nil
}
