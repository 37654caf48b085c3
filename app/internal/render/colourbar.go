package render

import (
	"image"

	"rodas/app/internal/figure"
)

// ColourBar is the key to some colours.
type ColourBar struct {
	Colours Colours
	Title   string // the quantity with its unit
	Format  figure.Format

	Below, Above bool // values lie beyond that end, which is then drawn as a point
}

// Spanning returns the bar with a point at each end that some of the fields' values pass.
func (b ColourBar) Spanning(fields ...[]float64) ColourBar {
	c := b.Colours.usable()
	tolerance := (c.Max - c.Min) / levels // less would not change a colour
	for _, field := range fields {
		for _, v := range field {
			b.Below = b.Below || v < c.Min-tolerance
			b.Above = b.Above || v > c.Max+tolerance
		}
	}
	return b
}

const barThickness, barPoint = 12, 8 // points

// Image draws the bar with its ticks and title: lying if the image is wider than high, when
// it needs a height of 56 points, and otherwise standing, when it needs a width of about 100.
func (b ColourBar) Image(width, height int, scale float64, theme Theme) *image.RGBA {
	theme = theme.orLight()
	img, p := newImage(width, height, scale, theme.Background)
	b.draw(p, rect{0, 0, p.width, p.height}, theme)
	return img
}

// draw fills an area. Each strip of colour reaches under the next, so that a vector drawing shows no seams.
func (b ColourBar) draw(p pen, area rect, theme Theme) {
	if area.width() <= area.height() {
		b.drawStanding(p, rect{area.left + 4, area.top + 10, area.right, area.bottom - 10}, theme)
		return
	}
	r := rect{area.left + 24, area.top + 22, area.right - 24, area.top + 22 + barThickness}
	a := b.axis()
	for x := p.snap(r.left); x < r.right; x += 1 / p.scale {
		value := a.lo + (x+0.5/p.scale-r.left)/r.width()*(a.hi-a.lo)
		p.fill(rect{x, p.snap(r.top), min(x+2/p.scale, p.snap(r.right)), p.snap(r.bottom)}, b.Colours.At(value))
	}
	left, right := p.snap(r.left), p.snap(r.right)
	lowEnd := [2]xy{{left, p.snap(r.top)}, {left, p.snap(r.bottom)}}
	b.drawPoints(p, lowEnd, xy{right - left, 0}, xy{barPoint, 0}, theme)
	for _, t := range a.ticksAlong(r.width()) {
		x := a.place(t.At, r.left, r.right)
		p.rule(x, r.bottom, x, r.bottom+3, theme.Axis)
		p.text(t.Label, xy{x, r.bottom + 12}, alignCentre, tickType, theme.Muted)
	}
	p.text(tickType.fit(b.Title, area.width()),
		xy{(r.left + r.right) / 2, area.top + 11}, alignCentre, tickType, theme.Text)
}

func (b ColourBar) axis() axis {
	c := b.Colours.usable()
	return axis{figure.Axis{Format: b.Format}, c.Min, c.Max}
}

func (b ColourBar) standingTicks(height float64) []Tick { return b.axis().ticks(height / 22) }

// standingWidth returns the room that drawStanding needs.
func (b ColourBar) standingWidth(height float64) float64 {
	return barThickness + 7 + widest(b.standingTicks(height)) + 24
}

// drawStanding draws the bar at the left of an area, and its title beyond its labels.
func (b ColourBar) drawStanding(p pen, area rect, theme Theme) {
	a, right := b.axis(), p.snap(area.left+barThickness)
	for y := p.snap(area.top); y < area.bottom-0.5/p.scale; y += 1 / p.scale {
		value := a.hi - (y+0.5/p.scale-area.top)/area.height()*(a.hi-a.lo)
		p.fill(rect{p.snap(area.left), y, right, min(y+2/p.scale, p.snap(area.bottom))}, b.Colours.At(value))
	}
	bottom := p.snap(area.bottom)
	lowEnd := [2]xy{{p.snap(area.left), bottom}, {right, bottom}}
	b.drawPoints(p, lowEnd, xy{0, p.snap(area.top) - bottom}, xy{0, -barPoint}, theme)
	for _, t := range b.standingTicks(area.height()) {
		y := a.place(t.At, area.bottom, area.top)
		p.rule(right, y, right+3, y, theme.Axis)
		p.text(t.Label, xy{right + 7, y}, alignLeft, tickType, theme.Muted)
	}
	x := min(area.right, area.left+b.standingWidth(area.height())) - 9
	p.upright(tickType.fit(b.Title, area.height()+28), xy{x, (area.top + area.bottom) / 2}, tickType, theme.Text)
}

// drawPoints draws the pointed ends, given the corners of the low end, the step from
// there to the high end, and the step from that to its tip.
func (b ColourBar) drawPoints(p pen, low [2]xy, length, tip xy, theme Theme) {
	point := func(base, tip xy, value float64) {
		from, to := xy{low[0].x + base.x, low[0].y + base.y}, xy{low[1].x + base.x, low[1].y + base.y}
		outline := []xy{from, {(from.x+to.x)/2 + tip.x, (from.y+to.y)/2 + tip.y}, to}
		p.polygon(outline, b.Colours.At(value))
		p.line(outline, theme.Muted, 0.8) // the end of a map may be as dark or as pale as the page
	}
	c := b.Colours.usable()
	if b.Below {
		point(xy{}, xy{-tip.x, -tip.y}, c.Min)
	}
	if b.Above {
		point(length, tip, c.Max)
	}
}
