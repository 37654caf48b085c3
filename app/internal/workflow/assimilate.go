package workflow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"rodas/app/internal/flows"
	"rodas/app/internal/memory"
	"rodas/app/internal/option"
	"rodas/app/internal/synthetic"
	"rodas/app/internal/task"
	"rodas/io/project/record"
	"rodas/linalg"
	"rodas/solver/assim"
	"rodas/solver/observe"
)

// AssimilateOptions say what to reconstruct.
type AssimilateOptions struct {
	Name, Measurement string
	Basis             string // by default the newest
	Estimator
}

// Assimilated describes a new reconstruction.
type Assimilated struct {
	Name       string                `json:"name"`
	Method     string                `json:"method"`
	Modes      int                   `json:"modes"`
	Rank       int                   `json:"rank"`
	DominantHz float64               `json:"dominant_hz"`
	Misfit     float64               `json:"misfit"`
	Masked     int                   `json:"masked"` // sensors outside the fluid
	Parameters map[string]float64    `json:"parameters"`
	Intervals  map[string][2]float64 `json:"intervals"` // two standard deviations about each parameter
	Noise      float64               `json:"noise"`     // estimated, relative; zero if the method does not
	ModelError float64               `json:"model_error"`
	Outliers   int                   `json:"outliers"`
	Reasons    []string              `json:"reasons"`
	Warnings   []string              `json:"warnings"`
	Errors     *flows.Errors         `json:"errors,omitempty"` // if the measurements were made from a run

	Untimed       bool          `json:"untimed"` // the frames were taken as independent snapshots
	HoldoutError  flows.Number  `json:"holdout_error"`
	HoldoutSkill  flows.Number  `json:"holdout_skill"`
	ExpectedError flows.Number  `json:"expected_error"` // over the whole domain
	Verdict       assim.Verdict `json:"verdict"`
	Judgement     string        `json:"verdict_text"`
	// Placement is that which was used, if alignment was asked for. BetterPlacement is one that it would apply.
	Placement       *FittedPlacement `json:"placement,omitempty"`
	BetterPlacement *FittedPlacement `json:"better_placement,omitempty"`
	// ViscosityFactor is what the solver method finds the viscosity to be, over the case's, and its standard deviation.
	ViscosityFactor *[2]float64 `json:"viscosity_factor,omitempty"`
}

// FittedPlacement is where sensors really lie, beside where they are stated to.
type FittedPlacement struct {
	Shift   [2]float64 `json:"shift"` // of their centre, true less stated, in m
	Degrees float64    `json:"degrees"`
	Scale   float64    `json:"scale"`
}

// Fitted returns a placement as it is reported.
func Fitted(p observe.Placement) *FittedPlacement {
	return &FittedPlacement{[2]float64{p.Shift.X, p.Shift.Y}, p.Degrees, p.Scale()}
}

// summary describes a reconstruction.
func summary(r *flows.Reconstruction) Assimilated {
	rank, modes := r.Dims()
	a := Assimilated{
		Method: r.Method, Modes: modes, Rank: rank, DominantHz: r.DominantHz, Misfit: r.Misfit,
		Parameters: map[string]float64{}, Intervals: map[string][2]float64{},
		Noise: r.Noise, ModelError: r.ModelError, Outliers: r.Outliers, Reasons: r.Reasons, Warnings: r.Warnings,
		Untimed: r.Untimed, HoldoutError: flows.Number(r.Score.Error), HoldoutSkill: flows.Number(r.Score.Skill),
		ExpectedError: flows.Number(r.Score.Expected), Verdict: r.Score.Verdict, Judgement: r.Score.Sentence(),
	}
	for _, e := range r.Estimates {
		a.Parameters[e.Name] = e.Value
		a.Intervals[e.Name] = [2]float64{e.Value - 2*e.Deviation, e.Value + 2*e.Deviation}
	}
	if s := r.Solution; s != nil {
		a.ViscosityFactor = &[2]float64{s.Viscosity.Value, s.Viscosity.Deviation}
	}
	return a
}

