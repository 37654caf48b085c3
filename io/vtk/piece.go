package vtk

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"rodas/io/surface"
)

// piece is a part of an XML data set of any type.
type piece struct {
	Source         string `xml:",attr"`
	Extent         string `xml:",attr"`
	NumberOfPoints int    `xml:",attr"`
	NumberOfCells  int    `xml:",attr"`
	NumberOfVerts  int    `xml:",attr"`
	NumberOfLines  int    `xml:",attr"`
	NumberOfPolys  int    `xml:",attr"`
	NumberOfStrips int    `xml:",attr"`

	PointData, CellData, Points, Coordinates arrays
	Cells, Verts, Lines, Polys, Strips       arrays
}

func (f *xmlFile) piece(set *dataSet, p *piece) (*surface.Surface, error) {
	s, read := &surface.Surface{}, f.lattice
	if f.Type == "UnstructuredGrid" || f.Type == "PolyData" {
		read = f.unstructured
	}
	if err := read(s, set, p); err != nil {
		return nil, err
	}
	dropGhosts(s)
	return s, nil
}

func (f *xmlFile) unstructured(s *surface.Surface, _ *dataSet, p *piece) error {
	if p.NumberOfPoints == 0 {
		return nil
	}
	if err := f.points(s, p, p.NumberOfPoints); err != nil {
		return err
	}
	for _, part := range []struct {
		arrays
		count int
		kind  float64 // zero if an array gives the types
	}{
		{p.Cells, p.NumberOfCells, 0}, {p.Verts, p.NumberOfVerts, vertexCell}, {p.Lines, p.NumberOfLines, lineCell},
		{p.Polys, p.NumberOfPolys, polygonCell}, {p.Strips, p.NumberOfStrips, stripCell},
	} {
		if part.count == 0 {
			continue
		}
		cells, err := f.cells(part.arrays, part.count, part.kind)
		if err == nil {
			err = cells.addTo(s)
		}
		if err != nil {
			return err
		}
	}
	return f.fields(s, p, len(s.Points), s.Cells)
}

func (f *xmlFile) points(s *surface.Surface, p *piece, count int) error {
	if len(p.Points.List) == 0 {
		return errors.New("it has no array of points")
	}
	a := p.Points.List[0]
	a.Name = "Points"
	if a.Components != 2 && a.Components != 3 {
		return fmt.Errorf("its points have %d coordinates", a.Components)
	}
	coordinates, err := f.values(a, count)
	s.Points = pointsOf(coordinates, a.Components)
	return err
}

func (f *xmlFile) cells(from arrays, count int, kind float64) (c cellList, err error) {
	read := func(name string, count int) ([]float64, error) {
		i := slices.IndexFunc(from.List, func(a dataArray) bool { return a.Name == name })
		if i < 0 {
			return nil, fmt.Errorf("its cells have no array %q", name)
		}
		a := from.List[i]
		a.Components = 1
		return f.values(a, count)
	}
	c.ends, err = read("offsets", count)
	if err != nil {
		return c, err
	}
	total := c.ends[count-1]
	if !(total >= 0 && total <= maxValues) {
		return c, fmt.Errorf("its cells claim %g points", total)
	}
	c.connectivity, err = read("connectivity", int(total))
	if err == nil && kind == 0 {
		c.types, err = read("types", count)
	}
	c.kind = kind
	if err != nil || !slices.Contains(c.types, polyhedronCell) {
		return c, err
	}
	faceEnds, err := read("faceoffsets", count)
	if err != nil {
		return c, err
	}
	total = slices.Max(faceEnds)
	if !(total > 0 && total <= maxValues) {
		return c, fmt.Errorf("its polyhedra claim %g numbers", total)
	}
	c.faces, err = read("faces", int(total))
	return c, err
}

func (f *xmlFile) fields(s *surface.Surface, p *piece, points, cells int) error {
	all := slices.Concat(p.PointData.List, p.CellData.List)
	if len(all) > maxArrays {
		return fmt.Errorf("it has %d fields; the limit is %d", len(all), maxArrays)
	}
	for i, a := range all {
		field := surface.Field{Name: a.Name, Components: cmp.Or(a.Components, 1), OnCells: i >= len(p.PointData.List)}
		count := points
		if field.OnCells {
			count = cells
		}
		if !a.numeric() {
			continue
		}
		var err error
		field.Values, err = f.values(a, count)
		if err != nil {
			return err
		}
		s.Fields = append(s.Fields, field)
	}
	return nil
}

// lattice reads a piece of a structured grid, a rectilinear grid or an image.
func (f *xmlFile) lattice(s *surface.Surface, set *dataSet, p *piece) error {
	var extent [6]float64
	if err := attribute("Extent", p.Extent, extent[:]); err != nil {
		return err
	}
	var size [3]int
	points, cells := 1, 1
	for axis := range size {
		n := extent[2*axis+1] - extent[2*axis] + 1
		if n <= 0 {
			return nil // an empty piece
		} else if !(n >= 1 && n*float64(points) <= maxValues) {
			return fmt.Errorf("the extent %.60q has more than %d million points", p.Extent, maxValues/1_000_000)
		}
		size[axis] = int(n)
		points, cells = points*size[axis], cells*max(size[axis]-1, 1)
	}
	err := f.fields(s, p, points, cells)
	switch {
	case err != nil:
	case f.Type == "StructuredGrid":
		err = f.points(s, p, points)
	case f.Type == "RectilinearGrid":
		err = f.rectilinear(s, p, size)
	default:
		err = f.image(s, set, size, extent)
	}
	if err != nil {
		return err
	}
	return s.AddLattice(size)
}

func (f *xmlFile) rectilinear(s *surface.Surface, p *piece, size [3]int) (err error) {
	var axes [3][]float64
	if len(p.Coordinates.List) != len(axes) {
		return errors.New("it has not three arrays of coordinates")
	}
	for i, a := range p.Coordinates.List {
		axes[i], err = f.values(a, size[i])
		if err != nil {
			return err
		}
	}
	err = checkImplicit(size, s.Fields)
	if err == nil {
		s.Points, err = latticePoints(size, f.allowed, func(axis, i int) float64 { return axes[axis][i] })
	}
	return err
}

func (f *xmlFile) image(s *surface.Surface, set *dataSet, size [3]int, extent [6]float64) error {
	origin, spacing, direction := [3]float64{}, [3]float64{1, 1, 1}, [9]float64{0: 1, 4: 1, 8: 1}
	err := errors.Join(attribute("Origin", set.Origin, origin[:]), attribute("Spacing", set.Spacing, spacing[:]),
		attribute("Direction", set.Direction, direction[:]), checkImplicit(size, s.Fields))
	if err != nil {
		return err
	}
	coordinate := func(axis, i int) float64 { return (extent[2*axis] + float64(i)) * spacing[axis] }
	s.Points, err = latticePoints(size, f.allowed, coordinate)
	for i, p := range s.Points {
		for axis := range p {
			row := direction[3*axis:]
			s.Points[i][axis] = origin[axis] + row[0]*p[0] + row[1]*p[1] + row[2]*p[2]
		}
	}
	return err
}
