package gmsh

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"

	"rodas/solver/mesh"
)

// tag identifies an entity or a physical group: numbers repeat among dimensions.
type tag struct{ dimension, number int }

// builder gathers nodes, elements and groups, whichever format they come in.
type builder struct {
	nodes     []mesh.Point
	z         []float64
	nodeIndex map[int]int32
	triangles [][3]int32
	faces     map[[4]int32]bool // sorted corners of those already taken
	names     map[tag]string
	counts    map[tag]int
	edges     map[tag][][2]int32
}

func newBuilder() *builder {
	return &builder{
		nodeIndex: map[int]int32{}, faces: map[[4]int32]bool{},
		names: map[tag]string{}, counts: map[tag]int{}, edges: map[tag][][2]int32{},
	}
}

// addNode reports whether the number is new.
func (b *builder) addNode(number int, x, y, z float64) bool {
	b.nodeIndex[number] = int32(len(b.nodes))
	b.nodes = append(b.nodes, mesh.Point{X: x, Y: y})
	b.z = append(b.z, z)
	return len(b.nodeIndex) == len(b.nodes)
}

// addElement takes a face only once: MSH 2 repeats an element for each of its groups.
func (b *builder) addElement(s shape, corners [4]int32, groups []int) {
	for _, number := range groups {
		group := tag{s.dimension(), number}
		b.counts[group]++
		if group.dimension == 1 {
			b.edges[group] = append(b.edges[group], [2]int32(corners[:2]))
		}
	}
	key := corners
	slices.Sort(key[:])
	if s.dimension() < 2 || b.faces[key] {
		return
	}
	b.faces[key] = true
	if s.corners == 3 {
		b.triangles = append(b.triangles, [3]int32(corners[:3]))
		return
	}
	p, q, r, t := corners[0], corners[1], corners[2], corners[3]
	// Both diagonals give the same signed sum of areas. The larger product is the
	// more even split, and is negative for a diagonal that runs outside.
	if b.area(q, r, t)*b.area(q, t, p) > b.area(p, q, r)*b.area(p, r, t) {
		p, q, r, t = q, r, t, p
	}
	b.triangles = append(b.triangles, [3]int32{p, q, r}, [3]int32{p, r, t})
}

// area returns the signed area of a triangle.
func (b *builder) area(p, q, r int32) float64 {
	return (&mesh.Mesh{Nodes: b.nodes, Triangles: [][3]int32{{p, q, r}}}).TriangleArea(0)
}

func (b *builder) finish() (*File, error) {
	if len(b.triangles) == 0 {
		return nil, errors.New("the mesh has no triangles or quadrangles: mesh it with gmsh -2, " +
			"and put the fluid in a Physical Surface, since Gmsh saves only elements that are in a group")
	}
	if err := b.checkPlane(); err != nil {
		return nil, err
	}
	counts, boundaries := b.groups()
	m, err := mesh.New(b.nodes, b.triangles, boundaries)
	if err != nil {
		return nil, err
	}
	return &File{Mesh: m, Groups: counts}, nil
}

func (b *builder) checkPlane() error {
	low, high := math.Inf(1), math.Inf(-1)
	for _, tri := range b.triangles {
		for _, n := range tri {
			low, high = min(low, b.z[n]), max(high, b.z[n])
		}
	}
	if width, height := mesh.BoundsOf(b.nodes).Size(); high-low > 1e-6*max(width, height) {
		return fmt.Errorf("the mesh must lie in the x-y plane, but its z runs from %g to %g", low, high)
	}
	return nil
}

// groups names the physical groups, curves first and then by number. Groups of
// one dimension and name are merged.
func (b *builder) groups() (map[string]int, []mesh.Boundary) {
	for group := range b.counts {
		b.names[group] = cmp.Or(b.names[group], strconv.Itoa(group.number))
	}
	rank := [3]int{1: 0, 2: 1, 0: 2}
	order := slices.SortedFunc(maps.Keys(b.names), func(g, h tag) int {
		return cmp.Or(rank[g.dimension]-rank[h.dimension], cmp.Compare(g.number, h.number))
	})
	counts, dimensions, places := map[string]int{}, map[string]int{}, map[string]int{}
	var boundaries []mesh.Boundary
	for _, group := range order {
		name := b.names[group]
		if d, taken := dimensions[name]; taken && d != group.dimension {
			name += [3]string{0: " (point)", 2: " (surface)"}[group.dimension]
		}
		dimensions[name] = group.dimension
		counts[name] += b.counts[group]
		if len(b.edges[group]) == 0 {
			continue
		}
		if _, known := places[name]; !known {
			places[name], boundaries = len(boundaries), append(boundaries, mesh.Boundary{Name: name})
		}
		boundary := &boundaries[places[name]]
		boundary.Edges = append(boundary.Edges, b.edges[group]...)
	}
	for i := range boundaries {
		boundaries[i].Edges = distinct(boundaries[i].Edges)
	}
	return counts, boundaries
}

// distinct drops the edges that came before, in either direction.
func distinct(edges [][2]int32) [][2]int32 {
	seen := make(map[[2]int32]bool, len(edges))
	return slices.DeleteFunc(edges, func(e [2]int32) bool {
		key := [2]int32{min(e[0], e[1]), max(e[0], e[1])}
		again := seen[key]
		seen[key] = true
		return again
	})
}
