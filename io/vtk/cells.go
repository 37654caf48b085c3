package vtk

import (
	"fmt"
	"math"
	"slices"

	"rodas/io/surface"
)

// VTK's numbers for the kinds of cell.
const (
	vertexCell           = 1
	lineCell             = 3
	triangleCell         = 5
	stripCell            = 6
	polygonCell          = 7
	pixelCell            = 8
	voxelCell            = 11
	quadraticPolygonCell = 36
	polyhedronCell       = 42
)

// cornersOf gives how many of a cell's first points are its corners: none for a cell without area.
var cornersOf = map[float64]int{
	0: 0, 1: 0, 2: 0, 3: 0, 4: 0, 21: 0, 35: 0, 68: 0, 75: 0,
	5: 3, 22: 3, 34: 3, 69: 3, 76: 3,
	8: 4, 9: 4, 23: 4, 28: 4, 30: 4, 70: 4, 77: 4,
}

// solidCorners is cornersOf for the cells that have a volume.
var solidCorners = map[float64]int{10: 4, 24: 4, 71: 4, 14: 5,
	27: 5, 13: 6, 26: 6, 32: 6, 73: 6, 11: 8, 12: 8, 25: 8, 29: 8,
	72: 8}

// cellList is cells as VTK stores them: cell i has the points connectivity[ends[i−1]:ends[i]].
type cellList struct {
	connectivity, ends []float64
	types              []float64 // nil if all are of the one kind
	kind               float64
	// faces lists those of each polyhedron in turn: their number, and then each one's size and points.
	// Without it, a polyhedron's own list of points is that.
	faces []float64
}

// addTo appends the cells to a surface that has its points.
func (c cellList) addTo(s *surface.Surface) error {
	if c.types != nil && len(c.types) != len(c.ends) {
		return fmt.Errorf("there are %d types for %d cells", len(c.types), len(c.ends))
	}
	var points []int32
	start := 0
	for i, end := range c.ends {
		if !(end >= float64(start) && end <= float64(len(c.connectivity))) {
			return fmt.Errorf("cell %d ends at %g, which is not between %d and %d",
				s.Cells, end, start, len(c.connectivity))
		}
		if c.types != nil {
			c.kind = c.types[i]
		}
		if c.kind == polyhedronCell {
			if err := c.addPolyhedron(s, c.connectivity[start:int(end)]); err != nil {
				return err
			}
			start, s.Cells = int(end), s.Cells+1
			continue
		}
		points = points[:0]
		for _, n := range c.connectivity[start:int(end)] {
			if n != math.Trunc(n) || n < 0 || n >= float64(len(s.Points)) {
				return fmt.Errorf("cell %d names point %g, counting from 0, but there are %d points",
					s.Cells, n, len(s.Points))
			}
			points = append(points, int32(n))
		}
		if err := addCell(s, c.kind, points); err != nil {
			return err
		}
		start, s.Cells = int(end), s.Cells+1
	}
	return nil
}

func (c *cellList) addPolyhedron(s *surface.Surface, own []float64) error {
	list := &own
	if c.faces != nil {
		list = &c.faces
	}
	take := func(n float64) (taken []float64) {
		if n >= 1 && n <= float64(len(*list)) {
			taken, *list = (*list)[:int(n)], (*list)[int(n):]
		}
		return taken
	}
	faces := take(1)
	for k := 0.0; faces != nil && k < faces[0]; k++ {
		var face []float64
		if size := take(1); size != nil {
			face = take(size[0])
		}
		if face == nil {
			faces = nil
		}
		for i, from := range face {
			if err := s.AddEdge(s.Cells, int32(from), int32(face[(i+1)%len(face)])); err != nil {
				return err
			}
		}
	}
	if faces == nil {
		return fmt.Errorf("cell %d is a polyhedron, and its faces are missing", s.Cells)
	}
	return nil
}

func addCell(s *surface.Surface, kind float64, points []int32) error {
	corners, known := cornersOf[kind]
	switch {
	case kind == stripCell:
		for i := 3; i <= len(points); i++ {
			if err := s.AddPolygon(s.Cells, points[i-3:i]...); err != nil {
				return err
			}
		}
		return nil
	case kind == polygonCell:
		corners = len(points)
	case kind == quadraticPolygonCell:
		corners = len(points) / 2
	case solidCorners[kind] > 0 && len(points) >= solidCorners[kind]:
		if kind == voxelCell {
			points[2], points[3], points[6], points[7] = points[3], points[2], points[7], points[6]
		}
		return s.AddSolid(s.Cells, points[:solidCorners[kind]]...)
	case !known:
		return fmt.Errorf("cell %d, of VTK's type %g and with %d points, is not read; "+
			"save a slice (ParaView's Slice filter)",
			s.Cells, kind, len(points))
	case len(points) < corners:
		return fmt.Errorf("cell %d, of type %g, has only %d points", s.Cells, kind, len(points))
	case kind == pixelCell:
		points[2], points[3] = points[3], points[2]
	}
	return s.AddPolygon(s.Cells, points[:corners]...)
}

// dropGhosts removes the triangles that another piece owns, or that are hidden.
func dropGhosts(s *surface.Surface) {
	const duplicate, hidden = 1, 32
	isGhostType := func(f surface.Field) bool {
		return f.Name == "vtkGhostType" && f.OnCells && len(f.Values) == s.Cells
	}
	i := slices.IndexFunc(s.Fields, isGhostType)
	if i < 0 {
		return
	}
	kept := 0
	for t, cell := range s.Owners {
		if int(s.Fields[i].Values[cell])&(duplicate|hidden) == 0 {
			s.Triangles[kept], s.Owners[kept] = s.Triangles[t], cell
			kept++
		}
	}
	s.Triangles, s.Owners = s.Triangles[:kept], s.Owners[:kept]
	s.Edges = slices.DeleteFunc(s.Edges,
		func(e surface.Edge) bool { return int(s.Fields[i].Values[e.Cell])&(duplicate|hidden) != 0 })
}

// pointsOf groups coordinates, of which each point has up to three.
func pointsOf(coordinates []float64, components int) [][3]float64 {
	points := make([][3]float64, len(coordinates)/components)
	for i := range points {
		copy(points[i][:], coordinates[i*components:(i+1)*components])
	}
	return points
}

// latticePoints returns the points of a grid, of which x runs fastest.
func latticePoints(size [3]int, allowed *budget, coordinate func(axis, index int) float64) ([][3]float64, error) {
	n, err := allowed.spend(size[0], size[1], size[2], 3+8) // with the cells between them
	if err != nil {
		return nil, err
	}
	points := make([][3]float64, n/(3+8))
	for i := range points {
		points[i] = [3]float64{
			coordinate(0, i%size[0]), coordinate(1, i/size[0]%size[1]), coordinate(2, i/size[0]/size[1]),
		}
	}
	return points, nil
}

// checkImplicit refuses a grid whose points the file does not list, if it is large and no field bears its size out.
func checkImplicit(size [3]int, fields []surface.Field) error {
	points, longest := float64(size[0])*float64(size[1])*float64(size[2]), 0
	for _, f := range fields {
		longest = max(longest, len(f.Values))
	}
	if points > 1e5+4*float64(longest) {
		return fmt.Errorf("it claims a grid of %d × %d × %d points, but has no field of that size",
			size[0], size[1], size[2])
	}
	return nil
}
