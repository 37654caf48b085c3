package render

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
)

// maxSide bounds the sides of an image, in pixels.
const maxSide = 16384

// xy is a place on a page, with y downwards.
type xy struct{ x, y float64 }

// rect is a rectangle on a page.
type rect struct{ left, top, right, bottom float64 }

func (r rect) width() float64  { return r.right - r.left }
func (r rect) height() float64 { return r.bottom - r.top }

// pen draws on a raster or an SVG canvas, in points from the upper left corner.
type pen struct {
	canvas        vg.Canvas
	width, height float64
	scale         float64 // pixels a point
}

// usableScale returns the nearest scale that a canvas can have: a whole number of dots an inch.
func usableScale(scale float64) float64 {
	if !(scale > 0) {
		return 1
	}
	return math.Round(72*min(max(scale, 0.25), 16)) / 72
}

func usableSide(pixels int) int { return min(max(pixels, 1), maxSide) }

// newImage returns an image of one colour and a pen that draws on it.
func newImage(width, height int, scale float64, background color.Color) (*image.RGBA, pen) {
	width, height, scale = usableSide(width), usableSide(height), usableScale(scale)
	w, h := float64(width)/scale, float64(height)/scale
	c := vgimg.NewWith(vgimg.UseWH(vg.Length(w), vg.Length(h)),
		vgimg.UseDPI(int(math.Round(72*scale))), vgimg.UseBackgroundColor(background))
	return c.Image().(*image.RGBA), pen{c, w, h, scale}
}

func (p pen) point(at xy) vg.Point {
	return vg.Point{X: vg.Length(at.x), Y: vg.Length(p.height - at.y)}
}

func (p pen) path(points []xy) vg.Path {
	path := make(vg.Path, 0, len(points)+1)
	path.Move(p.point(points[0]))
	for _, at := range points[1:] {
		path.Line(p.point(at))
	}
	return path
}

func (p pen) stroke(path vg.Path, c color.Color, width float64, dashes []vg.Length) {
	p.canvas.SetColor(c)
	p.canvas.SetLineWidth(vg.Length(width))
	p.canvas.SetLineDash(dashes, 0)
	p.canvas.Stroke(path)
}

func (p pen) line(points []xy, c color.Color, width float64, dashes ...vg.Length) {
	if len(points) > 1 {
		p.stroke(p.path(points), c, width, dashes)
	}
}

func (p pen) polygon(points []xy, c color.Color) {
	path := p.path(points)
	path.Close()
	p.canvas.SetColor(c)
	p.canvas.Fill(path)
}

func (p pen) fill(r rect, c color.Color) {
	p.polygon([]xy{{r.left, r.top}, {r.right, r.top}, {r.right, r.bottom}, {r.left, r.bottom}}, c)
}

// snap moves a coordinate to the nearest edge of a pixel.
func (p pen) snap(v float64) float64 { return math.Round(v*p.scale) / p.scale }

// rule draws a thin horizontal or vertical line on whole pixels, so that it stays sharp.
func (p pen) rule(x0, y0, x1, y1 float64, c color.Color) {
	thick := max(1, math.Round(0.9*p.scale)) / p.scale
	edge := func(centre float64) float64 { return p.snap(centre - thick/2) }
	left, top := edge(min(x0, x1)), edge(min(y0, y1))
	right, bottom := edge(max(x0, x1))+thick, edge(max(y0, y1))+thick
	p.fill(rect{left, top, right, bottom}, c)
}

func (p pen) circle(at xy, radius float64) vg.Path {
	var path vg.Path
	path.Move(p.point(xy{at.x + radius, at.y}))
	path.Arc(p.point(at), vg.Length(radius), 0, 2*math.Pi)
	path.Close()
	return path
}

func (p pen) disc(at xy, radius float64, c color.Color) {
	p.canvas.SetColor(c)
	p.canvas.Fill(p.circle(at, radius))
}
