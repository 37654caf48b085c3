package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"rodas/app/internal/slurm"
	"rodas/app/internal/workflow"
)

const sweepResumes = "Finished runs are kept, and the same command resumes."

func (c *console) simulateCommand() *cobra.Command {
	var local workflow.SimulateOptions
	var o workflow.ClusterOptions
	var onSlurm, cancel bool
	cmd := c.command("simulate P.h5 [--slurm]", "Run the case's missing training and test runs", cobra.ExactArgs(1),
		func(ctx context.Context, args []string) (report, error) {
			c.ifStopped = sweepResumes
			switch {
			case cancel:
				c.ifStopped = "Some jobs may go on. The same command cancels them."
				return c.opening(editOrOpen, cancelSweep)(ctx, args)
			case onSlurm:
				return c.editing(c.simulateOnSlurm(o, local.RerunOutdated))(ctx, args)
			}
			return c.editing(c.simulateHere(local))(ctx, args)
		})
	flags := cmd.Flags()
	choiceFlag(cmd, &local.Kernel, "kernel", workflow.Kernels(), "the solver's kernel (default: the fastest)")
	countFlag(cmd, &local.Workers, "workers", 1, "cores to use (default: all)")
	flags.BoolVar(&local.RerunOutdated, "rerun-outdated", false,
		"also simulate again the runs of another version of the solver")
	flags.BoolVar(&onSlurm, "slurm", false, "submit the runs as a Slurm job array, or follow the one that is out")
	flags.StringVar(&o.Partition, "partition", "", "Slurm's partition")
	flags.StringVar(&o.Time, "time", "", "a task's time limit: minutes, hours:minutes:seconds or days-hours")
	flags.StringVar(&o.Account, "account", "", "the account that Slurm charges")
	countFlag(cmd, &o.RunsPerTask, "runs-per-task", 1,
		fmt.Sprintf("the most runs that a task takes (default: %d a CPU)", slurm.RunsPerCPU))
	countFlag(cmd, &o.CPUs, "cpus-per-task", 1, "a task's CPUs (default 1)")
	flags.StringVar(&o.Memory, "mem", "", "a task's memory, such as 2G")
	flags.BoolVar(&o.NoWait, "no-wait", false, "submit, take in what has finished, and return")
	flags.BoolVar(&cancel, "cancel", false, "cancel the sweep on Slurm, and keep its finished runs")
	cmd.MarkFlagsMutuallyExclusive("workers", "slurm")
	cmd.MarkFlagsMutuallyExclusive("cancel", "no-wait")
	cmd.MarkFlagsMutuallyExclusive("cancel", "rerun-outdated")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		for _, name := range []string{
			"partition", "time", "account", "runs-per-task", "cpus-per-task", "mem", "no-wait",
		} {
			if flags.Changed(name) && !onSlurm {
				return fmt.Errorf("--%s needs --slurm", name)
			}
		}
		o.Kernel = local.Kernel
		return o.Check()
	}
	return cmd
}

func simulated(r workflow.Simulated) string {
	switch {
	case r.Runs == 0:
		return lines("All %d runs are there already.", r.Planned)
	case r.Kernel == "":
		return lines("All %d runs are there.", r.Planned)
	case r.Steady == r.Runs:
		return lines("Solved %d runs as steady flows.", r.Runs)
	}
	text := lines("Simulated %d runs in %d steps, with the %s kernel.", r.Runs, r.Steps, r.Kernel)
	if r.Unsettled > 0 {
		text += lines("%d of them do not repeat, and were recorded as they went.", r.Unsettled)
	}
	return text
}

func (c *console) simulateHere(o workflow.SimulateOptions) projectAction {
	return func(ctx context.Context, p *workflow.Project, _ []string) (report, error) {
		notice := workflow.ClusterOf(p).Notice()
		c.warn(notice)
		if notice != nil {
			c.bar.say("To follow that sweep instead, add --slurm. To cancel it, add --cancel.")
		}
		// With no processor to spare, Go takes a worker's away during each call of the kernel, and the workers then
		// crowd onto one core. That costs a tenth of the time or more.
		cores := runtime.GOMAXPROCS(0)
		o.Workers = cmp.Or(o.Workers, cores)
		runtime.GOMAXPROCS(cores + 1)
		defer runtime.GOMAXPROCS(cores)
		r, err := p.Simulate(ctx, o, c.bar.show)
		warnings := r.Warnings
		r.Warnings = slices.Concat(notice, warnings)
		return report{r, simulated(r), warnings}, err
	}
}

func (c *console) simulateOnSlurm(o workflow.ClusterOptions, rerunOutdated bool) projectAction {
	return func(ctx context.Context, p *workflow.Project, _ []string) (_ report, err error) {
		if o.Program, err = os.Executable(); err != nil {
			return report{}, err
		}
		if rerunOutdated {
			if err := workflow.DropOutdated(p); err != nil {
				return report{}, err
			}
		}
		if n := workflow.ClusterOf(p).Out(); n > 0 {
			c.bar.say("Taking up the sweep on Slurm, which has %d runs to go.", n)
		}
		r, err := workflow.ClusterOf(p).Simulate(ctx, o, c.bar.show)
		if errors.Is(err, workflow.ErrDetached) {
			err = fmt.Errorf("%w. The same command takes it up again, and --cancel cancels it", err)
		}
		r.Warnings = append(r.Warnings, workflow.MixedRunWarnings(p.Items())...)
		summary := simulated(r.Simulated)
		if r.Queued > 0 {
			summary = lines("%d runs are out on Slurm (job %s), and %d have come in. "+
				"The same command takes in the rest.",
				r.Queued, strings.Trim(fmt.Sprint(r.Jobs), "[]"), r.Runs)
		}
		return report{r, summary, r.Warnings}, err
	}
}

// editOrOpen settles for reading, as it must while another program follows the sweep.
func editOrOpen(path string) (*workflow.Project, error) {
	if p, err := workflow.Edit(path); err == nil {
		return p, nil
	}
	return workflow.Open(path)
}

func cancelSweep(ctx context.Context, p *workflow.Project, _ []string) (report, error) {
	tasks, err := workflow.ClusterOf(p).Cancel(ctx)
	summary := lines("Cancelled %d tasks on Slurm. Finished runs are kept.", tasks)
	if tasks == 0 {
		summary = lines("No task of this project is waiting or running on Slurm.")
	}
	return report{value: map[string]int{"cancelled": tasks}, text: summary}, err
}

func (c *console) slurmTaskCommand() *cobra.Command {
	cmd := c.plainCommand(workflow.ClusterTaskCommand+" P.h5 JOB", "Do one task of a sweep on Slurm",
		cobra.ExactArgs(2),
		func(ctx context.Context, args []string) (report, error) {
			c.ifStopped = "Finished runs are kept."
			r, err := workflow.RunClusterTask(ctx, args[0], args[1], c.bar.show)
			return report{text: lines("Staged %d runs.", r.Runs), warnings: r.Warnings}, err
		})
	cmd.Hidden = true
	return cmd
}
