package workflow

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"rodas/app/internal/derived"
	"rodas/app/internal/flows"
	"rodas/app/internal/ingest"
	"rodas/app/internal/memory"
	"rodas/app/internal/option"
	"rodas/app/internal/synthetic"
	"rodas/io/casefile"
	"rodas/io/project"
	"rodas/io/project/record"
	"rodas/linalg"
	"rodas/solver/assim"
	"rodas/solver/fem"
	"rodas/solver/flow"
	"rodas/solver/forces"
	"rodas/solver/mesh"
)

// only returns the project's one case or one mesh.
func (p *Project) only(kind string) (Item, error) {
	items := p.store.Items(kind)
	if len(items) != 1 {
		return Item{}, fmt.Errorf("%s: %w: it must have one %s, and has %d",
			p.Path(), project.ErrDamaged, KindOf(kind).Noun, len(items))
	}
	return items[0], nil
}

// Case returns the project's case, which the caller must not change.
func (p *Project) Case() (*Case, error) {
	item, err := p.only(record.Cases)
	if err != nil {
		return nil, err
	}
	return p.definition.get(item, func() (*Case, error) {
		var r record.Case
		if err := p.store.Load(item.Ref, &r); err != nil {
			return nil, err
		}
		c, err := parseCase(item.Name+".toml", []byte(r.TOML))
		if drawn, enlarged := item.Setting(drawnKey); enlarged && err == nil {
			err = option.Count{To: &c.Training.Drawn, Least: 1, Most: c.Training.Runs}.Set(drawn)
		}
		return c, p.damaged(item.Ref, err)
	})
}

// Domain is the project's mesh, with what is derived from it.
type Domain struct {
	*mesh.Mesh
	Locator *mesh.Locator
	item    Item
	curl    func() *linalg.CSR

	Derived func() *derived.Fields // made once
}

// Domain returns the project's mesh.
func (p *Project) Domain() (*Domain, error) {
	item, err := p.only(record.Meshes)
	if err != nil {
		return nil, err
	}
	return p.domain.get(item, func() (*Domain, error) {
		var r record.Mesh
		if err := p.store.Load(item.Ref, &r); err != nil {
			return nil, err
		}
		m, err := r.Mesh()
		if err != nil {
			return nil, p.damaged(item.Ref, err)
		}
		fields := sync.OnceValue(func() *derived.Fields { return derived.New(m) })
		curl := sync.OnceValue(func() *linalg.CSR { return fem.Curl(m) })
		return &Domain{m, mesh.NewLocator(m), item, curl, fields}, nil
	})
}

// Vorticity returns the vorticity of a velocity field.
func (d *Domain) Vorticity(velocity []float64) []float64 {
	vorticity := make([]float64, len(d.Nodes))
	d.curl().MulVecTo(vorticity, velocity)
	return vorticity
}

// Profile samples a scalar field at even points along a line. Outside the fluid it is NaN.
func (d *Domain) Profile(field []float64, from, to mesh.Point, points int) (distance, values []float64) {
	for i := range points {
		share, value := float64(i)/float64(points-1), math.NaN()
		at, inside := d.Locator.Locate(mesh.Point{X: from.X + share*(to.X-from.X), Y: from.Y + share*(to.Y-from.Y)})
		if inside {
			value = at.Scalar(field)
		}
		distance = append(distance, share*math.Hypot(to.X-from.X, to.Y-from.Y))
		values = append(values, value)
	}
	return distance, values
}

// setting is the case and the mesh, which nearly every action needs.
type setting struct {
	*Case
	*Domain
	project  *Project
	caseItem Item
}

func (p *Project) setting() (s setting, err error) {
	s.project = p
	if s.Case, err = p.Case(); err != nil {
		return s, err
	}
	if s.caseItem, err = p.only(record.Cases); err != nil {
		return s, err
	}
	s.Domain, err = p.Domain()
	return s, err
}

// Flows returns what runs and reconstructions need of the project.
func (s setting) Flows() flows.Setting {
	barometer := func() (*forces.Barometer, error) {
		return s.project.barometer.get(s.caseItem, func() (*forces.Barometer, error) {
			return forces.NewBarometer(context.Background(), s.Problem(s.Mesh))
		})
	}
	return flows.Setting{Case: s.Case.Case, Mesh: s.Mesh, Barometer: barometer}
}

