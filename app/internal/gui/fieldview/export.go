package fieldview

import (
	"context"
	"errors"

	"rodas/app/internal/whole"
	"rodas/app/internal/workflow"
)

// Loaded reports whether there is a picture to export. It may be called from any goroutine.
func (p *Panel) Loaded() bool { return p.picture.Load() != nil }

// Animated reports whether the picture changes with time. It may be called from any goroutine.
func (p *Panel) Animated() bool {
	picture := p.picture.Load()
	return picture != nil && picture.Scene.Clock.Runs()
}

var errEmpty = errors.New("there is no picture to export")

// SavePNG writes the current view, at two pixels a point or more. It may be called from any goroutine.
func (p *Panel) SavePNG(out whole.Output) error {
	shown := p.picture.Load()
	if shown == nil {
		return errEmpty
	}
	picture := *shown
	picture.Page = picture.Page.Magnified(max(2/picture.Page.Scale, 1))
	return picture.SavePNG(out)
}

// SaveCSV writes the values of the current instant. It may be called from any goroutine.
func (p *Panel) SaveCSV(out whole.Output) error {
	if picture := p.picture.Load(); picture != nil {
		return picture.SaveCSV(out)
	}
	return errEmpty
}

// SaveAnimation writes some cycles of the current view as a GIF. It may be called from any goroutine.
func (p *Panel) SaveAnimation(ctx context.Context, out whole.Output, cycles int, progress workflow.Progress) error {
	picture := p.picture.Load()
	if picture == nil {
		return errEmpty
	}
	_, err := picture.SaveAnimation(ctx, out, cycles, progress)
	return err
}
