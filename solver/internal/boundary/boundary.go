// Package boundary sorts the edges of a domain by their boundary conditions.
package boundary

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"rodas/solver/mesh"
)

// Edge is a pair of nodes. On the outline, the fluid lies to its left.
type Edge = [2]int32

// Groups names a mesh's boundaries in each role.
type Groups struct {
	Inlet, Outlet, Walls, Obstacle, Axis []string

	Slip      []string // walls and obstacles along which the fluid slips
	SlipWalls bool     // it slips along all walls
}

// Outline is the edge of the domain, sorted by role.
type Outline struct {
	Inlet, Outlet, Walls, Obstacle, Axis []Edge

	mesh    *mesh.Mesh
	size    float64              // of the mesh
	slips   map[Edge]bool        // the axis too
	normals map[int32]mesh.Point // at the nodes of those edges
}

// AxisError is a mesh that does not suit an axisymmetric flow.
type AxisError struct {
	Below bool // it reaches below the axis; otherwise the wrong edges are named as the axis
	Cause string
}

func (e *AxisError) Error() string { return e.Cause }

// Classify gives every edge of the outline its role. It fails on a boundary that the
// mesh lacks, on an edge with no role, and if there is a way in but none out.
func Classify(m *mesh.Mesh, g Groups) (*Outline, error) {
	o := &Outline{mesh: m, size: max(m.Bounds().Size()), slips: map[Edge]bool{}}
	if lowest := m.Bounds().Min.Y; m.Axisymmetric && lowest < -rounding*o.size {
		return nil, &AxisError{
			true, fmt.Sprintf("y is the radius, but the mesh reaches below the axis, to y = %.6g", lowest),
		}
	}
	// An edge in two groups takes the later role: a group of all edges can then be the walls.
	roles := []struct {
		name   string
		groups []string
		edges  *[]Edge
	}{
		{"walls", g.Walls, &o.Walls},
		{"obstacle", g.Obstacle, &o.Obstacle},
		{"outlet", g.Outlet, &o.Outlet},
		{"inlet", g.Inlet, &o.Inlet},
		{"axis", g.Axis, &o.Axis},
	}
	roleOf := map[Edge]*[]Edge{}
	for _, role := range roles {
		for _, name := range role.groups {
			i := slices.IndexFunc(m.Boundaries, func(b mesh.Boundary) bool { return b.Name == name })
			if i < 0 {
				const advice = "Name the right one under [boundaries] in the case file"
				return nil, fmt.Errorf("the mesh has no boundary %q for the %s; it has %s. %s",
					name, role.name, boundaryNames(m.Boundaries), advice)
			}
			for _, e := range m.Boundaries[i].Edges {
				roleOf[e], roleOf[Edge{e[1], e[0]}] = role.edges, role.edges
			}
		}
	}
	var open []Edge
	for _, e := range m.Outline() {
		list := roleOf[e]
		if list == nil {
			list = &open
		}
		*list = append(*list, e)
	}
	switch {
	case len(open) > 0:
		return nil, openError(m, open)
	case len(o.Inlet) == 0 && len(g.Inlet) > 0:
		return nil, errors.New("no edge of the mesh's outline is an inlet")
	case len(o.Outlet) == 0 && len(o.Inlet) > 0:
		return nil, errors.New("no edge of the mesh's outline is an outlet")
	}
	slipping := slices.Concat(o.Axis, o.Within(g.Slip, slices.Concat(o.Walls, o.Obstacle)))
	if g.SlipWalls {
		slipping = append(slipping, o.Walls...)
	}
	for _, e := range slipping {
		o.slips[e] = true
	}
	o.normals = o.slipNormals()
	return o, o.checkAxis()
}

// Slips reports whether the fluid slips along an edge.
func (o *Outline) Slips(e Edge) bool { return o.slips[e] }

