package cli

import (
	"context"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"rodas/app/internal/figure"
	"rodas/app/internal/study"
	"rodas/app/internal/workflow"
)

func (t *text) table(table figure.Table) {
	cells := []string{table.Label}
	for _, column := range table.Columns {
		cells = append(cells, column.Title)
	}
	t.line("%s", strings.Join(cells, "\t"))
	for i, row := range table.Rows {
		cells = []string{table.Labels[i]}
		for j, value := range row {
			cells = append(cells, table.Columns[j].Format.Text(value))
		}
		t.line("%s", strings.Join(cells, "\t"))
	}
}

func studied(s *study.Study) string {
	var t text
	t.table(s.Table())
	at, between := workflow.Percent(s.AtSamples), workflow.Percent(s.BetweenSamples)
	t.line("\nThe error is %s at the samples and %s between them.", at, between)
	if mean, worst := float64(s.MeanDragError), float64(s.MaxDragError); !math.IsNaN(mean) {
		t.line("The mean drag is off by %s on average, and by %s at worst.",
			workflow.Percent(mean), workflow.Percent(worst))
	}
	if s.WallShearError > 0 {
		t.line("The wall shear stress is off by %s.", workflow.Percent(s.WallShearError))
	}
	t.line("%s", s.Caveat)
	for _, note := range s.Notes {
		t.line("%s", note)
	}
	if s.Report != "" {
		t.line("The report is %s.", s.Report)
	}
	return t.String()
}

func (c *console) studyCommand() *cobra.Command {
	var o study.Options
	var dir string
	var force bool
	cmd := c.command("study P.h5", "Score a method on the test runs", cobra.ExactArgs(1),
		c.editing(func(ctx context.Context, p *workflow.Project, _ []string) (report, error) {
			o.Full = dir != ""
			folder := workflow.Output(p, dir, force)
			if o.Full {
				if err := study.CheckReport(o.Name, folder); err != nil {
					return report{}, err
				}
			}
			r, err := study.Run(ctx, p, o, c.bar.show)
			if err == nil && o.Full {
				c.ifStopped = "The study is finished, but its report is not written: 'rodas export' writes that."
				r.Report, err = study.WriteReport(ctx, p, r.Name, folder, c.bar.show)
			}
			if err != nil {
				return report{}, err
			}
			return report{r, studied(r), r.Warnings}, nil
		}))
	estimatorFlags(cmd, &o.Estimator, &o.Basis)
	samplingFlags(cmd, &o.Sampling)
	cmd.Flags().StringVar(&o.Like.Measurement, "like", "",
		"a measurement whose sensors, frame times, gaps and noise to copy; other flags override it")
	cmd.PreRun = func(cmd *cobra.Command, _ []string) {
		given := cmd.Flags().Changed
		o.Like.OwnNoise, o.Like.OwnMissing, o.Like.OwnUntimed = given("noise"), given("missing"), given("untimed")
	}
	cmd.Flags().StringVar(&dir, "report", "", "a folder for the full report: a page with every figure and table")
	forceFlag(cmd, &force)
	cmd.Flags().StringVar(&o.Name, "name", "study", "the name to store it under")
	return cmd
}
