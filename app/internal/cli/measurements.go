package cli

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"rodas/app/internal/ingest"
	"rodas/app/internal/workflow"
)

func measured(r ingest.Measured, err error) (report, error) {
	summary := lines("Stored %q: %d %s in %d frames, with %d vectors missing.",
		r.Name, r.Points, r.Sensors, r.Frames, r.Missing)
	return report{r, summary, r.Warnings}, err
}

func (c *console) importCommand() *cobra.Command {
	var o ingest.Measurements
	var run ingest.Snapshots
	as := "measurements"
	cmd := c.command("import P.h5 FILE|FOLDER... --name M",
		"Import measurements, or another solver's run", cobra.MinimumNArgs(2),
		c.editing(func(ctx context.Context, p *workflow.Project, files []string) (report, error) {
			o.Files = files
			if as == "snapshots" {
				takeShared(&run, &o)
				return c.importSnapshots(ctx, p, run)
			}
			return measured(p.Import(ctx, o, c.bar.show))
		}))
	cmd.Long = `Import measurements, or another solver's run. Several files, or a folder, are one series.

Measurements are converted to SI, and then placed in this order:
--flip-v, --mirror-x and --mirror-y, --rotate, --origin.
--mask, --crop and --bin follow, in the mesh's axes.`
	requiredFlag(cmd, &o.Name, "name", "the name to store them under")
	choiceFlag(cmd, &as, "as", []string{"measurements", "snapshots"}, "what the files hold")
	cmd.Flags().BoolVar(&o.Replace, "replace", false, "overwrite imported data of that name")

	onlyFor := map[string]string{} // by flag, so that none is silently ignored
	for _, one := range o.Options() {
		optionFlags(cmd, one)
		onlyFor[one.FlagName()] = "measurements"
	}
	for _, one := range run.Options() {
		name := one.FlagName()
		if _, shared := onlyFor[name]; shared {
			delete(onlyFor, name)
			continue
		}
		optionFlags(cmd, one)
		onlyFor[name] = "snapshots"
	}
	cmd.MarkFlagsMutuallyExclusive(ingest.KeyReynolds, ingest.KeySpeed)
	cmd.PreRunE = func(*cobra.Command, []string) (err error) {
		cmd.Flags().Visit(func(f *pflag.Flag) {
			if kind, only := onlyFor[f.Name]; only && kind != as {
				err = fmt.Errorf("--%s goes only with --as %s", f.Name, kind)
			}
		})
		return err
	}
	return cmd
}
