package workflow

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"rodas/app/internal/flows"
	"rodas/io/csvtable"
	"rodas/io/piv"
)

// SampleOptions say what to evaluate, and where.
type SampleOptions struct {
	Item, Table string
	Cycle       bool // the phase-averaged cycle, and not the record
}

// Sample evaluates a flow at each row of a table with the columns t, x and y, and writes
// the rows as CSV, in their order. A point outside the fluid gets NaN.
func Sample(ctx context.Context, p *Project, o SampleOptions, out io.Writer, progress Progress) (warnings []string, err error) {
	item, err := p.Find(o.Item, FlowKinds...)
	if err != nil {
		return nil, err
	}
	queries, err := piv.ReadQueriesFile(ctx, o.Table, piv.Settings{})
	if err != nil {
		return nil, err
	}
	d, err := p.Domain()
	if err != nil {
		return nil, err
	}
	f, err := flowOrCycle(p, item, o.Cycle)
	if err != nil {
		return nil, err
	}
	order, times := make([]int, len(queries)), make([]float64, len(queries))
	for i := range order {
		order[i], times[i] = i, queries[i].Time
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(queries[a].Time, queries[b].Time) })

	start, _ := f.Span()
	columns := sampledFields(f, start)
	rows, stage := make([][]float64, len(queries)), progress.Stage("Sampling")
	outside := 0
	for k, i := range order {
		q := queries[i]
		if k == 0 || q.Time != queries[order[k-1]].Time {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			stage.Count(k, len(order))
			columns = sampledFields(f, q.Time)
		}
		at, inside := d.Locator.Locate(q.Point)
		rows[i] = []float64{q.Time, q.Point.X, q.Point.Y}
		for _, c := range columns {
			value := math.NaN()
			if inside {
				value = 0
				for corner, n := range at.Nodes {
					value += at.Weights[corner] * c.values[int(n)*c.stride]
				}
				if c.name == "v" {
					value *= at.Parity()
				}
			}
			rows[i] = append(rows[i], value)
		}
		if !inside {
			outside++
		}
	}
	if outside > 0 {
		warnings = append(warnings, fmt.Sprintf("%d of the %d rows lie outside the fluid, and have NaN.", outside, len(rows)))
	}
	warnings = slices.Concat(flows.Caveats(f), warnings, flows.TimeWarnings(f, times, "rows"))
	header := []string{"t", "x", "y"}
	for _, c := range columns {
		header = append(header, c.name)
	}
	table := csvtable.Table{Header: header, Rows: rows, Missing: "NaN"}
	return append(warnings, StaleWarnings(item)...), table.Write(out)
}

// column is one component of a nodal field.
type column struct {
	name   string
	values []float64
	stride int
}

func sampledFields(f flows.Flow, t float64) []column {
	velocity := f.Velocity(t)
	columns := []column{{"u", velocity, 2}, {"v", velocity[1:], 2}}
	if pressure := f.Pressure(t); pressure != nil {
		columns = append(columns, column{"p", pressure, 1})
	}
	if deviation := f.Deviation(t); deviation != nil {
		columns = append(columns, column{"u_sd", deviation, 2}, column{"v_sd", deviation[1:], 2})
	}
	return columns
}
