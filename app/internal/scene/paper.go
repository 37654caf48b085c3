package scene

import (
	"image"
	"image/color"
	"image/draw"

	"rodas/app/internal/render"
)

// paper is what a page is drawn on: an image, or a vector drawing.
type paper interface {
	Fill(r image.Rectangle, c color.NRGBA)
	Paste(img *image.RGBA, at image.Point)
	Bar(b render.ColourBar, r image.Rectangle)
	// write draws text from x, with its capitals centred on y, and returns where it ends.
	write(face typeface, text string, x, y int, c color.NRGBA) int
}

type imagePaper struct {
	img  *image.RGBA
	page Page
}

func (p imagePaper) Fill(r image.Rectangle, c color.NRGBA) {
	draw.Draw(p.img, r, image.NewUniform(c), image.Point{}, draw.Src)
}

func (p imagePaper) Paste(part *image.RGBA, at image.Point) {
	draw.Draw(p.img, part.Rect.Add(at), part, image.Point{}, draw.Src)
}

func (p imagePaper) Bar(b render.ColourBar, r image.Rectangle) {
	p.Paste(b.Image(r.Dx(), r.Dy(), p.page.Scale, p.page.Theme), r.Min)
}

func (p imagePaper) write(face typeface, text string, x, y int, c color.NRGBA) int {
	return face.write(p.img, text, x, y, c)
}

type vectorPaper struct{ *render.Drawing }

func (p vectorPaper) write(face typeface, text string, x, y int, c color.NRGBA) int {
	p.Text(text, image.Pt(x, y), face.points, face.bold, c)
	return x + face.width(text)
}
