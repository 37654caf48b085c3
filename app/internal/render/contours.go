package render

import (
	"sort"

	"rodas/solver/mesh"
)

// Contours draws the level lines of a nodal field. The levels rise.
func (p Painter) Contours(s Stroke, m *mesh.Mesh, field, levels []float64) {
	width, bands := p.pixels(s.Width), make([]int, len(field)) // how many levels lie below each node
	for n, value := range field {
		bands[n] = sort.SearchFloat64s(levels, value)
	}
	for _, t := range m.Triangles {
		a, b, c := bands[t[0]], bands[t[1]], bands[t[2]]
		for k := min(a, b, c); k < max(a, b, c); k++ {
			var ends [2]xy
			found := 0
			for corner, from := range t {
				if to := t[(corner+1)%3]; bands[from] > k != (bands[to] > k) {
					share, start, end := (levels[k]-field[from])/(field[to]-field[from]), m.Nodes[from], m.Nodes[to]
					ends[found] = p.View.at(mesh.Point{
						X: start.X + share*(end.X-start.X), Y: start.Y + share*(end.Y-start.Y),
					})
					found++
				}
			}
			p.trace(ends[0], ends[1], width, s.Colour, false)
		}
	}
}
