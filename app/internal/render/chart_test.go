package render

import (
	"bytes"
	"encoding/xml"
	"image"
	"image/color"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"rodas/app/internal/figure"
)

// extent returns the bounds of the pixels of one colour.
func extent(img *image.RGBA, c color.NRGBA) (r image.Rectangle) {
	for y := range img.Rect.Dy() {
		for x := range img.Rect.Dx() {
			if img.RGBAAt(x, y) == color.RGBA(c) {
				r = r.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	return r
}

// svgText parses a chart's SVG and returns its texts.
func svgText(t rapid.TB, c figure.Chart, o ChartOptions) []string {
	var b bytes.Buffer
	if err := ChartSVG(&b, c, o); err != nil {
		t.Fatal(err)
	}
	var svg struct {
		Text  []string `xml:"g>text"`
		Paths []struct {
			D string `xml:"d,attr"`
		} `xml:"g>path"`
	}
	if err := xml.Unmarshal(b.Bytes(), &svg); err != nil {
		t.Fatal(err)
	}
	for _, p := range svg.Paths {
		if strings.Contains(p.D, "NaN") || strings.Contains(p.D, "Inf") {
			t.Fatalf("path %s", p.D)
		}
	}
	return svg.Text
}

func TestTicks(t *testing.T) {
	log, percent := figure.Axis{Log: true}, figure.Axis{Format: figure.Percent}
	for want, a := range map[string]axis{
		"−0.2|0|0.2|0.4|0.6":      {lo: -0.25, hi: 0.75},
		"0 %|1 %|2 %|3 %":         {percent, 0, 0.035},
		"0|1×10⁻⁵|2×10⁻⁵|3×10⁻⁵":  {lo: 0, hi: 3.5e-5},
		"0.1 %|1 %|10 %|100 %":    {figure.Axis{Log: true, Format: figure.Percent}, -3.2, 0.1},
		"10⁻⁸|10⁻⁶|10⁻⁴|10⁻²|10⁰": {log, -9, 0},
		"2|5|10|20":               {log, 0.2, 1.5},
		"20|30|40|50":             {log, 1.25, 1.75},
		"1000.01|1000.02|1000.03": {lo: 1000.001, hi: 1000.039},
	} {
		var labels []string
		for _, tick := range a.ticks(6) {
			if tick.Label != "" {
				labels = append(labels, tick.Label)
			}
		}
		if got := strings.Join(labels, "|"); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestSquareChartHasOneScale(t *testing.T) {
	c := figure.Chart{Square: true, Series: []figure.Series{{X: []float64{0, 1, 1, 0, 0}, Y: []float64{0, 0, 1, 1, 0}}}}
	for _, theme := range []Theme{Light, Dark} {
		img := Chart(c, ChartOptions{Width: 901, Height: 500, Scale: 1.5, Theme: theme})
		if img.Rect.Max != image.Pt(901, 500) || img.RGBAAt(0, 0) != color.RGBA(theme.Background) {
			t.Errorf("bounds %v, background %v", img.Rect, img.RGBAAt(0, 0))
		}
		if r := extent(img, theme.Colour(0)); r.Dy() < 300 || math.Abs(float64(r.Dx()-r.Dy())) > 2 {
			t.Errorf("a square covers %v", r)
		}
	}
}

func TestLegendStandsAboveTheData(t *testing.T) {
	c := figure.Chart{Series: []figure.Series{{X: []float64{0, 1}, Y: []float64{0, 1}}}}
	for i := range 40 {
		c.Series = append(c.Series, figure.Series{Label: "run " + strings.Repeat("i", i), Colour: 1})
	}
	img := Chart(c, ChartOptions{Scale: 2})
	legend, data := extent(img, Light.Colour(1)), extent(img, Light.Colour(0))
	if legend.Dy() < 40 || legend.Max.Y >= data.Min.Y || data.Dy() < 300 {
		t.Errorf("legend %v, data %v", legend, data)
	}
	if !slices.ContainsFunc(svgText(t, c, ChartOptions{}), func(s string) bool {
		return strings.HasSuffix(s, " more")
	}) {
		t.Error("entries were dropped silently")
	}
}

func TestSVGKeepsTextAsText(t *testing.T) {
	const label = `</text><script>"&'`
	c := figure.Chart{Title: "a\x00b\xff", Y: figure.Axis{Title: label}, Series: []figure.Series{{Label: label}}}
	texts := svgText(t, c, ChartOptions{Title: true})
	for _, want := range []string{label, "a b\ufffd", "No data to show"} {
		if !slices.Contains(texts, want) {
			t.Errorf("%q is not among %q", want, texts)
		}
	}
}

func TestFontHasTheSymbols(t *testing.T) {
	for _, r := range tickType.runs("αβγδελμνρστφψωΔΩ°±×−·…∞≈≤√∂‖" + string(raised) + string(lowered)) {
		for _, letter := range r.text {
			if i, err := r.face.Face.GlyphIndex(nil, letter); i == 0 || err != nil {
				t.Errorf("no glyph for %c", letter)
			}
		}
	}
}

var extremes = []float64{
	0, 1, 1 + 1e-15, 1 + 1e-11, 9e299, -9e299, 5e-324, 1e-289, math.NaN(), math.Inf(1), math.Inf(-1),
}

var styles = []figure.Style{figure.Line, figure.Dashed, figure.Rings, figure.Stems, "?"}

var awkward = rapid.OneOf(rapid.Float64(), rapid.Float64Range(-2, 2), rapid.SampledFrom(extremes))

func TestAnyChartDraws(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(awkward, 0, 5)
		anAxis := func() figure.Axis {
			return figure.Axis{Title: rapid.String().Draw(t, "title"), Log: rapid.Bool().Draw(t, "log"),
				Format: rapid.SampledFrom([]figure.Format{figure.Plain, figure.Percent}).Draw(t, "format")}
		}
		c := figure.Chart{X: anAxis(), Y: anAxis(), Square: rapid.Bool().Draw(t, "square")}
		for range rapid.IntRange(0, 3).Draw(t, "series") {
			c.Series = append(c.Series, figure.Series{
				Label: rapid.String().Draw(t, "label"), Colour: rapid.Int().Draw(t, "colour"),
				Style: rapid.SampledFrom(styles).Draw(t, "style"),
				X:     values.Draw(t, "x"), Y: values.Draw(t, "y"), Spread: values.Draw(t, "spread"),
			})
		}
		width := 400 - rapid.IntRange(0, 399).Draw(t, "width")
		height := 300 - rapid.IntRange(0, 299).Draw(t, "height")
		o := ChartOptions{Width: width, Height: height}
		svgText(t, c, o)
		if got := Chart(c, o).Rect.Max; got != image.Pt(o.Width, o.Height) {
			t.Fatalf("size %v", got)
		}
	})
}

func TestSpacedTicks(t *testing.T) {
	for least, want := range map[float64][]Tick{
		0.4: {{-0.5, "−0.5"}, {0, "0"}, {0.5, "0.5"}, {1, "1.0"}},
		0.6: {{0, "0"}, {1, "1"}},
		1.5: {{0, "0"}},
	} {
		if got := SpacedTicks(-0.7, 1.2, least); !slices.Equal(got, want) {
			t.Errorf("at least %g apart: got %v, want %v", least, got, want)
		}
	}
}
