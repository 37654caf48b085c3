package fieldview

import (
	"image"
	"time"

	"fyne.io/fyne/v2"

	"rodas/app/internal/figure"
	"rodas/app/internal/scene"
)

// drawer is the state of the drawing. One frame is drawn at a time, and the requests that
// arrive meanwhile become one, for the view as it then is.
type drawer struct {
	canvas         *scene.Canvas
	spare          *image.RGBA // of the frame before the one in view
	drawing, stale bool

	charted   profileKey // of the host's chart
	chartedAt time.Time
}

// profileKey is all that a profile depends on, within a scene.
type profileKey struct {
	line     scene.Segment
	quantity *scene.Quantity
	mode     int
	hidden   scene.LayerSet
	time     float64
}

// redraw asks for a picture of the present view.
func (p *Panel) redraw() {
	page := p.surface.page()
	if p.scene == nil || p.cancel != nil {
		p.picture.Store(nil)
		return
	}
	if page.Width < 1 || page.Height < 1 { // not laid out yet
		p.picture.Store(&scene.Picture{Scene: p.scene, View: p.view, Page: scene.PageOfWidth(scene.DefaultWidth)})
		return
	}
	p.picture.Store(&scene.Picture{Scene: p.scene, View: p.view, Page: page})
	p.stale = p.drawing
	if p.drawing {
		return
	}
	s, view := p.scene, p.view
	canvas, drawn, spare := p.canvas, p.drawnView(), p.spare
	p.drawing, p.spare = true, nil
	key := profileKey{view.Line, view.Quantity, view.Mode, view.Hidden, view.Time}
	chart := p.wantsProfile(key)
	p.work.Go(func() {
		frame := canvas.Draw(drawn, page, spare)
		var profile figure.Chart
		if chart {
			profile = s.Profile(view) // of the layers that lack room too
		}
		fyne.Do(func() {
			if canvas == p.canvas && p.cancel == nil {
				p.notice.hide()
				p.spare = p.surface.present(frame)
				p.toolbar.countLayers(len(frame.Layout.Panes))
				if chart && view.Line == p.view.Line {
					p.charted, p.chartedAt = key, time.Now()
					p.host.OnProfile(profile)
				}
			}
			p.drawing = false
			if p.stale {
				p.redraw()
			}
		})
	})
}

// drawnView is the view without the layers that the panel has no room for.
func (p *Panel) drawnView() scene.View { return p.scene.Legible(p.view, p.surface.page()) }

// wantsProfile holds charts back while the line is being dragged, and spaces them while time runs.
func (p *Panel) wantsProfile(key profileKey) bool {
	const pause = 200 * time.Millisecond
	if p.host.OnProfile == nil || key.line == (scene.Segment{}) || key == p.charted || p.surface.drag != nil {
		return false
	}
	return !p.playing() && !p.scrubbing || time.Since(p.chartedAt) > pause
}

// dropProfile removes the line, and the host's chart with it.
func (p *Panel) dropProfile() {
	p.view.Line = scene.Segment{}
	if p.charted != (profileKey{}) {
		p.charted = profileKey{}
		p.host.OnProfile(figure.Chart{})
	}
}
