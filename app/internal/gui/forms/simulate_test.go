package forms_test

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"rodas/app/internal/gui/forms"
	"rodas/app/internal/workflow"
)

func TestSimulateOnSlurm(t *testing.T) {
	b := newBench(t)
	b.must(b.Project.Delete(b.item("test-001")))
	t.Setenv("PATH", b.dir)
	f := b.show(workflow.Simulate).Set("Run on", "A Slurm cluster")
	b.expect(f, false, "not on the PATH")
	f.Cancel()

	for name, body := range map[string]string{
		"sbatch": `echo "$*" >>calls; echo "${2#*=}|$(/usr/bin/id -u)|5|0|PENDING|None" >queue; echo 5`,
		"squeue": "/bin/cat queue", "scancel": ": >queue", "rodas": "",
	} {
		b.must(os.Chmod(b.write(name, "#!/bin/sh\ncd \"${0%/*}\"\n"+body+"\n"), 0o777))
	}
	read := func(name string) string {
		text, err := os.ReadFile(filepath.Join(b.dir, name))
		b.must(err)
		return string(text)
	}
	var cause error // with which the task is stopped, once it waits
	b.Start = func(task forms.Task) {
		ctx, stop := context.WithCancelCause(t.Context())
		defer stop(nil)
		b.tasks++
		b.outcome, b.err = task.Run(ctx, func(s workflow.Status) {
			if strings.Contains(s.Stage, "queue") {
				stop(cause)
			}
		})
	}

	f = b.show(workflow.Simulate).Set("Run on", "A Slurm cluster")
	b.expect(f.Set("Time limit", "soon"), false, "minutes")
	b.expect(f.Set("Time limit", "30").Set("Partition", "short").Set("Account", "lab"), true, "1 run in 1 task")
	if o := b.confirm(f); !strings.Contains(o.Message, "jobs go on") || read("queue") == "" {
		t.Errorf("leaving gave %+v", o)
	}

	f = b.show(workflow.Simulate)
	b.expect(f.Set("Run on", "This computer"), true, "not stopped")
	b.expect(f.Set("Run on", "A Slurm cluster"), true, "not submitted again")
	cause = forms.ErrCancelPressed
	cancelled := b.confirm(f).Message
	if !strings.Contains(cancelled, "Cancelled 1 task") ||
		read("queue") != "" || workflow.ClusterOf(b.Project).Out() != 0 {
		t.Errorf("Cancel gave %+v", cancelled)
	}
	calls := read("calls")
	if strings.Count(calls, "\n") != 1 || !strings.Contains(calls, "--partition=short --time=30 --account=lab") ||
		!strings.Contains(calls, filepath.Join(b.dir, "rodas")+" slurm-task") {
		t.Errorf("sbatch was called with %s", calls)
	}
}
