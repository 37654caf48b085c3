package gmsh

import (
	"math"
	"slices"

	"rodas/solver/geometry"
	"rodas/solver/mesh"
)

// chord is a line across a duct, at right angles to a short piece of its outline.
type chord struct {
	piece, across geometry.Stretch
	size          float64 // of the elements along it
	sticks        bool    // the piece is a wall with a boundary layer
	upright       bool    // it lies across the x axis, so a jet may carry its size downstream
}

// duct grades a channel that has an outline of its own, by how wide it is from place to place.
type duct struct {
	loop    geometry.Loop
	chords  []chord
	corners []corner
}

// corner is a place of the outline where the flow is singular.
type corner struct {
	mesh.Point
	size float64
}

func newDuct(c geometry.Channel, smooth []string) *duct {
	perWidth := 28.0 // elements across the duct
	if c.HasAxis() {
		perWidth /= 2
	}
	d, height := &duct{loop: c.Loop()}, min(c.Box.Size())
	inwards := math.Copysign(1, signedArea(d.loop))
	for _, s := range c.Outline {
		sticks := !slices.Contains(smooth, s.Name)
		for _, piece := range pieces(s, height/4) {
			a, b := piece.Points[0], piece.Points[1]
			length := math.Hypot(b.X-a.X, b.Y-a.Y)
			middle := mesh.Point{X: (a.X + b.X) / 2, Y: (a.Y + b.Y) / 2}
			normal := mesh.Point{X: inwards * (a.Y - b.Y) / length, Y: inwards * (b.X - a.X) / length}
			width := d.width(middle, normal)
			far := mesh.Point{X: middle.X + width*normal.X, Y: middle.Y + width*normal.Y}
			d.chords = append(d.chords, chord{
				piece: piece, across: geometry.Stretch{Points: []mesh.Point{middle, far}},
				size: min(max(width, height/100), height) / perWidth, sticks: sticks, upright: math.Abs(normal.Y) > 0.8,
			})
		}
	}
	d.findCorners(inwards)
	return d
}

// pieces cuts a stretch into straight ones that are no longer than a length.
func pieces(s geometry.Stretch, longest float64) (all []geometry.Stretch) {
	for k := 1; k < len(s.Points); k++ {
		a, b := s.Points[k-1], s.Points[k]
		count := math.Ceil(min(math.Hypot(b.X-a.X, b.Y-a.Y)/longest, 200))
		at := func(i float64) mesh.Point { return mesh.Point{X: a.X + i/count*(b.X-a.X), Y: a.Y + i/count*(b.Y-a.Y)} }
		for i := 0.0; i < count; i++ {
			all = append(all, geometry.Stretch{Name: s.Name, Points: []mesh.Point{at(i), at(i + 1)}})
		}
	}
	return all
}

func signedArea(loop geometry.Loop) (area float64) {
	for k, a := range loop {
		b := loop[(k+1)%len(loop)]
		area += (a.X*b.Y - a.Y*b.X) / 2
	}
	return area
}

// width returns how far a ray goes from the outline until it meets that again.
func (d *duct) width(from, direction mesh.Point) float64 {
	least := math.Inf(1)
	for k, a := range d.loop {
		b := d.loop[(k+1)%len(d.loop)]
		determinant := direction.X*(b.Y-a.Y) - direction.Y*(b.X-a.X)
		distance := ((a.X-from.X)*(b.Y-a.Y) - (a.Y-from.Y)*(b.X-a.X)) / determinant
		share := ((a.X-from.X)*direction.Y - (a.Y-from.Y)*direction.X) / determinant
		if distance > 1e-9 && share >= -1e-9 && share <= 1+1e-9 {
			least = min(least, distance)
		}
	}
	if math.IsInf(least, 0) {
		return 0
	}
	return least
}

// findCorners notes where a wall turns away from the fluid, and where two walls of different names meet, as a lid does.
func (d *duct) findCorners(inwards float64) {
	for k, after := range d.chords {
		before := d.chords[(k+len(d.chords)-1)%len(d.chords)]
		a, b, c := before.piece.Points[0], after.piece.Points[0], after.piece.Points[1]
		sticksOut := inwards*turn(a, b, c) < -sharpTurn
		if before.sticks && after.sticks && (sticksOut || before.piece.Name != after.piece.Name) {
			d.corners = append(d.corners, corner{b, 0.2 * min(before.size, after.size)})
		}
	}
}

// sharpTurn is the least turn of an outline that makes a corner, in radians.
const sharpTurn = 0.4

// turn returns the angle by which a path turns to the left at b.
func turn(a, b, c mesh.Point) float64 {
	return math.Remainder(math.Atan2(c.Y-b.Y, c.X-b.X)-math.Atan2(b.Y-a.Y, b.X-a.X), 2*math.Pi)
}

// finest returns the size at the narrowest place.
func (d *duct) finest() float64 {
	size := math.Inf(1)
	for _, c := range d.chords {
		size = min(size, c.size)
	}
	return size
}

// size returns that of the elements at p, and how far p is from a wall.
func (d *duct) size(p mesh.Point) (h, wall float64) {
	const growth, jetGrowth, wallShare = 0.12, 0.0015, 0.6
	h, wall = math.Inf(1), math.Inf(1)
	for _, c := range d.chords {
		beside, behind := p, 0.0
		if x := c.across.Points[0].X; c.upright && p.X > x {
			beside.X, behind = x, p.X-x
		}
		h = min(h, c.size+jetGrowth*behind+growth*c.across.Distance(beside))
		if c.sticks {
			distance := c.piece.Distance(p)
			h, wall = min(h, wallShare*c.size+growth*distance), min(wall, distance)
		}
	}
	for _, c := range d.corners {
		h = min(h, c.size+0.15*math.Hypot(p.X-c.X, p.Y-c.Y))
	}
	return h, wall
}

// thinned drops those points of a path that lie closer to the last one kept than the elements are long.
// The ends and the corners stay. Gmsh puts a node on every point, and crowded ones would make slivers.
func (g grading) thinned(path []mesh.Point) []mesh.Point {
	kept := []mesh.Point{path[0]}
	isCorner := func(k int) bool {
		return k == len(path)-1 || math.Abs(turn(path[k-1], path[k], path[k+1])) > sharpTurn/4
	}
	for k := 1; k < len(path); k++ {
		p, last, h := path[k], kept[len(kept)-1], g.size(path[k])
		if isCorner(k) {
			kept = append(kept, p)
			continue
		}
		next := path[k+1]
		tooFarWithout := math.Hypot(next.X-last.X, next.Y-last.Y) > h
		crowdsCorner := isCorner(k+1) && math.Hypot(next.X-p.X, next.Y-p.Y) < h/3
		if tooFarWithout && !crowdsCorner {
			kept = append(kept, p)
		}
	}
	return kept
}
