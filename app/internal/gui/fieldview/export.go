package fieldview

import (
	"context"
	"errors"

	"rodas/app/internal/render"
	"rodas/app/internal/scene"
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

// Picture returns the current view, on white whatever the theme. It may be called from any goroutine.
func (p *Panel) Picture() (scene.Picture, error) {
	shown := p.picture.Load()
	if shown == nil {
		return scene.Picture{}, errEmpty
	}
	picture := *shown
	picture.Page.Theme = render.Light
	return picture, nil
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
	picture, err := p.Picture()
	if err == nil {
		picture.View = picture.Scene.Legible(picture.View, picture.Page)
		_, err = picture.SaveAnimation(ctx, out, cycles, progress)
	}
	return err
}
