package extract

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"rodas/app/internal/flows"
	"rodas/app/internal/memory"
	"rodas/app/internal/option"
	"rodas/app/internal/whole"
	"rodas/app/internal/workflow"
	"rodas/io/csvtable"
	"rodas/io/gridded"
	"rodas/solver/mesh"
)

// GridOptions say what to write on a regular grid.
type GridOptions struct {
	Item, File string
	Force      bool
	Spacing    float64  // by default a round one, for about 20,000 points
	Region     mesh.Box // by default the whole domain
	Fields     []string // by default all that the flow has
	Statistics bool     // the time means, and no frames
	workflow.Timeline
}

// Options declares the grid's.
func (o *GridOptions) Options() []option.Option {
	region := option.Box{X0: &o.Region.Min.X, X1: &o.Region.Max.X, Y0: &o.Region.Min.Y, Y1: &o.Region.Max.Y}
	return []option.Option{
		{
			Key: "spacing", Label: "Spacing", Help: "between the grid's points", Unit: "m", Unset: option.Automatic,
			Value: option.Number{To: &o.Spacing, Limit: option.Positive},
		},
		{
			Key: "region", Label: "Region", Help: "the part of the plane, in m",
			Hint: "x from, x to, y from, y to.", Unit: "m",
			Unset: "all", Value: region,
		},
		{
			Key: "statistics", Label: "Statistics",
			Help:  "write the means, the rms and the Reynolds stress, and no frames",
			Value: option.Switch{To: &o.Statistics},
		},
	}
}

// CheckGridFile says why a name is not that of a grid's file.
func CheckGridFile(name string) error {
	if !slices.Contains([]string{".csv", ".h5", ".nc"}, strings.ToLower(filepath.Ext(name))) {
		return errors.New("it must end in .csv, .h5 or .nc")
	}
	return nil
}

// Gridded describes the file that Grid wrote.
type Gridded struct {
	File     string   `json:"file"`
	NX       int      `json:"nx"`
	NY       int      `json:"ny"`
	Frames   int      `json:"frames"`
	Warnings []string `json:"warnings"`
}

// A user's own measurements may well be headed t,x,y,u,v, so such a table is never taken for ours.
var (
	gridHeader = regexp.MustCompile(`^(x,y,u_mean,v_mean,u_rms,v_rms,uv(,p_mean)?|t,x,y,u,v,p,u_sd,v_sd)\n`)
	gridCSV    = whole.Kind{
		Noun: "a grid's table", Recognises: func(r io.Reader) bool { return gridHeader.Match(whole.Head(r)) },
	}
	gridHDF5 = whole.Kind{
		Noun: "a grid's file", Recognises: func(r io.Reader) bool { return gridded.IsOwn(whole.Head(r)) },
	}
)

// Grid writes a flow, or its statistics, on a regular grid: as CSV, or as HDF5 that is also netCDF-4.
func Grid(ctx context.Context, p *workflow.Project, o GridOptions, progress workflow.Progress) (Gridded, error) {
	out, kind := workflow.Output(p, o.File, o.Force), gridHDF5
	isTable := strings.EqualFold(filepath.Ext(o.File), ".csv")
	if isTable {
		kind = gridCSV
	}
	s, err := load(p, o.Item, o.Cycle)
	if err = cmp.Or(err, CheckGridFile(o.File), out.CheckFile(kind)); err != nil {
		return Gridded{}, err
	}
	g, err := o.axes(s.domain.Extent())
	if err != nil {
		return Gridded{}, err
	}
	if o.Statistics {
		err = s.fillStatistics(ctx, &g, progress)
	} else {
		err = s.fillFrames(ctx, &g, o, progress)
	}
	if err != nil {
		return Gridded{}, err
	}
	warnings := s.warnings(flows.TimeWarnings(s.Flow, g.Times, "frames")...)
	g.Title, g.Comment = s.item.String(), strings.Join(warnings, " ")
	write := g.Write
	if isTable {
		write = table(g).Write
	}
	progress.Stage("Writing")
	return Gridded{o.File, len(g.X), len(g.Y), len(g.Times), warnings}, out.Save(kind, write)
}

