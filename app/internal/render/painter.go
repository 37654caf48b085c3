package render

import (
	"image"
	"image/color"
	"image/draw"
	"math"
	"strconv"

	"rodas/solver/mesh"
)

// Painter draws anti-aliased marks, placed in metres and sized in points, over an image of a
// viewport. The image's bounds start at the origin.
type Painter struct {
	Image *image.RGBA
	View  Viewport
	Scale float64 // pixels a point
}

// Stroke is the colour of a line and its width in points.
type Stroke struct {
	Colour color.NRGBA
	Width  float64
}

func (p Painter) pixels(points float64) float64 { return points * usableScale(p.Scale) }

// Line joins the points in turn.
func (p Painter) Line(s Stroke, points ...mesh.Point) {
	for i := 1; i < len(points); i++ {
		p.segment(p.View.at(points[i-1]), p.View.at(points[i]), p.pixels(s.Width), s.Colour)
	}
}

// Rectangle draws the sides of b.
func (p Painter) Rectangle(s Stroke, b mesh.Box) {
	p.Line(s, b.Min, mesh.Point{X: b.Max.X, Y: b.Min.Y}, b.Max, mesh.Point{X: b.Min.X, Y: b.Max.Y}, b.Min)
}

// Edges draws edges of m: those of m.Outline, of a boundary, or of MeshEdges.
func (p Painter) Edges(s Stroke, m *mesh.Mesh, edges [][2]int32) {
	width := p.pixels(s.Width)
	for _, e := range edges {
		p.trace(p.View.at(m.Nodes[e[0]]), p.View.at(m.Nodes[e[1]]), width, s.Colour, false)
	}
}

// MeshEdges returns every edge of m once. Keep the result: it does not depend on the view.
func MeshEdges(m *mesh.Mesh) (edges [][2]int32) {
	// An inner edge runs once each way round its two triangles; one of the outline, one way.
	for _, t := range m.Triangles {
		for k := range 3 {
			if a, b := t[k], t[(k+1)%3]; a < b {
				edges = append(edges, [2]int32{a, b})
			}
		}
	}
	for _, e := range m.Outline() {
		if e[0] > e[1] {
			edges = append(edges, e)
		}
	}
	return edges
}

// Dot draws a disc whose radius is in points.
func (p Painter) Dot(at mesh.Point, radius float64, c color.NRGBA) {
	centre := p.View.at(at)
	p.segment(centre, centre, 2*p.pixels(radius), c)
}

// Number writes 1, 2, … on plates beside those of the points that are in view.
func (p Painter) Number(points []mesh.Point, theme Theme) {
	theme = theme.orLight()
	for i, r := range p.plates(points) {
		if !r.Empty() {
			plate, pen := newImage(r.Dx(), r.Dy(), p.Scale, faded(theme.Background, 0.85))
			pen.text(strconv.Itoa(i+1), xy{5, 9}, alignLeft, tickType, theme.Text)
			draw.Draw(p.Image, r, plate, image.Point{}, draw.Over)
		}
	}
}

// plates puts each point's plate wholly in view, at the corner where it hides the least of the
// points and of the earlier plates. It is empty for a point that is out of view.
func (p Painter) plates(points []mesh.Point) []image.Rectangle {
	size, gap := p.Image.Rect.Max, p.pixels(3)
	plates, taken := make([]image.Rectangle, len(points)), []image.Rectangle{}
	var seen []int
	for i, point := range points {
		at := p.View.at(point)
		visible := at.x >= -1 && at.x <= float64(size.X+1) && at.y >= -1 && at.y <= float64(size.Y+1)
		if visible {
			seen = append(seen, i)
			taken = append(taken, image.Rect(int(at.x-gap), int(at.y-gap), int(at.x+gap), int(at.y+gap)))
		}
	}
	for _, i := range seen {
		at, least := p.View.at(points[i]), math.MaxInt
		w := int(p.pixels(tickType.width(strconv.Itoa(i+1)) + 10))
		h := int(p.pixels(18))
		left, above := -gap-float64(w), -gap-float64(h)
		for _, step := range []xy{{gap, above}, {left, above}, {gap, gap}, {left, gap}} {
			x := clampIndex(at.x+step.x, max(size.X-w, 0))
			y := clampIndex(at.y+step.y, max(size.Y-h, 0))
			r := image.Rect(0, 0, w, h).Add(image.Pt(x, y))
			hidden := 0
			for _, other := range taken {
				both := r.Intersect(other)
				hidden += both.Dx() * both.Dy()
			}
			if hidden < least {
				plates[i], least = r, hidden
			}
		}
		taken = append(taken, plates[i])
	}
	return plates
}

// segment draws a line with round ends, in pixels.
func (p Painter) segment(a, b xy, width float64, c color.NRGBA) { p.trace(a, b, width, c, true) }

// trace covers each pixel by how far its centre lies within a line. It visits only pixels near
// the line and in the image. Round ends overlap, and would show as beads on a chain of edges.
func (p Painter) trace(a, b xy, width float64, c color.NRGBA, round bool) {
	size := p.Image.Rect.Max
	opacity := float64(c.A) / 255 * 256
	if width < 1 { // thinner than a pixel: paler instead
		opacity, width = opacity*width, 1
	}
	reach := width/2 + 0.5
	if b.y < a.y {
		a, b = b, a
	}
	left, right := a.x-reach, b.x+reach
	if b.x < a.x {
		left, right = b.x-reach, a.x+reach
	}
	x0, x1 := firstPixel(left, size.X), firstPixel(right, size.X)
	dx, dy := b.x-a.x, b.y-a.y
	square := dx*dx + dy*dy
	if x0 >= x1 || !drawable(square) || !(opacity > 0) {
		return
	}
	inverse := 1 / (square + 1e-12)
	slope, half := 0.0, math.Inf(1) // a row meets the line within half of its axis
	if dy > 1e-6 {
		slope, half = dx/dy, reach*math.Sqrt(square)/dy
	}
	ink := word(color.NRGBA{R: c.R, G: c.G, B: c.B, A: 255})
	for y, end := firstPixel(a.y-reach, size.Y), firstPixel(b.y+reach, size.Y); y < end; y++ {
		py := float64(y) + 0.5 - a.y
		centre := a.x + py*slope
		row := p.Image.Pix[y*p.Image.Stride:]
		for x, last := max(x0, firstPixel(centre-half, size.X)), min(x1,
			firstPixel(centre+half, size.X)); x < last; x++ {
			px := float64(x) + 0.5 - a.x
			t := (px*dx + py*dy) * inverse
			if t < 0 || t > 1 {
				if !round {
					continue
				}
				t = min(max(t, 0), 1)
			}
			ex, ey := px-t*dx, py-t*dy
			if cover := reach - math.Sqrt(ex*ex+ey*ey); cover >= 1 {
				mix(row[4*x:], ink, uint32(opacity))
			} else if cover > 0 {
				mix(row[4*x:], ink, uint32(cover*opacity))
			}
		}
	}
}
