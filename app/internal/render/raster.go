package render

import (
	"encoding/binary"
	"image"
	"math"

	"rodas/solver/mesh"
)

// Raster draws nodal fields of one mesh, linear on each triangle. SetView finds the pixels of
// each triangle, so that Draw has only to colour them. It is not safe for concurrent use.
type Raster struct {
	mesh   *mesh.Mesh
	bounds mesh.Box
	order  []int32 // the triangles, such that neighbours in it are near in the image
	view   Viewport
	places []xy // of the nodes
	facets []facet
	spans  []span
	frame  *image.RGBA
}

// span is the pixels x0 ≤ x < x1 of row y.
type span struct{ y, x0, x1 int32 }

// facet is a triangle that covers pixels. A field with the values f at its nodes is
// f₀ + ((f₁ − f₀) g₁ + (f₂ − f₀) g₂) · (pixel − origin).
type facet struct {
	nodes          [3]int32
	end            int32 // of its spans, which follow those of the facet before
	origin, g1, g2 xy
}

// NewRaster prepares to draw m, which must not change afterwards, in a viewport.
func NewRaster(m *mesh.Mesh, v Viewport) *Raster {
	r := &Raster{mesh: m, bounds: m.Bounds(), places: make([]xy, len(m.Nodes)), frame: &image.RGBA{}}
	r.order = byBands(m, r.bounds)
	r.SetView(v)
	return r
}

// byBands sorts the triangles into horizontal bands, whose pixels stay in the cache.
func byBands(m *mesh.Mesh, b mesh.Box) []int32 {
	var bands [64][]int32
	_, height := b.Size()
	for t, nodes := range m.Triangles {
		band := clampIndex((b.Max.Y-m.Nodes[nodes[0]].Y)/height*float64(len(bands)), len(bands)-1)
		bands[band] = append(bands[band], int32(t))
	}
	order := make([]int32, 0, len(m.Triangles))
	for _, band := range bands {
		order = append(order, band...)
	}
	return order
}

// View returns the viewport.
func (r *Raster) View() Viewport { return r.view }

// SetView changes the viewport. It reuses the buffers of the last one.
func (r *Raster) SetView(v Viewport) {
	r.view, r.facets, r.spans = v, r.facets[:0], r.spans[:0]
	reshape(r.frame, v.Bounds())
	for i, p := range r.mesh.Nodes {
		r.places[i] = v.at(p)
	}
	for _, t := range r.order {
		nodes := r.mesh.Triangles[t]
		a, b, c := r.places[nodes[0]], r.places[nodes[1]], r.places[nodes[2]]
		before := len(r.spans)
		r.spans = scan(r.spans, a, b, c, r.frame.Rect.Max)
		if len(r.spans) == before {
			continue
		}
		k := 1 / ((b.x-a.x)*(c.y-a.y) - (c.x-a.x)*(b.y-a.y))
		r.facets = append(r.facets, facet{nodes, int32(len(r.spans)), xy{a.x - 0.5, a.y - 0.5},
			xy{k * (c.y - a.y), k * (a.x - c.x)}, xy{k * (a.y - b.y), k * (b.x - a.x)}})
	}
}

// reshape gives img new bounds, and keeps its memory if that is enough.
func reshape(img *image.RGBA, bounds image.Rectangle) {
	n := 4 * bounds.Dx() * bounds.Dy()
	if cap(img.Pix) < n {
		img.Pix = make([]uint8, n)
	}
	img.Pix, img.Stride, img.Rect = img.Pix[:n], 4*bounds.Dx(), bounds
}

// clampIndex truncates v into 0…n. NaN gives 0.
func clampIndex(v float64, n int) int {
	if !(v > 0) {
		return 0
	}
	if v >= float64(n) {
		return n
	}
	return int(v)
}

// firstPixel returns the first of n pixels whose centre lies beyond v, or n.
func firstPixel(v float64, n int) int { return clampIndex(v+0.5, n) }

// scan appends the pixels whose centres lie in a triangle. Triangles that share an edge compute
// it alike, from its upper end, so no pixel between them is missed or taken twice.
func scan(spans []span, a, b, c xy, size image.Point) []span {
	if b.y < a.y {
		a, b = b, a
	}
	if c.y < b.y {
		b, c = c, b
	}
	if b.y < a.y {
		a, b = b, a
	}
	top := firstPixel(a.y, size.Y)
	middle := firstPixel(b.y, size.Y)
	bottom := firstPixel(c.y, size.Y)
	width := float64(size.X)
	offLeft := a.x < 0 && b.x < 0 && c.x < 0
	offRight := a.x > width && b.x > width && c.x > width
	if top >= bottom || offLeft || offRight {
		return spans
	}
	long, short, from := (c.x-a.x)/(c.y-a.y), (b.x-a.x)/(b.y-a.y), a
	for y := top; y < bottom; y++ {
		if y == middle {
			short, from = (c.x-b.x)/(c.y-b.y), b
		}
		centre := float64(y) + 0.5
		x0 := firstPixel(a.x+(centre-a.y)*long, size.X)
		x1 := firstPixel(from.x+(centre-from.y)*short, size.X)
		if x0 != x1 {
			spans = append(spans, span{int32(y), int32(min(x0, x1)), int32(max(x0, x1))})
		}
	}
	return spans
}

