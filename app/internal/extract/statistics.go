package extract

import (
	"context"
	"io"
	"math"

	"rodas/app/internal/flows"
	"rodas/app/internal/workflow"
	"rodas/io/csvtable"
	"rodas/io/piv"
)

// statistic is a time mean at a place.
type statistic struct {
	key, title, unit string
	of               func(s flows.Statistics, place int) float64
}

// statistics end with the one that needs the pressure.
var statistics = []statistic{
	{"u_mean", "mean of u", "m/s", func(s flows.Statistics, i int) float64 { return s.Mean[2*i] }},
	{"v_mean", "mean of v", "m/s", func(s flows.Statistics, i int) float64 { return s.Mean[2*i+1] }},
	{"u_rms", "rms of u about its mean", "m/s", func(s flows.Statistics, i int) float64 { return s.RMS[2*i] }},
	{"v_rms", "rms of v about its mean", "m/s", func(s flows.Statistics, i int) float64 { return s.RMS[2*i+1] }},
	{"uv", "covariance of u and v", "m2/s2", func(s flows.Statistics, i int) float64 { return s.Stress[i] }},
	{"p_mean", "mean pressure", "Pa", func(s flows.Statistics, i int) float64 { return s.Pressure[i] }},
}

func statisticsOf(s flows.Statistics) []statistic {
	if s.Pressure == nil {
		return statistics[:len(statistics)-1]
	}
	return statistics
}

// StatisticsOptions say whose statistics to find, and where.
type StatisticsOptions struct {
	Item     string
	Table    string // with the columns x and y; by default the mesh's nodes
	Pressure bool   // also its mean, if the flow has one
}

// Statistics writes a flow's means, rms and Reynolds stress as CSV. A point outside the fluid gets NaN.
func Statistics(
	ctx context.Context, p *workflow.Project, o StatisticsOptions, out io.Writer, progress workflow.Progress,
) ([]string, error) {
	s, err := load(p, o.Item, false)
	if err != nil {
		return nil, err
	}
	points := s.domain.Nodes
	if o.Table != "" {
		if points, err = piv.ReadPointsFile(ctx, o.Table); err != nil {
			return nil, err
		}
	}
	if o.Pressure {
		if _, _, err := s.choose([]string{"p"}); err != nil {
			return nil, err
		}
	}
	found, err := flows.StatisticsAt(ctx, s.Flow, s.domain.Locator,
		points, o.Pressure, progress.Stage("Averaging").Count)
	if err != nil {
		return nil, err
	}
	table, outside := csvtable.Table{Header: []string{"x", "y"}, Missing: "NaN"}, 0
	for _, one := range statisticsOf(found) {
		table.Header = append(table.Header, one.key)
	}
	for i, at := range points {
		row := []float64{at.X, at.Y}
		for _, one := range statisticsOf(found) {
			row = append(row, one.of(found, i))
		}
		table.Rows = append(table.Rows, row)
		if math.IsNaN(found.Mean[2*i]) {
			outside++
		}
	}
	return s.warnings(outsideWarnings(outside, len(points))...), table.Write(out)
}
