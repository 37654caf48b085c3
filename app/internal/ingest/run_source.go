package ingest

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"rodas/io/series"
	"rodas/io/surface"
	"rodas/solver/mesh"
)

// source is another solver's mesh, with the way from it to the project's.
type source struct {
	surface  surface.Surface // without its fields
	axes     [2]int          // those of the file that span the plane
	mesh     *mesh.Mesh      // in metres, with the file's numbering
	transfer *mesh.Transfer
	cells    *mesh.CellAverage // made when cell data first need it
}

// newSource takes the size of the file's unit of length, and the advice to give if that may be wrong.
func newSource(s *surface.Surface, scale float64, target *mesh.Mesh, unitAdvice string) (*source, error) {
	axes, err := s.Plane()
	if err != nil {
		return nil, err
	}
	own := &mesh.Mesh{Triangles: s.Triangles}
	for _, p := range s.Points {
		own.Nodes = append(own.Nodes, mesh.Point{X: scale * p[axes[0]], Y: scale * p[axes[1]]})
	}
	transfer, err := mesh.NewTransfer(own, target)
	if fault, ok := errors.AsType[*mesh.CoverError](err); ok {
		spans := fmt.Sprintf("its mesh spans %s, and the project's %s", spanOf(own.Nodes), spanOf(target.Nodes))
		if fault.Outside == nil {
			return nil, fmt.Errorf("%s; %s", spans, unitAdvice)
		}
		const text = "it does not cover the project's domain: %d of the %d nodes lie outside it, within %s (%s); " +
			"check the geometry and the origin, and %s"
		return nil, fmt.Errorf(text, len(fault.Outside), len(target.Nodes), spanOf(fault.Outside), spans, unitAdvice)
	}
	bare := *s
	bare.Fields = nil
	return &source{surface: bare, axes: axes, mesh: own, transfer: transfer}, err
}

func spanOf(points []mesh.Point) string {
	b := mesh.BoundsOf(points)
	return fmt.Sprintf("x = %.4g to %.4g m, y = %.4g to %.4g m", b.Min.X, b.Max.X, b.Min.Y, b.Max.Y)
}

// serves reports whether a frame has the mesh that the source, which may be nil, was made from.
func (s *source) serves(frame *surface.Surface) bool {
	return s != nil && frame.Unit == s.surface.Unit &&
		slices.Equal(frame.Points, s.surface.Points) &&
		slices.Equal(frame.Triangles, s.surface.Triangles) &&
		slices.Equal(frame.Owners, s.surface.Owners)
}

// atNodes returns a column, scaled, at the source's nodes.
func (s *source) atNodes(column series.Column, scale float64) []float64 {
	values := column.Scaled(scale)
	if !column.Field.OnCells {
		return values
	}
	if s.cells == nil {
		s.cells = mesh.NewCellAverage(s.mesh, s.surface.Owners)
	}
	return s.cells.AtNodes(values)
}

// carry interpolates components given at the source's nodes, and interleaves them.
func (s *source) carry(name string, components ...[]float64) ([]float32, error) {
	field := make([]float32, 0, len(components)*len(s.transfer.Places))
	for _, place := range s.transfer.Places {
		for _, values := range components {
			x := place.Scalar(values)
			if !(math.Abs(x) <= math.MaxFloat32) {
				p := s.mesh.Nodes[place.Nodes[0]]
				return nil, fmt.Errorf("the field %q has no finite value near (%.4g, %.4g) m", name, p.X, p.Y)
			}
			field = append(field, float32(x))
		}
	}
	return field, nil
}
