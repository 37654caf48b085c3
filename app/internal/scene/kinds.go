package scene

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"regexp"
	"slices"
	"strings"

	"rodas/app/internal/render"
	"rodas/app/internal/whole"
)

// Pictures carry no mark of their maker, so they are recognised by what every release has drawn.
var (
	PNGFile     = whole.Kind{Noun: "a picture", Recognises: isOwnPNG}
	DrawingFile = whole.Kind{Noun: "a figure", Recognises: render.IsOwnDrawing}
	gifKind     = whole.Kind{Noun: "an animation", Recognises: isOwnGIF}
)

// isOwnPNG looks for opaque colour with no metadata but its resolution, a blank margin,
// and then a heading in the theme's ink.
func isOwnPNG(content io.Reader) bool {
	const depthAt, secondChunkAt = 24, 37
	head := whole.Head(content)
	size, err := png.DecodeConfig(bytes.NewReader(head))
	if err != nil || size.Width > MaxWidth || size.Height > 2*MaxWidth {
		return false
	}
	before := bytes.Index(head, []byte("IDAT")) - secondChunkAt
	bare := before == 0 || before == resolutionBytes && bytes.HasPrefix(head[secondChunkAt:], []byte("pHYs"))
	if !bytes.HasPrefix(head[depthAt:], []byte{8, 2}) || !bare {
		return false
	}
	picture, err := png.Decode(io.MultiReader(bytes.NewReader(head), content))
	rgba, plain := picture.(*image.RGBA)
	return err == nil && plain && opensWithHeading(rgba)
}

// opensWithHeading reports whether a picture has, below a white top and between white sides,
// nothing but greys down to a row with the bluish grey of our text.
func opensWithHeading(picture *image.RGBA) bool {
	const mostTint = 32 // of blue over red
	paper, width := color.RGBA(render.Light.Background), picture.Rect.Dx()
	for y := range picture.Rect.Dy() {
		tinted := false
		for x := range width {
			c := picture.RGBAAt(x, y)
			onEdge := y == 0 || x == 0 || x == width-1
			if onEdge && c != paper || c.R > c.G || c.G > c.B || c.B-c.R > mostTint {
				return false
			}
			tinted = tinted || c.B > c.R
		}
		if tinted {
			return true
		}
	}
	return false
}

// isOwnGIF looks for the colours with which our palette begins.
func isOwnGIF(content io.Reader) bool {
	head := whole.Head(content)
	if !bytes.HasPrefix(head, []byte("GIF89a")) {
		return false
	}
	return slices.ContainsFunc([]render.Theme{render.Light, render.Dark}, func(t render.Theme) bool {
		var colours []byte
		for _, c := range []color.NRGBA{t.Background, t.Solid, t.Grid, t.Axis, t.Muted} {
			colours = append(colours, c.R, c.G, c.B)
		}
		return bytes.Contains(head, colours)
	})
}

// csvKind recognises a table of values. A user's own table may well be headed x,y or x,y,u, so
// unless its columns name our layers, it must also begin at the scene's first node or sensor.
func (s *Scene) csvKind() whole.Kind {
	var keys []string
	for _, q := range Quantities {
		keys = append(keys, q.Key)
	}
	quantity := "(" + strings.Join(keys, "|") + ")"
	const layer = "(truth|reconstruction|error|cycle|run|mode|first|second|difference)"
	layered := regexp.MustCompile(`^x,y(,` + quantity + `_` + layer + `)+\n`)
	single := regexp.MustCompile(`^x,y(?:,` + quantity + `)?\n([^,\n]+,[^,\n]+)[,\n]`)
	starts := []string{fmt.Sprintf("%g,%g", s.domain.Nodes[0].X, s.domain.Nodes[0].Y)}
	if points := s.Sensors.Points; len(points) > 0 {
		starts = append(starts, fmt.Sprintf("%g,%g", points[0].X, points[0].Y))
	}
	return whole.Kind{Noun: "a table of values at these points", Recognises: func(content io.Reader) bool {
		head := whole.Head(content)
		match := single.FindSubmatch(head)
		return layered.Match(head) || match != nil && slices.Contains(starts, string(match[2]))
	}}
}
