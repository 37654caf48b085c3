package surface

import (
	"fmt"
	"slices"
)

// maxCorners bounds the work of dividing one polygon.
const maxCorners = 256

// AddPolygon divides a polygon, which may be concave, into triangles of a cell.
// A corner that repeats the one before it is dropped.
func (s *Surface) AddPolygon(cell int, corners ...int32) error {
	if len(corners) > maxCorners {
		return fmt.Errorf("cell %d has %d corners; the limit is %d", cell, len(corners), maxCorners)
	}
	for _, n := range corners {
		if n < 0 || int(n) >= len(s.Points) {
			return fmt.Errorf("cell %d names point %d, counting from 0, but there are %d points",
				cell, n, len(s.Points))
		}
	}
	var buffer [8]int32
	ring := slices.Compact(append(buffer[:0], corners...))
	if n := len(ring); n > 1 && ring[0] == ring[n-1] {
		ring = ring[:n-1]
	}
	for len(ring) >= 3 {
		i, n := s.ear(ring), len(ring)
		s.Triangles = append(s.Triangles, [3]int32{ring[i-1], ring[i%n], ring[(i+1)%n]})
		s.Owners = append(s.Owners, int32(cell))
		ring = slices.Delete(ring, i%n, i%n+1)
	}
	return nil
}

// ear returns a corner, from 1 to len(ring), that is convex and whose triangle holds no other corner.
func (s *Surface) ear(ring []int32) int {
	n := len(ring)
	if n == 3 {
		return 1
	}
	var up [3]float64
	for i := 2; i < n; i++ {
		for k, x := range s.normal(ring[0], ring[i-1], ring[i]) {
			up[k] += x
		}
	}
	turn := func(a, b, c int32) float64 { return dot(up, s.normal(a, b, c)) }
	for i := 1; i <= n; i++ {
		a, b, c := ring[i-1], ring[i%n], ring[(i+1)%n]
		if turn(a, b, c) > 0 && !slices.ContainsFunc(ring, func(p int32) bool {
			return p != a && p != b && p != c && turn(a, b, p) >= 0 && turn(b, c, p) >= 0 && turn(c, a, p) >= 0
		}) {
			return i
		}
	}
	return 1
}

// AddLattice takes the points as a structured grid, whose first index runs
// fastest, and makes its cells. They have a volume unless one of the three sizes is one.
func (s *Surface) AddLattice(size [3]int) error {
	if min(size[0], size[1], size[2]) > 1 {
		return s.addBlock(size)
	}
	sides := slices.DeleteFunc(slices.Clone(size[:]), func(n int) bool { return n == 1 })
	if len(sides) != 2 || min(sides[0], sides[1]) < 2 {
		return fmt.Errorf("a grid of %d × %d × %d points is not a surface", size[0], size[1], size[2])
	}
	nx, ny := sides[0], sides[1]
	if len(s.Points)%nx != 0 || len(s.Points)/nx != ny {
		return fmt.Errorf("a grid of %d × %d has %d points", nx, ny, len(s.Points))
	}
	for j := range ny - 1 {
		for i := range nx - 1 {
			n, up := int32(j*nx+i), int32(nx)
			if err := s.AddPolygon(s.Cells, n, n+1, n+up+1, n+up); err != nil {
				return err
			}
			s.Cells++
		}
	}
	return nil
}
