package boundary

import (
	"fmt"
	"math"

	"rodas/solver/mesh"
)

// Constraint prescribes u (0) or v (1) at a node, in units of the mean inflow speed.
type Constraint struct {
	Node      int32
	Component int
	Value     float64
}

// Constraints returns the prescribed velocities, in the order of the nodes. Where an
// inlet meets a wall, the wall's condition holds.
func (o *Outline) Constraints(m *mesh.Mesh, uniformInflow, slipWalls bool) ([]Constraint, error) {
	values := map[[2]int32]float64{} // by node and component
	if err := o.inflow(m, uniformInflow, values); err != nil {
		return nil, err
	}
	sticking := [][]Edge{o.Obstacle}
	if !slipWalls {
		sticking = append(sticking, o.Walls)
	} else if err := o.slip(m, values); err != nil {
		return nil, err
	}
	for _, n := range Nodes(sticking...) {
		values[[2]int32{n, 0}], values[[2]int32{n, 1}] = 0, 0
	}
	var constraints []Constraint
	for _, n := range Nodes(o.Inlet, o.Walls, o.Obstacle) {
		for c := range 2 {
			if value, fixed := values[[2]int32{n, int32(c)}]; fixed {
				constraints = append(constraints, Constraint{n, c, value})
			}
		}
	}
	return constraints, nil
}

// inflow sets a profile of mean one across each opening, at right angles to its chord.
func (o *Outline) inflow(m *mesh.Mesh, uniform bool, values map[[2]int32]float64) error {
	for _, path := range chains(o.Inlet) {
		a, b := m.Nodes[path[0]], m.Nodes[path[len(path)-1]]
		width := math.Hypot(b.X-a.X, b.Y-a.Y)
		if width == 0 || len(path) < 3 {
			return fmt.Errorf("the inlet at (%.6g, %.6g) must be an open curve of at least two edges", a.X, a.Y)
		}
		tx, ty := (b.X-a.X)/width, (b.Y-a.Y)/width
		speeds, flux, last := make([]float64, len(path)), 0.0, 0.0
		for k, n := range path {
			s := ((m.Nodes[n].X-a.X)*tx + (m.Nodes[n].Y-a.Y)*ty) / width
			speeds[k] = 6 * s * (1 - s)
			if uniform {
				speeds[k] = 1
			}
			flux += (s - last) * (speeds[k] + speeds[max(k-1, 0)]) / 2 // the trapezoidal rule
			last = s
		}
		if !(flux > 0) {
			return fmt.Errorf("the inlet at (%.6g, %.6g) bends too far for a profile across it", a.X, a.Y)
		}
		// Straight lines between the nodes cut the parabola's flux short, so that is made up.
		for k, n := range path {
			values[[2]int32{n, 0}], values[[2]int32{n, 1}] = -ty*speeds[k]/flux, tx*speeds[k]/flux
		}
	}
	return nil
}

// slip stops the flow through the walls.
func (o *Outline) slip(m *mesh.Mesh, values map[[2]int32]float64) error {
	const straight = 1e-5 // a slope that counts as none
	for _, e := range o.Walls {
		a, b := m.Nodes[e[0]], m.Nodes[e[1]]
		dx, dy, across := math.Abs(b.X-a.X), math.Abs(b.Y-a.Y), int32(1)
		if dy > dx {
			dx, dy, across = dy, dx, 0
		}
		if dy > straight*dx {
			const advice = "use no-slip walls, or make it an obstacle"
			where := fmt.Sprintf("(%.6g, %.6g)", a.X, a.Y)
			return fmt.Errorf("a slip wall must follow the x or the y axis, and the one at %s does not; %s", where, advice)
		}
		values[[2]int32{e[0], across}], values[[2]int32{e[1], across}] = 0, 0
	}
	return nil
}
