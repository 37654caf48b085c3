package geometry

import (
	"math"

	"rodas/solver/mesh"
)

// Loop is a closed polygon. Side k runs from corner k to the next.
type Loop []mesh.Point

func (l Loop) side(k int) (a, b mesh.Point) { return l[k%len(l)], l[(k+1)%len(l)] }

// Distance returns how far a point is from the outline: negative inside it.
func (l Loop) Distance(p mesh.Point) float64 {
	least, sign := math.Inf(1), 1.0
	a := l[len(l)-1]
	for _, b := range l {
		least = min(least, squaredDistance(p, a, b))
		if (a.Y > p.Y) != (b.Y > p.Y) && p.X < a.X+(p.Y-a.Y)/(b.Y-a.Y)*(b.X-a.X) {
			sign = -sign
		}
		a = b
	}
	return sign * math.Sqrt(least)
}

// squaredDistance is that from p to the segment from a to b.
func squaredDistance(p, a, b mesh.Point) float64 {
	dx, dy, x, y := b.X-a.X, b.Y-a.Y, p.X-a.X, p.Y-a.Y
	along, length := x*dx+y*dy, dx*dx+dy*dy
	if along >= length {
		x, y = x-dx, y-dy
	} else if along > 0 {
		x, y = x-along/length*dx, y-along/length*dy
	}
	return x*x + y*y
}

// meet reports whether two segments cross, or come within a gap of each other.
func meet(a, b, c, d mesh.Point, gap float64) bool {
	if min(a.X, b.X) > max(c.X, d.X)+gap || min(c.X, d.X) > max(a.X, b.X)+gap ||
		min(a.Y, b.Y) > max(c.Y, d.Y)+gap || min(c.Y, d.Y) > max(a.Y, b.Y)+gap {
		return false
	}
	turn := func(a, b, p mesh.Point) float64 { return (b.X-a.X)*(p.Y-a.Y) - (b.Y-a.Y)*(p.X-a.X) }
	return turn(a, b, c)*turn(a, b, d) < 0 && turn(c, d, a)*turn(c, d, b) < 0 ||
		min(squaredDistance(a, c, d), squaredDistance(b, c, d),
			squaredDistance(c, a, b), squaredDistance(d, a, b)) <= gap*gap
}

// crossing returns two sides that meet elsewhere than at a corner that they share.
func (l Loop) crossing(gap float64) (i, j int, found bool) {
	for i := range l {
		a, b := l.side(i)
		_, next := l.side(i + 1)
		foldsBack := min(squaredDistance(a, b, next), squaredDistance(next, a, b)) <= gap*gap
		if foldsBack {
			return i, (i + 1) % len(l), true
		}
		for j := i + 2; j < min(len(l), len(l)+i-1); j++ {
			if c, d := l.side(j); meet(a, b, c, d, gap) {
				return i, j, true
			}
		}
	}
	return 0, 0, false
}

// overlaps reports whether two loops share any area, or come within a gap of each other.
func (l Loop) overlaps(other Loop, gap float64) bool {
	box, otherBox := mesh.BoundsOf(l), mesh.BoundsOf(other)
	apartX := max(box.Min.X-otherBox.Max.X, otherBox.Min.X-box.Max.X)
	apartY := max(box.Min.Y-otherBox.Max.Y, otherBox.Min.Y-box.Max.Y)
	if max(apartX, apartY) > gap {
		return false
	}
	for i := range l {
		a, b := l.side(i)
		for j := range other {
			if c, d := other.side(j); meet(a, b, c, d, gap) {
				return true
			}
		}
	}
	return l.Distance(other[0]) < 0 || other.Distance(l[0]) < 0
}
