package forms

import (
	"context"
	"errors"
	"fmt"
	"runtime"

	"rodas/app/internal/gui/forms/kit"
	"rodas/app/internal/slurm"
	"rodas/app/internal/words"
	"rodas/app/internal/workflow"
)

// sweepPlace is where the Simulate form has the runs done.
type sweepPlace int

const (
	thisComputer sweepPlace = iota
	onSlurm
	offSlurm // cancel the sweep that is out
)

func simulateForm(h Host, c *workflow.Case) (kit.Form, error) {
	var o workflow.SimulateOptions
	cores := runtime.GOMAXPROCS(0)
	cost, err := workflow.Forecast(h.Project, o)
	outdated := len(workflow.Outdated(h.Project.Items()))
	if cost.Runs == 0 && outdated == 0 && err == nil {
		done := kit.Info("All %s of the case are up to date. To simulate others, change the case.",
			words.Counted(len(c.Runs()), "run"))
		return kit.Form{Title: "Simulate", Review: notes(done)}, nil
	}
	var cluster workflow.ClusterOptions
	place := thisComputer
	out := workflow.ClusterOf(h.Project).Out()
	unready := workflow.ClusterReady()
	places := []kit.Option[sweepPlace]{
		{Value: thisComputer, Title: "This computer"}, {Value: onSlurm, Title: "A Slurm cluster"},
	}
	if out > 0 {
		places = append(places, kit.Option[sweepPlace]{Value: offSlurm, Title: "Nowhere: cancel the jobs"})
		if unready == nil {
			place = onSlurm
		}
	}
	return kit.Form{
		Title: "Simulate", Verb: "Simulate",
		About: "Solves the flow for each run that the project lacks. " +
			"Every finished run is kept, so you can cancel, and go on later.",
		Fields: append([]*kit.Field{
			kit.Options("Run on", &place, places),
			kit.Count("Cores", &o.Workers).Optional(fmt.Sprintf("all (%d)", cores)).Within(1, float64(cores)).
				Hint("Use fewer to leave room for other work.").
				When(func() bool { return place == thisComputer }),
			kit.Flag("Outdated runs", "Simulate again "+words.Counted(outdated, "run")+" of another solver version",
				&o.RerunOutdated).
				Hint("Here each is replaced as it ends. For Slurm they are deleted first.").
				When(func() bool { return outdated > 0 && place != offSlurm }),
		}, slurmFields(&cluster, func() bool { return place == onSlurm && unready == nil })...),
		Figures: []*kit.Figure{
			{Caption: "to simulate", Value: func() string { return words.Counted(cost.Runs, "run") }},
			{Caption: "estimated time here", Value: func() string { return words.RoughTime(cost.Time) }},
			{Caption: "more on disk", Value: func() string { return words.Size(cost.Bytes) }},
		},
		Review: func() (said []kit.Note, err error) {
			cost, err = workflow.Forecast(h.Project, o)
			switch {
			case place != thisComputer && unready != nil:
				return nil, unready
			case place == offSlurm:
				return []kit.Note{kit.Warning("This cancels the sweep on Slurm. Its finished runs are kept.")}, nil
			case place == onSlurm && out > 0:
				const format = "A sweep with %s is out on Slurm. It is taken up, and not submitted again."
				return []kit.Note{kit.Info(format, words.Counted(out, "run"))}, nil
			case place == onSlurm:
				const format = "This submits %s in %s. The jobs go on if you close the workbench."
				return []kit.Note{kit.Info(format, words.Counted(cost.Runs, "run"),
					words.Counted(cluster.Tasks(cost.Runs), "task"))}, nil
			case out > 0:
				const format = "A sweep on Slurm has %s of these, and is not stopped by simulating them here."
				said = []kit.Note{kit.Warning(format, words.Counted(out, "run"))}
			}
			note := kit.Info("This simulates %d of the case's %s. The time may be off by a factor of two.",
				cost.Runs, words.Counted(len(c.Runs()), "run"))
			return append(said, note), err
		},
		Confirm: func() {
			switch place {
			case onSlurm:
				h.Start(h.slurmTask(cluster, o.RerunOutdated))
			case offSlurm:
				cancel := func(ctx context.Context, _ workflow.Progress) (Outcome, error) { return h.cancelJobs(ctx) }
				h.Start(Task{Title: "Cancelling the jobs", Kept: "Some jobs may go on.", Run: cancel})
			default:
				simulate := func(ctx context.Context, progress workflow.Progress) (Outcome, error) {
					r, err := h.Project.Simulate(ctx, o, progress)
					return h.simulated(r), err
				}
				h.Start(Task{Title: "Simulating", Kept: RunsKept, Run: simulate})
			}
		},
	}, err
}

