package render

import (
	"fmt"
	"io"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"

	"rodas/app/internal/figure"
)

// ChartSVG writes a chart as SVG, Width/Scale × Height/Scale points in size. Its text stays text.
func ChartSVG(w io.Writer, c figure.Chart, o ChartOptions) error { return ChartDrawing(w, SVG, c, o) }

// svgCanvas gives each text its width, so that the layout holds in a viewer that lacks the font.
type svgCanvas struct {
	*vgsvg.Canvas
	widths []vg.Length
}

func (c *svgCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.widths = append(c.widths, face.Width(text))
	c.Canvas.FillString(face, at, text)
}

// write adds the attributes for which vgsvg has no settings.
// Labels cannot match what it looks for, as their < and " are escaped.
func (c *svgCanvas) write(w io.Writer) error {
	var plain strings.Builder
	if _, err := c.WriteTo(&plain); err != nil {
		return err
	}
	parts := strings.Split(strings.NewReplacer(
		"<svg ", "<!-- "+ownMark+" -->\n"+`<svg stroke-linejoin="round" text-rendering="geometricPrecision" `,
		`"font-family:Liberation Sans;`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`,
	).Replace(plain.String()), "<text ")
	for i, width := range c.widths {
		parts[i] += fmt.Sprintf(`<text xml:space="preserve" textLength="%.2f" lengthAdjust="spacingAndGlyphs" `, width)
	}
	_, err := io.WriteString(w, strings.Join(parts, ""))
	return err
}
