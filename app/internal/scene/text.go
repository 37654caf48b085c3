package scene

import (
	"image"
	"image/color"
	"slices"
	"strconv"
	"strings"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// typeface writes lines of text. It is not safe for concurrent use.
type typeface struct {
	face   font.Face
	points float64
	bold   bool
}

// typefaces are those of the charts, at one scale.
type typefaces struct {
	scale        float64
	plain, title typeface
}

func newTypefaces(scale float64) typefaces {
	load := func(ttf []byte, points float64, bold bool) typeface {
		f, err := opentype.Parse(ttf)
		if err != nil {
			panic("scene: built-in font: " + err.Error())
		}
		face, _ := opentype.NewFace(f, &opentype.FaceOptions{Size: points * scale, DPI: 72}) // it cannot fail
		return typeface{face, points, bold}
	}
	return typefaces{scale, load(liberationsansregular.TTF, 12, false), load(liberationsansbold.TTF, 13, true)}
}

func (t typeface) width(text string) int { return font.MeasureString(t.face, text).Ceil() }

// write draws text from x, with its capitals centred on y, and returns where it ends.
func (t typeface) write(img *image.RGBA, text string, x, y int, c color.NRGBA) int {
	d := font.Drawer{
		Dst: img, Src: image.NewUniform(c), Face: t.face, Dot: fixed.P(x, y+(t.face.Metrics().Height*3/10).Round()),
	}
	d.DrawString(text)
	return d.Dot.X.Ceil()
}

// fit shortens text to a width, with an ellipsis.
func (t typeface) fit(text string, width int) string {
	if t.width(text) <= width {
		return text
	}
	letters := []rune(text)
	for n := min(len(letters)-1, 200); n > 0; n -= 1 + n/16 {
		if short := string(letters[:n]) + "…"; t.width(short) <= width {
			return short
		}
	}
	return ""
}

// fitClauses shortens text to a width by leaving out its last clauses, and only then by cutting the first.
func (t typeface) fitClauses(text string, width int) string {
	for t.width(text) > width && strings.Contains(text, ", ") {
		text = text[:strings.LastIndex(text, ", ")]
	}
	return t.fit(text, width)
}

// number shows four digits, with a true minus sign.
func number(x float64) string {
	if x == 0 {
		return "0"
	}
	return minus(strconv.FormatFloat(x, 'g', 4, 64))
}

func minus(text string) string { return strings.ReplaceAll(text, "-", "−") }

// join joins the parts that are not empty.
func join(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), separator)
}
