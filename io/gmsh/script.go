package gmsh

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"rodas/solver/geometry"
	"rodas/solver/mesh"
)

// script returns the .geo file of a channel, with its size field sampled on cells.
// It holds no text of the user's.
func (g grading) script(cells []mesh.Box) []byte {
	var out bytes.Buffer
	line := func(format string, args ...any) { fmt.Fprintf(&out, format+"\n", args...) }
	length, height := g.Box.Size()
	line(`SetFactory("OpenCASCADE");`)
	polygon := func(surface int, corners []mesh.Point) {
		first := surface * 2 * geometry.MaxOutline // its points, lines and loop are numbered from here
		for k, p := range corners {
			line("Point(%d) = {%v, %v, 0};", first+k, p.X, p.Y)
		}
		for k := range corners {
			line("Line(%d) = {%d, %d};", first+k, first+k, first+(k+1)%len(corners))
		}
		line("Curve Loop(%d) = {%d:%d};", first, first, first+len(corners)-1)
		line("Plane Surface(%d) = {%d};", surface, first)
	}
	if g.Outline == nil {
		line("Rectangle(1) = {%v, %v, 0, %v, %v};", g.Box.Min.X, g.Box.Min.Y, length, height)
	} else {
		var corners []mesh.Point
		for _, s := range g.Outline {
			corners = append(corners, g.thinned(slices.Compact(slices.Clone(s.Points)))[1:]...)
		}
		polygon(1, corners)
	}
	for i, s := range g.Shapes {
		surface := i + 2
		if s.Round() {
			a := max(s.Diameter, s.Size.X) / 2
			b := max(s.Diameter, s.Size.Y) / 2
			angle := math.Mod(s.Angle, 360)
			if a < b { // a Disk has its long axis along x
				a, b, angle = b, a, angle+90
			}
			line("Disk(%d) = {%v, %v, 0, %v, %v};", surface, s.Centre.X, s.Centre.Y, a, b)
			line("Rotate {{0, 0, 1}, {%v, %v, 0}, %v} { Surface{%d}; }",
				s.Centre.X, s.Centre.Y, angle*math.Pi/180, surface)
			continue
		}
		corners := s.Outline()
		if s.Section() {
			corners = g.thinned(append(corners, corners[0]))[1:]
		}
		polygon(surface, corners)
	}
	if n := len(g.Shapes); n > 0 {
		line("BooleanDifference{ Surface{1}; Delete; }{ Surface{2:%d}; Delete; }", n+1)
	}
	line(`View "size" {`)
	for _, cell := range cells {
		p := square(cell)
		line("SQ(%.10g,%.10g,0,%.10g,%.10g,0,%.10g,%.10g,0,%.10g,%.10g,0){%.5g,%.5g,%.5g,%.5g};",
			p[0].X, p[0].Y, p[1].X, p[1].Y, p[2].X, p[2].Y, p[3].X, p[3].Y,
			g.size(p[0]), g.size(p[1]), g.size(p[2]), g.size(p[3]))
	}
	line("};\nBackground Mesh View[0];")
	// The user's own Gmsh options must not change the mesh.
	line("Mesh.MeshSizeExtendFromBoundary = 0;\nMesh.MeshSizeFromPoints = 0;\nMesh.MeshSizeFromCurvature = 0;")
	line("Mesh.MeshSizeFactor = 1;\nMesh.MeshSizeMin = 0;\nMesh.MeshSizeMax = 1e22;\nMesh.ScalingFactor = 1;")
	line("Mesh.Algorithm = 6;\nMesh.RecombineAll = 0;\nMesh.SubdivisionAlgorithm = 0;\nMesh.ElementOrder = 1;")
	line("Mesh.Smoothing = 5;\nMesh.LcIntegrationPrecision = 1e-4;")
	return out.Bytes()
}
