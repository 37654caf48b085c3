package foam

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"rodas/io/surface"
)

// polyMesh is a mesh of faces, each of which has the cell that owns it and, if it is inside, a neighbour.
type polyMesh struct {
	points           [][3]float64
	faces            [][]int32
	owner, neighbour []int32
	patches          []patch

	cells                    int
	edges                    []surface.Edge
	faceCentres, cellCentres [][3]float64
}

// patch is a run of faces on the boundary.
type patch struct {
	name, kind   string
	groups       []string
	first, count int
}

// isReal reports whether the patch bounds the fluid, and not merely the part of it that was solved.
func (p patch) isReal() bool {
	return p.kind != "empty" && p.kind != "wedge" && !strings.HasPrefix(p.kind, "cyclic") &&
		!strings.HasPrefix(p.kind, "processor")
}

// meshFiles are those of the folder polyMesh, each with the way to read it.
var meshFiles = []struct {
	name string
	read func(*polyMesh, *parser)
}{
	{"points", func(m *polyMesh, p *parser) {
		for xyz := range slices.Chunk(p.list(p.scalar, 3), 3) {
			if p.err == nil {
				m.points = append(m.points, [3]float64(xyz))
			}
		}
	}},
	{"faces", (*polyMesh).readFaces},
	{"owner", func(m *polyMesh, p *parser) { m.owner = p.labels() }},
	{"neighbour", func(m *polyMesh, p *parser) { m.neighbour = p.labels() }},
	{"boundary", (*polyMesh).readPatches},
}

func (p *parser) labels() []int32 {
	values := p.list(p.label, 1)
	labels := make([]int32, len(values))
	for i, x := range values {
		if !(math.Abs(x) <= maxNumbers) {
			p.fail("%g is no label of a point or a cell", x)
			return nil
		}
		labels[i] = int32(x)
	}
	return labels
}

func (m *polyMesh) readFaces(p *parser) {
	if p.class == "faceCompactList" {
		starts, points := p.labels(), p.labels()
		if len(starts) == 0 || starts[0] != 0 || !slices.IsSorted(starts) || int(starts[len(starts)-1]) > len(points) {
			p.fail("the faces' starts do not fit their points")
			return
		}
		for i := 1; i < len(starts); i++ {
			m.faces = append(m.faces, points[starts[i-1]:starts[i]])
		}
		return
	}
	n := p.count()
	p.expect("(")
	for ; n > 0 && p.err == nil; n-- {
		p.peek()
		if len(p.rest) > 3 && slices.Contains(p.rest[:4], '{') {
			p.fail("a face has one point for all its corners")
		}
		m.faces = append(m.faces, p.labels())
	}
	p.expect(")")
}

func (m *polyMesh) readPatches(p *parser) {
	n := p.count()
	p.expect("(")
	for ; n > 0 && p.err == nil; n-- {
		name := p.token()
		p.expect("{")
		d := p.dictionary(1)
		first, firstErr := strconv.Atoi(d.find("startFace").text())
		count, countErr := strconv.Atoi(d.find("nFaces").text())
		if firstErr != nil || countErr != nil || min(first, count) < 0 || max(first, count) > maxNumbers {
			p.fail("the patch %.40q lacks its startFace or its nFaces", name)
		}
		m.patches = append(m.patches, patch{name, d.find("type").text(), d.find("inGroups").words, first, count})
	}
}

// connect checks the mesh, and finds its cells' edges and centres.
func (m *polyMesh) connect() error {
	if len(m.faces) == 0 || len(m.owner) != len(m.faces) || len(m.neighbour) > len(m.faces) {
		return fmt.Errorf("there are %d faces, with %d owners and %d neighbours",
			len(m.faces), len(m.owner), len(m.neighbour))
	}
	if i := slices.Index(m.neighbour, -1); i >= 0 { // as old versions mark the boundary
		m.neighbour = m.neighbour[:i]
	}
	all := slices.Concat(m.owner, m.neighbour)
	m.cells = int(slices.Max(all)) + 1
	if slices.Min(all) < 0 || m.cells > len(m.faces) {
		return errors.New("a face belongs to a cell that cannot exist")
	}
	taken := len(m.neighbour)
	for _, p := range m.patches {
		taken += p.count
		if p.first+p.count > len(m.faces) || taken > len(m.faces) {
			return fmt.Errorf("the patch %.40q has faces that the mesh lacks", p.name)
		}
	}
	s := &surface.Surface{Points: m.points}
	for f, face := range m.faces {
		for k, from := range face {
			// A cell has each edge in two faces, once each way round. A face is turned outwards from its owner.
			to, cell := face[(k+1)%len(face)], m.owner[f]
			if from > to && f >= len(m.neighbour) {
				cell = -1
			} else if from > to {
				cell = m.neighbour[f]
			}
			if err := s.AddEdge(int(cell), from, to); err != nil {
				return err
			}
		}
	}
	m.edges = slices.DeleteFunc(s.Edges, func(e surface.Edge) bool { return e.Cell < 0 })
	m.findCentres()
	return nil
}

// findCentres takes a face's as the mean of its points, and a cell's as that of its edges' middles.
func (m *polyMesh) findCentres() {
	m.faceCentres = make([][3]float64, len(m.faces))
	m.cellCentres = make([][3]float64, m.cells)
	for f, face := range m.faces {
		for _, n := range face {
			for axis, x := range m.points[n] {
				m.faceCentres[f][axis] += x / float64(len(face))
			}
		}
	}
	ends := make([]float64, m.cells)
	for _, e := range m.edges {
		ends[e.Cell] += 2
	}
	for _, e := range m.edges {
		for axis := range 3 {
			m.cellCentres[e.Cell][axis] += (m.points[e.From][axis] + m.points[e.To][axis]) / ends[e.Cell]
		}
	}
}
