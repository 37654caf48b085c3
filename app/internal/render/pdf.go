package render

import (
	"bytes"
	"io"
	"slices"

	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// pdfCanvas draws text as outlines, since vgpdf's fonts have neither Greek letters nor a minus sign.
type pdfCanvas struct{ *vgpdf.Canvas }

func newPDFCanvas(width, height vg.Length) pdfCanvas { return pdfCanvas{vgpdf.New(width, height)} }

func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	var buffer sfnt.Buffer
	em := fixed.I(int(face.Face.UnitsPerEm()))
	unit := face.Font.Size / vg.Length(em)
	for _, letter := range text {
		glyph, _ := face.Face.GlyphIndex(&buffer, letter) // one that is missing is drawn as a box
		outline, err := face.Face.LoadGlyph(&buffer, glyph, em, nil)
		if err == nil && len(outline) > 0 {
			c.Fill(glyphPath(outline, at, unit))
		}
		if advance, err := face.Face.GlyphAdvance(&buffer, glyph, em, xfont.HintingNone); err == nil {
			at.X += vg.Length(advance) * unit
		}
	}
}

func glyphPath(outline sfnt.Segments, origin vg.Point, unit vg.Length) (path vg.Path) {
	place := func(p fixed.Point26_6) vg.Point {
		return vg.Point{X: origin.X + vg.Length(p.X)*unit, Y: origin.Y - vg.Length(p.Y)*unit}
	}
	towards := func(from, control vg.Point) vg.Point { return from.Add(control.Sub(from).Scale(2.0 / 3)) }
	for _, s := range outline {
		first := place(s.Args[0])
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(first)
		case sfnt.SegmentOpLineTo:
			path.Line(first)
		case sfnt.SegmentOpQuadTo: // PDF has only cubic curves
			end := place(s.Args[1])
			path.CubeTo(towards(path[len(path)-1].Pos, first), towards(end, first), end)
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(first, place(s.Args[1]), place(s.Args[2]))
		}
	}
	path.Close()
	return path
}

// write puts our mark after all the objects, where it moves none of them.
func (c pdfCanvas) write(w io.Writer) error {
	var plain bytes.Buffer
	if _, err := c.WriteTo(&plain); err != nil {
		return err
	}
	end := max(bytes.LastIndex(plain.Bytes(), []byte("startxref")), 0)
	_, err := w.Write(slices.Concat(plain.Bytes()[:end], []byte("% "+ownMark+"\n"), plain.Bytes()[end:]))
	return err
}