// Within returns those of some edges that stand in one of the named groups.
func (o *Outline) Within(groups []string, edges []Edge) []Edge {
	var named []Edge
	for _, b := range o.mesh.Boundaries {
		if slices.Contains(groups, b.Name) {
			named = append(named, b.Edges...)
		}
	}
	isNamed := contains(named)
	return slices.DeleteFunc(slices.Clone(edges), func(e Edge) bool {
		return !isNamed(e) && !isNamed(Edge{e[1], e[0]})
	})
}

// rounding is the distance from the axis, over the mesh's size, that counts as none.
const rounding = 1e-9

func (o *Outline) onAxis(n int32) bool { return math.Abs(o.mesh.Nodes[n].Y) <= rounding*o.size }

// checkAxis holds the axis to the edges on y = 0.
func (o *Outline) checkAxis() error {
	if !o.mesh.Axisymmetric {
		if len(o.Axis) > 0 {
			return errors.New("only an axisymmetric mesh has an axis")
		}
		return nil
	}
	for _, n := range Nodes(o.Axis) {
		if p := o.mesh.Nodes[n]; !o.onAxis(n) {
			return &AxisError{
				false, fmt.Sprintf("the axis must lie on y = 0, but passes through (%.6g, %.6g)", p.X, p.Y),
			}
		}
	}
	for _, e := range slices.Concat(o.Inlet, o.Outlet, o.Walls, o.Obstacle) {
		if o.onAxis(e[0]) && o.onAxis(e[1]) {
			const format = "the boundary at x = %.6g lies on y = 0, so it must be in a group of the axis"
			return &AxisError{false, fmt.Sprintf(format, o.mesh.Nodes[e[0]].X)}
		}
	}
	return nil
}

func boundaryNames(boundaries []mesh.Boundary) string {
	if len(boundaries) == 0 {
		return "no named boundary"
	}
	var names []string
	for _, b := range boundaries {
		names = append(names, fmt.Sprintf("%q", b.Name))
	}
	return strings.Join(names, ", ")
}

// openError names and locates the first stretch of edges that have no role.
func openError(m *mesh.Mesh, open []Edge) error {
	stretches := Chains(open)
	first := stretches[0]
	a, b := m.Nodes[first[0]], m.Nodes[first[len(first)-1]]
	where := fmt.Sprintf("from (%.6g, %.6g) to (%.6g, %.6g)", a.X, a.Y, b.X, b.Y)
	if a == b {
		where = fmt.Sprintf("around the loop through (%.6g, %.6g)", a.X, a.Y)
	}
	if len(stretches) > 1 {
		where += fmt.Sprintf(" (the first of %d such stretches)", len(stretches))
	}
	for _, group := range m.Boundaries {
		if slices.Contains(group.Edges, Edge{first[0], first[1]}) ||
			slices.Contains(group.Edges, Edge{first[1], first[0]}) {
			const advice = "list it under [boundaries] in the case file as inlet, outlet, walls or obstacle"
			return fmt.Errorf("the boundary %q, %s, has no role; %s", group.Name, where, advice)
		}
	}
	return fmt.Errorf("the boundary %s is in no physical group, so it has no condition; put it in one and mesh again",
		where)
}

// Chains joins directed edges into paths of nodes. A loop ends where it began.
func Chains(edges []Edge) (paths [][]int32) {
	next, entered := map[int32]int32{}, map[int32]bool{}
	for _, e := range edges {
		next[e[0]], entered[e[1]] = e[1], true
	}
	for _, loops := range []bool{false, true} {
		for _, e := range edges {
			if _, unused := next[e[0]]; !unused || entered[e[0]] != loops {
				continue
			}
			path := []int32{e[0]}
			for to, ok := next[e[0]]; ok; to, ok = next[to] {
				delete(next, path[len(path)-1])
				path = append(path, to)
			}
			paths = append(paths, path)
		}
	}
	return paths
}

// Nodes returns the nodes of the edges, in increasing order.
func Nodes(edges ...[]Edge) []int32 {
	var nodes []int32
	for _, e := range slices.Concat(edges...) {
		nodes = append(nodes, e[0], e[1])
	}
	slices.Sort(nodes)
	return slices.Compact(nodes)
}
