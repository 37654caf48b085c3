package derived

import (
	"context"

	"rodas/linalg"
	"rodas/linalg/lu"
)

// poisson is the factorised Laplacian of a mesh.
type poisson struct {
	place   []int32
	factors *lu.Factors
	corner  int // the node at which ψ is zero
}

func (d *Fields) factorise() (*poisson, error) {
	var entries []linalg.Entry
	for _, e := range d.elements {
		for i, row := range e.Nodes {
			for j, column := range e.Nodes {
				value := e.Area * (e.DX[i]*e.DX[j] + e.DY[i]*e.DY[j])
				entries = append(entries, linalg.Entry{Row: row, Col: column, Val: value})
			}
		}
	}
	size := len(d.mesh.Nodes)
	entries = append(entries, linalg.Entry{Row: 0, Col: 0, Val: 1}) // sets the level, as the load sums to zero
	place, err := lu.Order(linalg.NewCSR(size, size, entries))
	if err != nil {
		return nil, err
	}
	for k, e := range entries {
		entries[k].Row, entries[k].Col = place[e.Row], place[e.Col]
	}
	factors, err := lu.Factor(context.Background(), linalg.NewCSR(size, size, entries))
	return &poisson{place, factors, d.corner()}, err
}

// Stream returns the ψ whose level lines are the streamlines: the least-squares solution of ∂ψ/∂y = u and
// ∂ψ/∂x = −v, in m²/s. About an axis it is Stokes's, with r u and −r v, in m³/s. It is zero at the
// lowest of the leftmost nodes, and nil if the mesh allows none.
func (d *Fields) Stream(velocity []float64) []float64 {
	p, err := d.poisson()
	if err != nil {
		return nil
	}
	load := make([]float64, len(p.place))
	for i := range d.elements {
		e := &d.elements[i]
		var u, v float64
		for k, n := range e.Nodes {
			weight := e.Area / 3
			if d.mesh.Axisymmetric {
				weight *= (e.Radius[k] + 3*e.MeanRadius()) / 4
			}
			u, v = u+weight*velocity[2*n], v+weight*velocity[2*n+1]
		}
		for k, n := range e.Nodes {
			load[p.place[n]] += u*e.DY[k] - v*e.DX[k]
		}
	}
	p.factors.Solve(load)
	level, stream := load[p.place[p.corner]], make([]float64, len(load))
	for n, place := range p.place {
		stream[n] = load[place] - level
	}
	return stream
}

func (d *Fields) corner() (corner int) {
	for n, p := range d.mesh.Nodes {
		if best := d.mesh.Nodes[corner]; p.X < best.X || p.X == best.X && p.Y < best.Y {
			corner = n
		}
	}
	return corner
}
