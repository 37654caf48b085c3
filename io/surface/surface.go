// Package surface holds what the readers of other solvers' results return:
// triangles in space, with fields at their points or on their cells.
// Cells with a volume wait as their edges, until [Surface.Slice] cuts them.
package surface

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Surface is a solver's result at one instant, in the file's own units.
type Surface struct {
	Format    string
	Unit      string // of the coordinates, if the file names one
	Points    [][3]float64
	Triangles [][3]int32 // in either orientation
	Owners    []int32    // the cell that each triangle is a part of
	Edges     []Edge     // of the cells that have a volume
	Cells     int        // with those that have no area, such as lines
	Fields    []Field
	Numbers   map[string]float64 // single values that describe the whole
	Time      *float64           // nil if the file has none
}

// Field has so many components at each point, or on each cell, interleaved.
type Field struct {
	Name       string
	Components int
	OnCells    bool
	Values     []float64
}

// Check reports a surface that has no triangles, or whose parts do not fit together.
func (s *Surface) Check() error {
	if s.isEmpty() {
		return errors.New("it has no triangles, quadrilaterals or polygons")
	}
	for i, p := range s.Points {
		if sum := p[0] + p[1] + p[2]; math.IsNaN(sum) || math.IsInf(sum, 0) {
			return fmt.Errorf("point %d has no finite place", i)
		}
	}
	for _, f := range s.Fields {
		count, what := len(s.Points), "points"
		if f.OnCells {
			count, what = s.Cells, "cells"
		}
		if f.Components < 1 || len(f.Values) != count*f.Components {
			const format = "the field %q has %d values, which is not %d for each of %d %s"
			return fmt.Errorf(format, f.Name, len(f.Values), f.Components, count, what)
		}
	}
	if s.Time != nil && (math.IsNaN(*s.Time) || math.IsInf(*s.Time, 0)) {
		return errors.New("its time is not finite")
	}
	return nil
}

// Append adds another piece of the same instant. Only the fields that both have
// are kept. A piece without triangles or edges counts for nothing.
func (s *Surface) Append(piece *Surface) {
	if s.isEmpty() {
		*s = *piece
	} else if !piece.isEmpty() {
		s.join(piece)
	}
}

func (s *Surface) isEmpty() bool { return len(s.Triangles) == 0 && len(s.Edges) == 0 }

func (s *Surface) join(piece *Surface) {
	first := int32(len(s.Points))
	for t, tri := range piece.Triangles {
		s.Triangles = append(s.Triangles, [3]int32{first + tri[0], first + tri[1], first + tri[2]})
		s.Owners = append(s.Owners, int32(s.Cells)+piece.Owners[t])
	}
	for _, e := range piece.Edges {
		s.Edges = append(s.Edges, Edge{int32(s.Cells) + e.Cell, first + e.From, first + e.To})
	}
	s.Points = append(s.Points, piece.Points...)
	s.Cells = s.Cells + piece.Cells
	var shared []Field
	for _, f := range s.Fields {
		i := slices.IndexFunc(piece.Fields, func(g Field) bool {
			return g.Name == f.Name && g.Components == f.Components && g.OnCells == f.OnCells
		})
		if i >= 0 {
			f.Values = append(f.Values, piece.Fields[i].Values...)
			shared = append(shared, f)
		}
	}
	s.Fields = shared
}

// FieldNames lists the fields, each name once.
func (s *Surface) FieldNames() (names []string) {
	for _, f := range s.Fields {
		if !slices.Contains(names, f.Name) {
			names = append(names, f.Name)
		}
	}
	return names
}

// Area returns the area of all triangles.
func (s *Surface) Area() (area float64) {
	for _, t := range s.Triangles {
		n := s.normal(t[0], t[1], t[2])
		area += math.Sqrt(dot(n, n)) / 2
	}
	return area
}

// Plane returns the two axes, in rising order, of the coordinate plane that the triangles are parallel to.
func (s *Surface) Plane() ([2]int, error) {
	var extent [3]float64
	for axis := range extent {
		low, high := math.Inf(1), math.Inf(-1)
		for _, t := range s.Triangles {
			for _, n := range t {
				low = min(low, s.Points[n][axis])
				high = max(high, s.Points[n][axis])
			}
		}
		extent[axis] = high - low
	}
	for i, axes := range [][2]int{{0, 1}, {0, 2}, {1, 2}} {
		if extent[2-i] < 1e-4*min(extent[axes[0]], extent[axes[1]]) {
			return axes, nil
		}
	}
	const format = "the mesh spans %.4g × %.4g × %.4g, and so lies in no plane of constant x, y or z"
	return [2]int{}, fmt.Errorf(format, extent[0], extent[1], extent[2])
}

// normal returns (b − a) × (c − a).
func (s *Surface) normal(a, b, c int32) (n [3]float64) {
	p, q, r := s.Points[a], s.Points[b], s.Points[c]
	for i := range n {
		j, k := (i+1)%3, (i+2)%3
		n[i] = (q[j]-p[j])*(r[k]-p[k]) - (q[k]-p[k])*(r[j]-p[j])
	}
	return n
}

func dot(a, b [3]float64) float64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }
