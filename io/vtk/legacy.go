package vtk

import (
	"fmt"
	"slices"
	"strings"

	"rodas/io/surface"
)

// legacy gathers the sections of a legacy file, which may come in any order.
type legacy struct {
	cursor
	surface.Surface
	dataset         string
	lists           map[string]cellList
	types           []float64
	size            [3]int
	origin, spacing []float64
	axes            [3][]float64
	attributes      string // POINT_DATA or CELL_DATA, once either has begun
	tuples          int    // of each of those attributes
}

// cellSections are in the order that cell data follow.
var cellSections = []struct {
	keyword string
	kind    float64
}{
	{"CELLS", 0}, {"VERTICES", vertexCell}, {"LINES", lineCell},
	{"POLYGONS", polygonCell}, {"TRIANGLE_STRIPS", stripCell},
}

// attributeWidths gives the components of the attributes that are written as KEYWORD name type.
var attributeWidths = map[string]int{
	"VECTORS": 3, "NORMALS": 3, "TENSORS": 9, "TENSORS6": 6, "GLOBAL_IDS": 1, "PEDIGREE_IDS": 1, "EDGE_FLAGS": 1,
}

func parseLegacy(data []byte, allowed *budget) (*surface.Surface, error) {
	l := &legacy{cursor: cursor{data: data, rest: data, section: "the header", allowed: allowed},
		lists: map[string]cellList{}, origin: []float64{0, 0, 0}, spacing: []float64{1, 1, 1}}
	l.rest, l.Numbers = data[slices.Index(data, '#'):], map[string]float64{}
	first := strings.Fields(l.line())
	l.Format = fmt.Sprintf("VTK legacy %.8s", first[len(first)-1])
	l.line() // the title
	l.binary = l.accept("BINARY")
	if l.binary {
		l.Format += " binary"
	} else if !l.accept("ASCII") {
		l.fail("ASCII or BINARY must follow the title")
	}
	for keyword := l.word(); keyword != ""; keyword = l.word() {
		l.read(strings.ToUpper(keyword))
	}
	if l.err != nil {
		return nil, l.err
	}
	s := l.Surface
	if err := l.connect(&s); err != nil {
		return nil, err
	}
	dropGhosts(&s)
	return &s, nil
}

func (l *legacy) read(keyword string) {
	before := l.section
	l.section = keyword
	switch keyword {
	case "DATASET":
		l.dataset = strings.ToUpper(l.word())
	case "POINTS":
		n := l.count()
		l.Points = pointsOf(l.array(l.word(), n, 3), 3)
	case "CELLS", "VERTICES", "LINES", "POLYGONS", "TRIANGLE_STRIPS":
		l.lists[keyword] = l.cells()
	case "CELL_TYPES":
		l.types = l.array("int", l.count(), 1)
	case "DIMENSIONS":
		l.size = [3]int{l.count(), l.count(), l.count()}
	case "ORIGIN":
		l.origin = l.text(numberTypes["double"], 3)
	case "SPACING", "ASPECT_RATIO":
		l.spacing = l.text(numberTypes["double"], 3)
	case "X_COORDINATES", "Y_COORDINATES", "Z_COORDINATES":
		n := l.count()
		l.axes[keyword[0]-'X'] = l.array(l.word(), n, 1)
	case "POINT_DATA", "CELL_DATA":
		l.attributes, l.tuples = keyword, l.count()
	case "FIELD":
		l.field()
	default:
		if !l.attribute(keyword) {
			l.section = before
			l.fail("%.30q is no keyword of VTK's; there may be more numbers than were announced", keyword)
		}
	}
}

