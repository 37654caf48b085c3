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
	quadraticPolygonCell = 36
)

// cornersOf gives how many of a cell's first points are its corners: none for a cell without area.
var cornersOf = map[float64]int{
	0: 0, 1: 0, 2: 0, 3: 0, 4: 0, 21: 0, 35: 0, 68: 0, 75: 0,
	5: 3, 22: 3, 34: 3, 69: 3, 76: 3,
	8: 4, 9: 4, 23: 4, 28: 4, 30: 4, 70: 4, 77: 4,
}

// cellList is cells as VTK stores them: cell i has the points connectivity[ends[i−1]:ends[i]].
type cellList struct {
	connectivity, ends []float64
	types              []float64 // nil if all are of the one kind
	kind               float64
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
			return fmt.Errorf("cell %d ends at %g, which is not between %d and %d", s.Cells, end, start, len(c.connectivity))
		}
		points = points[:0]
		for _, n := range c.connectivity[start:int(end)] {
			if n != math.Trunc(n) || n < 0 || n >= float64(len(s.Points)) {
				return fmt.Errorf("cell %d names point %g, counting from 0, but there are %d points", s.Cells, n, len(s.Points))
			}
			points = append(points, int32(n))
		}
		if c.types != nil {
			c.kind = c.types[i]
		}
		if err := addCell(s, c.kind, points); err != nil {
			return err
		}
		start, s.Cells = int(end), s.Cells+1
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
	case !known:
		return fmt.Errorf("cell %d is of VTK's type %g, which is no plane cell; "+
			"of a mesh with volume, save a slice (ParaView's Slice filter)",
			s.Cells, kind)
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
	isGhostType := func(f surface.Field) bool { return f.Name == "vtkGhostType" && f.OnCells && len(f.Values) == s.Cells }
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
		points[i] = [3]float64{coordinate(0, i%size[0]), coordinate(1, i/size[0]%size[1]), coordinate(2, i/size[0]/size[1])}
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
		return fmt.Errorf("it claims a grid of %d × %d × %d points, but has no field of that size", size[0], size[1], size[2])
	}
	return nil
}