// Assimilate reconstructs the whole flow from a measurement.
func (p *Project) Assimilate(ctx context.Context, o AssimilateOptions, progress Progress) (Assimilated, error) {
	s, err := p.setting()
	if err = errors.Join(err, p.canStore(o.Name)); err != nil {
		return Assimilated{}, err
	}
	item, err := p.Find(o.Measurement, record.Measurements)
	if err != nil {
		return Assimilated{}, err
	}
	progress.Stage("Assimilating")
	m, err := p.Measurement(item)
	if err != nil {
		return Assimilated{}, err
	}
	rig, err := s.rig(m.Sensors())
	if err != nil {
		return Assimilated{}, fmt.Errorf("measurement %q: %w", item.Name, err)
	}
	basisItem, basis, err := p.chooseBasis(o.Basis)
	if err != nil {
		return Assimilated{}, err
	}
	r, err := task.Interruptible(ctx, func() (*flows.Reconstruction, error) {
		return s.assimilate(ctx, basis, rig, m, o.Estimator, true, s.Flows().Solver(basis.Basis, progress))
	})
	if err != nil {
		return Assimilated{}, fmt.Errorf("measurement %q: %w", item.Name, err)
	}
	var errs *flows.Errors
	if _, err := p.Source(item, record.Runs); err == nil {
		truth, err := Truth(p, item)
		if err != nil {
			return Assimilated{}, err
		}
		errs = new(flows.Compare(r, truth, m.Times))
	}
	result, err := s.StoreReconstruction(o.Name, r, o.Estimator, item, basisItem)
	result.Masked, result.Errors = len(rig.Masked), errs
	return result, err
}

// StoreReconstruction stages one that an estimator made of a measurement and a basis, and describes it.
func (s setting) StoreReconstruction(
	name string, r *flows.Reconstruction, e Estimator, measurement, basis Item,
) (Assimilated, error) {
	r.Warnings = slices.Concat(StaleWarnings(basis), r.Warnings)
	result := summary(r)
	result.Name = name
	if e.Align {
		result.Placement = Fitted(r.Placement)
	}
	if r.BetterPlacement != nil {
		result.BetterPlacement = Fitted(*r.BetterPlacement)
	}
	settings := option.Settings(e.Options()...)
	_, err := s.project.store.Put(meta(record.Reconstructions, name, []Item{measurement, basis}, settings...),
		r.Record())
	return result, err
}

func (s setting) assimilate(
	ctx context.Context, basis *Basis, rig synthetic.Rig, m *record.Measurement,
	e Estimator, scored bool, solver *assim.Solver,
) (*flows.Reconstruction, error) {
	method := cmp.Or(e.Method, Methods[0])
	work := fmt.Sprintf("the %s method, on %d sensors in %d frames,", method, len(m.Points), len(m.Times))
	advice := "use fewer frames, or the auto method, which averages neighbouring sensors"
	if err := memory.Check(assim.WorkingMemory(method, len(m.Points), len(m.Times)), work, advice); err != nil {
		return nil, err
	}
	problem := basis.Informed(rig)
	problem.Times, problem.Values, problem.Untimed, problem.Sensors = m.Times, m.Values(), m.Untimed, rig.Sensors
	problem.Solver = solver
	problem.Misplaced = func(placement observe.Placement) (*linalg.CSR, error) {
		op, err := placement.Operator(s.Locator, rig.Sensors)
		if err != nil {
			return nil, err
		}
		return op.W, nil
	}
	settings := assim.Settings{Modes: e.Modes, Rank: e.Rank, Align: e.Align, Unscored: !scored, Forecast: e.Forecast}
	r, err := assim.Assimilate(ctx, problem, method, settings)
	if err != nil {
		return nil, err
	}
	result := flows.NewReconstruction(s.Flows(), basis.Basis, r)
	return result, result.Appraise()
}