func slurmFields(o *workflow.ClusterOptions, shown func() bool) []*kit.Field {
	const usual = "the cluster's default"
	fields := []*kit.Field{
		kit.Text("Partition", &o.Partition).Optional(usual).
			Check(func() error { return slurm.Options{Partition: o.Partition}.Check() }),
		kit.Text("Time limit", &o.Time).Optional(usual).Hint("Of one task, such as 30 (minutes) or 2:00:00.").
			Check(func() error { return slurm.Options{Time: o.Time}.Check() }),
		kit.Text("Account", &o.Account).Optional(usual).Check(func() error {
			return slurm.Options{Account: o.Account}.Check()
		}),
		kit.Text("Memory a task", &o.Memory).Optional(usual).
			Check(func() error { return slurm.Options{Memory: o.Memory}.Check() }),
		kit.Count("CPUs a task", &o.CPUs).Optional("1").Within(1, 4096),
		kit.Count("Runs a task", &o.RunsPerTask).Optional(fmt.Sprintf("%d a CPU", slurm.RunsPerCPU)).Within(1,
			1_000_000),
		kit.Flag("Progress", "Do not wait for the jobs", &o.NoWait),
	}
	for _, f := range fields {
		f.When(shown)
	}
	return fields
}

func (h Host) simulated(r workflow.Simulated) Outcome {
	return Outcome{Message: fmt.Sprintf("Simulated %s.", words.Counted(r.Runs, "run")), Warnings: r.Warnings,
		Show: h.firstRun().Ref}
}

// slurmTask follows a sweep on Slurm. Cancel cancels its jobs, and leaving the project does not.
func (h Host) slurmTask(o workflow.ClusterOptions, rerunOutdated bool) Task {
	const goesOn = "The jobs go on in Slurm. To take in their runs, choose Simulate again."
	follow := func(ctx context.Context, progress workflow.Progress) (Outcome, error) {
		if rerunOutdated {
			if err := workflow.DropOutdated(h.Project); err != nil {
				return Outcome{}, err
			}
		}
		r, err := workflow.ClusterOf(h.Project).Simulate(ctx, o, progress)
		r.Warnings = append(r.Warnings, workflow.MixedRunWarnings(h.Project.Items())...)
		switch {
		case errors.Is(err, workflow.ErrDetached) && errors.Is(context.Cause(ctx), ErrCancelPressed):
			return h.cancelJobs(context.WithoutCancel(ctx))
		case errors.Is(err, workflow.ErrDetached), err == nil && r.Queued > 0:
			return Outcome{Message: goesOn, Warnings: r.Warnings}, nil
		case errors.Is(err, slurm.ErrCancelled):
			return Outcome{Message: "The sweep was cancelled from elsewhere. Finished runs are kept."}, nil
		}
		return h.simulated(r.Simulated), err
	}
	return Task{Title: "Simulating on Slurm", Leaving: goesOn, Kept: RunsKept, Run: follow}
}

func (h Host) cancelJobs(ctx context.Context) (Outcome, error) {
	tasks, err := workflow.ClusterOf(h.Project).Cancel(ctx)
	return Outcome{
		Message: fmt.Sprintf("Cancelled %s on Slurm. Finished runs are kept.", words.Counted(tasks, "task")),
	}, err
}
