package record

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"rodas/solver/assim"
	"rodas/solver/fem"
	"rodas/solver/mesh"
	"rodas/solver/pod"
)

// BasisHead is a basis without its modes.
type BasisHead struct {
	InnerProduct   string     `h5:"inner_product,required"` // "euclidean" or "mass"
	Snapshots      int        `h5:"snapshots"`
	SingularValues []float64  `h5:"singular_values,required"`
	MeshError      *MeshError `h5:"mesh_error"` // nil if it was not estimated
}

// MeshError is the runs' relative error, as one of them shows it on a finer mesh.
type MeshError struct {
	Velocity float64 `h5:"velocity" json:"velocity"`
	Drag     float64 `h5:"drag" json:"drag"`
	Period   float64 `h5:"period" json:"period"`
	Regimes  string  `h5:"regimes" json:"-"` // how the regime differs on the two meshes, if it does
	Run      string  `h5:"run" json:"-"`     // the id of that run
}

// Basis is a POD basis, a mode to a row.
type Basis struct {
	BasisHead
	Modes [][]float64 `h5:"modes,required"`

	// The training runs, a row each: the parameters, as Names lists them; the
	// fundamental frequency; and the mean and the harmonics, end to end, in the modes.
	Parameters     [][]float64    `h5:"run_parameters,required"`
	ParameterNames []string       `h5:"run_parameter_names"`
	Frequencies    []float64      `h5:"run_frequencies,required" unit:"Hz"`
	Harmonics      [][]complex128 `h5:"run_harmonics,required" unit:"m/s"`
	// Records are those of the runs that do not repeat.
	Records []RunRecord `h5:"run_records"`
}

// RunRecord is a training run in the modes: a row for each time.
type RunRecord struct {
	Row         int         `h5:"row"` // among the training runs
	Times       []float64   `h5:"times,required" unit:"s"`
	Coordinates [][]float32 `h5:"coordinates,required" unit:"m/s"`
}

func (r RunRecord) check(runs, modes int) error {
	if r.Row < 0 || r.Row >= runs || len(r.Times) < 2 {
		return errors.New("a record belongs to no training run, or has fewer than two times")
	}
	return cmp.Or(rising(r.Times), table("coordinates", r.Coordinates, len(r.Times), modes))
}

// Check reports a head that describes no basis.
func (h *BasisHead) Check() error {
	switch {
	case h.InnerProduct != "euclidean" && h.InnerProduct != "mass":
		return fmt.Errorf("the inner product %.40q is unknown", h.InnerProduct)
	case len(h.SingularValues) == 0:
		return errors.New("there are no modes")
	case !(h.SingularValues[0] > 0 && slices.Min(h.SingularValues) >= 0):
		return errors.New("the singular values must be positive")
	}
	e := h.MeshError
	if e != nil && !(min(e.Velocity, e.Drag, e.Period) >= 0 && max(e.Velocity, e.Drag, e.Period) <= largest) {
		return errors.New("the mesh's error must be finite, and not negative")
	}
	return finite("singular_values", h.SingularValues...)
}

// Check reports a basis that is not all numbers.
func (r *Basis) Check() error {
	if slices.ContainsFunc(r.Frequencies, func(hz float64) bool { return hz < 0 }) {
		return errors.New("a training run has a negative frequency")
	}
	for _, run := range r.Records {
		if err := run.check(len(r.Frequencies), len(r.SingularValues)); err != nil {
			return err
		}
	}
	return cmp.Or(r.BasisHead.Check(), finiteRows("modes", r.Modes), finiteRows("run_parameters", r.Parameters),
		finite("run_frequencies", r.Frequencies...), finiteComplex("run_harmonics", r.Harmonics...))
}

// Names returns those of the training runs' parameters.
func (r *Basis) Names() []string {
	if len(r.ParameterNames) == 0 {
		return slices.Clone(fixedNames)
	}
	return r.ParameterNames
}

// SetFamily stores the training runs.
func (r *Basis) SetFamily(family assim.Family) {
	r.Parameters, r.Frequencies, r.Harmonics, r.Records = nil, nil, nil, nil
	for row, m := range family {
		if m.Times != nil {
			r.Records = append(r.Records, RunRecord{row, m.Times, narrowed(m.Coordinates)})
		}
		r.Parameters = append(r.Parameters, m.Parameters)
		r.Frequencies = append(r.Frequencies, m.Hz)
		r.Harmonics = append(r.Harmonics, joined(complexRows(m.Harmonics)))
	}
}

// Family checks and returns the training runs.
func (r *Basis) Family() (family assim.Family, err error) {
	runs, modes := len(r.Frequencies), len(r.SingularValues)
	if runs == 0 || modes == 0 || len(r.Harmonics) != runs ||
		len(r.Harmonics[0]) < modes || len(r.Harmonics[0])%modes != 0 {
		return nil, errors.New("the training runs' harmonics do not match the modes")
	}
	if err := shape("run_parameters", r.Parameters, runs, len(r.Names())); err != nil {
		return nil, err
	}
	for j, row := range r.Harmonics {
		harmonics := mat.NewCDense(len(row)/modes, modes, row)
		family = append(family, assim.Member{Parameters: r.Parameters[j], Hz: r.Frequencies[j], Harmonics: harmonics})
	}
	for _, run := range r.Records {
		if err := run.check(runs, modes); err != nil {
			return nil, err
		}
		family[run.Row].Times, family[run.Row].Coordinates = run.Times, widened(run.Coordinates)
	}
	return family, nil
}

// Basis checks the record against its mesh, and returns the basis.
func (r *Basis) Basis(m *mesh.Mesh) (*pod.Basis, error) {
	if len(r.SingularValues) == 0 {
		return nil, errors.New("there are no modes")
	}
	if err := shape("modes", r.Modes, len(r.SingularValues), 2*len(m.Nodes)); err != nil {
		return nil, err
	}
	b := &pod.Basis{Modes: dense(r.Modes), SingularValues: r.SingularValues}
	if r.InnerProduct == "mass" {
		b.Inner = fem.VelocityMass(m)
	}
	return b, nil
}
