package extract

import (
	"context"
	"fmt"
	"io"
	"math"

	"rodas/app/internal/flows"
	"rodas/app/internal/workflow"
	"rodas/io/csvtable"
	"rodas/io/piv"
)

// SampleOptions say what to evaluate, and where.
type SampleOptions struct {
	Item, Table string
	Cycle       bool     // the phase-averaged cycle, and not the record
	Fields      []string // by default all that the flow has
}

// Sample evaluates a flow at each row of a table with the columns t, x and y, and writes
// the rows as CSV, in their order. A point outside the fluid gets NaN.
func Sample(
	ctx context.Context, p *workflow.Project, o SampleOptions, out io.Writer, progress workflow.Progress,
) ([]string, error) {
	s, err := load(p, o.Item, o.Cycle)
	if err != nil {
		return nil, err
	}
	rows, err := piv.ReadQueriesFile(ctx, o.Table, piv.Settings{})
	if err != nil {
		return nil, err
	}
	chosen, needs, err := s.choose(o.Fields)
	if err != nil {
		return nil, err
	}
	queries, times := make([]flows.Query, len(rows)), make([]float64, len(rows))
	for i, row := range rows {
		queries[i], times[i] = flows.Query{Time: row.Time, Point: row.Point}, row.Time
	}
	readings, err := flows.Read(ctx, s.Flow, s.domain.Locator, queries, needs, progress.Stage("Sampling").Count)
	if err != nil {
		return nil, err
	}
	table := csvtable.Table{Header: append([]string{"t", "x", "y"}, keysOf(chosen)...), Missing: "NaN"}
	outside := 0
	for i, q := range queries {
		row := []float64{q.Time, q.X, q.Y}
		for _, f := range chosen {
			row = append(row, f.of(readings[i]))
		}
		table.Rows = append(table.Rows, row)
		if math.IsNaN(readings[i].U) {
			outside++
		}
	}
	warnings := append(outsideWarnings(outside, len(rows)), flows.TimeWarnings(s.Flow, times, "rows")...)
	return s.warnings(warnings...), table.Write(out)
}

func outsideWarnings(outside, rows int) []string {
	if outside == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%d of the %d rows lie outside the fluid, and have NaN.", outside, rows)}
}
