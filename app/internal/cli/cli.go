// Package cli is the command line: a thin face over package workflow.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"rodas/app/internal/version"
	"rodas/app/internal/whole"
	"rodas/app/internal/workflow"
)

// The exit statuses.
const (
	done      = 0
	failed    = 1
	wrongCall = 2
)

// Main runs the command line of this process, and returns its exit status.
func Main() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	return Run(ctx, os.Args[1:], os.Stdout, os.Stderr)
}

// Run runs one command, and returns its exit status.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	c := &console{out: stdout, bar: newBar(stderr)}
	root := c.root()
	root.SetArgs(append([]string{}, args...))
	root.SetOut(stdout)
	root.SetErr(stderr)
	cmd, err := root.ExecuteContextC(ctx)
	c.bar.clear()
	switch {
	case err == nil:
		return done
	case errors.Is(err, errFaults):
		c.bar.say("rodas: %v", err)
		return failed
	case !c.began:
		c.bar.say("rodas: %v\nUsage: %s\nSee '%s --help'.", err, cmd.UseLine(), cmd.CommandPath())
		return wrongCall
	case errors.Is(err, context.Canceled):
		c.bar.say("rodas: interrupted. %s", c.interruption())
	case errors.Is(err, whole.ErrOccupied):
		c.bar.say("rodas: %v. Choose another name, or add --force.", err)
	default:
		c.bar.say("rodas: %v", err)
	}
	c.failure(err)
	return failed
}

// Tree returns the commands, to be described and not run.
func Tree() *cobra.Command { return new(console).root() }

func (c *console) root() *cobra.Command {
	root := &cobra.Command{
		Use:   "rodas",
		Short: "Reconstruct a whole flow from sparse velocity measurements",
		Long: `RODAS reconstructs a whole flow from sparse velocity measurements.

The main job is: new, simulate, basis, import, assimilate, export.
To see it done, run: rodas demo`,
		Version:       version.Details(),
		SilenceErrors: true, SilenceUsage: true,
	}
	cobra.EnableCommandSorting = false
	root.AddCommand(c.commands()...)
	root.SetVersionTemplate("rodas {{.Version}}\n")
	return root
}

func (c *console) commands() []*cobra.Command {
	return []*cobra.Command{
		c.newCommand(), c.simulateCommand(), c.slurmTaskCommand(), c.basisCommand(),
		c.inspectCommand(), c.importCommand(), c.editCommand(), c.measureCommand(), c.dmdCommand(),
		c.assimilateCommand(), c.watchCommand(), c.resultsCommand(), c.sampleCommand(), c.statisticsCommand(),
		c.forcesCommand(), c.sensorsCommand(), c.studyCommand(),
		c.exportCommand(), c.gridCommand(), c.pictureCommand(), c.chartCommand(), c.reportCommand(), c.manualCommand(),
		c.validateCommand(),
		c.infoCommand(), c.checkCommand(), c.caseCommand(), c.renameCommand(), c.deleteCommand(),
		c.undoCommand(), c.copyCommand(), c.saveCommand(), c.demoCommand(), c.exampleCommand(),
	}
}

// action is the work of a command that has been called rightly.
type action func(ctx context.Context, args []string) (report, error)

// command makes a command that takes --json.
func (c *console) command(use, short string, args cobra.PositionalArgs, do action) *cobra.Command {
	cmd := c.plainCommand(use, short, args, do)
	cmd.Flags().BoolVar(&c.json, "json", false, "print the result as one JSON object")
	return cmd
}

func (c *console) plainCommand(use, short string, args cobra.PositionalArgs, do action) *cobra.Command {
	cmd := &cobra.Command{Use: use, Short: short, Args: args, RunE: func(cmd *cobra.Command, args []string) error {
		c.began = true
		r, err := do(cmd.Context(), args)
		if err != nil && !errors.Is(err, errFaults) {
			c.warn(r.warnings)
			return err
		}
		return errors.Join(c.print(r), err)
	}}
	cmd.Flags().SortFlags = false
	return cmd
}

// projectAction is an action on the project that the first argument names. It gets the other arguments.
type projectAction func(ctx context.Context, p *workflow.Project, args []string) (report, error)

// reading opens the project for an action that changes nothing.
func (c *console) reading(do projectAction) action { return c.opening(workflow.Open, do) }

// editing opens the project for an action, and saves what that did.
func (c *console) editing(do projectAction) action { return c.opening(workflow.Edit, do) }

func (c *console) opening(open func(string) (*workflow.Project, error), do projectAction) action {
	return func(ctx context.Context, args []string) (r report, err error) {
		p, err := open(args[0])
		if err != nil {
			return r, err
		}
		defer func() {
			c.staged = unsaved(p)
			err = errors.Join(err, p.Close())
		}()
		c.warn(p.Notices())
		r, err = do(ctx, p, args[1:])
		if err != nil && !errors.Is(err, workflow.ErrRunsFailed) {
			if p.Unsaved() && !errors.Is(err, context.Canceled) {
				c.warn([]string{fmt.Sprintf("What was finished is kept beside the project. "+
					"'rodas save', or the next command that changes it, saves that: %s.", unsaved(p))})
			}
			return r, err
		}
		if saveErr := p.Save(ctx, c.bar.show); saveErr != nil {
			const kept = "The result is kept beside it, and 'rodas save' or the next command that changes it saves that"
			err = errors.Join(err,
				fmt.Errorf("%w\n%s %s: %s", saveErr, workflow.AfterFailedSave(saveErr), kept, unsaved(p)))
		}
		c.warn(p.Notices())
		return r, err
	}
}

// unsaved names the changes that are staged.
func unsaved(p *workflow.Project) string {
	changes := p.UnsavedChanges()
	if len(changes) > 3 {
		return fmt.Sprintf("%s and %d more", strings.Join(changes[:2], ", "), len(changes)-2)
	}
	return strings.Join(changes, ", ")
}
