package forms

import (
	"fmt"
	"image"
	"image/color"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/gui/look"
	"rodas/app/internal/ingest"
	"rodas/app/internal/render"
	"rodas/app/internal/workflow"
	"rodas/solver/mesh"
	"rodas/solver/observe"
)

const noPreview = "The first frame appears here, over the mesh."

// The kinds of vector. Each has its place in the palette and a shape of its own.
const (
	validVector = iota
	invalidVector
	outsideVector
)

// importView draws a preview's vectors over the mesh: the whole above, and a close view below.
type importView struct {
	box     *fyne.Container
	domain  *workflow.Domain
	edges   [][2]int32
	preview ingest.Preview

	panes   [2]*canvas.Raster
	reason  *widget.Label
	legend  *fyne.Container
	counts  [3]*widget.Label
	caption *widget.Label
}

func newImportView(d *workflow.Domain) *importView {
	v := &importView{
		domain: d, edges: render.MeshEdges(d.Mesh),
		reason: widget.NewLabel(""), caption: widget.NewLabel(""), legend: container.NewHBox(),
	}
	v.reason.Importance = widget.LowImportance
	v.caption.SizeName, v.caption.Truncation = theme.SizeNameCaptionText, fyne.TextTruncateEllipsis
	for i := range v.panes {
		v.panes[i] = canvas.NewRaster(func(w, h int) image.Image {
			return v.draw(i == 1, w, h, float64(w)/float64(max(v.panes[i].Size().Width, 1)))
		})
	}
	v.panes[0].SetMinSize(fyne.NewSize(0, 80))
	v.panes[1].SetMinSize(fyne.NewSize(0, 220))
	for kind := range v.counts {
		key := canvas.NewRaster(func(w, h int) image.Image { return drawKey(kind, w, h) })
		key.SetMinSize(fyne.NewSquareSize(16))
		v.counts[kind] = widget.NewLabel("")
		count := look.Inset(0, -4, v.counts[kind])
		gap := look.AtLeast(6, 0, container.NewStack())
		v.legend.Add(container.NewHBox(container.NewCenter(key), count, gap))
	}
	framed := func(objects ...fyne.CanvasObject) fyne.CanvasObject {
		border := look.NewFill("", 0)
		border.Border = theme.ColorNameInputBorder
		return container.NewStack(append(objects, border)...)
	}
	whole := framed(v.panes[0])
	near := framed(v.panes[1], container.NewCenter(v.reason))
	footer := look.AtLeast(0, 52, look.Column(-9, v.legend, look.Inset(0, -8, v.caption)))
	v.box = container.NewBorder(whole, footer, nil, nil, near)
	v.show(ingest.Preview{}, noPreview)
	return v
}

// show draws a preview or, if it is empty, the mesh and a reason.
func (v *importView) show(p ingest.Preview, reason string) {
	v.preview = p
	some := len(p.Sensors.Points) > 0
	v.reason.SetText(reason)
	look.Visible(v.reason, !some)
	look.Visible(v.legend, some)
	var counts [3]int
	for i := range p.Sensors.Points {
		counts[v.kind(i)]++
	}
	for kind, words := range [...]string{"valid", "invalid", "outside the fluid"} {
		v.counts[kind].SetText(fmt.Sprintf("%d %s", counts[kind], words))
	}
	spans := func(b mesh.Box) string {
		return fmt.Sprintf("x %.3g to %.3g m, y %.3g to %.3g m", b.Min.X, b.Max.X, b.Min.Y, b.Max.Y)
	}
	if some {
		window := spans(mesh.BoundsOf(p.Sensors.Points))
		v.caption.SetText(fmt.Sprintf("The first frame's %s: %s; mean speed %.3g m/s.",
			p.Counts.Sensors, window, p.Speed))
	} else {
		v.caption.SetText("The mesh: " + spans(v.domain.Extent()) + ".")
	}
	v.box.Refresh()
}

// kind says how a vector is marked. One outside the fluid is of no use, valid or not.
func (v *importView) kind(i int) int {
	uv := v.preview.Velocity[2*i:]
	switch {
	case v.preview.Outside[i]:
		return outsideVector
	case math.IsNaN(uv[0]) && math.IsNaN(uv[1]):
		return invalidVector
	}
	return validVector
}

