package render

import (
	"bytes"
	"image"
	"image/color"
	"io"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"

	"rodas/app/internal/figure"
)

// Format is a kind of vector file, by its extension.
type Format string

// The formats of a Drawing.
const (
	SVG Format = ".svg"
	PDF Format = ".pdf"
)

// ownMark stands in a comment of our vector files.
const ownMark = "A figure by RODAS"

// IsOwnDrawing reports whether a file is a vector drawing of ours.
func IsOwnDrawing(content io.Reader) bool {
	const largest = 1 << 28
	data, _ := io.ReadAll(io.LimitReader(content, largest)) // what cannot be read is not recognised
	isSVG := bytes.HasPrefix(data, []byte("<?xml")) && bytes.Contains(data[:min(len(data), 300)], []byte(ownMark))
	return isSVG || bytes.HasPrefix(data, []byte("%PDF")) &&
		bytes.Contains(data[max(len(data)-100, 0):], []byte(ownMark))
}

// Drawing is a vector page that is laid out like an image: its places are pixels, from the upper left corner.
type Drawing struct {
	pen   pen
	write func(io.Writer) error
}

// NewDrawing returns a white page of so many pixels, so many to a point of its text, and so many to an inch of paper.
func NewDrawing(format Format, size image.Point, scale, perInch float64) *Drawing {
	width := vg.Length(float64(size.X)/perInch) * vg.Inch
	height := vg.Length(float64(size.Y)/perInch) * vg.Inch
	d := &Drawing{pen: pen{width: float64(size.X) / scale, height: float64(size.Y) / scale, scale: scale}}
	if format == PDF {
		canvas := newPDFCanvas(width, height)
		d.pen.canvas, d.write = canvas, canvas.write
	} else {
		canvas := &svgCanvas{Canvas: vgsvg.New(width, height)}
		d.pen.canvas, d.write = canvas, canvas.write
	}
	if onPaper := scale * 72 / perInch; onPaper != 1 {
		d.pen.canvas.Scale(onPaper, onPaper)
	}
	d.pen.fill(rect{0, 0, d.pen.width, d.pen.height}, Light.Background)
	return d
}

// ChartDrawing writes a chart as a vector file, Width/Scale × Height/Scale points in size.
func ChartDrawing(w io.Writer, format Format, c figure.Chart, o ChartOptions) error {
	o = o.filled()
	d := NewDrawing(format, image.Pt(o.Width, o.Height), o.Scale, 72*o.Scale)
	d.pen.scale = 1
	if o.Theme.Background != Light.Background {
		d.pen.fill(rect{0, 0, d.pen.width, d.pen.height}, o.Theme.Background)
	}
	drawChart(d.pen, c, o)
	return d.Write(w)
}

func (d *Drawing) points(r image.Rectangle) rect {
	k := d.pen.scale
	return rect{float64(r.Min.X) / k, float64(r.Min.Y) / k, float64(r.Max.X) / k, float64(r.Max.Y) / k}
}

// Fill draws a rectangle.
func (d *Drawing) Fill(r image.Rectangle, c color.NRGBA) { d.pen.fill(d.points(r), c) }

// Text writes a line from a place, with its capitals centred on that. Its size is in points.
func (d *Drawing) Text(text string, at image.Point, size float64, bold bool, c color.NRGBA) {
	r := d.points(image.Rectangle{at, at})
	d.pen.text(text, xy{r.left, r.top}, alignLeft, typeStyle{size, bold}, c)
}

// Paste embeds an image, with its upper left corner at a place.
func (d *Drawing) Paste(img *image.RGBA, at image.Point) {
	r := d.points(img.Rect.Add(at))
	d.pen.canvas.DrawImage(vg.Rectangle{Min: d.pen.point(xy{r.left, r.bottom}), Max: d.pen.point(xy{r.right, r.top})},
		img)
}

// Bar draws a colour bar as [ColourBar.Image] does.
func (d *Drawing) Bar(b ColourBar, r image.Rectangle) { b.draw(d.pen, d.points(r), Light) }

// Write writes the file.
func (d *Drawing) Write(w io.Writer) error { return d.write(w) }
