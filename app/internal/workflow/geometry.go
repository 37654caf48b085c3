package workflow

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"rodas/app/internal/digest"
	"rodas/app/internal/words"
	"rodas/io/casefile"
	"rodas/io/gmsh"
	"rodas/solver/geometry"
	"rodas/solver/mesh"
)

// geometryKey is the setting of a mesh that digests the geometry of the case that it came with.
const geometryKey = "geometry"

// drawnKey is the setting of a case that holds its Training.Drawn.
const drawnKey = "drawn_runs"

// coarseness is the factor on element sizes with which each built-in mesh was made.
var coarseness = map[string]float64{"coarse": 1.6, "standard": 1, "fine": 0.5}

// MeshOptions choose a project's mesh.
type MeshOptions struct {
	// Name is a Gmsh file, or coarse, standard (the default) or fine: the refinement of
	// the case's geometry, or for a case without one a built-in mesh.
	Name string
	Unit casefile.Unit // of a file
}

// Meshed is a mesh on its way into a project.
type Meshed struct {
	*mesh.Mesh
	source, name, origin string
	unit                 casefile.Unit
}

// MakeMesh reads the chosen mesh, or meshes the case's geometry.
func MakeMesh(ctx context.Context, c *casefile.Case, o MeshOptions) (_ *Meshed, err error) {
	name := cmp.Or(o.Name, "standard")
	m := &Meshed{source: name, name: name, origin: "built in", unit: o.Unit}
	factor, builtIn := coarseness[name]
	quadratic := c.Elements != casefile.Linear && !c.Axisymmetric()
	g := c.Geometry
	switch {
	case o.Unit.Metres() == 0:
		return nil, fmt.Errorf("%q is not a unit of length", o.Unit)
	case builtIn && o.Unit.Metres() != 1:
		return nil, errors.New("a mesh's unit is for a Gmsh file; that of a geometry is its key unit")
	case builtIn && g.Given():
		m.source, m.origin = "the mesh of the geometry", "the case's geometry"
		p, channel := c.Problem(nil), g.Channel()
		channel.Smooth = slices.Concat(p.Inlet, p.Outlet, p.Axis, p.Slip)
		if p.SlipWalls {
			channel.Smooth = append(channel.Smooth, p.Walls...)
		}
		m.Mesh, err = gmsh.Generate(ctx, channel, gmsh.Settings{
			ElementSize: g.ElementSize * g.Unit.Metres(), Coarseness: factor,
			SlipWalls: p.SlipWalls || slices.Contains(p.Slip, geometry.WallsName),
		})
		if err != nil {
			return nil, err
		}
		m.Quadratic = quadratic
		return m, nil
	case !builtIn:
		m.name, m.origin = words.Stem(name), filepath.Base(name)
	}
	if m.Mesh, err = ReadMesh(name); err != nil {
		return nil, err
	}
	for i, p := range m.Nodes {
		m.Nodes[i] = mesh.Point{X: p.X * o.Unit.Metres(), Y: p.Y * o.Unit.Metres()}
	}
	m.Axisymmetric, m.Quadratic = c.Axisymmetric(), quadratic
	return m, nil
}

// Fit returns the case as it is to be stored with a mesh, and what is doubtful about the two.
// A case that leaves the obstacle at its default does without one on a mesh that has none.
func (c *Case) Fit(m *mesh.Mesh) (fitted *Case, warnings []string, err error) {
	err = c.CheckMesh(m)
	if err == nil {
		return c, c.Doubts(m), nil
	}
	var fault *casefile.Error
	defaulted := slices.Equal(c.Boundaries.Obstacle, []string{"obstacle"})
	if !errors.As(err, &fault) || fault.Key != "boundaries.obstacle" || !defaulted {
		return nil, nil, err
	}
	bare := *c.Case
	bare.Boundaries.Obstacle = nil
	if other := bare.CheckMesh(m); other != nil {
		b := bare.Boundaries
		if len(m.Boundaries) > len(slices.Concat(b.Inlet, b.Outlet, b.Walls, b.Axis)) {
			other = err // a group is left over, which may be the obstacle
		}
		return nil, nil, other
	}
	fitted, err = NewCase(&bare)
	return fitted, append(bare.Doubts(m), `The mesh has no boundary "obstacle", so no forces will be found.`), err
}

// fitCase is Fit on the project's mesh. A project keeps that mesh for life, since every run,
// basis and reconstruction is a list of values at its nodes; so another geometry is refused.
// A case that enlarges the project's is made to keep its runs.
func fitCase(p *Project, c *Case) (*Case, []string, error) {
	d, err := p.Domain()
	if err = errors.Join(err, p.canStore(c.Name)); err != nil {
		return nil, nil, err
	}
	made, _ := d.item.Setting(geometryKey)
	if c.Geometry.Given() && digest.Geometry(c.Geometry) != made {
		return nil, nil, fmt.Errorf("the case's [geometry] is not the one that %s was made with, "+
			"and a project keeps its mesh; make a new project from this case", p.Path())
	}
	if c.Axisymmetric() != d.Axisymmetric {
		return nil, nil, fmt.Errorf("the case's key axisymmetric is not as it was when %s was made; make a new project",
			p.Path())
	}
	if c.Elements != "" && (c.Elements == casefile.Quadratic) != d.Quadratic {
		return nil, nil, fmt.Errorf("%s was not made with %s elements, and a project keeps its elements; "+
			"make a new project",
			p.Path(), c.Elements)
	}
	c, warnings, err := c.Fit(d.Mesh)
	if old, unread := p.Case(); err == nil && unread == nil && len(currentRuns(p.Items())) > 0 {
		enlarged := *c.Case
		enlarged.Training.Drawn = c.DrawnAfter(old.Case)
		c = &Case{&enlarged, c.Text}
	}
	return c, warnings, err
}
