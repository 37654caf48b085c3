package mesh

import (
	"math"

	"rodas/solver/internal/bubble"
)

// Refinement is a mesh whose triangles were each cut in four. The first nodes are those of the coarse mesh.
type Refinement struct {
	*Mesh
	parents [][2]int32 // the ends of the edge that each further node halves
	coarse  *Mesh
}

// Refine halves every edge. Where the outline bends evenly it is taken for a curve, and the new nodes are put on that.
func Refine(m *Mesh) Refinement {
	r := Refinement{
		Mesh: &Mesh{Nodes: append([]Point(nil), m.Nodes...), Axisymmetric: m.Axisymmetric, Quadratic: m.Quadratic},
	}
	r.coarse = m
	middles := map[[2]int32]int32{}
	middle := func(a, b int32) int32 {
		edge := [2]int32{min(a, b), max(a, b)}
		n, known := middles[edge]
		if !known {
			n = int32(len(r.Nodes))
			middles[edge] = n
			r.Nodes = append(r.Nodes, Point{(m.Nodes[a].X + m.Nodes[b].X) / 2, (m.Nodes[a].Y + m.Nodes[b].Y) / 2})
			r.parents = append(r.parents, edge)
		}
		return n
	}
	bulges := m.bulges()
	for t, tri := range m.Triangles {
		var mid [3]int32
		for k := range 3 {
			a, b := tri[k], tri[(k+1)%3]
			mid[k] = middle(a, b)
			if bulge := bulges[[2]int32{a, b}]; bulge != 0 {
				p, q := m.Nodes[a], m.Nodes[b]
				// so that no flat triangle turns over
				limit := 0.25 * 2 * m.TriangleArea(t) / math.Pow(separation(p, q), 2)
				bulge = min(max(bulge, -limit), limit)
				r.Nodes[mid[k]].X += bulge * (q.Y - p.Y)
				r.Nodes[mid[k]].Y += bulge * (p.X - q.X)
			}
		}
		r.Triangles = append(r.Triangles,
			[3]int32{tri[0], mid[0], mid[2]}, [3]int32{tri[1], mid[1], mid[0]}, [3]int32{tri[2], mid[2], mid[1]}, mid)
	}
	for _, b := range m.Boundaries {
		halved := Boundary{Name: b.Name}
		for _, e := range b.Edges {
			if n, known := middles[[2]int32{min(e[0], e[1]), max(e[0], e[1])}]; known {
				halved.Edges = append(halved.Edges, [2]int32{e[0], n}, [2]int32{n, e[1]})
			}
		}
		r.Boundaries = append(r.Boundaries, halved)
	}
	return r
}

// bulges returns, for each edge of the outline, how far outwards the curve lies from its middle, over its length.
// The curvature is the lesser of those at its ends, and none if they differ in sign, so a straight side stays straight.
func (m *Mesh) bulges() map[[2]int32]float64 {
	const corner = 0.9 // radians: the turn of a heptagon
	outline := m.Outline()
	next, curvature := map[int32]int32{}, map[int32]float64{} // the second lacks corners
	for _, e := range outline {
		next[e[0]] = e[1]
	}
	for _, e := range outline {
		a, b, c := m.Nodes[e[0]], m.Nodes[e[1]], m.Nodes[next[e[1]]]
		turn := math.Atan2(cross(a, b, c), (b.X-a.X)*(c.X-b.X)+(b.Y-a.Y)*(c.Y-b.Y))
		if math.Abs(turn) < corner {
			curvature[e[1]] = 2 * turn / (separation(a, b) + separation(b, c))
		}
	}
	bulges := map[[2]int32]float64{}
	for _, e := range outline {
		from, fromSmooth := curvature[e[0]]
		to, toSmooth := curvature[e[1]]
		if !fromSmooth {
			from = to
		} else if !toSmooth {
			to = from
		}
		if least := min(math.Abs(from), math.Abs(to)); from*to > 0 {
			bulge := math.Copysign(least, from) * separation(m.Nodes[e[0]], m.Nodes[e[1]]) / 8
			if math.Abs(bulge) > 1e-9 && !(m.Axisymmetric && m.Nodes[e[0]].Y == m.Nodes[e[1]].Y) {
				bulges[e] = bulge
			}
		}
	}
	return bulges
}

// Velocity carries a velocity field of the coarse mesh over to the fine one.
func (r Refinement) Velocity(coarse []float64) []float64 {
	fine := append(make([]float64, 0, 2*len(r.Nodes)), coarse...)
	for _, edge := range r.parents {
		for c := range int32(2) {
			fine = append(fine, (coarse[2*edge[0]+c]+coarse[2*edge[1]+c])/2)
		}
	}
	if r.coarse.VelocityDegree() == 1 {
		return fine
	}
	// The recovery's edges are those of the further nodes, which stand in the middle triangle of each four.
	recovery := bubble.New(r.coarse.Nodes, r.coarse.Triangles)
	heights := recovery.Velocity(coarse, 2)
	for t, edges := range recovery.Edges {
		for k, edge := range edges {
			n := r.Triangles[4*t+3][(k+1)%3]
			fine[2*n], fine[2*n+1] = fine[2*n]+heights[edge][0], fine[2*n+1]+heights[edge][1]
			heights[edge] = [2]float64{} // so that its other triangle does not add it again
		}
	}
	return fine
}
