package surface

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Edge joins two points of a cell that has a volume. Its edges are all that cutting such a cell needs.
type Edge struct{ Cell, From, To int32 }

// solidEdges lists the edges of a tetrahedron, a pyramid, a prism and a hexahedron, by their number of corners,
// which are in VTK's order.
var solidEdges = map[int][][2]int{
	4: {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}},
	5: {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {0, 4}, {1, 4}, {2, 4}, {3, 4}},
	6: {{0, 1}, {1, 2}, {2, 0}, {3, 4}, {4, 5}, {5, 3}, {0, 3}, {1, 4}, {2, 5}},
	8: {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {4, 5}, {5, 6}, {6, 7}, {7, 4}, {0, 4}, {1, 5}, {2, 6}, {3, 7}},
}

// maxEdges bounds the memory that cells with a volume take: it allows 16 million hexahedra.
const maxEdges = 200_000_000

// AddSolid adds a tetrahedron, a pyramid, a prism or a hexahedron.
func (s *Surface) AddSolid(cell int, corners ...int32) error {
	if solidEdges[len(corners)] == nil {
		return fmt.Errorf("cell %d has %d corners, as no known solid does", cell, len(corners))
	}
	for _, edge := range solidEdges[len(corners)] {
		if err := s.AddEdge(cell, corners[edge[0]], corners[edge[1]]); err != nil {
			return err
		}
	}
	return nil
}

// AddEdge adds one of a cell that has a volume.
func (s *Surface) AddEdge(cell int, from, to int32) error {
	for _, n := range [2]int32{from, to} {
		if n < 0 || int(n) >= len(s.Points) {
			return fmt.Errorf("cell %d names point %d, counting from 0, but there are %d points",
				cell, n, len(s.Points))
		}
	}
	if len(s.Edges) == maxEdges {
		return fmt.Errorf("the cells may have at most %d million edges", maxEdges/1_000_000)
	}
	s.Edges = append(s.Edges, Edge{int32(cell), from, to})
	return nil
}

// addBlock makes the hexahedra of a structured grid.
func (s *Surface) addBlock(size [3]int) error {
	nx, ny, nz := size[0], size[1], size[2]
	if float64(nx)*float64(ny)*float64(nz) != float64(len(s.Points)) {
		return fmt.Errorf("a grid of %d × %d × %d has %d points", nx, ny, nz, len(s.Points))
	}
	up, back := int32(nx), int32(nx*ny)
	for cell := range (nx - 1) * (ny - 1) * (nz - 1) {
		i, j, k := cell%(nx-1), cell/(nx-1)%(ny-1), cell/(nx-1)/(ny-1)
		n := int32((k*ny+j)*nx + i)
		m := n + back
		if err := s.AddSolid(s.Cells, n, n+1, n+up+1, n+up, m, m+1, m+up+1, m+up); err != nil {
			return err
		}
		s.Cells++
	}
	return nil
}

// Cut is the plane in which one coordinate has some value.
type Cut struct {
	Axis int // 0, 1 or 2
	At   float64
}

// ParseCut reads one such as "z=0.005".
func ParseCut(text string) (Cut, error) {
	letter, number, _ := strings.Cut(strings.ToLower(strings.ReplaceAll(text, " ", "")), "=")
	at, err := strconv.ParseFloat(number, 64)
	axis := slices.Index([]string{"x", "y", "z"}, letter)
	if err != nil || axis < 0 || math.IsNaN(at-at) {
		return Cut{}, fmt.Errorf("a plane is given as z=0.005, with x, y or z; not as %.20q", text)
	}
	return Cut{axis, at}, nil
}

// ErrVolume, wrapped, says that a mesh has a volume, and no Cut that crosses it was given.
var ErrVolume = errors.New("a plane through it must be chosen")

// Slice returns the surface in which a plane cuts the cells that have a volume, or s itself if it has none.
// Without a plane they must be one layer, which is cut through its middle. Cells are taken to be convex.
func (s *Surface) Slice(cut *Cut) (*Surface, error) {
	if len(s.Edges) == 0 {
		return s, nil
	}
	low, high := s.Points[s.Edges[0].From], s.Points[s.Edges[0].From]
	for _, e := range s.Edges {
		for axis := range low {
			a, b := s.Points[e.From][axis], s.Points[e.To][axis]
			low[axis], high[axis] = min(low[axis], a, b), max(high[axis], a, b)
		}
	}
	if cut == nil {
		cut = s.middleOfLayer(low, high)
	}
	if cut == nil || !(cut.At >= low[cut.Axis] && cut.At <= high[cut.Axis]) {
		const format = "the mesh has a volume, with x from %.6g to %.6g, " +
			"y from %.6g to %.6g and z from %.6g to %.6g, so %w"
		return nil, fmt.Errorf(format, low[0], high[0], low[1], high[1], low[2], high[2], ErrVolume)
	}
	c := &cutter{Cut: *cut, whole: s, onFloor: cut.At == low[cut.Axis], known: map[[2]int32]int32{}}
	return c.slice()
}

