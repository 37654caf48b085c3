package gmsh

import (
	"bytes"
	"encoding/binary"
	"math"
	"strings"

	"rodas/io/internal/text"
)

// parser feeds the sections of a file to a builder.
type parser struct {
	cursor
	*builder
	version  string
	entities map[tag][]int // the physical groups of each entity, in MSH 4.1
}

// section reads one section. Gmsh ignores text between sections, and so do we.
func (p *parser) section() {
	p.start = p.at
	name, isSection := strings.CutPrefix(string(p.restOfLine()), "$")
	if !isSection {
		return
	}
	p.within = name
	end := "$End" + name
	if !p.content(name) {
		n := bytes.Index(p.data[p.at:], []byte(end))
		if n < 0 {
			p.cutShort()
			return
		}
		p.at += n + len(end)
		return
	}
	p.raw = false
	if word := p.word(); string(word) != end {
		p.fail("found %.40q in place of %s: the section holds more than it says", word, end)
	}
}

// content reads a section's content, or reports that we have no use for it. The readers
// are called, not taken as method values: Go 1.26 miscompiles their iterator loops then.
func (p *parser) content(name string) bool {
	old := strings.HasPrefix(p.version, "2")
	switch {
	case name == "MeshFormat":
		p.format()
	case p.version == "":
		return false
	case name == "PhysicalNames":
		p.physicalNames()
	case old && (name == "Nodes" || name == "ParametricNodes"):
		p.nodes2()
	case old && name == "Elements":
		p.elements2()
	case !old && (name == "Entities" || name == "PartitionedEntities"):
		p.entities4()
	case !old && name == "Nodes":
		p.nodes4()
	case !old && name == "Elements":
		p.elements4()
	default:
		return false
	}
	return true
}

func (p *parser) format() {
	p.version = string(p.word())
	switch p.version {
	case "2", "2.0", "2.1", "2.2", "4.1":
	default:
		p.fail("MSH version %.10q is not supported: save the mesh with gmsh -format msh41 or msh22", p.version)
	}
	isBinary := p.integer() == 1
	p.sizeOf = p.integer()
	if !isBinary {
		return
	}
	if p.sizeOf != 8 && (p.sizeOf != 4 || p.version != "4.1") {
		p.fail("a data size of %d bytes is not supported", p.sizeOf)
	}
	p.restOfLine()
	switch string(p.take(4)) {
	case "\x01\x00\x00\x00":
		p.order = binary.LittleEndian
	case "\x00\x00\x00\x01":
		p.order = binary.BigEndian
	default:
		p.fail("the mark of the byte order is damaged")
	}
}

// physicalNames is text in binary files too.
func (p *parser) physicalNames() {
	for range p.upTo(p.claim(p.integer(), 3, "names")) {
		group := tag{p.integer(), p.integer()}
		name := strings.TrimSuffix(strings.TrimPrefix(string(text.UTF8(p.restOfLine())), `"`), `"`)
		if name != "" && group.dimension >= 0 && group.dimension <= 2 {
			p.names[group] = name
		}
	}
}

// node reads the coordinates of the node with this number.
func (p *parser) node(number int) {
	x, y, z := p.float(), p.float(), p.float()
	if sum := x + y + z; math.IsNaN(sum) || math.IsInf(sum, 0) {
		p.fail("node %d is at (%g, %g, %g), which is not finite", number, x, y, z)
	}
	if !p.addNode(number, x, y, z) {
		p.fail("node %d is defined twice", number)
	}
}

// shape returns the shape of an element type that a plane mesh may hold.
func (p *parser) shape(kind int) shape {
	s, known := shapes[kind]
	if isSolid(kind) {
		p.fail("the mesh has 3D elements (type %d); make a plane one with gmsh -2", kind)
	} else if !known {
		p.fail("elements of type %d are not supported; use lines, triangles and quadrangles of order 5 or less", kind)
	}
	return s
}

// element reads the nodes of an element, each by next.
func (p *parser) element(s shape, groups []int, next func() int) {
	corners := [4]int32{-1, -1, -1, -1}
	for k := range s.nodes {
		number := next()
		index, known := p.nodeIndex[number]
		if !known {
			p.fail("an element names node %d, which the file does not define", number)
		}
		if k < s.corners {
			corners[k] = index
		}
	}
	if p.err == nil {
		p.addElement(s, corners, groups)
	}
}
