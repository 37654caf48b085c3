package sheets

import (
	"image"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/widget"

	"rodas/app/internal/figure"
	"rodas/app/internal/gui/look"
	"rodas/app/internal/render"
)

// chartView draws a chart at the screen's own resolution.
type chartView struct {
	widget.BaseWidget
	chart figure.Chart

	drawn   *image.RGBA // nil once the chart has changed
	options render.ChartOptions
}

func newChartView(c figure.Chart) *chartView {
	v := &chartView{chart: c}
	v.ExtendBaseWidget(v)
	return v
}

func (v *chartView) set(c figure.Chart) {
	v.chart, v.drawn = c, nil
	v.Refresh()
}

func (v *chartView) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(canvas.NewRaster(func(width, height int) image.Image {
		scale := float64(width) / float64(max(v.Size().Width, 1))
		o := render.ChartOptions{Width: width, Height: height, Scale: scale, Theme: look.Render(), Title: true}
		if v.drawn == nil || o != v.options {
			v.drawn, v.options = render.Chart(v.chart, o), o
		}
		return v.drawn
	}))
}

// tiles lays charts out in as many columns as fit, and fills the height that it is given.
type tiles struct{ columns int }

var leastTile = fyne.NewSize(300, 150)

func (t *tiles) rows(count int) int { return (count + t.columns - 1) / t.columns }

func (t *tiles) MinSize(objects []fyne.CanvasObject) fyne.Size {
	if rows := t.rows(len(objects)); rows > 1 {
		return fyne.NewSize(leastTile.Width, 1.3*leastTile.Height*float32(rows))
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