// middleOfLayer returns the plane between two that hold all points, or nil.
func (s *Surface) middleOfLayer(low, high [3]float64) *Cut {
	for axis := 2; axis >= 0; axis-- {
		near := 1e-4 * (high[axis] - low[axis])
		between := func(e Edge) bool {
			x := s.Points[e.From][axis]
			return x > low[axis]+near && x < high[axis]-near
		}
		if near > 0 && !slices.ContainsFunc(s.Edges, between) {
			return &Cut{axis, (low[axis] + high[axis]) / 2}
		}
	}
	return nil
}

// cutter finds where edges cross a plane. A point in the plane counts as above it, unless none lies below.
type cutter struct {
	Cut
	whole     *Surface
	onFloor   bool
	known     map[[2]int32]int32 // the new point on each edge
	crossings []crossing
}

// crossing is a point at some share of the way between two others.
type crossing struct {
	from, to int32
	share    float64
}

func (c *cutter) height(point int32) float64 { return c.whole.Points[point][c.Axis] - c.At }

func (c *cutter) above(point int32) bool {
	return c.height(point) > 0 || c.height(point) == 0 && !c.onFloor
}

// pointOn returns the new point on an edge that crosses.
func (c *cutter) pointOn(e Edge) int32 {
	x := crossing{from: min(e.From, e.To), to: max(e.From, e.To)}
	x.share = c.height(x.from) / (c.height(x.from) - c.height(x.to))
	switch x.share {
	case 0:
		x.to = x.from
	case 1:
		x.from = x.to
	}
	point, known := c.known[[2]int32{x.from, x.to}]
	if !known {
		point = int32(len(c.crossings))
		c.known[[2]int32{x.from, x.to}], c.crossings = point, append(c.crossings, x)
	}
	return point
}

func (c *cutter) slice() (*Surface, error) {
	var corners [][2]int32 // a cell, and a new point
	for _, e := range c.whole.Edges {
		if c.above(e.From) != c.above(e.To) {
			corners = append(corners, [2]int32{e.Cell, c.pointOn(e)})
		}
	}
	slices.SortFunc(corners, func(a, b [2]int32) int { return slices.Compare(a[:], b[:]) })
	corners = slices.Compact(corners)

	s := *c.whole
	s.Points = nil
	s.Triangles = nil
	s.Owners = nil
	s.Edges = nil
	s.Fields = slices.Clone(s.Fields)
	for _, x := range c.crossings {
		from, to := c.whole.Points[x.from], c.whole.Points[x.to]
		for axis := range from {
			from[axis] += x.share * (to[axis] - from[axis])
		}
		from[c.Axis] = c.At
		s.Points = append(s.Points, from)
	}
	for i, f := range s.Fields {
		if !f.OnCells {
			s.Fields[i].Values = c.interpolate(f)
		}
	}
	var ring []int32
	for i, corner := range corners {
		ring = append(ring, corner[1])
		if i+1 < len(corners) && corners[i+1][0] == corner[0] {
			continue
		}
		s.sortRound(ring, c.Axis)
		if err := s.AddPolygon(int(corner[0]), ring...); err != nil {
			return nil, err
		}
		ring = ring[:0]
	}
	return &s, s.Check()
}

func (c *cutter) interpolate(f Field) []float64 {
	values := make([]float64, 0, f.Components*len(c.crossings))
	for _, x := range c.crossings {
		for k := range f.Components {
			from, to := f.Values[int(x.from)*f.Components+k], f.Values[int(x.to)*f.Components+k]
			values = append(values, from+x.share*(to-from))
		}
	}
	return values
}

// sortRound puts points of a plane across some axis in order round their mean.
func (s *Surface) sortRound(ring []int32, across int) {
	a, b := (across+1)%3, (across+2)%3
	var centre [2]float64
	for _, n := range ring {
		centre[0] += s.Points[n][a] / float64(len(ring))
		centre[1] += s.Points[n][b] / float64(len(ring))
	}
	angle := func(n int32) float64 { return math.Atan2(s.Points[n][b]-centre[1], s.Points[n][a]-centre[0]) }
	slices.SortFunc(ring, func(m, n int32) int { return cmp.Compare(angle(m), angle(n)) })
}