// axes returns the grid without values. Its lines are whole multiples of the spacing.
func (o GridOptions) axes(domain mesh.Box) (g gridded.Grid, err error) {
	const usualPoints, mostPoints = 20_000, 16e6
	box := cmp.Or(o.Region, domain)
	width, height := box.Size()
	spacing := cmp.Or(o.Spacing, option.Rounded(math.Sqrt(width*height/usualPoints), 1))
	if (width/spacing+1)*(height/spacing+1) > mostPoints {
		return g, fmt.Errorf("a spacing of %g m gives more than %.0f million points", spacing, mostPoints/1e6)
	}
	line := func(from, to float64) (xs []float64) {
		first, last := math.Ceil(from/spacing-1e-9), math.Floor(to/spacing+1e-9)
		for k := range int(last-first) + 1 {
			xs = append(xs, option.Rounded((first+float64(k))*spacing, 13))
		}
		return xs
	}
	g.X, g.Y = line(box.Min.X, box.Max.X), line(box.Min.Y, box.Max.Y)
	if g.X == nil || g.Y == nil {
		return g, fmt.Errorf("a spacing of %g m leaves no point in the region", spacing)
	}
	return g, nil
}

func pointsOf(g *gridded.Grid) (points []mesh.Point) {
	for _, y := range g.Y {
		for _, x := range g.X {
			points = append(points, mesh.Point{X: x, Y: y})
		}
	}
	return points
}

func (s source) fillStatistics(ctx context.Context, g *gridded.Grid, progress workflow.Progress) error {
	points, pressure := pointsOf(g), flows.ExtrasOf(s.Flow).Pressure
	found, err := flows.StatisticsAt(ctx, s.Flow, s.domain.Locator, points, pressure, progress.Stage("Averaging").Count)
	if err != nil {
		return err
	}
	for _, one := range statisticsOf(found) {
		v := gridded.Variable{Name: one.key, Title: one.title, Unit: one.unit}
		for i := range points {
			v.Values = append(v.Values, float32(one.of(found, i)))
		}
		g.Variables = append(g.Variables, v)
	}
	return nil
}

func (s source) fillFrames(ctx context.Context, g *gridded.Grid, o GridOptions, progress workflow.Progress) error {
	chosen, needs, err := s.choose(o.Fields)
	if err != nil {
		return err
	}
	if g.Times, err = o.Times(s.Flow); err != nil {
		return err
	}
	points, bytesEach := pointsOf(g), 8.0*float64(len(chosen)) // with the file's image
	if strings.EqualFold(filepath.Ext(o.File), ".csv") {
		bytesEach = 2*bytesEach + 64
	}
	work := fmt.Sprintf("a grid of %d points in %d frames", len(points), len(g.Times))
	const advice = "take a wider spacing, a smaller region or fewer frames"
	if err := memory.Check(bytesEach*float64(len(points))*float64(len(g.Times)), work, advice); err != nil {
		return err
	}
	for _, f := range chosen {
		values := make([]float32, 0, len(points)*len(g.Times))
		g.Variables = append(g.Variables, gridded.Variable{Name: f.key, Title: f.title, Unit: f.unit, Values: values})
	}
	const mostQueries = 1 << 19
	stage, finished := progress.Stage("Sampling"), 0
	for times := range slices.Chunk(g.Times, mostQueries/len(points)+1) {
		var queries []flows.Query
		for _, t := range times {
			for _, at := range points {
				queries = append(queries, flows.Query{Time: t, Point: at})
			}
		}
		readings, err := flows.Read(ctx, s.Flow, s.domain.Locator, queries, needs, func(int, int) {})
		if err != nil {
			return err
		}
		for k, f := range chosen {
			for _, r := range readings {
				g.Variables[k].Values = append(g.Variables[k].Values, float32(f.of(r)))
			}
		}
		finished += len(times)
		stage.Count(finished, len(g.Times))
	}
	return nil
}

// table lists a grid with x running fastest.
func table(g gridded.Grid) csvtable.Table {
	const singleDigits = 7
	t := csvtable.Table{Header: []string{"x", "y"}, Missing: "NaN"}
	if g.Times != nil {
		t.Header = []string{"t", "x", "y"}
	}
	for _, v := range g.Variables {
		t.Header = append(t.Header, v.Name)
	}
	points := pointsOf(&g)
	for i := range g.Variables[0].Values {
		row := make([]float64, 0, len(t.Header))
		if g.Times != nil {
			row = append(row, g.Times[i/len(points)])
		}
		row = append(row, points[i%len(points)].X, points[i%len(points)].Y)
		for _, v := range g.Variables {
			row = append(row, option.Rounded(float64(v.Values[i]), singleDigits))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}