// pixels returns the bytes of a span of an image whose bounds start at the origin.
func (s span) pixels(img *image.RGBA) []uint8 {
	row := int(s.y) * img.Stride
	return img.Pix[row+4*int(s.x0) : row+4*int(s.x1)]
}

// fillPixels sets all the pixels to one word.
func fillPixels(pixels []uint8, w uint32) {
	done := 0
	for ; done < len(pixels) && done < 64; done += 4 {
		binary.LittleEndian.PutUint32(pixels[done:], w)
	}
	for ; done < len(pixels); done *= 2 {
		copy(pixels[done:], pixels[:done])
	}
}

// Draw draws a field, one value a node, and returns the raster's own image, which the next
// Draw or SetView overwrites. Triangles with a value that is not finite are grey, and all are
// if the field has another length. A nil field gives the empty domain.
func (r *Raster) Draw(field []float64, colours Colours, theme Theme) *image.RGBA {
	theme = theme.orLight()
	r.clear(theme)
	if len(field) != len(r.places) {
		w := word(missing)
		if field == nil {
			w = word(theme.Background)
		}
		r.fill(r.spans, w)
		return r.frame
	}
	colours = colours.usable()
	table, start := colourTables[colours.Map], int32(0)
	gain := (levels - 1) / (colours.Max - colours.Min)
	for i := range r.facets {
		f := &r.facets[i]
		spans := r.spans[start:f.end]
		start = f.end
		v0 := field[f.nodes[0]]
		d1, d2 := gain*(field[f.nodes[1]]-v0), gain*(field[f.nodes[2]]-v0)
		dx, dy := d1*f.g1.x+d2*f.g2.x, d1*f.g1.y+d2*f.g2.y
		corner := gain*(v0-colours.Min) + 0.5 - dx*f.origin.x - dy*f.origin.y
		if size := math.Abs(corner) + math.Abs(dx) + math.Abs(dy); !(size < 1e9) {
			r.drawSteep(spans, corner, dx, dy, table)
			continue
		}
		const one = 1 << 16 // levels in fixed point
		step := int64(dx * one)
		for _, s := range spans {
			level := int64((corner + dx*float64(s.x0) + dy*float64(s.y)) * one)
			for p := s.pixels(r.frame); len(p) >= 4; p = p[4:] {
				binary.LittleEndian.PutUint32(p, table[min(max(level>>16, 0), levels)])
				level += step
			}
		}
	}
	return r.frame
}

// drawSteep colours a facet whose levels would overflow fixed point, or are not finite.
func (r *Raster) drawSteep(spans []span, corner, dx, dy float64, table *colourTable) {
	if !drawable(corner + dx + dy) {
		r.fill(spans, word(missing))
		return
	}
	for _, s := range spans {
		for x := s.x0; x < s.x1; x++ {
			level := corner + dx*float64(x) + dy*float64(s.y)
			fillPixels(span{s.y, x, x + 1}.pixels(r.frame), table[clampIndex(level, levels)])
		}
	}
}

func (r *Raster) fill(spans []span, w uint32) {
	for _, s := range spans {
		fillPixels(s.pixels(r.frame), w)
	}
}

// clear paints the bounds of the mesh as solid, and the rest as background.
func (r *Raster) clear(theme Theme) {
	size := r.frame.Rect.Max
	lo, hi := r.view.at(r.bounds.Min), r.view.at(r.bounds.Max)
	x0, x1 := 4*firstPixel(lo.x, size.X), 4*firstPixel(hi.x, size.X)
	y0, y1 := firstPixel(hi.y, size.Y), firstPixel(lo.y, size.Y)
	stride := r.frame.Stride
	for y := range size.Y {
		row := r.frame.Pix[y*stride : (y+1)*stride]
		if y != 0 && y != y0 && y != y1 {
			copy(row, r.frame.Pix[(y-1)*stride:])
			continue
		}
		fillPixels(row, word(theme.Background))
		if y >= y0 && y < y1 && x0 < x1 {
			fillPixels(row[x0:x1], word(theme.Solid))
		}
	}
}
