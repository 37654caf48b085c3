package scene

import (
	"image"
	"image/color"
	"image/draw"
	"strconv"

	"rodas/app/internal/render"
)

func fill(img *image.RGBA, r image.Rectangle, c color.NRGBA) {
	draw.Draw(img, r, image.NewUniform(c), image.Point{}, draw.Src)
}

func paste(img, part *image.RGBA, at image.Point) {
	draw.Draw(img, part.Rect.Add(at), part, image.Point{}, draw.Src)
}

// drawBackdrop draws what surrounds the panes and does not change with time.
func (c *Canvas) drawBackdrop(v View, p Page, l Layout, layers []*Layer) {
	c.backdrop = sized(c.backdrop, l.size)
	fill(c.backdrop, c.backdrop.Rect, p.Theme.Background)
	c.drawKey(v, p, l, layers) // first, as a bar's blank margin may reach under the last tick's label
	for i, pane := range l.Panes {
		if v.Camera != (Camera{}) || c.scene.bounds != c.scene.drawn.Bounds() { // else the outline is frame enough
			fill(c.backdrop, pane.Inset(-max(p.pixels(1), 1)), p.Theme.Axis)
		}
		c.drawAxes(p, l.Viewport, pane, i < l.rows, i%l.rows == l.rows-1 || i == len(l.Panes)-1)
	}
}

// drawKey draws the colour bars or, for a bare mesh, the legend.
func (c *Canvas) drawKey(v View, p Page, l Layout, layers []*Layer) {
	last := len(layers) - 1
	below := l.Panes[l.rows-1].Max.Y + p.pixels(axisHeight)
	if v.Quantity == nil {
		c.drawLegend(v, p, l.Panes[0].Min.X, below+p.pixels(legendHeight/2))
		return
	}
	groups := [][2]int{{0, last}} // the first and the last layer of each bar
	if last > 0 && layers[last].isError() {
		groups = [][2]int{{0, last - 1}, {last, last}}
	}
	for i, g := range groups {
		var r image.Rectangle
		if l.rows == len(layers) {
			span := l.Panes[g[0]].Union(l.Panes[g[1]])
			width, x := p.pixels(standingBar), span.Max.X+p.pixels(margin-4)
			height := max(min(span.Dy(), p.pixels(360))+p.pixels(20), width+1)
			r = image.Rect(x, 0, x+width, height).Add(image.Pt(0, span.Min.Y+(span.Dy()-height)/2))
		} else {
			span := l.Panes[i*last]
			if len(groups) == 1 {
				span = span.Union(l.Panes[last])
			}
			width := max(min(span.Dx(), p.pixels(420)), p.pixels(lyingBar)+1)
			r = image.Rect(0, below, width, below+p.pixels(lyingBar)).Add(image.Pt(span.Min.X+(span.Dx()-width)/2, 0))
		}
		paste(c.backdrop, c.scene.scale(v, layers[g[0]]).bar.Image(r.Dx(), r.Dy(), p.Scale, p.Theme), r.Min)
	}
}

// drawAxes frames a pane, with ticks that are labelled on the outer sides of the stack.
func (c *Canvas) drawAxes(p Page, view render.Viewport, pane image.Rectangle, labelY, labelX bool) {
	img, face, box := c.backdrop, c.faces.plain, view.Box()
	line, length := max(p.pixels(1), 1), p.pixels(4)
	xTicks := render.SpacedTicks(box.Min.X, box.Max.X, view.PixelSize*float64(p.pixels(64)))
	for i, t := range xTicks {
		x := pane.Min.X + int((t.At-box.Min.X)/view.PixelSize)
		fill(img, image.Rect(x, pane.Max.Y, x+line, pane.Max.Y+length), p.Theme.Axis)
		if i == len(xTicks)-1 {
			t.Label += " m"
		}
		if labelX {
			face.write(img, t.Label, x-face.width(t.Label)/2, pane.Max.Y+p.pixels(13), p.Theme.Muted)
		}
	}
	yTicks := render.SpacedTicks(box.Min.Y, box.Max.Y, view.PixelSize*float64(max(p.pixels(22), pane.Dy()/8)))
	for i, t := range yTicks {
		y := pane.Min.Y + int((box.Max.Y-t.At)/view.PixelSize)
		fill(img, image.Rect(pane.Min.X-length, y, pane.Min.X, y+line), p.Theme.Axis)
		if i == len(yTicks)-1 {
			t.Label += " m"
		}
		if labelY {
			face.write(img, t.Label, pane.Min.X-p.pixels(7)-face.width(t.Label), y, p.Theme.Muted)
		}
	}
}

// drawLegend names the colours of the boundaries and of the sensors, as far as the page allows.
func (c *Canvas) drawLegend(v View, p Page, x, y int) {
	entry := func(name string, colour color.NRGBA) {
		room := min(p.Width-x-p.pixels(30), p.pixels(200))
		name = c.faces.plain.fit(name, room)
		if name != "" {
			fill(c.backdrop, image.Rect(x, y-p.pixels(2), x+p.pixels(18), y+p.pixels(2)), colour)
			x = c.faces.plain.write(c.backdrop, name, x+p.pixels(24), y, p.Theme.Text) + p.pixels(20)
		}
	}
	if n := len(c.scene.Sensors.Points); n > 0 && v.Overlays.Sensors {
		name := "probes"
		if c.scene.Sensors.Pixels() {
			name = "sensor pixels"
		}
		entry(name+" ("+strconv.Itoa(n)+")", p.Theme.Text)
	}
	for i, b := range c.scene.drawn.Boundaries {
		entry(b.Name, p.Theme.Colour(i))
	}
}
