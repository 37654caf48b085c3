package workflow

import (
	"context"
	"fmt"

	"rodas/app/internal/figure"
	"rodas/app/internal/flows"
	"rodas/app/internal/synthetic"
	"rodas/app/internal/task"
	"rodas/io/project/record"
	"rodas/solver/assim"
	"rodas/solver/flow"
	"rodas/solver/observe"
)

// Bench is what a study or a live session needs of a project: to load runs and a basis, to reconstruct
// without storing, and to store its result.
type Bench struct{ setting }

// Bench returns the project's, for its present case and mesh.
func (p *Project) Bench() (Bench, error) {
	s, err := p.setting()
	return Bench{s}, err
}

// MeshName returns the name under which the mesh is stored.
func (b Bench) MeshName() string { return b.item.Name }

// ChooseBasis loads the basis of that name, or the newest one.
func (b Bench) ChooseBasis(name string) (Item, *Basis, error) { return b.project.chooseBasis(name) }

// Tests lists the test runs that are up to date. It is an error if there are none.
func (b Bench) Tests() ([]Item, error) {
	runs := runsOf(b.project, Test)
	if len(runs) == 0 {
		advice := b.project.orLight("list some under [test] in the case, and simulate")
		return nil, fmt.Errorf("%s has no test runs to score a method on; %s", b.project.Path(), advice)
	}
	return runs, nil
}

// Run loads a run with its fields.
func (b Bench) Run(item Item) (*flows.Run, error) { return b.project.runFlow(item) }

// Period returns that of a run or, if it has none, a time typical of it.
func (b Bench) Period(r flow.Record) float64 {
	return flows.NewRun(b.Flows(), &flow.Run{Record: r}).Period()
}

// Balance returns what finds the forces on the obstacle, or nil if there is no obstacle.
func (b Bench) Balance(ctx context.Context) (*flows.Balance, error) {
	if len(b.Case.Boundaries.Obstacle) == 0 {
		return nil, nil
	}
	balance, err := b.balance(ctx)
	return &balance, err
}

// Rig places the given sensors or, if there are none, the case's.
func (b Bench) Rig(sensors observe.Sensors) (synthetic.Rig, error) { return b.rig(sensors) }

// Estimate runs an estimator in a trial, where the truth makes a score needless.
// Only a costly trial may run the solver.
func (b Bench) Estimate(
	ctx context.Context, basis *Basis, rig synthetic.Rig, m *record.Measurement, e Estimator, costly bool,
) (*flows.Reconstruction, error) {
	var solver *assim.Solver
	if costly {
		solver = b.Flows().Solver(basis.Basis, nil)
	}
	return b.assimilate(ctx, basis, rig, m, e, false, solver)
}

// Scored runs an estimator with its score, but never the solver.
func (b Bench) Scored(
	ctx context.Context, basis *Basis, rig synthetic.Rig, m *record.Measurement, e Estimator,
) (*flows.Reconstruction, error) {
	return b.assimilate(ctx, basis, rig, m, e, true, nil)
}

// CanStoreRecord says why no measurement can be stored under a name.
func (b Bench) CanStoreRecord(name string, replace bool) error {
	return canMeasure(b.project, name, replace)
}

// StoreRecord stages measurements that came from outside. The settings are keys and values in turn.
func (b Bench) StoreRecord(name string, m *record.Measurement, settings []string) (Item, error) {
	if _, err := storeMeasurement(b.project, name, m, nil, settings...); err != nil {
		return Item{}, err
	}
	return b.project.Find(name, record.Measurements)
}

// CanStore says why nothing can be stored under a name, before work is spent on it.
func (b Bench) CanStore(name string) error { return b.project.canStore(name) }

// Store stages an item's record, a pointer to a struct with h5 tags. The settings are keys and values in turn.
func (b Bench) Store(ref Ref, sources []Item, settings []string, content any) error {
	_, err := b.project.store.Put(meta(ref.Kind, ref.Name, sources, settings...), content)
	return err
}

// Fit reconstructs a measurement with the newest basis and without the solver, and stores nothing.
func (b Bench) Fit(ctx context.Context, m *record.Measurement, e Estimator) (*flows.Reconstruction, error) {
	_, basis, err := b.ChooseBasis("")
	if err != nil {
		return nil, err
	}
	rig, err := b.rig(m.Sensors())
	if err != nil {
		return nil, err
	}
	return task.Interruptible(ctx, func() (*flows.Reconstruction, error) { return b.Scored(ctx, basis, rig, m, e) })
}

// Damaged wraps a fault in a loaded item.
func (b Bench) Damaged(item Item, err error) error { return b.project.damaged(item.Ref, err) }

// Read loads as much of an item as the record type T declares. It never returns nil.
func Read[T any](p *Project, item Item) (*T, error) {
	stored := new(T)
	return stored, p.store.Load(item.Ref, stored)
}

// Percent formats a fraction to three digits.
func Percent(fraction float64) string { return figure.Percent.Text(fraction) }
