package scene

import (
	"image"
	"image/color"
	"sync"

	"rodas/app/internal/render"
	"rodas/solver/mesh"
)

// Canvas draws a scene, and keeps what a change of time alone leaves as it was.
// It is not safe for concurrent use.
type Canvas struct {
	scene   *Scene
	outline [][2]int32
	edges   func() [][2]int32
	rim     func() ([]mesh.Point, [][2]int32)

	setting  setting // of what follows
	faces    typefaces
	backdrop *image.RGBA
	raster   *render.Raster
	lattice  *render.Lattice
	stills   map[color.NRGBA]*still // by their ink
}

// setting is all that the still parts of a picture depend on.
type setting struct {
	page     Page
	quantity *Quantity
	mode     int
	hidden   LayerSet
	overlays Overlays
	camera   Camera
	colours  Colours
}

type still struct {
	render.Layer
	painted bool
}

// NewCanvas returns a canvas for a scene. The work starts with the first Draw.
func NewCanvas(s *Scene) *Canvas {
	return &Canvas{scene: s, stills: map[color.NRGBA]*still{},
		edges: sync.OnceValue(func() [][2]int32 { return render.MeshEdges(s.drawn.Mesh) }),
		rim:   sync.OnceValues(func() ([]mesh.Point, [][2]int32) { return rim(s.Sensors) })}
}

// sized returns img if it has the size, and otherwise a new image.
func sized(img *image.RGBA, size image.Point) *image.RGBA {
	if img != nil && img.Rect.Max == size {
		return img
	}
	return image.NewRGBA(image.Rectangle{Max: size})
}

// Draw draws a view. It draws into spare, which may be nil, if that has the right size.
func (c *Canvas) Draw(v View, p Page, spare *image.RGBA) *Frame {
	f, layers := c.scene.frame(v, p)
	now := (setting{p, v.Quantity, v.Mode, v.Hidden, v.Overlays, v.Camera, v.Colours})
	if now != c.setting {
		c.setting = now
		c.prepare(v, p, f.Layout)
		c.backdrop = sized(c.backdrop, f.Layout.size)
		c.drawBackdrop(imagePaper{c.backdrop, p}, v, p, f.Layout, layers)
	}
	f.Image = sized(spare, f.Layout.size)
	copy(f.Image.Pix, c.backdrop.Pix)
	c.drawFields(imagePaper{f.Image, p}, f, p)
	return f
}

// frame evaluates a view, and returns it without an image, and its layers.
func (s *Scene) frame(v View, p Page) (*Frame, []*Layer) {
	layers := s.Shown(v)
	f := &Frame{Layout: s.Layout(v, p), View: v, scene: s, scale: p.Scale}
	f.fields = s.drawn.complete(s.evaluate(v, layers), v.Quantity)
	return f, layers
}

// drawFields draws all that changes with time.
func (c *Canvas) drawFields(on paper, f *Frame, p Page) {
	s, v := c.scene, f.View
	for i, field := range f.fields {
		pane := f.Layout.Panes[i]
		on.Paste(c.drawPane(v, p, field), pane.Min)
		end := pane.Max.X + p.pixels(margin)
		c.drawTitle(on, p, field.layer.Name, field.caption, pane.Min.X, end, pane.Min.Y-p.pixels(titleHeight/2))
	}
	if p.Standalone {
		when, verdict := s.When(v), ""
		if s.Verdict != "" {
			verdict = "verdict: " + s.Verdict
		}
		x := p.Width - p.pixels(margin) - c.faces.title.width(when)
		y := p.pixels(headingHeight * 0.6)
		on.write(c.faces.title, when, x, y, p.Theme.Text)
		c.drawTitle(on, p, s.Title, verdict, p.pixels(margin), x-p.pixels(margin), y)
	}
}

// When says what time a view is of. It is empty for a time mean, and if the clock stands still.
func (s *Scene) When(v View) string {
	if v.Quantity != nil && v.Quantity.averaged {
		return ""
	}
	return s.Clock.Text(v.Time)
}

func (c *Canvas) prepare(v View, p Page, l Layout) {
	if c.faces.scale != p.Scale {
		c.faces = newTypefaces(p.Scale)
	}
	if m := c.scene.drawn.Mesh; c.raster == nil {
		c.raster, c.outline = render.NewRaster(m, l.Viewport), m.Outline()
	} else if c.raster.View() != l.Viewport {
		c.raster.SetView(l.Viewport)
	}
	if v.Overlays.Vectors {
		c.lattice = render.NewLattice(c.scene.drawn.Locator, l.Viewport, arrowSpacing*p.Scale)
	}
	for _, s := range c.stills {
		s.painted = false
	}
}

// drawPane returns an image that the next call overwrites.
func (c *Canvas) drawPane(v View, p Page, f *field) *image.RGBA {
	scale := c.scene.scale(v, f.layer)
	colours := scale.bar.Colours
	painter := render.Painter{View: c.raster.View(), Scale: p.Scale}
	ink := inkOn(colours.Map)
	if f.layer.atSensors || f.values == nil {
		painter.Image, ink = c.raster.Draw(nil, colours, p.Theme), p.Theme.Text
	} else {
		painter.Image = c.raster.Draw(f.values, colours, p.Theme)
	}
	if c.stills[ink] == nil {
		c.stills[ink] = &still{}
	}
	marks := c.stills[ink]
	if !marks.painted {
		marks.Paint(painter.View, p.Scale, func(painter render.Painter) { c.paintStill(painter, v, p.Theme, ink) })
		marks.painted = true
	}
	if f.stream != nil && f.stream() != nil {
		stream := c.scene.drawn.mirrored(f.stream())
		painter.Contours(stroke(ink, 0.75, 0.8), c.scene.drawn.Mesh, stream, c.scene.streamLevels(stream))
	}
	marks.Draw(painter.Image)
	if sensors := c.scene.Sensors; f.layer.atSensors {
		painter.Measurements(sensors, f.values, colours, p.Theme)
		if sensors.Pixels() {
			ink = inkOn(colours.Map)
		}
		if v.Overlays.Vectors {
			sensorArrows(painter, stroke(ink, 0.9, 1), sensors.Points, f.velocity, scale.speed)
		}
	} else if v.Overlays.Vectors {
		painter.Arrows(stroke(ink, 0.9, 1), c.lattice, f.velocity, scale.speed)
	}
	paintMarks(painter, v, c.scene.Sensors, p.Theme)
	return painter.Image
}

// drawTitle writes a name and a quieter caption between two abscissae.
func (c *Canvas) drawTitle(on paper, p Page, name, caption string, from, to, y int) {
	x := on.write(c.faces.title, c.faces.title.fit(name, to-from), from, y, p.Theme.Text) + p.pixels(9)
	on.write(c.faces.plain, c.faces.plain.fitClauses(caption, to-x), x, y, p.Theme.Muted)
}