// attribute reads one of the point or cell data, and reports whether it knew the keyword.
func (l *legacy) attribute(keyword string) bool {
	colour := "float"
	if l.binary {
		colour = "unsigned_char"
	}
	name, width := l.name(), attributeWidths[keyword]
	switch {
	case width > 0:
		l.add(name, width, l.array(l.word(), l.tuples, width))
	case keyword == "SCALARS":
		kind, width := l.word(), 1
		if rest := l.line(); rest != "" {
			width = l.countOf(rest)
		}
		if l.accept("LOOKUP_TABLE") {
			l.line()
		}
		l.add(name, width, l.values(kind, l.tuples, width))
	case keyword == "TEXTURE_COORDINATES":
		width = l.count()
		l.add(name, width, l.array(l.word(), l.tuples, width))
	case keyword == "COLOR_SCALARS":
		l.array(colour, l.tuples, l.count())
	case keyword == "LOOKUP_TABLE":
		l.array(colour, l.count(), 4)
	default:
		return false
	}
	return true
}

func (l *legacy) add(name string, components int, values []float64) {
	if len(l.Fields) == maxArrays {
		l.fail("there are more than %d fields", maxArrays)
	} else if len(values) > 0 {
		field := surface.Field{Name: name, Components: components, OnCells: l.attributes == "CELL_DATA", Values: values}
		l.Fields = append(l.Fields, field)
	}
}

// field reads arrays that belong to the points, to the cells or to the whole.
func (l *legacy) field() {
	l.word()
	for n := l.count(); n > 0 && l.err == nil; n-- {
		if l.accept("NULL_ARRAY") {
			continue
		}
		name, components, tuples := l.name(), l.count(), l.count()
		if values := l.array(l.word(), tuples, components); l.attributes != "" && tuples == l.tuples {
			l.add(name, components, values)
		} else if len(values) == 1 {
			l.Numbers[name] = values[0]
		}
	}
}

// cells reads offsets and connectivity or, before version 5, each cell's size and points.
func (l *legacy) cells() (c cellList) {
	count, size := l.count(), l.count()
	if l.accept("OFFSETS") {
		if offsets := l.array(l.word(), count, 1); len(offsets) > 0 {
			c.ends = offsets[1:]
		}
		if !l.accept("CONNECTIVITY") {
			l.fail("CONNECTIVITY must follow the offsets")
		}
		c.connectivity = l.array(l.word(), size, 1)
		return c
	}
	list := l.array("int", size, 1)
	for range count {
		if len(list) == 0 || !(list[0] >= 0 && list[0] < float64(len(list))) {
			l.fail("%d numbers do not hold %d cells", size, count)
			break
		}
		end := int(list[0]) + 1
		c.connectivity = append(c.connectivity, list[1:end]...)
		list = list[end:]
		c.ends = append(c.ends, float64(len(c.connectivity)))
	}
	return c
}

// connect makes the triangles, and the points of a grid that lists none.
func (l *legacy) connect(s *surface.Surface) (err error) {
	coordinate := func(axis, i int) float64 { return l.origin[axis] + float64(i)*l.spacing[axis] }
	switch l.dataset {
	case "UNSTRUCTURED_GRID", "POLYDATA":
		for _, section := range cellSections {
			c := l.lists[section.keyword]
			c.kind = section.kind
			if c.kind == 0 {
				c.types = append([]float64{}, l.types...)
			}
			if err := c.addTo(s); err != nil {
				return err
			}
		}
		return nil
	case "STRUCTURED_GRID":
		return s.AddLattice(l.size)
	case "RECTILINEAR_GRID":
		if got := [3]int{len(l.axes[0]), len(l.axes[1]), len(l.axes[2])}; got != l.size {
			return fmt.Errorf("it has %v coordinates for the dimensions %v", got, l.size)
		}
		coordinate = func(axis, i int) float64 { return l.axes[axis][i] }
	case "STRUCTURED_POINTS":
	default:
		return fmt.Errorf("the data set %.30q is no mesh", l.dataset)
	}
	if err = checkImplicit(l.size, s.Fields); err != nil {
		return err
	}
	s.Points, err = latticePoints(l.size, l.allowed, coordinate)
	if err != nil {
		return err
	}
	return s.AddLattice(l.size)
}
