package render

import (
	"math"

	"rodas/app/internal/figure"
)

// axis is an interval of coordinates: values, or their decimal logarithms.
type axis struct {
	figure.Axis
	lo, hi float64
}

// drawable reports whether differences of such values stay finite.
func drawable(v float64) bool { return math.Abs(v) < 1e300 }

// coordinate reports whether the axis can show a value, and where.
func (a axis) coordinate(value float64) (float64, bool) {
	if a.Log {
		value = math.Log10(value)
	}
	return value, drawable(value)
}

func (a *axis) include(value float64) {
	if c, ok := a.coordinate(value); ok {
		a.lo, a.hi = min(a.lo, c), max(a.hi, c)
	}
}

// pad leaves room around the data, and gives an empty or constant axis a length.
func (a *axis) pad(fraction float64) {
	size := max(math.Abs(a.lo), math.Abs(a.hi))
	room := fraction * (a.hi - a.lo)
	switch {
	case a.lo > a.hi:
		a.lo, a.hi, room = 0, 1, 0
	case a.Log && a.hi-a.lo < 1e-9:
		room = 0.5
	case size < 1e-290:
		room = 1
	case a.hi-a.lo <= 1e-12*size:
		room = 0.1 * size
	}
	a.lo, a.hi = a.lo-room, a.hi+room
}

// resize changes the length of the axis about its middle.
func (a *axis) resize(length float64) {
	middle := (a.lo + a.hi) / 2
	a.lo, a.hi = middle-length/2, middle+length/2
}

// place maps a coordinate to a page on which the axis runs from one place to another.
func (a axis) place(coordinate, from, to float64) float64 {
	return from + (coordinate-a.lo)/(a.hi-a.lo)*(to-from)
}

// ticks returns round ticks with at most about n labels.
func (a axis) ticks(n float64) []Tick {
	n = min(max(n, 2), 12)
	shift, unit := 0.0, ""
	if a.Format == figure.Percent {
		shift, unit = 2, " %"
	}
	var ticks []Tick
	if a.Log {
		ticks = logTicks(a.lo+shift, a.hi+shift, n)
	} else {
		ticks = linearTicks(a.lo*math.Pow(10, shift), a.hi*math.Pow(10, shift), n)
	}
	for i := range ticks {
		if a.Log {
			ticks[i].At -= shift
		} else {
			ticks[i].At /= math.Pow(10, shift)
		}
		if ticks[i].Label != "" {
			ticks[i].Label = trueMinus(ticks[i].Label) + unit
		}
	}
	return ticks
}

// ticksAlong returns ticks whose labels fit side by side on a horizontal axis of a length.
func (a axis) ticksAlong(length float64) []Tick {
	for n := min(length/52, 12); ; n-- {
		ticks := a.ticks(n)
		crowded, end := false, math.Inf(-1)
		for _, t := range ticks {
			if t.Label != "" {
				x, half := a.place(t.At, 0, length), tickType.width(t.Label)/2
				crowded, end = crowded || x-half < end+10, x+half
			}
		}
		if !crowded || !(n > 2) {
			return ticks
		}
	}
}

// widest returns the width of the longest label.
func widest(ticks []Tick) (width float64) {
	for _, t := range ticks {
		width = max(width, tickType.width(t.Label))
	}
	return width
}

// axes is a pair of axes placed on a page.
type axes struct {
	x, y           axis
	xTicks, yTicks []Tick
	frame          rect
}

func (a axes) pageX(c float64) float64 { return a.x.place(c, a.frame.left, a.frame.right) }
func (a axes) pageY(c float64) float64 { return a.y.place(c, a.frame.bottom, a.frame.top) }

func (a axes) drawGrid(p pen, theme Theme) {
	f := a.frame
	for _, minor := range []bool{true, false} {
		c := theme.Grid
		if minor {
			c = faded(c, 0.4)
		}
		for _, t := range a.xTicks {
			if (t.Label == "") == minor {
				p.rule(a.pageX(t.At), f.top, a.pageX(t.At), f.bottom, c)
			}
		}
		for _, t := range a.yTicks {
			if (t.Label == "") == minor {
				p.rule(f.left, a.pageY(t.At), f.right, a.pageY(t.At), c)
			}
		}
	}
}

// draw draws the left and lower axes with their ticks, and their titles beyond the labels.
func (a axes) draw(p pen, theme Theme) {
	f := a.frame
	p.rule(f.left, f.bottom, f.right, f.bottom, theme.Axis)
	p.rule(f.left, f.top, f.left, f.bottom, theme.Axis)
	for _, t := range a.xTicks {
		x, half := a.pageX(t.At), tickType.width(t.Label)/2
		p.rule(x, f.bottom, x, f.bottom+t.length(), theme.Axis)
		p.text(t.Label, xy{min(x, p.width-half-2), f.bottom + 14}, alignCentre, tickType, theme.Muted)
	}
	for _, t := range a.yTicks {
		y := a.pageY(t.At)
		p.rule(f.left-t.length(), y, f.left, y, theme.Axis)
		p.text(t.Label, xy{f.left - 8, y}, alignRight, tickType, theme.Muted)
	}
	centre := xy{(f.left + f.right) / 2, (f.top + f.bottom) / 2}
	p.text(labelType.fit(a.x.Title, 2*(p.width-centre.x)-4),
		xy{centre.x, f.bottom + 34}, alignCentre, labelType, theme.Text)
	p.upright(labelType.fit(a.y.Title, 2*min(centre.y, p.height-centre.y)-4),
		xy{f.left - widest(a.yTicks) - 23, centre.y}, labelType, theme.Text)
}

func (t Tick) length() float64 {
	if t.Label == "" {
		return 2
	}
	return 4
}
