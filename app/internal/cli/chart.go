package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"rodas/app/internal/figure"
	"rodas/app/internal/option"
	"rodas/app/internal/render"
	"rodas/app/internal/scene"
	"rodas/app/internal/whole"
	"rodas/app/internal/workflow"
	"rodas/solver/mesh"
)

type chartOptions struct {
	pictureOptions
	point    mesh.Point
	line     scene.Segment
	spectrum bool
}

func (c *console) chartCommand() *cobra.Command {
	var o chartOptions
	cmd := c.command("chart P.h5 ITEM --point X,Y|--line X0,Y0,X1,Y1 --out FILE",
		"Chart a point's history or spectrum, or a profile along a line", cobra.ExactArgs(2),
		c.reading(func(ctx context.Context, p *workflow.Project, args []string) (report, error) {
			r, err := o.write(ctx, p, args[0])
			return report{r, lines("Wrote %s.", r.File), r.Warnings}, err
		}))
	outFlag(cmd, &o.out, "a .png, .svg or .pdf chart, or a .csv table of its values",
		ending(".png", ".svg", ".pdf", ".csv"))
	ends := option.Tuple{Syntax: "X0,Y0,X1,Y1", Least: 4, Most: 4, Take: func(v []float64) error {
		o.line = scene.Segment{From: mesh.Point{X: v[0], Y: v[1]}, To: mesh.Point{X: v[2], Y: v[3]}}
		if o.line.From == o.line.To {
			return errors.New("its ends must differ")
		}
		return nil
	}}
	optionFlags(cmd,
		option.Option{
			Flag: "point", Help: "where to chart u (the default), v or pressure over time", Unit: "m",
			Value: option.Position{X: &o.point.X, Y: &o.point.Y},
		},
		option.Option{Flag: "line", Help: "along which to chart any quantity", Unit: "m", Value: ends})
	cmd.Flags().BoolVar(&o.spectrum, "spectrum", false, "chart the point's spectrum")
	o.sceneFlags(cmd)
	cmd.MarkFlagsOneRequired("point", "line")
	cmd.MarkFlagsMutuallyExclusive("point", "line")
	cmd.MarkFlagsMutuallyExclusive("spectrum", "line")
	return cmd
}

func (o chartOptions) write(ctx context.Context, p *workflow.Project, name string) (pictured, error) {
	picture, r, err := o.open(ctx, p, name)
	if err != nil {
		return r, err
	}
	var chart figure.Chart
	picture.View.Line = o.line
	if o.line != (scene.Segment{}) {
		chart = picture.Scene.Profile(picture.View)
	} else if chart, err = o.history(ctx, picture.Scene); err != nil {
		return r, err
	} else {
		r.Quantity = cmp.Or(o.quantity, "u")
	}
	if chart.Series == nil {
		return r, fmt.Errorf("%q has no values to chart", name)
	}
	out := workflow.Output(p, o.out, o.force)
	format := o.format()
	switch format {
	case ".csv":
		return r, out.Save(chartTable, chart.Table().WriteCSV)
	case ".png":
		options := render.ChartOptions{Scale: 3, Title: true}
		return r, out.Save(scene.PNGFile, func(w io.Writer) error { return render.ChartPNG(w, chart, options) })
	default:
		return r, out.Save(scene.DrawingFile, func(w io.Writer) error {
			return render.ChartDrawing(w, render.Format(format), chart, render.ChartOptions{Title: true})
		})
	}
}

var chartTable = whole.Kind{Noun: "a chart's table", Recognises: func(content io.Reader) bool {
	return bytes.HasPrefix(whole.Head(content), []byte("series,x,y"))
}}

func (o chartOptions) history(ctx context.Context, s *scene.Scene) (figure.Chart, error) {
	which := slices.Index([]string{"u", "v", "pressure"}, cmp.Or(o.quantity, "u"))
	h, err := s.History(ctx, o.point)
	charts := h.Signals
	if o.spectrum {
		charts = h.Spectra
	}
	switch {
	case err != nil:
		return figure.Chart{}, err
	case charts == nil:
		return figure.Chart{}, errors.New("untimed frames have no spectrum")
	case which < 0 || which >= len(charts):
		return figure.Chart{}, fmt.Errorf("a point has a history of u, v and pressure, and not of %s", o.quantity)
	}
	return charts[which], nil
}
