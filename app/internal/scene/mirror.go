package scene

import (
	"slices"

	"rodas/app/internal/workflow"
	"rodas/solver/mesh"
)

// section is the domain as it is drawn. An axisymmetric one is shown on both sides of its axis, as a camera sees it.
type section struct {
	*workflow.Domain
	originals []int32 // of the nodes beyond the project's own
}

func newSection(d *workflow.Domain) section {
	if !d.Axisymmetric {
		return section{Domain: d}
	}
	var s section
	m := &mesh.Mesh{Nodes: slices.Clone(d.Nodes), Triangles: slices.Clone(d.Triangles)}
	images := make([]int32, len(d.Nodes))
	for n, p := range d.Nodes {
		images[n] = int32(n)
		if p.Y > 0 {
			images[n] = int32(len(m.Nodes))
			m.Nodes = append(m.Nodes, mesh.Point{X: p.X, Y: -p.Y})
			s.originals = append(s.originals, int32(n))
		}
	}
	for _, t := range d.Triangles {
		m.Triangles = append(m.Triangles, [3]int32{images[t[0]], images[t[2]], images[t[1]]})
	}
	for _, b := range d.Boundaries {
		edges := slices.Clone(b.Edges)
		for _, e := range b.Edges {
			edges = append(edges, [2]int32{images[e[0]], images[e[1]]})
		}
		m.Boundaries = append(m.Boundaries, mesh.Boundary{Name: b.Name, Edges: edges})
	}
	s.Domain = &workflow.Domain{Mesh: m, Locator: mesh.NewLocator(m)}
	return s
}

// complete extends nodal fields to the mirror image, in which v and the vorticity change sign.
func (s section) complete(fields []*field, q *Quantity) []*field {
	for _, f := range fields {
		if s.originals == nil || f.layer.atSensors || f.values == nil {
			continue
		}
		sign := 1.0
		if q.odd && !f.layer.isError() {
			sign = -1
		}
		f.values, f.velocity = slices.Clip(f.values), slices.Clip(f.velocity)
		for _, n := range s.originals {
			f.values = append(f.values, sign*f.values[n])
			f.velocity = append(f.velocity, f.velocity[2*n], -f.velocity[2*n+1])

		}
	}
	return fields
}

// mirrored extends a nodal field that is the same on both sides of the axis.
func (s section) mirrored(values []float64) []float64 {
	values = slices.Clip(values)
	for _, n := range s.originals {
		values = append(values, values[n])
	}
	return values
}
