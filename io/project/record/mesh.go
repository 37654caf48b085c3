package record

import (
	"errors"
	"math"

	"rodas/solver/mesh"
)

// Mesh is a triangle mesh. Node numbers start at zero.
type Mesh struct {
	Nodes      [][2]float64 `h5:"nodes,required" unit:"m"`
	Triangles  [][3]int32   `h5:"triangles,required"`
	Boundaries []Boundary   `h5:"boundaries"`

	Axisymmetric bool `h5:"axisymmetric"`
	Quadratic    bool `h5:"quadratic"`
}

// Boundary is a named set of edges.
type Boundary struct {
	Name  string     `h5:"name"`
	Edges [][2]int32 `h5:"edges"`
}

// FromMesh returns the record of m.
func FromMesh(m *mesh.Mesh) *Mesh {
	r := &Mesh{Nodes: fromPoints(m.Nodes), Triangles: m.Triangles, Axisymmetric: m.Axisymmetric, Quadratic: m.Quadratic}
	for _, b := range m.Boundaries {
		r.Boundaries = append(r.Boundaries, Boundary(b))
	}
	return r
}

// Mesh checks the record and returns its mesh.
func (r *Mesh) Mesh() (*mesh.Mesh, error) {
	var boundaries []mesh.Boundary
	for _, b := range r.Boundaries {
		boundaries = append(boundaries, mesh.Boundary(b))
	}
	if err := finitePoints("nodes", r.Nodes); err != nil {
		return nil, err
	}
	m, err := mesh.New(points(r.Nodes), r.Triangles, boundaries)
	if err != nil {
		return nil, err
	}
	if overlapsHeavily(m) {
		return nil, errors.New("the triangles lie on top of one another")
	}
	m.Axisymmetric, m.Quadratic = r.Axisymmetric, r.Quadratic
	return m, nil
}

// overlapsHeavily reports whether the triangles' boxes cover a grid of as many cells
// hundreds of times over. Indexing them would take memory by their number squared.
func overlapsHeavily(m *mesh.Mesh) bool {
	width, height := m.Bounds().Size()
	count, covered := float64(len(m.Triangles)), 0.0
	side := max(math.Sqrt(width*height/count), max(width, height)/count)
	for t := range m.Triangles {
		a, b, c := m.Corners(t)
		w, h := mesh.BoundsOf([]mesh.Point{a, b, c}).Size()
		covered += (w/side + 1) * (h/side + 1)
	}
	return covered > 1e7+200*count
}

// fromPoints returns points as rows of x and y.
func fromPoints(list []mesh.Point) [][2]float64 {
	rows := make([][2]float64, len(list))
	for i, p := range list {
		rows[i] = [2]float64{p.X, p.Y}
	}
	return rows
}

func points(rows [][2]float64) []mesh.Point {
	list := make([]mesh.Point, len(rows))
	for i, row := range rows {
		list[i] = mesh.Point{X: row[0], Y: row[1]}
	}
	return list
}
