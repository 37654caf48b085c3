package render

import (
	"image"
	"image/png"
	"io"
	"math"

	"rodas/app/internal/figure"
)

// ChartOptions says how a chart is drawn.
type ChartOptions struct {
	Width, Height int     // in pixels; 560 × 380 points if zero
	Scale         float64 // pixels a point
	Theme         Theme
	Title         bool // draw the title too
}

func (o ChartOptions) filled() ChartOptions {
	o.Scale, o.Theme = usableScale(o.Scale), o.Theme.orLight()
	if o.Width == 0 && o.Height == 0 {
		o.Width, o.Height = int(560*o.Scale), int(380*o.Scale)
	}
	o.Width, o.Height = usableSide(o.Width), usableSide(o.Height)
	return o
}

// Chart draws a chart. It leaves out the points that its axes cannot show or that lack a
// coordinate, and says so in the picture if none remain.
func Chart(c figure.Chart, o ChartOptions) *image.RGBA {
	img, _ := ChartWithPlot(c, o)
	return img
}

// Plot says where a chart's data are drawn. It is zero if they are not.
type Plot struct {
	Left, Top, Right, Bottom float64 // in points
	From, To                 float64 // the x at the left and at the right
}

// ChartWithPlot is Chart for a caller that marks places on it.
func ChartWithPlot(c figure.Chart, o ChartOptions) (*image.RGBA, Plot) {
	o = o.filled()
	img, p := newImage(o.Width, o.Height, o.Scale, o.Theme.Background)
	return img, drawChart(p, c, o)
}

// ChartPNG writes a chart as PNG.
func ChartPNG(w io.Writer, c figure.Chart, o ChartOptions) error {
	return png.Encode(w, Chart(c, o))
}

const chartMargin, legendSample, legendGap = 10, 22.0, 16.0

func drawChart(p pen, c figure.Chart, o ChartOptions) Plot {
	const low = 260 // points; such a chart has its legend beside its title, and little margin
	x, y, empty := dataAxes(c)
	area := rect{chartMargin, chartMargin, p.width - chartMargin - 6, p.height - chartMargin}
	if p.height < low {
		area.top, area.bottom = 3, p.height-2
	}
	// The legend starts where the axes do, and the axes start below the legend.
	legend := rect{placeAxes(x, y, c.Square, area).frame.left, area.top, area.right, area.top + 0.3*p.height}
	if o.Title && c.Title != "" {
		style := titleType
		if p.height < low {
			style = panelType
		}
		p.text(style.fit(c.Title, p.width-2*chartMargin), xy{chartMargin, area.top + 9}, alignLeft, style, o.Theme.Text)
		end := chartMargin + style.width(c.Title) + 20
		if p.height < low && end+legendWidth(c.Series) < area.right {
			legend.left = max(legend.left, end)
			legend.top = legend.top + 1
			area.top = area.top + 18
		} else {
			area.top += style.size + 11
			legend.top, legend.bottom = area.top, area.top+0.3*p.height
		}
	}
	area.top = max(area.top, legend.top+drawLegend(p, c.Series, legend, o.Theme)) + 4
	a := placeAxes(x, y, c.Square, area)
	if a.frame.width() < 8 || a.frame.height() < 8 {
		return Plot{}
	}
	if empty {
		a.xTicks, a.yTicks = nil, nil
		centre := xy{(a.frame.left + a.frame.right) / 2, (a.frame.top + a.frame.bottom) / 2}
		p.text("No data to show", centre, alignCentre, labelType, o.Theme.Muted)
	}
	a.drawGrid(p, o.Theme)
	a.draw(p, o.Theme)
	for _, s := range c.Series {
		a.drawBand(p, s, o.Theme)
	}
	for _, faint := range []bool{true, false} {
		for _, s := range c.Series {
			if (s.Style == figure.Faint) == faint {
				a.drawSeries(p, s, o.Theme)
			}
		}
	}
	return Plot{a.frame.left, a.frame.top, a.frame.right, a.frame.bottom, a.x.lo, a.x.hi}
}

// legendWidth is what the legend takes in one row.
func legendWidth(series []figure.Series) (width float64) {
	for _, s := range series {
		if s.Label != "" {
			width += legendSample + 6 + tickType.width(s.Label) + legendGap
		}
	}
	return width
}

// dataAxes returns axes that hold all that can be shown, and whether that is nothing.
func dataAxes(c figure.Chart) (x, y axis, empty bool) {
	x = axis{c.X, math.Inf(1), math.Inf(-1)}
	y = axis{c.Y, math.Inf(1), math.Inf(-1)}
	for _, s := range c.Series {
		for _, stretch := range stretches(s, x, y) {
			for i := stretch[0]; i < stretch[1]; i++ {
				x.include(s.X[i])
				y.include(s.Y[i])
				y.include(s.Y[i] - spread(s, i))
				y.include(s.Y[i] + spread(s, i))
			}
			if s.Style == figure.Stems {
				y.include(0)
			}
		}
	}
	empty = x.lo > x.hi
	x.pad(0.03)
	y.pad(0.06)
	return x, y, empty
}

// placeAxes fits the axes and their labels into an area.
func placeAxes(x, y axis, square bool, area rect) axes {
	a := axes{frame: area}
	a.frame.bottom -= 20
	if x.Title != "" {
		a.frame.bottom -= 21
	}
	indent := area.left + 8
	if y.Title != "" {
		indent += 23
	}
	// With one scale, the ticks depend on the frame as the frame does on their labels.
	for range 4 {
		a.x, a.y = x, y
		if w, h := a.frame.width(), a.frame.height(); square && w > 0 && h > 0 {
			perPoint := max((x.hi-x.lo)/w, (y.hi-y.lo)/h)
			a.x.resize(perPoint * w)
			a.y.resize(perPoint * h)
		}
		a.yTicks = a.y.ticks(a.frame.height() / 34)
		left := indent + widest(a.yTicks)
		if left <= a.frame.left {
			break
		}
		a.frame.left = left
	}
	a.xTicks = a.x.ticksAlong(a.frame.width())
	return a
}
