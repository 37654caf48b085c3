package workflow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"rodas/io/project/record"
	"rodas/solver/assim"
)

// Methods names the estimators, the default first.
var Methods = []string{"auto", "rodas", "harmonic", "optimized", "nearest"}

var estimators = map[string]func(context.Context, assim.Problem, assim.Settings) (*assim.Reconstruction, error){
	"auto": assim.Auto, "rodas": assim.RODAS, "harmonic": assim.Harmonic, "optimized": assim.Optimized, "nearest": assim.Nearest,
}

// Estimator says how to reconstruct. A zero field is chosen from the data.
type Estimator struct {
	Method      string
	Modes, Rank int
}

func (e Estimator) settings() []string {
	return []string{"method", cmp.Or(e.Method, Methods[0]), "modes", automatic(e.Modes), "rank", automatic(e.Rank)}
}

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
	Errors     *Errors               `json:"errors,omitempty"` // if the measurements were made from a run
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
	progress.stage("Assimilating")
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
	r, err := interruptible(ctx, func() (*Reconstruction, error) { return s.estimate(ctx, basis, rig, m, o.Estimator) })
	if err != nil {
		return Assimilated{}, fmt.Errorf("measurement %q: %w", item.Name, err)
	}
	r.Warnings = slices.Concat(staleWarnings(basisItem), r.Warnings)
	result := r.Summary()
	result.Name, result.Masked = o.Name, len(rig.Masked)
	if _, err := p.Source(item, record.Runs); err == nil {
		truth, err := p.Truth(item)
		if err != nil {
			return result, err
		}
		errs := compare(r, truth, m.Times)
		result.Errors = &errs
	}
	_, err = p.writer.Put(meta(record.Reconstructions, o.Name, []Item{item, basisItem}, o.settings()...), r.record())
	return result, err
}

// estimate runs an estimator.
func (s setting) estimate(ctx context.Context, basis *Basis, rig rig, m *record.Measurement, e Estimator) (*Reconstruction, error) {
	method := cmp.Or(e.Method, Methods[0])
	estimator, known := estimators[method]
	if !known {
		return nil, fmt.Errorf("there is no method %q", method)
	}
	problem := basis.problem(rig)
	if method == "auto" || method == "harmonic" {
		problem = basis.informed(rig)
	}
	problem.Times, problem.Values = m.Times, m.Values()
	r, err := estimator(ctx, problem, assim.Settings{Modes: e.Modes, Rank: e.Rank})
	if err != nil {
		return nil, err
	}
	result := newReconstruction(s, basis, r)
	return result, result.appraise(basis.Family)
}
