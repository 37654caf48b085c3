package geometry

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"rodas/solver/mesh"
)

// The names of a channel's usual boundaries.
const (
	InletName    = "inlet"
	OutletName   = "outlet"
	WallsName    = "walls"
	AxisName     = "axis"
	ObstacleName = "obstacle"
)

// MaxOutline is the most corners that a channel's outline may have.
const MaxOutline = 2000

// Stretch is a part of a channel's outline, straight from point to point. Several may share a name.
type Stretch struct {
	Name   string
	Points []mesh.Point
}

// Distance returns how far a point is from the stretch.
func (s Stretch) Distance(p mesh.Point) float64 {
	least := math.Inf(1)
	for k := 1; k < len(s.Points); k++ {
		least = min(least, squaredDistance(p, s.Points[k-1], s.Points[k]))
	}
	return math.Sqrt(least)
}

// Between returns the outline of a duct between two walls, each listed from the inlet to the outlet.
// The lower one is the axis if the duct is axisymmetric and it lies on y = 0.
func Between(lower, upper []mesh.Point, axisymmetric bool) []Stretch {
	back := slices.Clone(upper)
	slices.Reverse(back)
	floor := WallsName
	if axisymmetric && (Stretch{Points: lower}).onAxis() {
		floor = AxisName
	}
	return []Stretch{
		{floor, lower},
		{OutletName, []mesh.Point{lower[len(lower)-1], back[0]}},
		{WallsName, back},
		{InletName, []mesh.Point{upper[0], lower[0]}},
	}
}

// Stretches returns the channel's outline, which is that of its box if it has no other.
func (c Channel) Stretches() []Stretch {
	if c.Outline != nil {
		return c.Outline
	}
	low, high := c.Box.Min, c.Box.Max
	return Between([]mesh.Point{low, {X: high.X, Y: low.Y}}, []mesh.Point{{X: low.X, Y: high.Y}, high}, c.Axisymmetric)
}

// Loop returns the corners of the channel's outline.
func (c Channel) Loop() Loop {
	var points []mesh.Point
	for _, s := range c.Stretches() {
		points = append(points, s.Points...)
	}
	return closed(points)
}

// HasAxis reports whether the channel reaches the axis of an axisymmetric flow.
func (c Channel) HasAxis() bool {
	return c.Axisymmetric && c.Box.Min.Y == 0
}

func (s Stretch) onAxis() bool {
	return !slices.ContainsFunc(s.Points, func(p mesh.Point) bool { return p.Y != 0 })
}

// StretchError is a fault of one stretch of an outline.
type StretchError struct {
	Stretch int // from zero
	Cause   string
}

func (e *StretchError) Error() string { return fmt.Sprintf("side %d %s", e.Stretch+1, e.Cause) }

// checkOutline holds the stretches to one closed loop that does not cross itself.
func (c Channel) checkOutline() error {
	for i, s := range c.Outline {
		if len(slices.Compact(slices.Clone(s.Points))) < 2 {
			return &StretchError{i, "must have at least two different points"}
		}
	}
	for i, s := range c.Outline {
		before := c.Outline[(i+len(c.Outline)-1)%len(c.Outline)].Points
		if start, end := s.Points[0], before[len(before)-1]; start != end {
			const format = "starts at (%.6g, %.6g), but the one before it ends at (%.6g, %.6g); " +
				"the sides must close a loop"
			return &StretchError{i, fmt.Sprintf(format, start.X, start.Y, end.X, end.Y)}
		}
	}
	loop := c.Loop()
	if len(loop) < 3 || len(loop) > MaxOutline {
		return fmt.Errorf("must have an outline of from 3 to %d different corners, not %d", MaxOutline, len(loop))
	}
	if i, j, crosses := loop.crossing(1e-6 * min(c.Box.Size())); crosses {
		const format = "has an outline that crosses or touches itself: " +
			"the side from (%.6g, %.6g) meets the one from (%.6g, %.6g)"
		return fmt.Errorf(format, loop[i].X, loop[i].Y, loop[j].X, loop[j].Y)
	}
	return nil
}

// checkInside holds a shape within an outline, and clear of all of it but the axis.
func (c Channel) checkInside(loop Loop, gap float64) error {
	for _, s := range c.Outline {
		if c.Axisymmetric && s.onAxis() {
			continue
		}
		for k := 1; k < len(s.Points); k++ {
			for i := range loop {
				if a, b := loop.side(i); meet(a, b, s.Points[k-1], s.Points[k], gap) {
					return fmt.Errorf("touches the outline near (%.6g, %.6g); "+
						"leave a gap, or make it part of the outline",
						a.X, a.Y)
				}
			}
		}
	}
	highest := slices.MaxFunc(loop, func(a, b mesh.Point) int { return cmp.Compare(a.Y, b.Y) })
	if c.Loop().Distance(highest) >= 0 {
		return errors.New("lies outside the outline")
	}
	return nil
}
