package fieldview

import (
	"image"
	"image/color"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/gui/look"
	"rodas/app/internal/render"
	"rodas/app/internal/scene"
)

// surface shows the latest frame, and a plate that follows the cursor with the value under it.
type surface struct {
	widget.BaseWidget
	panel  *Panel
	frame  *scene.Frame // nil if there is no picture
	raster *canvas.Raster
	plate  *canvas.Rectangle
	lines  [2]*canvas.Text

	asked  scene.Page     // the page that was last asked for
	cursor *fyne.Position // nil if it is elsewhere
	drag   *drag          // nil unless one is under way
}

func newSurface(p *Panel) *surface {
	lines := [2]*canvas.Text{canvas.NewText("", nil), canvas.NewText("", nil)}
	s := &surface{panel: p, plate: canvas.NewRectangle(nil), lines: lines}
	s.raster = canvas.NewRaster(func(_, _ int) image.Image {
		if s.frame == nil {
			return image.NewRGBA(image.Rect(0, 0, 1, 1))
		}
		return s.frame.Image
	})
	s.raster.ScaleMode = canvas.ImageScalePixels
	s.plate.CornerRadius, s.plate.StrokeWidth = 4, 1
	s.lines[0].TextStyle.Bold = true
	s.ExtendBaseWidget(s)
	return s
}

func opaque(c color.Color) color.NRGBA {
	n, _ := color.NRGBAModel.Convert(c).(color.NRGBA)
	n.A = 255
	return n
}

// colours returns the light or the dark theme, on the window's own background.
func (s *surface) colours() render.Theme {
	t, background := render.Light, opaque(theme.ColorForWidget(theme.ColorNameBackground, s))
	if int(background.R)+int(background.G)+int(background.B) < 3*128 {
		t = render.Dark
	}
	t.Background = background
	return t
}

// scale returns the screen's pixels a point.
func (s *surface) scale() float64 {
	const far = 10000
	if c := fyne.CurrentApp().Driver().CanvasForObject(s); c != nil {
		if x, _ := c.PixelCoordinateForPosition(fyne.NewPos(far, 0)); x > 0 {
			return float64(x) / far
		}
	}
	return 1
}

func (s *surface) page() scene.Page {
	size, scale := s.Size(), s.scale()
	width := int(math.Round(float64(size.Width) * scale))
	height := int(math.Round(float64(size.Height) * scale))
	return scene.Page{Width: width, Height: height, Scale: scale, Theme: s.colours()}
}

func (s *surface) pixel(at fyne.Position) (x, y float64) {
	scale := s.scale()
	return float64(at.X) * scale, float64(at.Y) * scale
}

// present shows a frame, or none, and returns the image that is no longer in use.
func (s *surface) present(f *scene.Frame) (spare *image.RGBA) {
	if s.frame != nil {
		spare = s.frame.Image
	}
	s.frame = f
	s.raster.Refresh()
	s.updatePlate()
	return spare
}

// plateText returns the plate's two lines. Either may be empty.
func (s *surface) plateText() [2]string {
	if s.frame == nil || s.cursor == nil {
		return [2]string{}
	}
	r, inside := s.frame.Read(s.pixel(*s.cursor))
	if hint := s.hint(); inside && hint != "" {
		r.Text = hint
	}
	return [2]string{r.Text, r.Place}
}

func (s *surface) updatePlate() {
	const padding, offset = 6, 16
	colours, size := s.colours(), fyne.Size{}
	for i, text := range s.plateText() {
		line := s.lines[i]
		line.Text, line.TextSize, line.Color = text, 12, [2]color.NRGBA{colours.Text, colours.Muted}[i]
		look.Visible(line, text != "")
		if text != "" {
			line.Resize(line.MinSize())
			size = fyne.NewSize(max(size.Width, line.Size().Width), size.Height+line.Size().Height)
		}
	}
	look.Visible(s.plate, !size.IsZero())
	if size.IsZero() {
		return
	}
	size = size.AddWidthHeight(2*padding, padding)
	at := s.cursor.AddXY(offset, offset)
	if at.X+size.Width > s.Size().Width {
		at.X = s.cursor.X - offset - size.Width
	}
	if at.Y+size.Height > s.Size().Height {
		at.Y = s.cursor.Y - offset - size.Height
	}
	s.plate.FillColor, s.plate.StrokeColor = colours.Background, colours.Axis
	s.plate.Move(at)
	s.plate.Resize(size)
	s.plate.Refresh()
	at = at.AddXY(padding, padding/2)
	for _, line := range s.lines {
		if line.Visible() {
			line.Move(at)
			line.Refresh()
			at.Y += line.Size().Height
		}
	}
}

func (s *surface) CreateRenderer() fyne.WidgetRenderer { return surfaceRenderer{s} }

type surfaceRenderer struct{ s *surface }

func (r surfaceRenderer) MinSize() fyne.Size { return fyne.NewSize(320, 110) }
func (r surfaceRenderer) Destroy()           {}

func (r surfaceRenderer) Objects() []fyne.CanvasObject {
	return []fyne.CanvasObject{r.s.raster, r.s.plate, r.s.lines[0], r.s.lines[1]}
}

func (r surfaceRenderer) Layout(size fyne.Size) {
	r.s.raster.Resize(size)
	r.Refresh()
}

// Refresh redraws if the size, the scale or the theme has changed.
func (r surfaceRenderer) Refresh() {
	if page := r.s.page(); page != r.s.asked {
		r.s.asked = page
		r.s.panel.redraw()
	}
}
