package sheets

import (
	"image"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/figure"
	"rodas/app/internal/gui/look"
	"rodas/app/internal/render"
)

// chartView draws a chart at the screen's own resolution. One over time has a cursor, which a click moves.
type chartView struct {
	widget.BaseWidget
	chart  figure.Chart
	onTime func(float64)

	drawn   *image.RGBA // nil once the chart has changed
	options render.ChartOptions
	plot    render.Plot
	raster  *canvas.Raster
	cursor  *look.Fill
	time    float64 // NaN for no cursor
}

func newChartView(c figure.Chart, onTime func(float64)) *chartView {
	v := &chartView{chart: c, onTime: onTime, cursor: look.NewFill(theme.ColorNameForeground, 0), time: math.NaN()}
	v.raster = canvas.NewRaster(func(width, height int) image.Image {
		scale := float64(width) / float64(max(v.Size().Width, 1))
		o := render.ChartOptions{Width: width, Height: height, Scale: scale, Theme: look.Render(), Title: true}
		if v.drawn == nil || o != v.options {
			v.options = o
			v.drawn, v.plot = render.ChartWithPlot(v.chart, o)
			v.setTime(v.time)
		}
		return v.drawn
	})
	v.ExtendBaseWidget(v)
	return v
}

func (v *chartView) set(c figure.Chart) {
	v.chart, v.drawn = c, nil
	v.Refresh()
}

// setTime moves the cursor, and leaves the chart as it is drawn.
func (v *chartView) setTime(t float64) {
	v.time = t
	var size fyne.Size
	if p := v.plot; v.chart.X == figure.Time && t >= p.From && t <= p.To && p.To > p.From {
		size = fyne.NewSize(1, float32(p.Bottom-p.Top))
		v.cursor.Move(fyne.NewPos(float32(p.Left+(t-p.From)/(p.To-p.From)*(p.Right-p.Left)), float32(p.Top)))
	}
	v.cursor.Resize(size)
}

func (v *chartView) Tapped(e *fyne.PointEvent) {
	p, x := v.plot, float64(e.Position.X)
	if v.chart.X == figure.Time && x >= p.Left && x <= p.Right && p.Right > p.Left {
		v.onTime(p.From + (x-p.Left)/(p.Right-p.Left)*(p.To-p.From))
	}
}

func (v *chartView) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(container.NewStack(v.raster, container.NewWithoutLayout(v.cursor)))
}

// tiles lays charts out in as many columns as fit, and fills the height that it is given.
type tiles struct{ columns int }

var leastTile = fyne.NewSize(270, 130)

func (t *tiles) rows(count int) int { return (count + t.columns - 1) / t.columns }

func (t *tiles) MinSize(objects []fyne.CanvasObject) fyne.Size {
	if rows := t.rows(len(objects)); rows > 1 {
		return fyne.NewSize(leastTile.Width, 1.45*leastTile.Height*float32(rows))
	}
	return leastTile
}

func (t *tiles) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	t.columns = max(1, min(int(size.Width/leastTile.Width), len(objects)))
	rows := t.rows(len(objects))
	t.columns = (len(objects) + rows - 1) / rows // four go two by two, not three and one
	tile := fyne.NewSize(float32(int(size.Width)/t.columns), float32(int(size.Height)/rows))
	for i, o := range objects {
		o.Move(fyne.NewPos(float32(i%t.columns)*tile.Width, float32(i/t.columns)*tile.Height))
		o.Resize(tile)
	}
}
