package cli

import (
	"context"

	"github.com/spf13/cobra"

	"rodas/app/internal/describe"
	"rodas/app/internal/dossier"
	"rodas/app/internal/handbook"
	"rodas/app/internal/workflow"
	"rodas/io/project/record"
)

func (c *console) resultsCommand() *cobra.Command {
	return c.command("results P.h5", "Set all reconstructions side by side", cobra.ExactArgs(1),
		c.reading(func(ctx context.Context, p *workflow.Project, _ []string) (report, error) {
			var all struct {
				Results []describe.Result `json:"results"`
			}
			var t text
			var err error
			all.Results, err = describe.Results(ctx, p)
			if all.Results == nil {
				t.line("There is no reconstruction yet.")
			} else {
				t.table(describe.ResultsTable(all.Results))
			}
			return report{value: all, text: t.String()}, err
		}))
}

func (c *console) reportCommand() *cobra.Command {
	var file string
	var force bool
	cmd := c.command("report P.h5 R --out FILE.html",
		"Write a reconstruction's report as one web page", cobra.ExactArgs(2),
		c.reading(func(ctx context.Context, p *workflow.Project, args []string) (report, error) {
			item, err := p.Find(args[0], record.Reconstructions)
			if err != nil {
				return report{}, err
			}
			r, err := dossier.Write(ctx, p, item, workflow.Output(p, file, force), c.bar.show)
			return report{r, lines("Wrote %s.", r.File), r.Warnings}, err
		}))
	outFlag(cmd, &file, "the page", ending(".html", ".htm"))
	forceFlag(cmd, &force)
	return cmd
}

func (c *console) manualCommand() *cobra.Command {
	cmd := c.command("manual [PAGE]", "Write the manual as web pages, and say where", cobra.MaximumNArgs(1),
		func(_ context.Context, args []string) (report, error) {
			file, err := handbook.Write(append(args, handbook.FirstPage)[0])
			return report{value: map[string]string{"file": file}, text: lines("%s", file)}, err
		})
	cmd.ValidArgs = handbook.Pages()
	return cmd
}
