package render

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"rodas/app/internal/figure"
)

// stretches returns the half-open ranges of consecutive points that the axes can show.
func stretches(s figure.Series, x, y axis) (ranges [][2]int) {
	for i := range min(len(s.X), len(s.Y)) {
		_, okX := x.coordinate(s.X[i])
		_, okY := y.coordinate(s.Y[i])
		if !okX || !okY {
			continue
		}
		if n := len(ranges); n == 0 || ranges[n-1][1] != i {
			ranges = append(ranges, [2]int{i, i})
		}
		ranges[len(ranges)-1][1]++
	}
	return ranges
}

func spread(s figure.Series, i int) float64 {
	if i < len(s.Spread) && drawable(s.Spread[i]) {
		return math.Abs(s.Spread[i])
	}
	return 0
}

// page places a pair of values. One that a log axis cannot show lies on the frame's edge.
func (a axes) page(x, y float64) xy {
	within := func(a axis, value float64) float64 {
		c, _ := a.coordinate(value)
		if !(c > a.lo) {
			return a.lo
		}
		return min(c, a.hi)
	}
	at := xy{a.pageX(within(a.x, x)), a.pageY(within(a.y, y))}
	if !drawable(at.x + at.y) { // one scale has stretched an axis beyond float64
		return xy{a.frame.left, a.frame.bottom}
	}
	return at
}

const bandOpacity = 0.18

func (a axes) drawBand(p pen, s figure.Series, theme Theme) {
	if len(s.Spread) == 0 {
		return
	}
	c := faded(theme.Colour(s.Colour), bandOpacity)
	for _, stretch := range stretches(s, a.x, a.y) {
		var upper, lower []xy
		for i := stretch[0]; i < stretch[1]; i++ {
			upper = append(upper, a.page(s.X[i], s.Y[i]+spread(s, i)))
			lower = append(lower, a.page(s.X[i], s.Y[i]-spread(s, i)))
		}
		slices.Reverse(lower)
		outline := append(thinned(upper), thinned(lower)...)
		if len(outline) > 2 {
			p.polygon(outline, c)
		} else {
			p.line(outline, c, 6)
		}
	}
}

func (a axes) drawSeries(p pen, s figure.Series, theme Theme) {
	c, radius := theme.Colour(s.Colour), 3.2
	if len(s.X) > 60 {
		radius = 2.2
	}
	for _, stretch := range stretches(s, a.x, a.y) {
		var points []xy
		for i := stretch[0]; i < stretch[1]; i++ {
			at := a.page(s.X[i], s.Y[i])
			if s.Style == figure.Stems {
				p.line([]xy{a.page(s.X[i], 0), at}, c, 1.3)
			}
			points = append(points, at)
		}
		points = thinned(points)
		drawLine(p, points, s.Style, c)
		for _, at := range points {
			drawMarker(p, at, s.Style, radius, c)
		}
		if len(points) == 1 { // a line through one point would not show
			p.disc(points[0], lineWidth(s.Style), c)
		}
	}
}

// thinned drops, in place, the points that lie too near the one before to be seen.
func thinned(points []xy) []xy {
	kept := points[:1]
	for _, at := range points[1:] {
		if last := kept[len(kept)-1]; math.Hypot(at.x-last.x, at.y-last.y) > 0.4 {
			kept = append(kept, at)
		}
	}
	return kept
}

// lineWidth is zero for the styles that join no points. An unknown style is a line.
func lineWidth(style figure.Style) float64 {
	switch style {
	case figure.Points, figure.Rings, figure.Stems:
		return 0
	case figure.Faint:
		return 1
	}
	return 1.8
}

func drawLine(p pen, points []xy, style figure.Style, c color.NRGBA) {
	switch style {
	case figure.Dashed:
		p.line(points, c, lineWidth(style), 6, 4)
	case figure.Faint:
		p.line(points, faded(c, 0.45), lineWidth(style))
	default:
		p.line(points, c, lineWidth(style))
	}
}

func drawMarker(p pen, at xy, style figure.Style, radius float64, c color.NRGBA) {
	switch style {
	case figure.Points, figure.LinePoints, figure.Stems:
		p.disc(at, radius, c)
	case figure.Rings:
		p.stroke(p.circle(at, radius+2), c, 1.3, nil)
	}
}

// drawLegend sets the labelled series in rows within an area, and returns the height it took.
// Those that find no room are counted instead.
func drawLegend(p pen, series []figure.Series, area rect, theme Theme) (height float64) {
	const row, sample, gap = 19.0, legendSample, legendGap
	var entries []figure.Series
	for _, s := range series {
		if s.Label != "" && !slices.ContainsFunc(entries, func(e figure.Series) bool {
			return e.Label == s.Label && e.Style == s.Style && e.Colour == s.Colour
		}) {
			entries = append(entries, s)
		}
	}
	if len(entries) == 0 {
		return 0
	}
	x, y := area.left, area.top+row/2-2
	for i, s := range entries {
		label := tickType.fit(s.Label, area.width()-sample-6)
		width := sample + 6 + tickType.width(label)
		if x > area.left && x+width > area.right && y+1.5*row <= area.bottom {
			x, y = area.left, y+row
		}
		more := fmt.Sprintf("and %d more", len(entries)-i)
		need := width
		if y+1.5*row > area.bottom && i < len(entries)-1 {
			need += gap + tickType.width(more)
		}
		if x > area.left && x+need > area.right {
			p.text(tickType.fit(more, p.width-x), xy{x, y}, alignLeft, tickType, theme.Muted)
			break
		}
		c := theme.Colour(s.Colour)
		if len(s.Spread) > 0 {
			p.fill(rect{x, y - 5, x + sample, y + 5}, faded(c, bandOpacity))
		}
		drawLine(p, []xy{{x, y}, {x + sample, y}}, s.Style, c)
		drawMarker(p, xy{x + sample/2, y}, s.Style, 3.2, c)
		p.text(label, xy{x + sample + 6, y}, alignLeft, tickType, theme.Text)
		x += width + gap
	}
	return y + row/2 + 2 - area.top
}
