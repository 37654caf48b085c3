package scene

import (
	"image"
	"math"

	"rodas/app/internal/render"
	"rodas/solver/mesh"
)

// Page is what a scene is drawn on.
type Page struct {
	Width, Height int     // in pixels
	Scale         float64 // pixels a point
	Theme         render.Theme
	PerInch       float64 // pixels, on paper; zero if it is not meant for that

	// Standalone makes a picture for a file: it has a heading with the time, and is no higher than it needs.
	Standalone bool
}

func (p Page) pixels(points float64) int { return int(math.Round(points * p.Scale)) }

// Camera chooses a part of the plane. The zero Camera shows the whole scene.
type Camera struct {
	Zoom  float64    // the binary logarithm of the magnification
	Shift mesh.Point // from the middle of the scene to the middle of the view
}

// Magnified zooms by a factor about the middle of the view. Zooming out ends at the whole scene.
func (c Camera) Magnified(factor float64) Camera {
	const deepest = 10
	c.Zoom = min(c.Zoom+math.Log2(factor), deepest)
	if !(c.Zoom > 1e-9) {
		return Camera{}
	}
	return c
}

// The margins of the layout, in points.
const (
	headingHeight = 30
	titleHeight   = 22
	rowGap        = 4
	axisHeight    = 24
	axisWidth     = 62
	columnGap     = 26
	margin        = 12
	standingBar   = 90 // the width of one
	lyingBar      = 54 // the height of one
	legendHeight  = 28
)

// Layout places a view's layers on a page. All have one viewport.
type Layout struct {
	Panes    []image.Rectangle // by column, from the top
	Viewport render.Viewport

	size      image.Point
	rows      int
	barsBelow bool    // and not at the right
	fit       float64 // pixels a metre before any zoom
}

// Layout arranges a view in the number of columns, and with the colour bars on the side, that show the domain largest.
func (s *Scene) Layout(v View, p Page) Layout {
	layers := s.Shown(v)
	count, bars := len(layers), len(barGroups(layers))
	best := s.arrange(v, p, count, 1, false)
	for columns := 2; columns <= count; columns++ {
		rows := (count + columns - 1) / columns
		for _, barsBelow := range []bool{false, true} {
			if (columns-1)*rows >= count || !barsBelow && rows < bars { // a column would be empty, or a bar lack room
				continue
			}
			if l := s.arrange(v, p, count, columns, barsBelow); l.fit > best.fit {
				best = l
			}
		}
	}
	return best
}

// Height returns how much of a page's height a view uses.
func (s *Scene) Height(v View, p Page) int {
	p.Standalone, p.Height = true, p.Height+p.pixels(headingHeight)+p.pixels(margin)
	return s.Layout(v, p).size.Y - p.pixels(headingHeight)
}

// arrange packs the panes in the middle of the page.
// They hug the scene, and so grow with the zoom until the page is full.
func (s *Scene) arrange(v View, p Page, count, columns int, barsBelow bool) Layout {
	l := Layout{size: image.Pt(p.Width, p.Height), rows: (count + columns - 1) / columns, barsBelow: barsBelow}
	left := p.pixels(axisWidth)
	right := p.pixels(2 * margin)
	top := 0
	bottom := p.pixels(axisHeight)
	switch {
	case v.Quantity == nil:
		bottom += p.pixels(legendHeight)
	case !barsBelow:
		right = p.pixels(standingBar + margin)
	default:
		bottom += p.pixels(lyingBar)
	}
	if p.Standalone {
		top, bottom = p.pixels(headingHeight), bottom+p.pixels(margin)
	}
	gap := p.pixels(columnGap)
	above := p.pixels(titleHeight + rowGap)
	inset := 2 * p.pixels(2)
	roomX := max((p.Width-left-right-(columns-1)*gap)/columns, inset+1)
	roomY := max((p.Height-top-bottom)/l.rows-above, inset+1)

	w, h := s.bounds.Size()
	l.fit = min(float64(roomX-inset)/w, float64(roomY-inset)/h)
	perMetre := l.fit * math.Exp2(v.Camera.Zoom)
	pane := image.Pt(min(int(math.Round(w*perMetre))+inset, roomX), min(int(math.Round(h*perMetre))+inset, roomY))
	l.Viewport = render.Viewport{Width: pane.X, Height: pane.Y, PixelSize: 1 / perMetre,
		Centre: mesh.Point{X: s.bounds.Min.X + w/2 + v.Camera.Shift.X, Y: s.bounds.Min.Y + h/2 + v.Camera.Shift.Y}}

	left += columns * (roomX - pane.X) / 2
	if spare := l.rows * (roomY - pane.Y); p.Standalone {
		l.size.Y -= spare
	} else {
		above += min(spare/l.rows/4, p.pixels(14))
		top += (p.Height - top - bottom - l.rows*(above+pane.Y)) / 2
	}
	for i := range count {
		corner := image.Pt(left+i/l.rows*(pane.X+gap), top+above+i%l.rows*(above+pane.Y))
		l.Panes = append(l.Panes, image.Rectangle{corner, corner.Add(pane)})
	}
	return l
}

// Pane returns the pane nearest to a pixel, and whether the pixel is in it.
func (l Layout) Pane(x, y float64) (pane int, inside bool) {
	least := math.Inf(1)
	for i, r := range l.Panes {
		d := math.Hypot(max(float64(r.Min.X)-x, x-float64(r.Max.X), 0), max(float64(r.Min.Y)-y, y-float64(r.Max.Y), 0))
		if d < least {
			pane, least = i, d
		}
	}
	return pane, least == 0
}

// World returns the point that a pane shows, or would show, at a pixel of the page.
func (l Layout) World(pane int, x, y float64) mesh.Point {
	return l.Viewport.World(x-float64(l.Panes[pane].Min.X), y-float64(l.Panes[pane].Min.Y))
}

// Within returns the point of a pane that is nearest to a pixel of the page.
func (l Layout) Within(pane int, x, y float64) mesh.Point {
	r := l.Panes[pane]
	return l.World(pane, min(max(x, float64(r.Min.X)), float64(r.Max.X)),
		min(max(y, float64(r.Min.Y)), float64(r.Max.Y)))
}

// Zoomed returns the camera that magnifies a view by a factor, and keeps in place what is
// shown at a pixel. Zooming out ends at the whole scene.
func (s *Scene) Zoomed(v View, p Page, factor, x, y float64) Camera {
	before := s.Layout(v, p)
	v.Camera = v.Camera.Magnified(factor)
	if v.Camera.Zoom == 0 {
		return v.Camera
	}
	pane, _ := before.Pane(x, y)
	want, got := before.World(pane, x, y), s.Layout(v, p).World(pane, x, y)
	return s.shifted(v.Camera, want.X-got.X, want.Y-got.Y)
}

// Panned returns the camera that moves a view's picture right and down by some pixels.
func (s *Scene) Panned(v View, p Page, dx, dy float64) Camera {
	size := s.Layout(v, p).Viewport.PixelSize
	return s.shifted(v.Camera, -dx*size, dy*size)
}

// shifted keeps the middle of the view within the scene, which therefore cannot be lost.
func (s *Scene) shifted(c Camera, dx, dy float64) Camera {
	w, h := s.bounds.Size()
	c.Shift = mesh.Point{X: min(max(c.Shift.X+dx, -w/2), w/2), Y: min(max(c.Shift.Y+dy, -h/2), h/2)}
	return c
}
