package boundary

import (
	"fmt"
	"math"
	"slices"

	"rodas/solver/mesh"
)

// Jet says how the fluid enters through an opening.
type Jet struct {
	// Profile is the speed at right angles to the opening's chord, to any scale. Its s runs from −1 to 1 with y,
	// or with x across an opening that lies nearer to the x axis. On one that starts on the axis, s is r/R.
	Profile func(s float64) float64
	Speed   float64 // the mean over the opening's area
	Slope   float64 // the velocity along the opening over that through it, anticlockwise
	// ShortFlux scales the profile as if it held at the opening's ends, though the fluid sticks there.
	ShortFlux bool
}

// Inflow returns a jet's velocity across each opening that some edges make. The flux of the
// linear interpolant between the nodes is exact.
func (o *Outline) Inflow(edges []Edge, jet Jet) (Motion, error) {
	motion, sticking := Motion{}, Nodes(o.Sticking())
	for _, path := range Chains(edges) {
		a, b := o.mesh.Nodes[path[0]], o.mesh.Nodes[path[len(path)-1]]
		width := math.Hypot(b.X-a.X, b.Y-a.Y)
		if width == 0 || len(path) < 3 {
			return nil, fmt.Errorf("the inlet at (%.6g, %.6g) must be an open curve of at least two edges", a.X, a.Y)
		}
		tangent := mesh.Point{X: (b.X - a.X) / width, Y: (b.Y - a.Y) / width}
		coordinate := o.acrossOpening(path, tangent)
		shares, speeds := make([]float64, len(path)), make([]float64, len(path))
		for k, n := range path {
			p := o.mesh.Nodes[n]
			shares[k] = dot(mesh.Point{X: p.X - a.X, Y: p.Y - a.Y}, tangent) / width
			if _, sticks := slices.BinarySearch(sticking, n); !sticks || jet.ShortFlux {
				speeds[k] = jet.Profile(coordinate(shares[k]))
			}
		}
		mean := o.meanOver(path, shares, speeds)
		if !(mean > 0) {
			const cause = "bends too far for a profile across it, or the profile carries no flow"
			return nil, fmt.Errorf("the inlet at (%.6g, %.6g) %s", a.X, a.Y, cause)
		}
		for k, n := range path {
			speed := jet.Speed * speeds[k] / mean
			motion[n] = mesh.Point{
				X: -speed * (tangent.Y + jet.Slope*tangent.X), Y: speed * (tangent.X - jet.Slope*tangent.Y),
			}
		}
	}
	return motion, nil
}

// acrossOpening returns a Jet's s as a function of the share of the way along a path.
func (o *Outline) acrossOpening(path []int32, tangent mesh.Point) func(share float64) float64 {
	switch {
	case o.mesh.Axisymmetric && o.onAxis(path[0]):
		return func(share float64) float64 { return share }
	case o.mesh.Axisymmetric && o.onAxis(path[len(path)-1]):
		return func(share float64) float64 { return 1 - share }
	}
	return func(share float64) float64 { return Sense(tangent) * (2*share - 1) }
}

// Sense is 1 for a direction that rises along the axis to which it lies nearer, and otherwise −1.
func Sense(direction mesh.Point) float64 {
	if math.Abs(direction.X) > math.Abs(direction.Y) {
		return math.Copysign(1, direction.X)
	}
	return math.Copysign(1, direction.Y)
}

// meanOver returns the mean by area of values that are linear between the nodes of a path.
func (o *Outline) meanOver(path []int32, shares, values []float64) float64 {
	var integral, area float64
	for k := 1; k < len(path); k++ {
		from, to := o.Weights(Edge{path[k-1], path[k]})
		length := shares[k] - shares[k-1]
		integral += length * (from*values[k-1] + to*values[k])
		area += length * (from + to)
	}
	return integral / area
}

// Weights returns the integrals of the two shape functions along an edge, over its length.
// In an axisymmetric mesh they have the weight r.
func (o *Outline) Weights(e Edge) (from, to float64) {
	if !o.mesh.Axisymmetric {
		return 0.5, 0.5
	}
	a, b := o.mesh.Nodes[e[0]].Y, o.mesh.Nodes[e[1]].Y
	return (2*a + b) / 6, (a + 2*b) / 6
}

// Sliding returns the velocity of walls that move along themselves: towards rising x, or rising y if they lie nearer to
// that axis.
func (o *Outline) Sliding(edges []Edge, speed float64) (Motion, error) {
	motion := Motion{}
	for _, path := range Chains(edges) {
		a, b := o.mesh.Nodes[path[0]], o.mesh.Nodes[path[len(path)-1]]
		if a == b {
			return nil, fmt.Errorf("the wall through (%.6g, %.6g) is a closed loop, which can rotate but not slide",
				a.X, a.Y)
		}
		signed := speed * Sense(mesh.Point{X: b.X - a.X, Y: b.Y - a.Y})
		for k, n := range path {
			from := o.mesh.Nodes[path[max(k-1, 0)]]
			to := o.mesh.Nodes[path[min(k+1, len(path)-1)]]
			tangent := unit(mesh.Point{X: to.X - from.X, Y: to.Y - from.Y})
			motion[n] = mesh.Point{X: signed * tangent.X, Y: signed * tangent.Y}
		}
	}
	return motion, nil
}

// Rotating returns the velocity of circles or arcs that turn anticlockwise about their own centres,
// at an angular speed.
func (o *Outline) Rotating(edges []Edge, angularSpeed float64) (Motion, error) {
	const roundness = 0.01 // how far the radius may vary
	motion := Motion{}
	for _, path := range Chains(edges) {
		first := o.mesh.Nodes[path[0]]
		centre := circumcentre(first, o.mesh.Nodes[path[len(path)/3]], o.mesh.Nodes[path[2*len(path)/3]])
		radius := math.Hypot(first.X-centre.X, first.Y-centre.Y)
		width, height := o.Bounds(path).Size()
		for _, n := range path {
			x, y := o.mesh.Nodes[n].X-centre.X, o.mesh.Nodes[n].Y-centre.Y
			if !(math.Abs(math.Hypot(x, y)/radius-1) < roundness && radius < 100*max(width, height)) {
				return nil, fmt.Errorf("the wall through (%.6g, %.6g) is no circle or arc, so it cannot rotate",
					first.X, first.Y)
			}
			motion[n] = mesh.Point{X: -angularSpeed * y, Y: angularSpeed * x}
		}
	}
	return motion, nil
}

// Bounds returns the least box around some nodes.
func (o *Outline) Bounds(nodes []int32) mesh.Box {
	points := make([]mesh.Point, len(nodes))
	for k, n := range nodes {
		points[k] = o.mesh.Nodes[n]
	}
	return mesh.BoundsOf(points)
}

// circumcentre is not finite for points in a line.
func circumcentre(a, b, c mesh.Point) mesh.Point {
	p, q := mesh.Point{X: b.X - a.X, Y: b.Y - a.Y}, mesh.Point{X: c.X - a.X, Y: c.Y - a.Y}
	twice := 2 * (p.X*q.Y - p.Y*q.X)
	return mesh.Point{X: a.X + (q.Y*dot(p, p)-p.Y*dot(q, q))/twice, Y: a.Y + (p.X*dot(q, q)-q.X*dot(p, p))/twice}
}
