package geometry

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"rodas/solver/mesh"
)

// The limits of a channel.
const (
	MaxShapes  = 64
	MaxCorners = 500 // of a polygon

	// clearance is the least gap beside a shape, as a share of its size. It is
	// well above the error of a round shape's Outline.
	clearance = 1e-3
)

// ShapeError is a fault of one shape.
type ShapeError struct {
	Shape int // from zero
	Cause string
}

func (e *ShapeError) Error() string { return fmt.Sprintf("shape %d %s", e.Shape+1, e.Cause) }

// Check returns the first thing that keeps the fluid from being one piece that can be meshed.
// For the fault of a shape, that is a *ShapeError, and for that of a stretch a *StretchError.
//
// Shapes must keep clear of each other. A rectangle or a polygon may lie against the
// sides of a rectangular channel along one unbroken stretch, as a rib or a step does.
func (c Channel) Check() error {
	length, height := c.Box.Size()
	switch {
	case !(min(length, height) >= 1e-12 && max(length, height) <= 1e12):
		return fmt.Errorf("must have a length and a height from 1e-12 to 1e12, not %g and %g", length, height)
	case max(length, height) > 1e4*min(length, height):
		return errors.New("may have no side more than 10,000 times the other")
	case math.Hypot(c.Box.Min.X, c.Box.Min.Y) > 1e6*min(length, height):
		return errors.New("has its origin too far away for its size")
	case len(c.Shapes) > MaxShapes:
		return fmt.Errorf("has %d shapes; the limit is %d", len(c.Shapes), MaxShapes)
	case c.Axisymmetric && c.Box.Min.Y < 0:
		return fmt.Errorf("reaches below the axis, to y = %g; in an axisymmetric case y is the radius", c.Box.Min.Y)
	}
	if c.Outline != nil {
		if err := c.checkOutline(); err != nil {
			return err
		}
	}
	var loops []Loop
	var gaps []float64
	for i, s := range c.Shapes {
		loop := s.Outline()
		width, across := s.Bounds().Size()
		gap := clearance * min(max(width, across), height)
		if err := c.checkShape(s, loop, gap); err != nil {
			return &ShapeError{i, err.Error()}
		}
		for j, other := range loops {
			if loop.overlaps(other, max(gap, gaps[j])) {
				return &ShapeError{
					i, fmt.Sprintf("overlaps or touches shape %d; part them, or give both as one polygon", j+1),
				}
			}
		}
		loops = append(loops, loop)
		gaps = append(gaps, gap)
	}
	return nil
}

func (c Channel) checkShape(s Shape, loop Loop, gap float64) error {
	if len(loop) < 3 || len(loop) > MaxCorners {
		return fmt.Errorf("must have from 3 to %d different corners, not %d", MaxCorners, len(loop))
	}
	box := s.Bounds()
	if width, height := box.Size(); math.IsNaN(width+height) || math.IsInf(width+height, 0) {
		return errors.New("must be given by finite numbers")
	}
	if length, height := c.Box.Size(); gap < 1e-5*clearance*min(length, height) {
		return errors.New("is too small for the channel; are both in the same unit?")
	}
	if c.HasAxis() {
		switch {
		case box.Max.Y < gap:
			return errors.New("lies below the axis; in an axisymmetric case y is the radius")
		case box.Min.Y < gap && box.Max.Y > c.Box.Max.Y-gap:
			return errors.New("blocks the channel from the axis to the wall")
		}
		c.Box.Min.Y = -2 * c.Box.Max.Y // the axis is no side
	}
	if c.Outline != nil {
		return cmp.Or(c.checkInside(loop, gap), checkSound(s, loop, gap))
	}
	low, high := c.Depths(box.Min), c.Depths(box.Max)
	for side := range low {
		depth := min(low[side], high[side])
		switch {
		case depth < 0:
			extents := fmt.Sprintf("it spans %s, and the channel %s", span(box), span(c.Box))
			return fmt.Errorf("leaves the channel through %s: %s", Side(side), extents)
		case depth < gap && (depth > 0 || s.Round()):
			return fmt.Errorf("grazes %s; leave a gap, or lay a straight side exactly on it", Side(side))
		}
	}
	if err := checkSound(s, loop, gap); err != nil || s.Round() {
		return err
	}
	if low[Bottom] == 0 && high[Top] == 0 {
		return errors.New("blocks the channel from wall to wall")
	}
	return c.checkContact(loop)
}

// checkSound refuses a shape that crosses itself or is too thin.
func checkSound(s Shape, loop Loop, gap float64) error {
	if s.Round() {
		if s.Kind == Ellipse && min(s.Size.X, s.Size.Y) < gap {
			return errors.New("is too thin to mesh")
		}
		return nil
	}
	if s.Section() { // its tail is as thin as may be
		gap /= 1000
	}
	i, j, crosses := loop.crossing(gap / 100)
	if crosses && (s.Kind == Polygon || s.Kind == Table) {
		a, b := loop[i], loop[j]
		where := fmt.Sprintf("the side from (%.6g, %.6g) meets the one from (%.6g, %.6g)", a.X, a.Y, b.X, b.Y)
		return fmt.Errorf("crosses or touches itself: %s; list the corners in order round the outline", where)
	}
	if crosses {
		return errors.New("is too thin to mesh")
	}
	return nil
}

// span words a box's extent.
func span(b mesh.Box) string {
	return fmt.Sprintf("x from %.6g to %.6g and y from %.6g to %.6g", b.Min.X, b.Max.X, b.Min.Y, b.Max.Y)
}

// checkContact refuses a polygon that meets the channel's sides at a point, or shuts some fluid in.
func (c Channel) checkContact(loop Loop) error {
	flush := func(k int) bool {
		_, on := c.SideOf(loop.side(k))
		return on
	}
	touches := func(p mesh.Point) bool {
		depths := c.Depths(p)
		return slices.Contains(depths[:], 0)
	}
	stretches := 0
	for k, p := range loop {
		before, after := flush(k+len(loop)-1), flush(k)
		if touches(p) && !before && !after {
			const advice = "leave a gap, or lay a whole side on it"
			return fmt.Errorf("meets the channel's side at the single point (%.6g, %.6g); %s", p.X, p.Y, advice)
		}
		if after && !before {
			stretches++
		}
	}
	if stretches > 1 {
		return errors.New("meets the channel's sides in several places, and so shuts some fluid in")
	}
	return nil
}
