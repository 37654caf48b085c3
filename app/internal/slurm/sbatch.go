package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
)

// script is the batch script of every task. Paths reach it as arguments, so neither
// the shell nor sbatch's search for directives ever reads them.
const script = `#!/bin/sh
log=$1
shift
exec "$@" >>"$log-${SLURM_ARRAY_TASK_ID:-0}.log" 2>&1
`

// errUnsure marks a failure of sbatch after which the job may exist all the same.
var errUnsure = errors.New("the job may have been submitted")

var (
	submitted = regexp.MustCompile(`(?m)^(\d{1,10})(?:;(\w[\w.-]*))?\s*$`)
	lostReply = regexp.MustCompile(
		`(?i)timed out|zero bytes|connection reset|(send|receive) failure|unexpected message|signal:`)
)

// submit submits an array whose tasks run a command, and notes its ID and cluster in it.
// Without arrays, its one task is a plain job.
func (c client) submit(ctx context.Context, f Folder, a *array, arrays bool, o Options, command []string) error {
	file, err := os.CreateTemp("", "rodas-*.sh")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(file.Name()) }() // sbatch has sent a copy
	_, err = file.WriteString(script)
	if err = errors.Join(err, file.Close()); err != nil {
		return err
	}
	cpus := strconv.Itoa(max(o.CPUs, 1))
	args := []string{"--parsable", "--job-name=" + a.Name, "--nodes=1", "--ntasks=1", "--cpus-per-task=" + cpus,
		"--chdir=/", "--open-mode=append", "--output=" + outputPattern(f.path(a.Name), arrays)}
	if arrays {
		args = append(args, fmt.Sprintf("--array=0-%d", len(a.Tasks)-1))
	}
	for _, option := range [][2]string{
		{"partition", o.Partition}, {"time", o.Time}, {"account", o.Account}, {"mem", o.Memory},
	} {
		if option[1] != "" {
			args = append(args, "--"+option[0]+"="+option[1])
		}
	}
	args = append(append(args, file.Name(), f.path(a.Name)), command...)
	out, _, err := c.call(ctx, a.Cluster, "sbatch", args...)
	m := submitted.FindStringSubmatch(out) // a site's wrapper may print more
	switch {
	case m != nil:
		a.ID, _ = strconv.Atoi(m[1])
		if m[2] != "" {
			a.Cluster = m[2]
		}
		return nil
	case err == nil:
		return fmt.Errorf("sbatch printed no job ID, but %w", errUnsure)
	case ctx.Err() != nil || lostReply.MatchString(err.Error()):
		return fmt.Errorf("%w; %w", err, errUnsure)
	}
	return err
}

// outputPattern sends Slurm's own messages, as on a time limit, to the log that the script
// writes. A pattern cannot hold both a backslash and the task's index, so then they are dropped.
func outputPattern(prefix string, arrays bool) string {
	if strings.Contains(prefix, `\`) {
		return os.DevNull
	}
	prefix = strings.ReplaceAll(prefix, "%", "%%")
	if arrays {
		return prefix + "-%a.log"
	}
	return prefix + "-0.log"
}
