package scene

import (
	"image"
	"image/color"
	"slices"
	"strconv"

	"rodas/app/internal/render"
)

// drawBackdrop draws what surrounds the panes and does not change with time.
func (c *Canvas) drawBackdrop(on paper, v View, p Page, l Layout, layers []*Layer) {
	on.Fill(image.Rectangle{Max: l.size}, p.Theme.Background)
	c.drawKey(on, v, p, l, layers) // first, as a bar's blank margin may reach under the last tick's label
	for i, pane := range l.Panes {
		if v.Camera != (Camera{}) || c.scene.bounds != c.scene.drawn.Bounds() { // else the outline is frame enough
			on.Fill(pane.Inset(-max(p.pixels(1), 1)), p.Theme.Axis)
		}
		c.drawAxes(on, p, l.Viewport, pane, i < l.rows, i%l.rows == l.rows-1 || i == len(l.Panes)-1)
	}
}

// barGroups returns the first and the last layer of each colour bar. The errors, which come last, have their own.
func barGroups(layers []*Layer) [][2]int {
	if first := slices.IndexFunc(layers, (*Layer).isError); first > 0 {
		return [][2]int{{0, first - 1}, {first, len(layers) - 1}}
	}
	return [][2]int{{0, len(layers) - 1}}
}

// drawKey draws the colour bars or, for a bare mesh, the legend.
func (c *Canvas) drawKey(on paper, v View, p Page, l Layout, layers []*Layer) {
	all := l.Panes[0].Union(l.Panes[l.rows-1]).Union(l.Panes[len(layers)-1])
	below := all.Max.Y + p.pixels(axisHeight)
	if v.Quantity == nil {
		c.drawLegend(on, v, p, all.Min.X, below+p.pixels(legendHeight/2))
		return
	}
	groups := barGroups(layers)
	for i, g := range groups {
		var r image.Rectangle
		if span := l.Panes[g[0]].Union(l.Panes[g[1]]); l.barsBelow {
			span = l.Panes[i*(len(layers)-1)]
			if len(groups) == 1 {
				span = all
			}
			width := max(min(span.Dx(), p.pixels(420)), p.pixels(lyingBar)+1)
			r = image.Rect(0, below, width, below+p.pixels(lyingBar)).Add(image.Pt(span.Min.X+(span.Dx()-width)/2, 0))
		} else {
			if l.rows < len(layers) && len(groups) == 1 {
				span = all
			} else if endsOnTop := (len(layers)-1)%l.rows == 0; l.rows < len(layers) && endsOnTop == (i == 1) {
				span = l.Panes[0] // the errors' bar stands in the row of the last pane, and the other at the far end
			} else if l.rows < len(layers) {
				span = l.Panes[l.rows-1]
			}
			width, x := p.pixels(standingBar), all.Max.X+p.pixels(margin-4)
			height := max(min(span.Dy(), p.pixels(360))+p.pixels(20), width+1)
			r = image.Rect(x, 0, x+width, height).Add(image.Pt(0, span.Min.Y+(span.Dy()-height)/2))
		}
		on.Bar(c.scene.scale(v, layers[g[0]]).bar, r)
	}
}

// drawAxes frames a pane, with ticks in the case's unit that are labelled on the outer sides of the stack.
func (c *Canvas) drawAxes(on paper, p Page, view render.Viewport, pane image.Rectangle, labelY, labelX bool) {
	face, box := c.faces.plain, view.Box()
	line, length := max(p.pixels(1), 1), p.pixels(4)
	unit, metres := c.scene.Unit()
	ticks := func(from, to float64, apart int) []render.Tick {
		list := render.SpacedTicks(from/metres, to/metres, view.PixelSize*float64(apart)/metres)
		if len(list) > 0 {
			list[len(list)-1].Label += " " + unit
		}
		return list
	}
	for _, t := range ticks(box.Min.X, box.Max.X, p.pixels(64)) {
		x := pane.Min.X + int((t.At*metres-box.Min.X)/view.PixelSize)
		on.Fill(image.Rect(x, pane.Max.Y, x+line, pane.Max.Y+length), p.Theme.Axis)
		if labelX {
			on.write(face, t.Label, x-face.width(t.Label)/2, pane.Max.Y+p.pixels(13), p.Theme.Muted)
		}
	}
	for _, t := range ticks(box.Min.Y, box.Max.Y, max(p.pixels(22), pane.Dy()/8)) {
		y := pane.Min.Y + int((box.Max.Y-t.At*metres)/view.PixelSize)
		on.Fill(image.Rect(pane.Min.X-length, y, pane.Min.X, y+line), p.Theme.Axis)
		if labelY {
			on.write(face, t.Label, pane.Min.X-p.pixels(7)-face.width(t.Label), y, p.Theme.Muted)
		}
	}
}

// drawLegend names the colours of the boundaries and of the sensors, as far as the page allows.
func (c *Canvas) drawLegend(on paper, v View, p Page, x, y int) {
	entry := func(name string, colour color.NRGBA) {
		room := min(p.Width-x-p.pixels(30), p.pixels(200))
		name = c.faces.plain.fit(name, room)
		if name != "" {
			on.Fill(image.Rect(x, y-p.pixels(2), x+p.pixels(18), y+p.pixels(2)), colour)
			x = on.write(c.faces.plain, name, x+p.pixels(24), y, p.Theme.Text) + p.pixels(20)
		}
	}
	if n := len(c.scene.Sensors.Points); n > 0 && v.Overlays.Sensors {
		name := "probes"
		if c.scene.Sensors.Pixels() {
			name = "sensor pixels"
		}
		entry(name+" ("+strconv.Itoa(n)+")", RoleColour(p.Theme, SensorRole))
	}
	for _, b := range c.scene.drawn.Boundaries {
		entry(b.Name, RoleColour(p.Theme, RoleOf(c.scene.roles, b.Name)))
	}
}
