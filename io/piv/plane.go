package piv

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"rodas/io/surface"
)

// ErrNoPlane, wrapped, says that [Settings.Plane] would make the file readable.
var ErrNoPlane = errors.New("one plane must be chosen")

const (
	// flat is the extent, over the others, below which points lie in a plane, and thin that of a light sheet.
	flat, thin = 1e-4, 0.1
	// mostListed is the most points that pass for a list of probes, whose z does not matter.
	mostListed = 50
)

var planeAxes = [3][2]int{{1, 2}, {0, 2}, {0, 1}} // by the axis across the plane

// choosePlane returns the rows that lie in one plane, and the axes that become x and y.
func (in *intake) choosePlane(columns []*column) (rows []spatialRow, axes [2]int, err error) {
	var across int
	rows = in.held
	if in.settings.Plane != "" {
		cut, _ := surface.ParseCut(in.settings.Plane) // the settings have been checked
		across = cut.Axis
		rows, err = in.nearestLevel(cut)
	} else {
		across, err = in.ownPlane()
	}
	if err != nil || across == 2 {
		return rows, planeAxes[2], err
	}
	const letters, components = "xyz", "uvw"
	axes = planeAxes[across]
	if !slices.ContainsFunc(columns, func(c *column) bool { return c.quantity == colW }) {
		const format = "the points lie in a plane of constant %c, " +
			"and there is no column w for the velocity along z, so %w"
		return nil, axes, fmt.Errorf(format, letters[across], ErrColumns)
	}
	in.record.warn("The points lie in a plane of constant %c: %c and z are taken as x and y, and %c and w as u and v.",
		letters[across], letters[axes[0]], components[axes[0]])
	return rows, axes, nil
}

// extents returns the least and the largest coordinate along each axis.
func extents(rows []spatialRow) (low, high [3]float64) {
	low, high = rows[0].place, rows[0].place
	for _, r := range rows {
		for axis, x := range r.place {
			low[axis], high[axis] = min(low[axis], x), max(high[axis], x)
		}
	}
	return low, high
}

// ownPlane returns the axis across the plane in which the rows lie.
func (in *intake) ownPlane() (across int, err error) {
	low, high := extents(in.held)
	x, y, z := high[0]-low[0], high[1]-low[1], high[2]-low[2]
	if !(z > flat*min(x, y)) { // also if z is not given
		return 2, nil
	}
	depths, stacked := map[[2]float64]float64{}, false
	for _, r := range in.held {
		at := [2]float64{r.place[0], r.place[1]}
		depth, known := depths[at]
		if !known {
			depths[at] = r.place[2]
		} else if stacked = math.Abs(depth-r.place[2]) > flat*z; stacked {
			break
		}
	}
	switch {
	case !stacked && len(depths) <= mostListed:
		return 2, nil
	case y <= flat*min(x, z):
		return 1, nil
	case x <= flat*min(y, z):
		return 0, nil
	case !stacked && z <= thin*max(x, y):
		in.record.warn("The points' z, from %.4g to %.4g, is left out.", low[2], high[2])
		return 2, nil
	}
	return 0, fmt.Errorf("the points fill a volume, with z from %.6g to %.6g, so %w", low[2], high[2], ErrNoPlane)
}

// nearestLevel returns the rows in the layer of points that lies nearest to a plane.
func (in *intake) nearestLevel(cut surface.Cut) ([]spatialRow, error) {
	low, high := extents(in.held)
	axis, letter := cut.Axis, "xyz"[cut.Axis]
	near := flat*(high[axis]-low[axis]) + rounding*math.Abs(cut.At)
	margin := max(near, printTolerance*math.Abs(cut.At))
	if !(cut.At >= low[axis]-margin && cut.At <= high[axis]+margin) {
		return nil, fmt.Errorf("the plane %c = %g misses the points, which lie from %.6g to %.6g, so %w",
			letter, cut.At, low[axis], high[axis], ErrNoPlane)
	}
	level := low[axis]
	for _, r := range in.held {
		if math.Abs(r.place[axis]-cut.At) < math.Abs(level-cut.At) {
			level = r.place[axis]
		}
	}
	if math.Abs(level-cut.At) > near {
		in.record.warn("No points lie at %c = %g, so the nearest layer is taken, at %.6g.", letter, cut.At, level)
	}
	return slices.DeleteFunc(in.held, func(r spatialRow) bool { return !(math.Abs(r.place[axis]-level) <= near) }), nil
}
