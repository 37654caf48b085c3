package boundary

import (
	"math"
	"slices"

	"rodas/solver/mesh"
)

// Constraint prescribes u (0) or v (1) at a node.
type Constraint struct {
	Node      int32
	Component int
}

// Slip is a node of a slip wall that follows neither axis.
type Slip struct {
	Node   int32
	Normal mesh.Point
}

// Constraints returns the velocities that are prescribed, and the nodes that slip askew,
// each in the order of the nodes.
func (o *Outline) Constraints() (fixed []Constraint, slips []Slip) {
	held := Nodes(o.Inlet, o.Sticking())
	for _, n := range Nodes(o.Inlet, o.Walls, o.Obstacle, o.Axis) {
		_, isHeld := slices.BinarySearch(held, n)
		normal := o.normals[n]
		switch {
		case isHeld || normal == mesh.Point{}:
			fixed = append(fixed, Constraint{n, 0}, Constraint{n, 1})
		case normal.Y == 0:
			fixed = append(fixed, Constraint{n, 0})
		case normal.X == 0:
			fixed = append(fixed, Constraint{n, 1})
		default:
			slips = append(slips, Slip{n, normal})
		}
	}
	return fixed, slips
}

// Sticking returns the edges of walls and obstacles to which the fluid sticks.
func (o *Outline) Sticking() []Edge {
	return slices.DeleteFunc(slices.Concat(o.Walls, o.Obstacle), o.Slips)
}

// slipNormals returns the unit normal at each node of a slip wall or of the axis. It is zero at a corner, where the
// fluid can move along neither side.
// Elsewhere it is the mean by length, with which no fluid crosses the wall as a whole.
func (o *Outline) slipNormals() map[int32]mesh.Point {
	const (
		straight = 1e-5 // a slope that counts as none
		corner   = 0.85 // the cosine of a turn that counts as one
	)
	sides := map[int32][]mesh.Point{}
	for _, e := range slices.Concat(o.Walls, o.Obstacle, o.Axis) {
		if o.slips[e] {
			normal := o.Normal(e)
			sides[e[0]], sides[e[1]] = append(sides[e[0]], normal), append(sides[e[1]], normal)
		}
	}
	normals := map[int32]mesh.Point{}
	for n, around := range sides {
		a, b := around[0], around[len(around)-1]
		normal := unit(mesh.Point{X: a.X + b.X, Y: a.Y + b.Y})
		switch {
		case dot(unit(a), unit(b)) < corner:
			normal = mesh.Point{}
		case math.Abs(normal.X) < straight || o.mesh.Axisymmetric && o.onAxis(n):
			normal = mesh.Point{Y: 1}
		case math.Abs(normal.Y) < straight:
			normal = mesh.Point{X: 1}
		}
		normals[n] = normal
	}
	return normals
}

// Normal returns an edge's normal, out of the fluid, and as long as the edge.
func (o *Outline) Normal(e Edge) mesh.Point {
	a, b := o.mesh.Nodes[e[0]], o.mesh.Nodes[e[1]]
	return mesh.Point{X: b.Y - a.Y, Y: a.X - b.X}
}

func dot(a, b mesh.Point) float64 { return a.X*b.X + a.Y*b.Y }

func unit(p mesh.Point) mesh.Point {
	length := math.Hypot(p.X, p.Y)
	return mesh.Point{X: p.X / length, Y: p.Y / length}
}

// Motion is a velocity at each node of some edges.
type Motion map[int32]mesh.Point

// Values returns what each motion of an inlet or a wall adds to the fixed velocities. Where an inlet meets a wall, the
// wall's condition holds. Where a moving wall meets a still one, the fluid rests.
// Where two of a kind meet, it takes their mean.
func (o *Outline) Values(fixed []Constraint, inflows, walls []Motion, moving []Edge) [][]float64 {
	still := Nodes(slices.DeleteFunc(o.Sticking(), contains(moving)))
	count := func(motions []Motion, n int32) (count float64) {
		for _, m := range motions {
			if _, has := m[n]; has {
				count++
			}
		}
		return count
	}
	var all [][]float64
	for j, motion := range slices.Concat(inflows, walls) {
		values, isWall := make([]float64, len(fixed)), j >= len(inflows)
		for k, c := range fixed {
			velocity, moves := motion[c.Node]
			if _, rests := slices.BinarySearch(still, c.Node); !moves || rests {
				continue
			}
			sharers := count(walls, c.Node)
			if !isWall && sharers > 0 {
				continue
			} else if !isWall {
				sharers = count(inflows, c.Node)
			}
			velocity = o.alongSlipWall(c.Node, velocity)
			values[k] = [2]float64{velocity.X, velocity.Y}[c.Component] / sharers
		}
		all = append(all, values)
	}
	return all
}

// alongSlipWall takes from a velocity what would cross a slip wall at that node.
func (o *Outline) alongSlipWall(n int32, velocity mesh.Point) mesh.Point {
	normal, slips := o.normals[n]
	if slips && normal == (mesh.Point{}) {
		return mesh.Point{}
	}
	across := dot(velocity, normal)
	return mesh.Point{X: velocity.X - across*normal.X, Y: velocity.Y - across*normal.Y}
}

// contains returns a test for being one of some edges.
func contains(edges []Edge) func(Edge) bool {
	set := make(map[Edge]bool, len(edges))
	for _, e := range edges {
		set[e] = true
	}
	return func(e Edge) bool { return set[e] }
}
