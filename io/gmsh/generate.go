package gmsh

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"rodas/solver/geometry"
	"rodas/solver/mesh"
)

// Settings steer Generate. The zero value grades a channel as the standard built-in mesh is.
type Settings struct {
	// ElementSize is the size at the first shape, or at the narrowest place of an empty
	// channel, in the channel's unit. The other sizes follow in proportion.
	ElementSize float64
	Coarseness  float64 // multiplies every size; 1
	SlipWalls   bool    // which need no fine elements
}

// Generate meshes a channel by the gmsh program, which must be on the PATH. The boundaries
// are named as its stretches and its shapes are. It refuses a mesh
// that would have more than about 300,000 nodes before it starts the program.
func Generate(ctx context.Context, c geometry.Channel, s Settings) (*mesh.Mesh, error) {
	if err := c.Check(); err != nil {
		return nil, fmt.Errorf("the channel: %w", err)
	}
	// Gmsh's tolerances are absolute, so it is given a channel of unit size.
	length, height := c.Box.Size()
	unit := min(length, height)
	g := grading{Channel: c.Scaled(c.Box.Min, 1/unit), slipWalls: s.SlipWalls, factor: cmp.Or(s.Coarseness, 1)}
	g.Axisymmetric = c.HasAxis() // any other now starts at y = 0 too
	usual := emptySize
	if g.Axisymmetric && len(g.Shapes) == 0 {
		g.Outline = g.Stretches()
	}
	if g.Outline != nil {
		g.duct = newDuct(g.Channel, c.Smooth)
		usual = g.duct.finest()
	}
	for i, shape := range g.Shapes {
		g.bodies = append(g.bodies, newBody(g.Channel, shape))
		if i == 0 {
			usual = surfaceSize * g.bodies[0].scale
		}
	}
	g.factor *= cmp.Or(s.ElementSize/unit/usual, 1)
	if !(g.factor > 0 && g.factor <= 16) {
		const format = "the elements must have a size above zero, and small enough to follow the geometry; " +
			"the usual one is %.3g"
		return nil, fmt.Errorf(format, usual*unit)
	}
	cells, _, err := g.sample(ctx)
	if err != nil {
		return nil, err
	}
	m, err := run(ctx, g.script(cells))
	if err != nil {
		return nil, err
	}
	m.Boundaries, err = boundaries(g, m)
	if err != nil {
		return nil, err
	}
	for i, p := range m.Nodes {
		m.Nodes[i] = mesh.Point{X: c.Box.Min.X + p.X*unit, Y: c.Box.Min.Y + p.Y*unit}
		if g.Axisymmetric && math.Abs(p.Y) < 1e-9 {
			m.Nodes[i].Y = 0
		}
	}
	m.Axisymmetric = c.Axisymmetric
	return m, nil
}

// run has gmsh mesh a script.
func run(ctx context.Context, script []byte) (*mesh.Mesh, error) {
	program, err := exec.LookPath("gmsh")
	if err != nil {
		return nil, errors.New("meshing a geometry needs the gmsh program, which is not on the PATH; " +
			"install it (on Debian, apt-get install gmsh), or give a mesh file")
	}
	dir, err := os.MkdirTemp("", "rodas-mesh-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if err := os.WriteFile(filepath.Join(dir, "channel.geo"), script, 0o600); err != nil {
		return nil, err
	}
	args := []string{"channel.geo", "-2", "-v", "1", "-nt", "1", "-format", "msh41", "-bin", "-o", "channel.msh"}
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir, cmd.WaitDelay = dir, time.Second
	// Debian's gmsh starts MPI, which would otherwise launch a daemon and leave its files behind.
	cmd.Env = append(os.Environ(), "TMPDIR="+dir, "OMPI_MCA_ess_singleton_isolated=1",
		"OMPI_MCA_btl=self", "OMPI_MCA_pml=ob1")
	said, err := cmd.CombinedOutput()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	} else if err != nil {
		reason := strings.Join(strings.Fields(string(said)), " ")
		return nil, fmt.Errorf("gmsh failed (%w): %.400s", err, cmp.Or(reason, "it gave no reason"))
	}
	file, err := ReadFile(filepath.Join(dir, "channel.msh"))
	if err != nil {
		return nil, fmt.Errorf("gmsh left no mesh that can be read: %w", err)
	}
	return file.Mesh, nil
}

// boundaries gives each edge of the outline to the stretch or the shape that it lies on. An edge
// that is on none is a hole that gmsh left.
func boundaries(g grading, m *mesh.Mesh) ([]mesh.Boundary, error) {
	groups := []mesh.Boundary{{Name: geometry.InletName}, {Name: geometry.OutletName}, {Name: geometry.WallsName}}
	stretches := g.Stretches()
	for _, e := range m.Outline() {
		a, b := m.Nodes[e[0]], m.Nodes[e[1]]
		middle := mesh.Point{X: (a.X + b.X) / 2, Y: (a.Y + b.Y) / 2}
		name, least := "", math.Inf(1)
		offer := func(candidate string, distance func(mesh.Point) float64) {
			d := max(math.Abs(distance(a)), math.Abs(distance(b)), math.Abs(distance(middle)))
			if d < least {
				name, least = candidate, d
			}
		}
		for _, s := range stretches {
			offer(s.Name, s.Distance)
		}
		for i, body := range g.bodies {
			offer(g.Shapes[i].Group(), body.distance)
		}
		if least > 0.4*math.Hypot(b.X-a.X, b.Y-a.Y) {
			return nil, errors.New("gmsh left a hole in the mesh; try another element size")
		}
		group := slices.IndexFunc(groups, func(b mesh.Boundary) bool { return b.Name == name })
		if group < 0 {
			group = len(groups)
			groups = append(groups, mesh.Boundary{Name: name})
		}
		groups[group].Edges = append(groups[group].Edges, e)
	}
	return slices.DeleteFunc(groups, func(b mesh.Boundary) bool { return b.Edges == nil }), nil
}
