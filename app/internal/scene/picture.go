package scene

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/gif"
	"image/png"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"rodas/app/internal/figure"
	"rodas/app/internal/render"
	"rodas/app/internal/whole"
	"rodas/app/internal/workflow"
)

// Picture is a view of a scene, to be written to a file. Its methods are safe for concurrent use.
type Picture struct {
	Scene *Scene
	View  View
	Page  Page
}

// The widths of a picture, in pixels.
const (
	MinWidth     = 400
	MaxWidth     = 8000
	DefaultWidth = 1600
)

// PageOfWidth returns a light page with room for any stack.
func PageOfWidth(width int) Page {
	return Page{Width: width, Height: width, Scale: max(float64(width)/1100, 0.8), Theme: render.Light}
}

// standalone adds room for the heading, so that the layout stays as it was.
func (p Page) standalone() Page {
	p.Height, p.Standalone = p.Height+p.pixels(headingHeight)+p.pixels(margin), true
	return p
}

// Image draws the picture.
func (p Picture) Image() *image.RGBA {
	return NewCanvas(p.Scene).Draw(p.View, p.Page.standalone(), nil).Image
}

// Save writes the picture as SVG or PDF if its file's name ends so, and otherwise as PNG.
// In the first two the fields are images, and all else is drawn.
func (p Picture) Save(out whole.Output) error {
	format := render.Format(strings.ToLower(filepath.Ext(out.Path)))
	if format != render.SVG && format != render.PDF {
		return out.Save(PNGFile, func(w io.Writer) error { return encodePNG(w, p.Image(), p.Page.PerInch) })
	}
	return out.Save(DrawingFile, func(w io.Writer) error {
		c, page := NewCanvas(p.Scene), p.Page.standalone()
		f, layers := p.Scene.frame(p.View, page)
		drawing := render.NewDrawing(format, f.Layout.size, page.Scale, cmp.Or(page.PerInch, 96*page.Scale))
		c.prepare(p.View, page, f.Layout)
		c.drawBackdrop(vectorPaper{drawing}, p.View, page, f.Layout, layers)
		c.drawFields(vectorPaper{drawing}, f, page)
		return drawing.Write(w)
	})
}

// resolutionBytes is the length of a PNG's pHYs chunk.
const resolutionBytes = 21

// encodePNG records the pixels an inch, unless they are zero, so that a document takes the picture at its size.
func encodePNG(w io.Writer, img image.Image, perInch float64) error {
	if perInch == 0 {
		return png.Encode(w, img)
	}
	const header, inch = 33, 0.0254
	var plain bytes.Buffer
	if err := png.Encode(&plain, img); err != nil {
		return err
	}
	perMetre := binary.BigEndian.AppendUint32(nil, uint32(math.Round(perInch/inch)))
	chunk := slices.Concat([]byte("\x00\x00\x00\x09pHYs"), perMetre, perMetre, []byte{1})
	chunk = binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
	_, err := w.Write(slices.Insert(plain.Bytes(), header, chunk...))
	return err
}

// SaveAnimation writes some cycles as a GIF that loops, or fewer if the record is shorter.
// It returns the number of frames.
func (p Picture) SaveAnimation(
	ctx context.Context, out whole.Output, cycles int, progress workflow.Progress,
) (int, error) {
	const (
		delay      = 7   // hundredths of a second
		mostPixels = 1e9 // all frames are held at once
	)
	if !p.Scene.Clock.Runs() {
		return 0, fmt.Errorf("%q does not change with time, so it has no animation", p.Scene.Title)
	}
	if err := out.CheckFile(gifKind); err != nil {
		return 0, err
	}
	page := p.Page.standalone()
	size, cycles := p.Scene.Layout(p.View, page).size, max(cycles, 1)
	if float64(cycles)*framesPerCycle*float64(size.X*size.Y) > mostPixels {
		const advice = "ask for fewer cycles or a smaller picture"
		return 0, fmt.Errorf("%d cycles of %d × %d pixels are too much for an animation; %s",
			cycles, size.X, size.Y, advice)
	}
	times := p.Scene.Clock.instants(p.View.Time, cycles)
	canvas := NewCanvas(p.Scene)
	palette := p.palette()
	var movie gif.GIF
	var spare *image.RGBA
	start := time.Now()
	for i, t := range times {
		if progress != nil {
			status := workflow.Status{
				Stage: "Drawing the animation", Fraction: float64(i) / float64(len(times)), Left: -1,
			}
			if i > 2 {
				status.Left = time.Since(start) * time.Duration(len(times)-i) / time.Duration(i)
			}
			progress(status)
		}
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		p.View.Time = t
		spare = canvas.Draw(p.View, page, spare).Image
		movie.Image = append(movie.Image, palette.reduce(spare))
		movie.Delay = append(movie.Delay, delay)
	}
	if progress != nil {
		progress(workflow.Status{Stage: "Writing the animation", Fraction: 1, Left: -1})
	}
	return len(times), out.Save(gifKind, func(w io.Writer) error { return cmp.Or(gif.EncodeAll(w, &movie), ctx.Err()) })
}

// SaveCSV writes the picture's Table.
func (p Picture) SaveCSV(out whole.Output) error {
	return out.Save(p.Scene.csvKind(), p.Table().WriteCSV)
}

// Table lists the quantity at the nodes, a column for each shown layer that is a field. If only
// measurements are shown, it lists them at their sensors.
func (p Picture) Table() figure.Table {
	layers := p.Scene.Shown(p.View)
	points := p.Scene.domain.Nodes
	q := p.View.Quantity
	if len(layers) == 1 && layers[0].atSensors {
		points = p.Scene.Sensors.Points
	} else {
		layers = slices.DeleteFunc(layers, func(l *Layer) bool { return l.atSensors || q == nil })
	}
	t := figure.Table{Name: "values", Title: p.Scene.Title, Columns: []figure.Column{{Key: "x"}, {Key: "y"}}}
	for _, l := range layers {
		key := q.Key
		if len(layers) > 1 || l.isError() && !q.ofError {
			key += "_" + l.Key
		}
		t.Columns = append(t.Columns, figure.Column{Key: key})
	}
	fields := p.Scene.evaluate(p.View, layers)
	for i, at := range points {
		row := []float64{at.X, at.Y}
		for _, f := range fields {
			row = append(row, f.values[i])
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}
