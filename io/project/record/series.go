package record

import (
	"cmp"
	"errors"

	"rodas/solver/assim"
)

// Series is the stored form of an [assim.Series].
type Series struct {
	Times       []float64   `h5:"times,required" unit:"s"`
	Coordinates [][]float32 `h5:"coordinates,required" unit:"m/s"`
	Rates       [][]float32 `h5:"rates" unit:"m/s^2"`
	Mean        []float64   `h5:"mean,required" unit:"m/s"`
	Memory      float64     `h5:"memory" unit:"s"`
	Deviations  []float64   `h5:"deviations,required" unit:"m/s"`
	Errors      [][]float32 `h5:"errors,required" unit:"m/s"`
	Swings      [][]float32 `h5:"swings,required" unit:"m/s"`
}

func fromSeries(s *assim.Series) *Series {
	return &Series{
		Times: s.Times, Coordinates: narrowed(s.Coordinates), Rates: narrowed(s.Rates), Mean: s.Mean, Memory: s.Memory,
		Deviations: s.Deviations, Errors: narrowed(s.Errors), Swings: narrowed(s.Swings),
	}
}

// check reports a series that cannot be evaluated in so many modes.
func (s *Series) check(modes int) error {
	knots := len(s.Times)
	if len(s.Mean) != modes || len(s.Deviations) != knots || len(s.Errors) == 0 || len(s.Swings) == 0 || s.Memory < 0 {
		return errors.New("the series' mean or errors do not match its times and modes")
	}
	err := cmp.Or(rising(s.Times), finite("mean", s.Mean...),
		finite("memory", s.Memory), finite("deviations", s.Deviations...),
		table("coordinates", s.Coordinates, knots, modes),
		table("errors", s.Errors, len(s.Errors), modes), table("swings", s.Swings, len(s.Swings), modes))
	if len(s.Rates) > 0 {
		err = cmp.Or(err, table("rates", s.Rates, knots, modes))
	}
	return err
}

func (s *Series) trajectory() *assim.Series {
	return &assim.Series{
		Times: s.Times, Coordinates: widened(s.Coordinates), Rates: widened(s.Rates), Mean: s.Mean, Memory: s.Memory,
		Deviations: s.Deviations, Errors: widened(s.Errors), Swings: widened(s.Swings),
	}
}

// SolutionHead is the stored form of an [assim.Solution], without its fields.
type SolutionHead struct {
	// Names are those of the parameters, which the caller knows from the basis.
	Names              []string    `h5:"names"`
	Parameters         [][]float32 `h5:"parameters,required"`
	Forces             [][]float32 `h5:"forces,required" unit:"N/m"`
	Viscosity          float64     `h5:"viscosity_factor,required"`
	ViscosityDeviation float64     `h5:"viscosity_factor_deviation"`
}

// Solution is the stored form of an [assim.Solution].
type Solution struct {
	SolutionHead
	Modes         [][]float32 `h5:"modes"`
	Pressures     [][]float32 `h5:"pressures,required" unit:"Pa"`
	PressureModes [][]float32 `h5:"pressure_modes,required"`
}

func fromSolution(s *assim.Solution) *Solution {
	head := SolutionHead{
		Parameters: narrowed(s.Parameters), Forces: narrowed(s.Forces),
		Viscosity: s.Viscosity.Value, ViscosityDeviation: s.Viscosity.Deviation,
	}
	return &Solution{head, narrowed(s.Modes), narrowed(s.Pressures), narrowed(s.PressureModes)}
}

// check reports a solution that does not go with a series of so many times.
func (s *Solution) check(knots int) error {
	if len(s.PressureModes) == 0 || len(s.PressureModes[0]) == 0 || len(s.Names) == 0 || !(s.Viscosity > 0) {
		return errors.New("the solution lacks its pressure, its parameters or its viscosity")
	}
	nodes := len(s.PressureModes[0])
	return cmp.Or(finite("the viscosity", s.Viscosity, s.ViscosityDeviation),
		table("parameters", s.Parameters, knots, len(s.Names)), table("forces", s.Forces, knots, 3),
		table("modes", s.Modes, len(s.Modes), 2*nodes), table("pressures", s.Pressures, knots, len(s.PressureModes)),
		finiteRows("pressure_modes", s.PressureModes))
}

// CheckMesh reports a reconstruction whose own fields do not lie on a mesh of so many nodes.
func (r *Reconstruction) CheckMesh(nodes int) error {
	if r.Solution == nil {
		return nil
	}
	return shape("pressure_modes", r.Solution.PressureModes, len(r.Solution.PressureModes), nodes)
}

func (s *Solution) solution() *assim.Solution {
	return &assim.Solution{
		Modes: widened(s.Modes), Pressures: widened(s.Pressures), PressureModes: widened(s.PressureModes),
		Forces: widened(s.Forces), Parameters: widened(s.Parameters),
		Viscosity: assim.Estimate{Value: s.Viscosity, Deviation: s.ViscosityDeviation},
	}
}