// draw shows the sensors from close by, or together with the whole mesh.
func (v *importView) draw(near bool, w, h int, scale float64) image.Image {
	colours, points := look.Render(), v.preview.Sensors.Points
	if near && len(points) == 0 {
		return image.NewRGBA(image.Rect(0, 0, 1, 1))
	}
	bounds, window := v.domain.Extent(), mesh.BoundsOf(points)
	box := mesh.BoundsOf(append([]mesh.Point{bounds.Min, bounds.Max}, points...))
	if near && len(points) > 1 {
		box = window
	}
	margin := 8.0
	if near {
		margin = 20
	}
	view := render.Fit(box, w, h, margin*scale)
	background := render.NewRaster(v.domain.Mesh, view).Draw(nil, render.Colours{}, colours)
	p := render.Painter{Image: background, View: view, Scale: scale}
	if near {
		p.Edges(render.Stroke{Colour: colours.Grid, Width: 0.7}, v.domain.Mesh, v.edges)
	}
	p.Edges(render.Stroke{Colour: colours.Muted, Width: 1.2}, v.domain.Mesh, v.domain.Outline())
	if !near && v.preview.Sensors.Pixels() {
		for i, at := range points {
			p.Dot(at, 0.9, markColour(v.kind(i)))
		}
	} else {
		v.drawVectors(p)
	}
	return p.Image
}

// drawVectors leaves out arrows where they would be too dense to read, but no invalid vector.
func (v *importView) drawVectors(p render.Painter) {
	sensors, point := v.preview.Sensors, p.Scale*p.View.PixelSize
	spacing := 24 * point
	if c := sensors.Cell; sensors.Pixels() {
		spacing = min(math.Hypot(c.A.X, c.A.Y), math.Hypot(c.B.X, c.B.Y), spacing)
	}
	stride := math.Ceil(9 * point / spacing)
	room := stride * spacing
	for i, at := range sensors.Points {
		kind := v.kind(i)
		if kind != invalidVector && stride > 1 && !onStride(sensors, i, stride) {
			continue
		}
		u := zeroIfNaN(v.preview.Velocity[2*i])
		w := zeroIfNaN(v.preview.Velocity[2*i+1])
		k := 0.42 * room / max(v.preview.Speed, math.Hypot(u, w)/1.25)
		drawMark(p, kind, at, mesh.Point{X: k * u, Y: k * w}, min(3.5, max(0.35*spacing/point, 1)))
	}
}

func zeroIfNaN(x float64) float64 {
	if math.IsNaN(x) {
		return 0
	}
	return x
}

// onStride reports whether a pixel lies a multiple of so many cells from the first, both ways.
func onStride(s observe.Sensors, i int, stride float64) bool {
	x, y := s.Points[i].X-s.Points[0].X, s.Points[i].Y-s.Points[0].Y
	along := func(e mesh.Point) bool { return math.Mod(math.Round((x*e.X+y*e.Y)/(e.X*e.X+e.Y*e.Y)), stride) == 0 }
	return along(s.Cell.A) && along(s.Cell.B)
}

func markColour(kind int) color.NRGBA {
	return look.Render().Colour([...]int{validVector: 0, invalidVector: 1, outsideVector: 3}[kind])
}

// drawMark draws an arrow, a cross or a square. The arrow's half is in metres, and the others' size in points.
func drawMark(p render.Painter, kind int, at, half mesh.Point, size float64) {
	s, r := render.Stroke{Colour: markColour(kind), Width: 1.2}, size*p.Scale*p.View.PixelSize
	by := func(x, y float64) mesh.Point { return mesh.Point{X: at.X + x, Y: at.Y + y} }
	switch kind {
	case invalidVector:
		s.Width = min(1.8, size)
		p.Line(s, by(-r, -r), by(r, r))
		p.Line(s, by(-r, r), by(r, -r))
	case outsideVector:
		p.Rectangle(s, mesh.Box{Min: by(-0.7*r, -0.7*r), Max: by(0.7*r, 0.7*r)})
		s.Width = 0.7
		p.Arrow(s, at, by(1.5*half.X, 1.5*half.Y))
	default:
		p.Dot(at, 0.8, s.Colour)
		p.Arrow(s, by(-half.X, -half.Y), by(half.X, half.Y))
	}
}

// drawKey draws a mark for the legend.
func drawKey(kind, w, h int) image.Image {
	view := render.Fit(mesh.Box{Min: mesh.Point{X: -1, Y: -1}, Max: mesh.Point{X: 1, Y: 1}}, w, h, 0)
	p := render.Painter{Image: image.NewRGBA(view.Bounds()), View: view, Scale: float64(w) / 16}
	var half mesh.Point
	if kind == validVector {
		half.X = 0.85
	}
	drawMark(p, kind, mesh.Point{}, half, 4.5)
	return p.Image
}
