package observe

import (
	"errors"
	"fmt"
	"math"

	"rodas/linalg"
	"rodas/solver/mesh"
)

// Operator is the observation operator of a set of sensors on a mesh.
type Operator struct {
	// W takes a velocity field to the readings; it is the paper's Wᵀ. Rows 2i and
	// 2i + 1 belong to sensor i, and are empty if that sensor is masked.
	W *linalg.CSR
	// Masked lists the sensors whose centres lie outside the fluid.
	Masked []int
}

// New builds the operator of s on the mesh that loc indexes. Means over cells are
// exact for the mesh's fields, and a cell that lies partly in the fluid
// averages over that part. New fails if no sensor lies in the fluid.
// On an axisymmetric mesh, sensors may lie on either side of the axis.
func New(loc *mesh.Locator, s Sensors) (*Operator, error) {
	if len(s.Points) == 0 {
		return nil, errors.New("there are no sensors")
	}
	area := math.Abs(cross(s.Cell.A, s.Cell.B))
	if s.Pixels() && (!(area > 0) || math.IsInf(area, 0)) {
		return nil, fmt.Errorf("a pixel with the edges %v and %v has no finite, positive area", s.Cell.A, s.Cell.B)
	}
	op := &Operator{W: &linalg.CSR{Rows: 2 * len(s.Points), Cols: 2 * len(loc.Mesh().Nodes), RowPtr: []int32{0}}}
	for i, p := range s.Points {
		if !finite(p) {
			return nil, fmt.Errorf("sensor %d lies at (%g, %g), which is no place", i+1, p.X, p.Y)
		}
		centre, inside := loc.Locate(p)
		if !inside {
			op.Masked = append(op.Masked, i)
			op.addRows(mesh.Stencil{})
			continue
		}
		var pieces []mesh.Location
		if s.Pixels() {
			pieces = cellMean(loc, p, s.Cell)
		}
		if len(pieces) == 0 { // A probe, or a cell that only touches the fluid.
			pieces = []mesh.Location{centre}
		}
		op.addRows(loc.Stencil(pieces...))
	}
	if len(op.Masked) == len(s.Points) {
		spans := fmt.Sprintf("they span %s, and the mesh spans %s",
			extent(mesh.BoundsOf(s.Points)), extent(loc.Mesh().Extent()))
		return nil, fmt.Errorf("all %d sensors lie outside the fluid: %s; check their units and origin",
			len(s.Points), spans)
	}
	return op, nil
}

// addRows appends a sensor's two rows to W.
func (op *Operator) addRows(s mesh.Stencil) {
	w := op.W
	for component, weights := range [2][]float64{s.U, s.V} {
		for _, node := range s.Nodes {
			w.Col = append(w.Col, 2*node+int32(component))
		}
		w.Val = append(w.Val, weights...)
		w.RowPtr = append(w.RowPtr, int32(len(w.Col)))
	}
}

// Measure returns the readings of a velocity field. Masked sensors read NaN.
func (op *Operator) Measure(velocity []float64) []float64 {
	readings := make([]float64, op.W.Rows)
	op.W.MulVecTo(readings, velocity)
	for _, i := range op.Masked {
		readings[2*i], readings[2*i+1] = math.NaN(), math.NaN()
	}
	return readings
}

func extent(b mesh.Box) string {
	return fmt.Sprintf("x %g to %g m, y %g to %g m", b.Min.X, b.Max.X, b.Min.Y, b.Max.Y)
}

// cellMean returns the terms of the mean over a cell: the points of a quadrature on its overlap with each
// triangle, with their barycentric weights times their share of the area.
func cellMean(loc *mesh.Locator, centre mesh.Point, cell Cell) []mesh.Location {
	pieces := overlaps(loc, centre, cell)
	if loc.Mesh().Axisymmetric {
		mirror := func(p mesh.Point) mesh.Point { return mesh.Point{X: p.X, Y: -p.Y} }
		for _, piece := range overlaps(loc, mirror(centre), Cell{mirror(cell.A), mirror(cell.B)}) {
			piece.Mirrored = true
			pieces = append(pieces, piece)
		}
	}
	total := 0.0
	for _, piece := range pieces {
		total += piece.Weights[0] + piece.Weights[1] + piece.Weights[2]
	}
	for i := range pieces {
		for k := range pieces[i].Weights {
			pieces[i].Weights[k] /= total
		}
	}
	return pieces
}

// overlaps returns the terms of the integral over a cell, in the cell's own measure of area.
func overlaps(loc *mesh.Locator, centre mesh.Point, cell Cell) []mesh.Location {
	m := loc.Mesh()
	box := mesh.BoundsOf([]mesh.Point{
		cell.point(centre, -0.5, -0.5), cell.point(centre, 0.5, -0.5),
		cell.point(centre, 0.5, 0.5), cell.point(centre, -0.5, 0.5),
	})
	var pieces []mesh.Location
	var shape, scratch polygon
	for _, t := range loc.Near(box) {
		shape = shape[:0]
		for _, node := range m.Triangles[t] {
			shape = append(shape, cell.coordinates(centre, m.Nodes[node]))
		}
		for axis := range 2 {
			scratch = shape.clip(scratch[:0], axis, 1)
			shape = scratch.clip(shape[:0], axis, -1)
		}
		for _, point := range shape.quadrature() {
			piece := m.In(int(t), cell.point(centre, point.at[0], point.at[1]))
			for k := range piece.Weights {
				piece.Weights[k] *= point.area
			}
			pieces = append(pieces, piece)
		}
	}
	return pieces
}

// polygon is convex, and in a cell's coordinates, where the cell is [−½, ½]².
type polygon [][2]float64

// clip appends to dst the part of p where sign × coordinate[axis] ≤ ½.
func (p polygon) clip(dst polygon, axis int, sign float64) polygon {
	for i, a := range p {
		b := p[(i+1)%len(p)]
		da, db := sign*a[axis]-0.5, sign*b[axis]-0.5
		if da <= 0 {
			dst = append(dst, a)
		}
		if da*db < 0 {
			f := da / (da - db)
			dst = append(dst, [2]float64{a[0] + f*(b[0]-a[0]), a[1] + f*(b[1]-a[1])})
		}
	}
	return dst
}

type quadraturePoint struct {
	at   [2]float64
	area float64
}

// quadrature is exact for quadratics. It cuts p into a fan of triangles, and takes the middles of their sides.
func (p polygon) quadrature() (points []quadraturePoint) {
	for i := 2; i < len(p); i++ {
		a, b, c := p[0], p[i-1], p[i]
		area := math.Abs((b[0]-a[0])*(c[1]-a[1])-(b[1]-a[1])*(c[0]-a[0])) / 2
		if area == 0 {
			continue
		}
		for _, side := range [3][2][2]float64{{a, b}, {b, c}, {c, a}} {
			middle := [2]float64{(side[0][0] + side[1][0]) / 2, (side[0][1] + side[1][1]) / 2}
			points = append(points, quadraturePoint{middle, area / 3})
		}
	}
	return points
}
