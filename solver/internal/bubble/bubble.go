// Package bubble makes a field that is known at a mesh's nodes quadratic on each triangle.
//
// To the linear interpolant it adds a bubble 4λᵢλⱼβ on each edge ij, where λ are the barycentric coordinates.
// The height
//
//	β = (gᵢ − gⱼ)·(xⱼ − xᵢ)/8
//
// is that of Hermite's cubic along the edge. The gradients g come from a quadratic that is fitted around each node,
// which is the polynomial preserving recovery of Zhang and Naga (2005). So β is exact for any quadratic field, and on
// an even mesh for any cubic one. The field stays continuous.
// Edges of the outline get no bubble, so that boundary values hold between nodes.
package bubble

import (
	"math"
	"slices"

	"rodas/linalg"
	"rodas/solver/internal/sparse"
)

// Recovery gives the bubbles of fields on one mesh.
type Recovery struct {
	// Heights takes a field's values at the nodes to β on the edges.
	Heights *linalg.CSR
	// Edges holds, for each triangle, the edges opposite its corners.
	// They are numbered in the order in which they first appear.
	Edges [][3]int32
}

type point struct{ X, Y float64 }

// New takes a mesh's nodes and triangles.
func New[Point ~struct{ X, Y float64 }](nodes []Point, triangles [][3]int32) *Recovery {
	points := make([]point, len(nodes))
	for n, p := range nodes {
		points[n] = point(p)
	}
	r := &Recovery{Heights: &linalg.CSR{Cols: len(nodes), RowPtr: []int32{0}}, Edges: make([][3]int32, len(triangles))}
	g := newGraph(points, triangles, r.Edges)
	gradients := make([]gradient, len(nodes))
	for n := range gradients {
		gradients[n] = g.recover(int32(n))
	}
	const usualTerms = 10 // of an edge: the nodes round both of its ends
	r.Heights.Col = make([]int32, 0, usualTerms*len(g.edges))
	r.Heights.Val = make([]float64, 0, usualTerms*len(g.edges))
	var row sparse.Sum
	for _, e := range g.edges {
		row.Reset()
		from, to := gradients[e.from], gradients[e.to]
		if e.triangles == 2 && from != nil && to != nil {
			dx, dy := g.offset(e.from, e.to)
			from.addSlope(&row, dx/8, dy/8)
			to.addSlope(&row, -dx/8, -dy/8)
		}
		if amplifies(row.Values) {
			row.Reset()
		}
		row.AppendTo(r.Heights)
	}
	return r
}

// amplifies reports whether weights would make a bubble much higher than the values around it, as they do
// on a badly distorted mesh. On a good one their magnitudes sum to about a half.
func amplifies(weights []float64) bool {
	const most = 1.5
	sum := 0.0
	for _, w := range weights {
		sum += math.Abs(w)
	}
	return !(sum < most)
}

// Velocity returns β of u and v on each edge. A node has stride values in the field, of which u and v are the first.
func (r *Recovery) Velocity(field []float64, stride int) [][2]float64 {
	heights := make([][2]float64, r.Heights.Rows)
	for edge := range heights {
		nodes, weights := r.Heights.Row(edge)
		var u, v float64
		for k, n := range nodes {
			u += weights[k] * field[stride*int(n)]
			v += weights[k] * field[stride*int(n)+1]
		}
		heights[edge] = [2]float64{u, v}
	}
	return heights
}

// graph is a mesh's nodes and edges.
type graph struct {
	nodes     []point
	edges     []edge
	around    [][]int32 // the edges that meet at each node
	onOutline []bool
}

type edge struct{ from, to, triangles int32 }

// other returns the end that is not node n.
func (e edge) other(n int32) int32 { return e.from + e.to - n }

// newGraph also sets the edges opposite each triangle's corners.
func newGraph(nodes []point, triangles, opposite [][3]int32) *graph {
	g := &graph{nodes: nodes, around: make([][]int32, len(nodes)), onOutline: make([]bool, len(nodes))}
	for t, corners := range triangles {
		for k := range 3 {
			opposite[t][k] = g.join(corners[(k+1)%3], corners[(k+2)%3])
		}
	}
	for _, e := range g.edges {
		if e.triangles != 2 {
			g.onOutline[e.from], g.onOutline[e.to] = true, true
		}
	}
	return g
}

// join counts one more triangle on the edge between two nodes, and returns that edge.
func (g *graph) join(from, to int32) int32 {
	for _, known := range g.around[from] {
		if g.edges[known].other(from) == to {
			g.edges[known].triangles++
			return known
		}
	}
	added := int32(len(g.edges))
	g.edges = append(g.edges, edge{from, to, 1})
	g.around[from], g.around[to] = append(g.around[from], added), append(g.around[to], added)
	return added
}

// widen returns some nodes with their neighbours.
func (g *graph) widen(patch []int32) []int32 {
	const usualNeighbours = 7
	wider := append(make([]int32, 0, (1+usualNeighbours)*len(patch)), patch...)
	for _, n := range patch {
		for _, e := range g.around[n] {
			wider = append(wider, g.edges[e].other(n))
		}
	}
	slices.Sort(wider)
	return slices.Compact(wider)
}