// runRecord returns a run as it is stored, with its named parameters.
func (c *Case) runRecord(run *flow.Run) *record.Run {
	stored := record.FromRun(run, c.Reference.Length)
	for _, v := range c.Values(run.Parameters) {
		stored.Named = append(stored.Named, record.NamedValue(v))
	}
	return stored
}

// completed gives a stored run the parameters that only its named values hold.
func (p *Project) completed(run flow.Parameters, head *record.RunHead) (flow.Parameters, error) {
	var values casefile.Values
	for _, v := range head.Further() {
		values = append(values, casefile.Value(v))
	}
	if values == nil {
		return run, nil
	}
	c, err := p.Case()
	if err != nil {
		return run, err
	}
	return c.With(run, values), nil
}

// RunRecord returns a run without its fields.
func (p *Project) RunRecord(item Item) (flow.Record, error) {
	var head record.RunHead
	if err := p.store.Load(item.Ref, &head); err != nil {
		return flow.Record{}, err
	}
	r, err := head.Record()
	if err != nil {
		return r, p.damaged(item.Ref, err)
	}
	r.Parameters, err = p.completed(r.Parameters, &head)
	return r, err
}

// run returns a run with its fields.
func (p *Project) run(item Item) (*flow.Run, error) {
	d, err := p.Domain()
	if err != nil {
		return nil, err
	}
	var r record.Run
	if err := p.store.Load(item.Ref, &r); err != nil {
		return nil, err
	}
	run, err := r.Run(len(d.Nodes))
	if err != nil {
		return nil, p.damaged(item.Ref, err)
	}
	run.Parameters, err = p.completed(run.Parameters, &r.RunHead)
	return run, err
}

// Basis is a stored basis.
type Basis struct {
	flows.Basis
	prior func() (*assim.Prior, error)
}

// Informed poses an estimator's problem for some sensors, as yet without values. The prior is
// made once. If there can be none, the estimator says why.
func (b *Basis) Informed(r synthetic.Rig) assim.Problem {
	prior, _ := b.prior()
	problem := assim.Problem{Basis: b.Basis.Basis, W: r.W, Family: b.Family, Prior: prior}
	if e := b.MeshError; e != nil {
		problem.FieldError, problem.DragError = e.Velocity, e.Drag
	}
	return problem
}

// Basis loads a basis, or returns it at once if it was the last one loaded.
func (p *Project) Basis(item Item) (*Basis, error) {
	d, err := p.Domain()
	if err != nil {
		return nil, err
	}
	return p.basis.get(item, func() (*Basis, error) {
		var r record.Basis
		if err := p.store.Load(item.Ref, &r); err != nil {
			return nil, err
		}
		b, err := r.Basis(d.Mesh)
		family, familyErr := r.Family()
		prior := sync.OnceValues(func() (*assim.Prior, error) { return assim.NewPrior(family) })
		basis := &Basis{flows.Basis{Basis: b, Family: family, Names: r.Names(), MeshError: r.MeshError}, prior}
		return basis, p.damaged(item.Ref, errors.Join(err, familyErr))
	})
}

// chooseBasis loads the basis of that name, or the newest one.
func (p *Project) chooseBasis(name string) (Item, *Basis, error) {
	item, err := p.newest(record.Bases)
	if err == nil && name != "" {
		item, err = p.Find(name, record.Bases)
	}
	if err != nil {
		return Item{}, nil, err
	}
	b, err := p.Basis(item)
	return item, b, err
}

// Measurement loads a measurement, if it fits in memory.
func (p *Project) Measurement(item Item) (*record.Measurement, error) {
	var head record.MeasurementHead
	if err := p.store.Load(item.Ref, &head); err != nil {
		return nil, err
	}
	frames, points := len(head.Times), len(head.Points)
	work := fmt.Sprintf("loading the measurement %q, %d frames of %d vectors,", item.Name, frames, points)
	if err := memory.Check(memory.ForMeasurement(frames, points), work, ingest.MemoryAdvice); err != nil {
		return nil, err
	}
	r := &record.Measurement{}
	return r, p.store.Load(item.Ref, r)
}

// Decomposition loads a DMD result.
func (p *Project) Decomposition(item Item) (*record.DMD, error) {
	r := &record.DMD{}
	return r, p.store.Load(item.Ref, r)
}
