package describe

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"rodas/app/internal/figure"
	"rodas/app/internal/flows"
	"rodas/app/internal/workflow"
	"rodas/io/casefile"
	"rodas/io/project/record"
)

// Result sums up one reconstruction.
type Result struct {
	Name          string             `json:"name"`
	Measurement   string             `json:"measurement"`
	Method        string             `json:"method"`
	Verdict       string             `json:"verdict"`
	Stale         string             `json:"stale"`
	ExpectedError flows.Number       `json:"expected_error"`
	HoldoutError  flows.Number       `json:"holdout_error"`
	Misfit        float64            `json:"misfit"`
	DominantHz    float64            `json:"dominant_hz"`
	MeanCd        flows.Number       `json:"mean_cd"` // null without an obstacle, or if its basis is gone
	RMSCl         flows.Number       `json:"rms_cl"`
	Parameters    map[string]float64 `json:"parameters"`
}

// Results sums up all of a project's reconstructions.
func Results(ctx context.Context, p *workflow.Project) (results []Result, err error) {
	unknown := flows.Number(math.NaN())
	for _, item := range p.Items() {
		if item.Kind != record.Reconstructions {
			continue
		}
		stored, err := workflow.Read[record.Reconstruction](p, item)
		if err != nil {
			return nil, err
		}
		r := Result{
			Name: item.Name, Method: stored.Method, Stale: item.Stale,
			Misfit: stored.Misfit, DominantHz: stored.DominantHz,
			ExpectedError: unknown, HoldoutError: unknown, MeanCd: unknown,
			RMSCl: unknown, Parameters: map[string]float64{},
		}
		for _, source := range item.Sources {
			if source.Kind == record.Measurements {
				r.Measurement = source.Name
			}
		}
		if s := stored.Score; s != nil {
			r.Verdict, r.ExpectedError, r.HoldoutError = string(s.Verdict),
				flows.Number(s.Expected), flows.Number(s.Error)
		}
		for _, e := range stored.Estimates {
			r.Parameters[e.Name] = e.Value
		}
		if f, err := workflow.Forces(ctx, p, workflow.ForceOptions{Item: item.String()}, nil); err == nil &&
			len(f.Bodies) > 0 {
			r.MeanCd, r.RMSCl = flows.Number(f.MeanCd), flows.Number(f.RMSCl)
		}
		results = append(results, r)
	}
	return results, ctx.Err()
}

// ResultsTable has a row for each, in their order.
func ResultsTable(results []Result) figure.Table {
	t := figure.Table{Name: "results", Title: "All results", Label: "Reconstruction", Columns: []figure.Column{
		{Key: "expected_error", Title: "Expected error", Format: figure.Percent},
		{Key: "holdout_error", Title: "Held-out error", Format: figure.Percent},
		{Key: "misfit", Title: "Misfit", Format: figure.Percent},
		{Key: "dominant_hz", Title: "Frequency (Hz)"},
		{Key: "mean_cd", Title: "Mean Cd"}, {Key: "rms_cl", Title: "RMS Cl"},
	}}
	var names []string
	for _, r := range results {
		names = slices.AppendSeq(names, maps.Keys(r.Parameters))
	}
	slices.Sort(names)
	names = slices.Compact(names)
	for _, name := range names {
		t.Columns = append(t.Columns, figure.Column{Key: name, Title: casefile.ParameterNamed(name).Title})
	}
	for _, r := range results {
		remarks := []string{r.Method + " on " + r.Measurement, r.Verdict}
		if r.Stale != "" {
			remarks = append(remarks, "stale")
		}
		remarks = slices.DeleteFunc(remarks, func(remark string) bool { return remark == "" })
		t.Labels = append(t.Labels, fmt.Sprintf("%s (%s)", r.Name, strings.Join(remarks, ", ")))
		row := []float64{
			float64(r.ExpectedError), float64(r.HoldoutError), r.Misfit,
			r.DominantHz, float64(r.MeanCd), float64(r.RMSCl),
		}
		for _, name := range names {
			value, estimated := r.Parameters[name]
			if !estimated {
				value = math.NaN()
			}
			row = append(row, value)
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}
