package scene

import (
	"cmp"
	"fmt"
	"math"

	"rodas/app/internal/option"
	"rodas/app/internal/render"
)

// Size is a figure's, on paper. A zero field takes its default.
type Size struct {
	Width, Height float64 // in mm; the height is the most that it may take
	PerInch       int
}

// The usual figure fills the width of a page of text.
const (
	UsualWidth   = 170
	UsualPerInch = 300
)

// Options declares them.
func (s *Size) Options() []option.Option {
	length := option.Limit{Low: 50, High: 2000, Words: "from 50 to 2000 mm"}
	return []option.Option{
		{
			Key: "paper_width", Label: "Width", Help: "of the figure on paper, in mm", Hint: "On paper.", Unit: "mm",
			Unset: fmt.Sprint(UsualWidth), Value: option.Number{To: &s.Width, Limit: length},
		},
		{
			Key: "paper_height", Label: "Height", Help: "the most that it may take, in mm",
			Hint: "The most that it may take.",
			Unit: "mm", Unset: "as much as its width", Value: option.Number{To: &s.Height, Limit: length},
		},
		{
			Key: "dpi", Label: "Resolution", Help: "pixels an inch", Unset: fmt.Sprint(UsualPerInch),
			Value: option.Count{To: &s.PerInch, Least: 50, Most: 2400},
		},
	}
}

// Page returns a white page of that size. Its text is 8 points high, or less on a narrow one.
func (s Size) Page() (Page, error) {
	const inch, narrowest = 25.4, 420 // mm, and points of the layout
	perInch := float64(cmp.Or(s.PerInch, UsualPerInch))
	width := cmp.Or(s.Width, UsualWidth)
	pixels := func(mm float64) int { return int(math.Round(mm / inch * perInch)) }
	p := Page{Width: pixels(width), Height: pixels(cmp.Or(s.Height, width)), PerInch: perInch, Theme: render.Light}
	if p.Width < MinWidth || max(p.Width, p.Height) > MaxWidth {
		const text = "that size and resolution give %d × %d pixels, and a figure is from %d to %d wide"
		return p, fmt.Errorf(text, p.Width, p.Height, MinWidth, MaxWidth)
	}
	p.Scale = math.Round(min(perInch*8/12, 72*float64(p.Width)/narrowest)) / 72
	p.Height -= p.pixels(headingHeight) + p.pixels(margin)
	return p, nil
}
