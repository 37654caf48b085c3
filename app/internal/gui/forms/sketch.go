package forms

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"math"
	"reflect"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/gui/look"
	"rodas/app/internal/render"
	"rodas/app/internal/scene"
	"rodas/io/casefile"
	"rodas/solver/geometry"
	"rodas/solver/mesh"
)

// sketched is what a sketch shows: a channel, a mesh, or both.
type sketched struct {
	channel    geometry.Channel
	mesh       *mesh.Mesh
	boundaries casefile.Boundaries
	sensors    casefile.Sensors
	unit       casefile.Unit
}

// sketch previews a domain: the whole of it above, and its obstacle from near below.
type sketch struct {
	widget.BaseWidget
	sketched
	edges   [][2]int32
	raster  *canvas.Raster
	caption *widget.Label
}

func newSketch() *sketch {
	s := &sketch{caption: look.Caption("")}
	s.raster = canvas.NewRaster(s.draw)
	s.raster.SetMinSize(fyne.NewSize(200, 330))
	s.ExtendBaseWidget(s)
	return s
}

// CreateRenderer implements fyne.Widget.
func (s *sketch) CreateRenderer() fyne.WidgetRenderer {
	legend := container.NewHBox()
	for role, title := range append(slices.Clone(roleTitles), "Sensors") {
		text := canvas.NewText("■ "+title+"  ", roleColour(role))
		text.TextSize = theme.CaptionTextSize()
		legend.Add(text)
	}
	return widget.NewSimpleRenderer(container.NewBorder(s.caption, container.NewCenter(legend), nil, nil, s.raster))
}

func roleColour(role int) color.NRGBA { return scene.RoleColour(look.Render(), role) }

func (s *sketch) show(next sketched) {
	if next.mesh == s.mesh && reflect.DeepEqual(next, s.sketched) {
		return
	}
	if next.mesh != s.mesh && next.mesh != nil {
		s.edges = render.MeshEdges(next.mesh)
	}
	s.sketched = next
	length, height := s.bounds().Size()
	text := fmt.Sprintf("%.5g × %.5g %s", length/s.unit.Metres(), height/s.unit.Metres(), cmp.Or(s.unit, "m"))
	if s.mesh != nil {
		text += fmt.Sprintf(", %d nodes and %d triangles", len(s.mesh.Nodes), len(s.mesh.Triangles))
	}
	s.caption.SetText(text)
	s.raster.Refresh()
}

func (s *sketch) bounds() mesh.Box {
	if s.mesh != nil {
		return s.mesh.Bounds()
	}
	return s.channel.Box
}

// near returns a box round the shapes or the obstacle, and whether there is any.
func (s *sketch) near() (mesh.Box, bool) {
	var points []mesh.Point
	for _, shape := range s.channel.Shapes {
		points = append(points, shape.Outline()...)
	}
	if s.mesh != nil {
		for _, b := range s.mesh.Boundaries {
			if scene.RoleOf(s.boundaries, b.Name) == scene.ObstacleRole {
				for _, e := range b.Edges {
					points = append(points, s.mesh.Nodes[e[0]])
				}
			}
		}
	}
	box := mesh.BoundsOf(points)
	x, y := box.Size()
	pad := math.Min(x, y) / 2
	low := mesh.Point{X: box.Min.X - pad, Y: box.Min.Y - pad}
	high := mesh.Point{X: box.Max.X + pad, Y: box.Max.Y + pad}
	return mesh.Box{Min: low, Max: high}, pad > 0
}

func (s *sketch) draw(width, height int) image.Image {
	out := image.NewRGBA(image.Rect(0, 0, width, height))
	scale, top := float64(width)/float64(max(s.raster.Size().Width, 1)), height
	if box, found := s.near(); found {
		top = height / 2
		below := top + int(6*scale)
		draw.Draw(out, image.Rect(0, below, width, height),
			s.panel(box, width, height-below, scale), image.Point{}, draw.Src)
	}
	draw.Draw(out, image.Rect(0, 0, width, top), s.panel(s.bounds(), width, top, scale), image.Point{}, draw.Src)
	return out
}

func (s *sketch) panel(box mesh.Box, width, height int, scale float64) *image.RGBA {
	t, view := look.Render(), render.Fit(box, width, height, 8*scale)
	p := render.Painter{Image: image.NewRGBA(view.Bounds()), View: view, Scale: scale}
	draw.Draw(p.Image, p.Image.Rect, image.NewUniform(t.Background), image.Point{}, draw.Src)
	stroke := func(role int) render.Stroke { return render.Stroke{Colour: roleColour(role), Width: 2} }
	if s.mesh == nil {
		for _, side := range s.channel.Stretches() {
			p.Line(stroke(scene.WallRole), side.Points...)
		}
	} else {
		p.Edges(render.Stroke{Colour: t.Axis, Width: 0.4}, s.mesh, s.edges)
		p.Edges(stroke(scene.NoRole), s.mesh, s.mesh.Outline())
		// The later role is drawn on top, as it is the one that the solver gives an edge in two groups.
		for _, role := range []int{
			scene.WallRole, scene.ObstacleRole, scene.OutletRole, scene.InletRole, scene.AxisRole,
		} {
			for _, b := range s.mesh.Boundaries {
				if scene.RoleOf(s.boundaries, b.Name) == role {
					p.Edges(render.Stroke{Colour: roleColour(role), Width: 2.6}, s.mesh, b.Edges)
				}
			}
		}
	}
	if s.sensors.HasWindow() {
		p.Rectangle(render.Stroke{Colour: roleColour(scene.SensorRole), Width: 1.5}, s.sensors.Window)
	}
	for _, probe := range s.sensors.Probes {
		p.Dot(probe, 2.5, roleColour(scene.SensorRole))
	}
	corners := make([]mesh.Point, len(s.channel.Shapes))
	for i, shape := range s.channel.Shapes {
		corners[i].X = math.NaN() // out of view, unless it can be drawn
		if loop := shape.Outline(); len(loop) > 0 {
			p.Line(stroke(scene.ObstacleRole), append(loop, loop[0])...)
			corners[i] = shape.Bounds().Max
		}
	}
	if len(corners) > 1 {
		p.Number(corners, t)
	}
	return p.Image
}
